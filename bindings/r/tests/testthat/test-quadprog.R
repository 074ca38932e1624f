skip_if_not_installed("quadprog")

test_that("convex frontiers agree with quadprog", {
  lambdas <- c(0.2, 0.5, 0.8, 0.95, 1)
  for (market in 1:10) {
    problem <- random_problem(5 * market, max_weight = 0.35, market = market)
    expected <- t(sapply(lambdas, quadprog_weights, problem = problem))
    for (method in c("hybrid", "exact")) {
      result <- tbf_solve(problem, lambdas, method = method)
      expect_near(weights(result), expected)
      expect_identical(unique(result$points$outcome), "optimal")
    }
  }
})

test_that("groups, linear limits, caps and a benchmark agree with quadprog", {
  for (market in 1:5) {
    score <- seq(-1, 1, length.out = 12)
    problem <- random_problem(
      12,
      max_weight = c(A3 = 0.05, A9 = 0.1),
      benchmark = c(A1 = 0.5, A2 = 0.25, A12 = 0.25),
      constraints = list(tbf_group(1:4, max_weight = 0.3), tbf_linear(score, lower = 0.2)),
      market = market
    )
    rows <- rbind(-(1:12 <= 4), score)
    expected <- quadprog_weights(problem, 0.9, rows = rows, least = c(-0.3, 0.2))
    result <- tbf_solve(problem, 0.9)
    expect_near(weights(result), expected)
    expect_equal(result$points$variance, variance_of(expected - problem$benchmark, problem))
  }
})

test_that("the target goals and the unconstrained frontier agree with quadprog", {
  problem <- random_problem(15)
  frontier <- tbf_unconstrained_frontier(problem, 7)
  targets <- frontier$points$level[1:6]
  expected <- t(sapply(targets, function(target) {
    quadprog_weights(problem, 1, rows = problem$mean, least = target)
  }))
  expect_near(expected[1, ], quadprog_weights(problem, 1))
  expect_equal(frontier$points$level[7], max(problem$mean))
  expect_near(weights(frontier)[1:6, ], expected)
  expect_near(weights(tbf_target_return(problem, targets)), expected)
  volatilities <- sqrt(apply(expected[-1, ], 1, variance_of, problem))
  expect_near(weights(tbf_target_risk(problem, volatilities)), expected[-1, ], 1e-6)
})

test_that("the greatest Sharpe ratio agrees with quadprog", {
  problem <- random_problem(15)
  limits <- cbind(problem$mean - 0.02, diag(15))
  scaled <- quadprog::solve.QP(problem$covariance, numeric(15), limits, c(1, numeric(15)), 1)
  result <- tbf_max_sharpe(problem, 0.02)
  expect_near(weights(result), scaled$solution / sum(scaled$solution), 1e-6)
  expect_equal(-result$points$objective, 1 / sqrt(2 * scaled$value))
})

test_that("a limit on holdings gives the best of quadprog over every set", {
  for (market in 1:3) {
    problem <- random_problem(9, min_held = 3, max_held = 3, min_weight = 0.2, market = market)
    sets <- combn(9, 3, function(held) quadprog_weights(problem, 0.9, held))
    objectives <- 0.9 * apply(sets, 2, variance_of, problem) - 0.1 * drop(problem$mean %*% sets)
    best <- sets[, which.min(objectives)]
    expect_near(weights(tbf_solve(problem, 0.9)), best)

    proved <- tbf_solve(problem, 0.9, method = "exact")
    expect_near(weights(proved), best)
    expect_identical(proved$points$outcome, "optimal")
    expect_lte(proved$points$gap, 1e-6)
    expect_lte(proved$points$bound, min(objectives) + 1e-12)

    published <- tbf_solve(problem, 0.9, method = "token-ring")
    expect_identical(published$points$held, 3L)
    expect_gte(published$points$objective, min(objectives) - 1e-12)
  }
})
