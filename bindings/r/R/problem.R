# A problem is a list of checked input, with the library's copy of it in the attribute "handle".
#
# A handle never changes once its problem is made, so a problem is a value like any other: updates
# and solves work on clones, which share the validated market data. A handle does not survive
# serialize(), and is then made again from the list.

tbf_problem <- function(
  mean = NULL,
  covariance = NULL,
  ...,
  min_held = 1,
  max_held = Inf,
  min_weight = 0,
  max_weight = 1,
  required = NULL,
  excluded = NULL,
  constraints = NULL,
  benchmark = NULL,
  holdings = NULL,
  turnover_limit = Inf,
  buy_cost = 0,
  sell_cost = 0,
  check_definiteness = TRUE,
  min_short = 0,
  max_short = 0,
  borrow_cost = 0,
  budget = NULL,
  min_budget = NULL,
  max_budget = NULL,
  cash_return = 0,
  gross_limit = Inf,
  long = NULL,
  short = NULL,
  concentration_threshold = NULL,
  concentration_limit = NULL,
  risk_limits = NULL,
  trade_count_limit = Inf,
  min_trade = 0,
  fixed_cost = 0,
  impact = 0,
  impact_exponent = 1.5,
  lot = 0,
  account = NULL,
  scenarios = NULL,
  probabilities = NULL
) {
  check_parts(list(...))
  if (inherits(mean, "tbf_estimate")) {
    covariance <- covariance %||% mean$covariance
    mean <- mean$mean
  }
  market <- list(
    mean = if (!is.null(mean)) as_vector(mean, "`mean`"),
    covariance = if (!is.null(covariance)) as_risk(covariance),
    scenarios = if (!is.null(scenarios)) as_scenarios(scenarios)
  )
  check_market(market)
  parts <- with_budget_ends(mget(c("mean", "covariance", limit_names()), environment()))
  parts[names(market)] <- market
  problem <- changed_parts(list(), parts, market_assets(market))
  structure(problem, handle = build_handle(problem), class = "tbf_problem")
}

# Scenarios stand in for the means, the covariance or both.
check_market <- function(parts) {
  for (name in c("mean", "covariance")) {
    if (is.null(parts[[name]]) && is.null(parts[["scenarios"]])) {
      refuse(
        "`",
        name,
        "` is missing; give it, or `scenarios`, or the result of tbf_estimate() as `mean`"
      )
    }
  }
}

# The names in the first of the market data that has any, or else positions.
market_assets <- function(market) {
  count <- if (is.null(market$mean)) ncol(market$scenarios) else length(market$mean)
  check_names(names(market$mean), "`mean`") %||%
    check_names(risk_names(market$covariance), "`covariance`") %||%
    names_or_positions(colnames(market$scenarios), count, "`scenarios`")
}

assets_of <- function(problem) {
  names(problem$mean) %||% colnames(problem$scenarios)
}

limit_names <- function() {
  setdiff(names(formals(tbf_problem)), c("mean", "covariance", "..."))
}

default_of <- function(name) {
  eval(formals(tbf_problem)[[name]])
}

# Whether any of these limits differs from its default.
is_given <- function(problem, ...) {
  any(vapply(c(...), function(name) !identical(problem[[name]], default_of(name)), NA))
}

# `budget` is short for both of its ends, and a problem keeps only those.
with_budget_ends <- function(parts) {
  ends <- c("min_budget", "max_budget")
  if (!is.null(parts[["budget"]])) {
    if (length(unlist(parts[ends])) > 0) {
      refuse("give `budget`, or `min_budget` and `max_budget`, but not both")
    }
    parts[ends] <- as_number(parts[["budget"]], "`budget`")
  } else if ("budget" %in% names(parts)) {
    parts[setdiff(ends, names(parts))] <- list(NULL)
  }
  parts[names(parts) != "budget"]
}

# The plain list. A problem that an earlier version saved gets the defaults of the limits it lacks.
parts_of <- function(problem) {
  parts <- unclass(problem)
  absent <- setdiff(limit_names(), c(names(parts), "budget"))
  parts[absent] <- lapply(absent, default_of)
  parts
}

