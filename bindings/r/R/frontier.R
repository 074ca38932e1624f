# The unconstrained frontier, and the distance of portfolios from a frontier.

max_points <- 1e5

tbf_unconstrained_frontier <- function(problem, points = 100, ..., progress = NULL) {
  points <- as_count(points, "`points`")
  if (points < 1 || points > max_points) {
    refuse("`points` is ", points, "; it must be from 1 to 100,000")
  }
  solve_goal(problem, "unconstrained", points, list(...), NULL, NULL, progress)
}

# The return, and the `column` "variance" or "risk", of each point that has a portfolio, with its
# position as its row name.
as_frontier <- function(x, what, column) {
  columns <- c("return", column)
  if (inherits(x, "tbf_result")) {
    if (column == "risk" && !has_scenario_risk(x)) {
      refuse(what, " was solved for variance; give its solve the option `risk` too")
    }
    return(x$points[!is.na(x$points$held), columns])
  }
  if (!all(columns %in% colnames(x))) {
    refuse(what, ' must be a result, or a table with columns "return" and ', quoted(column))
  }
  x <- as.data.frame(x)
  numbers <- function(name) as_numbers(x[[name]], paste("the", name, "of", what))
  list2DF(sapply(columns, numbers, simplify = FALSE))
}

# The frontier that `x` is held against.
as_reference <- function(reference, x, column) {
  both <- column == "risk" && has_scenario_risk(x) && has_scenario_risk(reference)
  if (both && risk_name(reference) != risk_name(x)) {
    refuse("the risk of `reference` is ", risk_name(reference), ", not ", risk_name(x))
  }
  as_frontier(reference, "`reference`", column)
}

tbf_frontier_error <- function(
  x,
  reference,
  measure = c("median", "mean", "risk", "return"),
  axis = NULL
) {
  axis <- axis %||% if (has_scenario_risk(x)) "risk" else "variance"
  axis <- as_choice(axis, c("variance", "volatility", "risk"), "`axis`")
  column <- if (axis == "risk") "risk" else "variance"
  reference <- as_reference(reference, x, column)
  x <- as_frontier(x, "`x`", column)
  if (axis == "risk") {
    if (any(c(x$risk, reference$risk) < 0)) {
      refuse("the error is a percentage of the risk, so it has no meaning for a negative CVaR")
    }
    # On this axis the library takes the numbers as they are.
    axis <- "variance"
  }
  # The handle only carries the text of a failure.
  handle <- new_handle("none")
  on.exit(.Call(C_problem_free, handle))
  error <- function(name) {
    name <- as_choice(name, c("median", "mean", "risk", "return"), "`measure`")
    .Call(C_frontier_error, handle, name, axis, as_doubles(x), as_doubles(reference))
  }
  reworded(vapply(measure, error, 0), function(message) {
    relabel(message, "point", row.names(if (grepl("reference point", message)) reference else x))
  })
}

as_doubles <- function(frontier) {
  unlist(frontier, use.names = FALSE)
}
