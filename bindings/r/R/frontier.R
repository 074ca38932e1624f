# The unconstrained frontier, and the distance of portfolios from a frontier.

max_points <- 1e5

tbf_unconstrained_frontier <- function(problem, points = 100, ..., progress = NULL) {
  points <- as_count(points, "`points`")
  if (points < 1 || points > max_points) {
    refuse("`points` is ", points, "; it must be from 1 to 100,000")
  }
  solve_goal(problem, "unconstrained", points, list(...), NULL, NULL, progress)
}

# The return and variance of each point that has a portfolio, with its position as its row name.
as_frontier <- function(x, what) {
  if (inherits(x, "tbf_result")) {
    return(x$points[!is.na(x$points$held), c("return", "variance")])
  }
  if (!all(c("return", "variance") %in% colnames(x))) {
    refuse(what, ' must be a result, or a table with columns "return" and "variance"')
  }
  x <- as.data.frame(x)
  column <- function(name) as_numbers(x[[name]], paste("the", name, "of", what))
  data.frame(return = column("return"), variance = column("variance"))
}

tbf_frontier_error <- function(
  x,
  reference,
  measure = c("median", "mean", "risk", "return"),
  axis = "variance"
) {
  x <- as_frontier(x, "`x`")
  reference <- as_frontier(reference, "`reference`")
  axis <- as_choice(axis, c("variance", "volatility"), "`axis`")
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
  c(frontier$return, frontier$variance)
}
