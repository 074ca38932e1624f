# The mandate: checks of each limit, and the calls that hand it to the library.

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

# A list in which every constraint has a name: its own, or else its position.
as_constraints <- function(constraints) {
  if (inherits(constraints, "tbf_constraint")) {
    constraints <- list(constraints)
  }
  if (!is.list(constraints) || !all(vapply(constraints, inherits, NA, "tbf_constraint"))) {
    refuse("`constraints` must be a list of what tbf_group() and tbf_linear() return")
  }
  labels <- names(constraints) %||% character(length(constraints))
  blank <- which(!nzchar(labels))
  labels[blank] <- blank
  stats::setNames(constraints, check_names(labels, "`constraints`"))
}

# Checks one part of the mandate, and puts it in the order of the assets.
as_limit <- function(value, name, assets) {
  what <- paste0("`", name, "`")
  switch(
    name,
    min_held = ,
    max_held = as_count(value, what),
    min_weight = ,
    buy_cost = ,
    sell_cost = one_or_per_asset(value, assets, what, default = 0),
    max_weight = one_or_per_asset(value, assets, what, default = 1),
    required = ,
    excluded = assets[select_assets(value, assets, what)],
    constraints = as_constraints(value),
    benchmark = ,
    holdings = as_weights(value, assets, what),
    turnover_limit = as_number(value, what),
    check_definiteness = as_flag(value, what)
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

send_constraint <- function(handle, constraint, name, assets) {
  if (inherits(constraint, "tbf_group")) {
    members <- select_assets(constraint$assets, assets, "`assets`")
    .Call(
      C_add_group,
      handle,
      members,
      constraint$min_weight,
      constraint$max_weight,
      constraint$min_held,
      constraint$max_held
    )
  } else {
    coefficients <- per_asset(constraint$coefficients, assets, "`coefficients`", default = 0)
    .Call(C_add_linear, handle, coefficients, constraint$lower, constraint$upper)
  }
  .Call(C_name_constraint, handle, name)
}

# Replaces the handle's whole mandate with the problem's.
send_mandate <- function(handle, problem) {
  assets <- names(problem$mean)
  n <- length(assets)
  .Call(C_clear, handle, "constraints")
  .Call(C_set_cardinality, handle, problem$min_held, problem$max_held)
  bounds <- max(length(problem$min_weight), length(problem$max_weight))
  .Call(
    C_set_bounds,
    handle,
    rep_len(problem$min_weight, bounds),
    rep_len(problem$max_weight, bounds)
  )
  .Call(C_require, handle, match(problem$required, assets))
  .Call(C_exclude, handle, match(problem$excluded, assets))
  for (name in names(problem$constraints)) {
    reworded(
      send_constraint(handle, problem$constraints[[name]], name, assets),
      function(message) paste0("in constraint ", quoted(name), ": ", message)
    )
  }
  if (!is.null(problem$benchmark)) {
    .Call(C_set_benchmark, handle, problem$benchmark)
  }
  if (!is.null(problem$holdings)) {
    .Call(C_set_holdings, handle, problem$holdings)
  }
  .Call(C_set_turnover_limit, handle, problem$turnover_limit)
  if (any(problem$buy_cost != 0, problem$sell_cost != 0)) {
    .Call(C_set_trading_costs, handle, rep_len(problem$buy_cost, n), rep_len(problem$sell_cost, n))
  }
}
