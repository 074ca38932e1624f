# The goals, their options and progress reports.

tbf_solve <- function(problem, lambda, ..., seed = NULL, start = NULL, progress = NULL) {
  solve_goal(problem, "lambda", as_numbers(lambda, "`lambda`"), list(...), seed, start, progress)
}

tbf_target_return <- function(problem, target, ..., seed = NULL, start = NULL, progress = NULL) {
  target <- as_numbers(target, "`target`")
  solve_goal(problem, "target_return", target, list(...), seed, start, progress)
}

tbf_target_risk <- function(problem, volatility, ..., seed = NULL, start = NULL, progress = NULL) {
  volatility <- as_numbers(volatility, "`volatility`")
  solve_goal(problem, "target_risk", volatility, list(...), seed, start, progress)
}

tbf_max_sharpe <- function(
  problem,
  risk_free = 0,
  ...,
  seed = NULL,
  start = NULL,
  progress = NULL,
  risk = NULL
) {
  # R would take the option `risk` as short for `risk_free`, were it not an argument. A number is
  # still that.
  if (is.numeric(risk) && missing(risk_free)) {
    risk_free <- risk
    risk <- NULL
  }
  risk_free <- as_number(risk_free, "`risk_free`")
  solve_goal(problem, "max_sharpe", risk_free, list(..., risk = risk), seed, start, progress)
}

tbf_max_information_ratio <- function(
  problem,
  hurdle = 0,
  ...,
  seed = NULL,
  start = NULL,
  progress = NULL
) {
  hurdle <- as_number(hurdle, "`hurdle`")
  solve_goal(problem, "max_information_ratio", hurdle, list(...), seed, start, progress)
}

solve_goal <- function(problem, goal, levels, options, seed, start, progress) {
  handle <- clone_handle(problem)
  on.exit(.Call(C_problem_free, handle))
  assets <- assets_of(problem)
  if (goal != "unconstrained") {
    seed <- seed %||% sample.int(.Machine$integer.max, 1)
  }
  send_options(handle, c(options, list(seed = seed)))
  if (!is.null(start)) {
    .Call(C_set_start, handle, as_weights(start, assets, "`start`"))
  }
  if (isTRUE(progress)) {
    bar <- utils::txtProgressBar(style = 3, file = stderr())
    on.exit(close(bar), add = TRUE)
    progress <- function(state) utils::setTxtProgressBar(bar, state$fraction)
  } else if (isFALSE(progress)) {
    progress <- NULL
  } else if (!is.null(progress) && !is.function(progress)) {
    refuse("`progress` must be TRUE, FALSE or a function")
  }
  run_solver <- function() .Call(C_solve, handle, goal, levels, progress)
  found <- reworded(run_solver(), function(message) name_risk_limits(message, problem))
  found$message <- name_risk_limits(found$message, problem)
  new_result(found, problem, goal, seed, measure_of(options))
}

# The library knows the names and ranges, so an option that it gains needs no change here.
send_options <- function(handle, options) {
  if (length(options) > 0 && !all(nzchar(names(options) %||% ""))) {
    refuse('each option must be given by name, as in method = "exact"')
  }
  for (name in check_names(names(options), "the call")) {
    value <- options[[name]]
    if (is.null(value)) {
      next
    }
    if (name %in% limit_names()) {
      refuse("`", name, "` belongs to the problem: give it to tbf_problem() or update()")
    }
    .Call(C_set_option, handle, name, as_option(value, name))
  }
}

as_option <- function(value, name) {
  if (length(value) != 1 || !(is_text(value) || is_numbers(value) || is.logical(value))) {
    refuse("option ", name, " must be one number, string, TRUE or FALSE")
  }
  if (is.na(value)) {
    refuse("option ", name, " is ", value)
  }
  as.vector(value)
}

tbf_version <- function() {
  .Call(C_version)
}