check_parts <- function(parts) {
  if (length(parts) > 0 && !all(nzchar(names(parts) %||% ""))) {
    refuse("each limit must be given by name, as in max_held = 10")
  }
  known <- c("mean", "covariance", limit_names())
  unknown <- setdiff(check_names(names(parts), "the call"), known)
  if (any(unknown %in% c("risk", "confidence"))) {
    refuse('`risk` and `confidence` are options of a solve, as in tbf_solve(..., risk = "cvar")')
  }
  if (length(unknown) > 0) {
    refuse("a problem has no `", unknown[1], "`; its parts are ", listing(known, Inf))
  }
}

# Checks one part of a problem. NULL stands for the default.
as_part <- function(value, name, assets) {
  value <- value %||% default_of(name)
  if (is.null(value)) {
    return(NULL)
  }
  switch(
    name,
    mean = per_asset(value, assets, "`mean`"),
    covariance = aligned_risk(as_risk(value), assets),
    scenarios = aligned_scenarios(as_scenarios(value), assets),
    probabilities = as_vector(value, "`probabilities`"),
    as_limit(value, name, assets)
  )
}

# Checks each of the `changes`, and puts it among the `parts`.
changed_parts <- function(parts, changes, assets) {
  parts[names(changes)] <- Map(as_part, changes, names(changes), list(assets))
  check_market(parts)
  parts["probabilities"] <- list(aligned_probabilities(parts$probabilities, parts$scenarios))
  parts
}

# Hands the mandate to the library, with those of the market data that are in `changed`.
send_problem <- function(handle, problem, changed) {
  .Call(C_set_option, handle, "check_definiteness", problem$check_definiteness)
  if ("mean" %in% changed && !is.null(problem$mean)) {
    .Call(C_set_returns, handle, problem$mean)
  }
  # The mandate goes first, because its faults are found at once and a covariance's are not.
  send_mandate(handle, problem)
  if (any(c("scenarios", "probabilities") %in% changed)) {
    send_scenarios(handle, problem$scenarios, problem$probabilities)
  }
  if (any(c("covariance", "check_definiteness") %in% changed) && !is.null(problem$covariance)) {
    send_risk(handle, problem$covariance)
  }
  handle
}

build_handle <- function(problem) {
  send_problem(new_handle(assets_of(problem)), problem, names(problem))
}

clone_handle <- function(problem) {
  if (!inherits(problem, "tbf_problem")) {
    refuse("`problem` must come from tbf_problem(), not be ", class(problem)[1])
  }
  handle <- attr(problem, "handle")
  if (!.Call(C_problem_is_live, handle)) {
    .Call(C_problem_move, build_handle(parts_of(problem)), handle)
  }
  .Call(C_problem_clone, handle)
}

update.tbf_problem <- function(object, ...) {
  with_changes(object, list(...))
}

with_changes <- function(problem, changes) {
  check_parts(changes)
  changes <- with_probabilities_settled(with_budget_ends(changes), problem)
  parts <- changed_parts(parts_of(problem), changes, assets_of(problem))
  # The library cannot forget means or a covariance, so a problem that drops one starts afresh.
  dropped <- vapply(changes, is.null, NA) & names(changes) %in% c("mean", "covariance")
  handle <- if (any(dropped)) {
    build_handle(parts)
  } else {
    send_problem(clone_handle(problem), parts, names(changes))
  }
  structure(parts, handle = handle, class = class(problem))
}

# Assignment is an update too, or the list and its handle would drift apart.
`[<-.tbf_problem` <- function(x, i, value) {
  parts <- unclass(x)
  i <- if (missing(i)) {
    names(parts)
  } else if (is.character(i)) {
    i
  } else {
    names(parts)[i]
  }
  parts[i] <- value %||% list(NULL)
  with_changes(x, parts[i])
}

`[[<-.tbf_problem` <- function(x, i, value) {
  x[i] <- list(value)
  x
}

# nolint start: object_name_linter. This is a method.
`$<-.tbf_problem` <- function(x, name, value) {
  x[name] <- list(value)
  x
}
# nolint end
