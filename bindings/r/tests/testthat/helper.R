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
