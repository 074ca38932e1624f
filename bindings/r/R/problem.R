# A problem is a list of checked input, with the library's copy of it in the attribute "handle".
#
# A handle never changes once its problem is made, so a problem is a value like any other: updates
# and solves work on clones, which share the validated market data. A handle does not survive
# serialize(), and is then made again from the list.

tbf_problem <- function(
  mean,
  covariance,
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
  account = NULL
) {
  check_parts(list(...))
  if (missing(covariance)) {
    if (!inherits(mean, "tbf_estimate")) {
      refuse("`covariance` is missing; give it, or give the result of tbf_estimate() as `mean`")
    }
    covariance <- mean$covariance
  }
  mean <- as_vector(if (inherits(mean, "tbf_estimate")) mean$mean else mean, "`mean`")
  risk <- as_risk(covariance)
  assets <- check_names(names(mean), "`mean`") %||%
    names_or_positions(risk_names(risk), length(mean), "`covariance`")
  limits <- with_budget_ends(mget(limit_names(), environment()))
  problem <- c(
    list(mean = per_asset(mean, assets, "`mean`"), covariance = aligned_risk(risk, assets)),
    Map(as_part, limits, names(limits), list(assets))
  )
  structure(problem, handle = build_handle(problem), class = "tbf_problem")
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
  if (length(unknown) > 0) {
    refuse("a problem has no `", unknown[1], "`; its parts are ", listing(known, Inf))
  }
}

# Checks one part of a problem. For a limit, NULL stands for the default.
as_part <- function(value, name, assets) {
  if (name == "mean") {
    return(per_asset(value, assets, "`mean`"))
  }
  if (name == "covariance") {
    return(aligned_risk(as_risk(value), assets))
  }
  value <- value %||% default_of(name)
  if (!is.null(value)) as_limit(value, name, assets)
}

# Hands the mandate to the library, with those of the market data that are in `changed`.
send_problem <- function(handle, problem, changed) {
  .Call(C_set_option, handle, "check_definiteness", problem$check_definiteness)
  if ("mean" %in% changed) {
    .Call(C_set_returns, handle, problem$mean)
  }
  # The mandate goes first, because its faults are found at once and a covariance's are not.
  send_mandate(handle, problem)
  if (any(c("covariance", "check_definiteness") %in% changed)) {
    send_risk(handle, problem$covariance)
  }
  handle
}

build_handle <- function(problem) {
  send_problem(new_handle(names(problem$mean)), problem, c("mean", "covariance"))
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
  changes <- with_budget_ends(changes)
  parts <- parts_of(problem)
  parts[names(changes)] <- Map(as_part, changes, names(changes), list(names(problem$mean)))
  handle <- send_problem(clone_handle(problem), parts, names(changes))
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
