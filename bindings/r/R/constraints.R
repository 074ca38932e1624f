# The parts of a mandate, and the checks of each.

tbf_group <- function(assets, min_weight = -Inf, max_weight = Inf, min_held = 0, max_held = Inf) {
  group <- list(
    assets = assets,
    min_weight = as_number(min_weight, "`min_weight`"),
    max_weight = as_number(max_weight, "`max_weight`"),
    min_held = as_count(min_held, "`min_held`"),
    max_held = as_count(max_held, "`max_held`")
  )
  structure(group, class = c("tbf_group", "tbf_constraint"))
}

tbf_linear <- function(coefficients, lower = -Inf, upper = Inf) {
  linear <- list(
    coefficients = as_vector(coefficients, "`coefficients`"),
    lower = as_number(lower, "`lower`"),
    upper = as_number(upper, "`upper`")
  )
  structure(linear, class = c("tbf_linear", "tbf_constraint"))
}

tbf_side <- function(min_weight = 0, max_weight = Inf, min_held = 0, max_held = Inf) {
  side <- list(
    min_weight = as_number(min_weight, "`min_weight`"),
    max_weight = as_number(max_weight, "`max_weight`"),
    min_held = as_count(min_held, "`min_held`"),
    max_held = as_count(max_held, "`max_held`")
  )
  structure(side, class = "tbf_side")
}

tbf_risk_limit <- function(volatility, benchmark = FALSE) {
  if (is.null(benchmark) || is.logical(benchmark)) {
    benchmark <- as_flag(benchmark %||% FALSE, "`benchmark`, unless it is weights,")
  }
  limit <- list(volatility = as_number(volatility, "`volatility`"), benchmark = benchmark)
  structure(limit, class = "tbf_risk_limit")
}

# Makes `x` again with `maker`, so that a field which was assigned to is checked too.
remade <- function(x, maker, what) {
  if (!inherits(x, maker)) {
    refuse(what, " must come from ", maker, "(), not be ", class(x)[1])
  }
  fields <- names(formals(maker))
  unknown <- setdiff(names(x), fields)
  if (length(unknown) > 0) {
    refuse(what, " has no `", unknown[1], "`; its parts are ", listing(fields, Inf))
  }
  do.call(maker, unclass(x))
}

# A list of items of one class, in which each has a name: its own, or else its position.
as_named_list <- function(items, class, makers, what) {
  if (inherits(items, class)) {
    items <- list(items)
  }
  if (!is.list(items) || !all(vapply(items, inherits, NA, class))) {
    refuse(what, " must be a list of what ", makers)
  }
  labels <- names(items) %||% character(length(items))
  blank <- which(!nzchar(labels))
  labels[blank] <- blank
  stats::setNames(items, check_names(labels, what))
}

# Checks one part of the mandate, and puts it in the order of the assets.
as_limit <- function(value, name, assets) {
  what <- paste0("`", name, "`")
  switch(
    name,
    min_held = ,
    max_held = ,
    trade_count_limit = as_count(value, what),
    min_weight = ,
    min_short = ,
    max_short = ,
    borrow_cost = ,
    buy_cost = ,
    sell_cost = ,
    fixed_cost = ,
    impact = ,
    min_trade = ,
    lot = one_or_per_asset(value, assets, what, default = 0),
    max_weight = one_or_per_asset(value, assets, what, default = 1),
    required = ,
    excluded = assets[select_assets(value, assets, what)],
    constraints = as_named_list(
      value,
      "tbf_constraint",
      "tbf_group() and tbf_linear() return",
      what
    ),
    risk_limits = as_named_list(value, "tbf_risk_limit", "tbf_risk_limit() returns", what),
    long = ,
    short = remade(value, "tbf_side", what),
    account = aligned_account(remade(value, "tbf_account", what), assets),
    benchmark = ,
    holdings = as_weights(value, assets, what),
    check_definiteness = as_flag(value, what),
    as_number(value, what)
  )
}

# Weights, or a result that holds one portfolio.
as_weights <- function(x, assets, what) {
  if (inherits(x, "tbf_result")) {
    if (nrow(x$points) != 1) {
      refuse(what, " is a result with ", nrow(x$points), " points; give one row of its weights()")
    }
    if (anyNA(x$weights)) {
      refuse(what, " is a result with no portfolio: ", x$points$message)
    }
    x <- x$weights
  }
  per_asset(x, assets, what, default = 0)
}
