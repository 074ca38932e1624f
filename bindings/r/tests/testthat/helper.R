# Returns with a market factor, for assets named A1, A2 and so on.
random_returns <- function(n, periods = 3 * n + 20, seed = 1) {
  set.seed(seed)
  returns <- rnorm(periods, 0, 0.1) %o% runif(n, 0.3, 1.2) + rnorm(periods * n, 0.08, 0.15)
  colnames(returns) <- paste0("A", seq_len(n))
  returns
}

random_problem <- function(n = 8, ..., market = 1) {
  returns <- random_returns(n, seed = market)
  tbf_problem(colMeans(returns), cov(returns), ...)
}

# Near-equal assets, whose proof takes far longer than any test waits.
hard_problem <- function(n = 120) {
  returns <- random_returns(n)
  tbf_problem(colMeans(returns), cov(returns - rowMeans(returns)), max_held = 15, min_weight = 0.01)
}

# Minimises lambda * risk - (1 - lambda) * return over the assets `held`, with the budget, the
# problem's bounds, and rows %*% weights >= least. NULL if that is infeasible.
quadprog_weights <- function(problem, lambda, held = NULL, rows = NULL, least = NULL) {
  n <- length(problem$mean)
  held <- if (is.null(held)) seq_len(n) else held
  benchmark <- if (is.null(problem$benchmark)) numeric(n) else problem$benchmark
  linear <- (1 - lambda) * problem$mean + 2 * lambda * drop(problem$covariance %*% benchmark)
  limits <- rbind(1, diag(n)[held, , drop = FALSE], -diag(n)[held, , drop = FALSE], rows)
  sides <- c(1, rep_len(problem$min_weight, n)[held], -rep_len(problem$max_weight, n)[held], least)
  found <- tryCatch(
    quadprog::solve.QP(
      2 * lambda * problem$covariance[held, held],
      linear[held],
      t(limits[, held, drop = FALSE]),
      sides,
      meq = 1
    ),
    error = function(error) if (!grepl("inconsistent", conditionMessage(error))) stop(error)
  )
  if (!is.null(found)) replace(0 * problem$mean, held, found$solution)
}

variance_of <- function(weights, problem) {
  drop(weights %*% problem$covariance %*% weights)
}

expect_refused <- function(code, message) {
  testthat::expect_error(code, message, fixed = TRUE, class = "tbf_invalid_argument")
}

expect_near <- function(actual, expected, within = 1e-8) {
  testthat::expect_identical(length(actual), length(expected))
  testthat::expect_lt(max(abs(actual - expected)), within)
}

same_solve <- function(problem) {
  tbf_solve(problem, c(0.5, 0.9), seed = 1)
}

handle_is_live <- function(problem) {
  .Call(tabufolio:::C_problem_is_live, attr(problem, "handle"))
}

# The weights within `lower` and `upper`, and with a sum in `budget`, that minimise
# lambda * variance - (1 - lambda) * (gain %*% weights - curvature %*% weights^2). Further limits
# are rows %*% weights >= least. NULL if that is infeasible.
quadprog_box <- function(
  problem,
  lambda,
  lower,
  upper,
  budget = c(1, 1),
  gain = problem$mean,
  curvature = 0,
  rows = NULL,
  least = NULL
) {
  n <- length(problem$mean)
  # quadprog fails on two inequalities that meet exactly.
  give <- 1e-12
  found <- tryCatch(
    quadprog::solve.QP(
      2 * lambda * problem$covariance + 2 * (1 - lambda) * diag(curvature, n),
      (1 - lambda) * gain,
      t(rbind(1, -1, diag(n), -diag(n), rows)),
      c(budget * c(1, -1), rep_len(lower, n), -rep_len(upper, n), least) - give
    ),
    error = function(error) if (!grepl("inconsistent", conditionMessage(error))) stop(error)
  )
  if (!is.null(found)) setNames(found$solution, names(problem$mean))
}

# Every way to give each of `n` assets one of `states`, as rows.
assignments <- function(states, n) {
  unname(as.matrix(expand.grid(rep(list(states), n))))
}

# Expects both methods to find the least `objective` among the `candidates`, which may hold NULL.
expect_best_of <- function(problem, lambda, candidates, objective) {
  candidates <- Filter(Negate(is.null), candidates)
  objectives <- vapply(candidates, objective, 0)
  for (method in c("hybrid", "exact")) {
    result <- tbf_solve(problem, lambda, method = method, seed = 1)
    expect_near(result$points$objective, min(objectives))
    expect_near(weights(result), candidates[[which.min(objectives)]], 1e-4)
  }
  result
}
