# Saves problems and their results with the release's package, to the file given. The markets are
# synthetic.

library(tabufolio)

set.seed(1)
assets <- paste0("A", 1:8)
returns <- rnorm(40, 0, 0.1) %o% runif(8, 0.3, 1.2) + rnorm(320, 0.08, 0.15)
colnames(returns) <- assets
loadings <- matrix(runif(16), 8, dimnames = list(assets, c("market", "size")))

problems <- list(
  dense = tbf_problem(
    tbf_estimate(returns, "returns"),
    min_held = 3,
    max_held = 4,
    min_weight = 0.05,
    max_weight = c(A1 = 0.2),
    required = "A8",
    excluded = "A5",
    constraints = list(early = tbf_group(1:3, 0.3, 0.6), tbf_linear(1:8, upper = 5)),
    holdings = c(A1 = 0.4, A5 = 0.3, A7 = 0.3),
    turnover_limit = 1.4,
    buy_cost = 1:8 / 1000,
    sell_cost = 0.003
  ),
  factors = tbf_problem(
    colMeans(returns),
    tbf_factor_model(loadings, diag(c(0.03, 0.01)), runif(8, 0.01, 0.05)),
    max_held = 3,
    benchmark = rep(1 / 8, 8)
  )
)

# Each call is kept beside its result, to be made again on the saved problem.
calls <- expression(
  tbf_solve(dense, 0.8, seed = 1),
  tbf_solve(dense, c(0.2, 0.6, 1), method = "exact", seed = 1),
  tbf_target_return(dense, c(0.05, 5), seed = 1),
  tbf_max_sharpe(dense, 0.01, seed = 1),
  tbf_target_risk(factors, 0.1, seed = 1),
  tbf_unconstrained_frontier(factors, 4)
)
solves <- lapply(calls, function(call) {
  result <- suppressWarnings(eval(call, problems))
  list(call = call, result = result, summary = summary(result))
})
saveRDS(list(problems = problems, solves = solves), commandArgs(trailingOnly = TRUE))
