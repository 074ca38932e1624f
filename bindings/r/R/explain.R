# Where a portfolio's risk comes from, and where it stands against each constraint.

# The level of each goal where none is given. A target has none.
default_levels <- list(
  lambda = 1,
  target_return = NULL,
  target_risk = NULL,
  max_sharpe = 0,
  max_information_ratio = 0
)

# A sum of weights that is smaller than this is only rounding.
sum_rounding <- 1e-14

tbf_explain <- function(
  problem,
  portfolio,
  point = NULL,
  goal = NULL,
  level = NULL,
  risk = NULL,
  confidence = NULL
) {
  handle <- clone_handle(problem)
  on.exit(.Call(C_problem_free, handle))
  portfolio <- one_point(portfolio, point, "`portfolio`")
  weights <- as_weights(portfolio, assets_of(problem), "`portfolio`")
  aim <- goal_and_level(portfolio, goal, level)
  own <- if (has_scenario_risk(portfolio)) portfolio
  options <- list(risk = risk %||% own$risk, confidence = confidence %||% own$confidence)
  send_options(handle, options)
  explanation <- list(
    assets = as_table(.Call(C_explain_assets, handle, weights), "asset"),
    factors = if (is_factor_model(problem$covariance)) explain_factors(handle, problem, weights),
    constraints = explain_constraints(handle, problem, weights, aim),
    goal = aim$goal,
    level = aim$level,
    relative = !is.null(problem$benchmark)
  )
  measure <- measure_of(options)
  if (!is.null(measure)) {
    measure$value_at_risk <- value_at_risk(problem, weights, measure$confidence)
  }
  structure(c(explanation, measure), class = "tbf_explanation")
}

# What the shadow prices refer to. A result knows its own goal and level.
goal_and_level <- function(portfolio, goal, level) {
  own <- if (inherits(portfolio, "tbf_result")) {
    sub("unconstrained", "target_return", portfolio$goal, fixed = TRUE)
  }
  goal <- as_choice(goal %||% own %||% "lambda", names(default_levels), "`goal`")
  level <- level %||% if (identical(goal, own)) portfolio$points$level else default_levels[[goal]]
  if (is.null(level)) {
    refuse("the goal ", quoted(goal), " needs its target as `level`")
  }
  list(goal = goal, level = as_number(level, "`level`"))
}

# A table of the library's as a data frame. Its names go under `noun`, and its indices, from 1,
# under "index".
as_table <- function(columns, noun) {
  names(columns)[names(columns) == noun] <- "index"
  names(columns)[names(columns) == "name"] <- noun
  columns$index <- as.integer(columns$index) + 1L
  list2DF(columns)
}

explain_factors <- function(handle, problem, weights) {
  factors <- as_table(.Call(C_explain_factors, handle, weights), "factor")
  factors$factor <- c(colnames(problem$covariance$loadings), "specific")
  factors
}

explain_constraints <- function(handle, problem, weights, aim) {
  rows <- as_table(.Call(C_explain_constraints, handle, weights, aim$goal, aim$level), "constraint")
  rows$constraint <- name_risk_limits(rows$constraint, problem)
  # The library counts groups and linear constraints apart, where a problem has them in one list.
  is_group <- vapply(problem$constraints, inherits, NA, "tbf_group")
  groups <- rows$kind %in% c("group_weight", "group_held")
  linear <- rows$kind == "linear"
  rows$index[groups] <- which(is_group)[rows$index[groups]]
  rows$index[linear] <- which(!is_group)[rows$index[linear]]
  rows
}

print.tbf_explanation <- function(x, digits = 4, ...) {
  cat(risk_sentence(x, sum(x$assets$risk), x$value_at_risk, digits), "\n", sep = "")
  assets <- x$assets[order(-x$assets$risk_share), ]
  print_table("By asset", assets, digits, hidden = if (!x$relative) "active_weight")
  by_factor <- paste0(if (has_scenario_risk(x)) paste0(volatility_name(x), " "), "by factor")
  print_table(capitalised(by_factor), x$factors, digits)
  title <- paste(
    "Constraints, with shadow prices for",
    level_name(x),
    format(x$level, digits = digits)
  )
  print_table(title, x$constraints, digits, hidden = "kind")
  invisible(x)
}

# Prints the names in the first column as row labels, which repeat if a narrow console wraps the
# table. What is absent or infinite is left blank, and what is only rounding shows as 0.
print_table <- function(title, table, digits, hidden = NULL) {
  if (NROW(table) == 0) {
    return()
  }
  numbers <- as.matrix(table[setdiff(names(table)[-1], c("index", hidden))])
  sums <- colnames(numbers)[col(numbers)] %in% c("active_weight", "exposure", "value", "slack")
  numbers[which(sums & abs(numbers) < sum_rounding)] <- 0
  shown <- ifelse(is.finite(numbers), formatC(numbers, digits, width = 1, format = "g"), "")
  rownames(shown) <- table[[1]]
  cat("\n", title, ":\n", sep = "")
  print(shown, quote = FALSE, right = TRUE)
}
