test_that("each asset's risk is that of Euler's rule", {
  problem <- random_problem(benchmark = c(A1 = 0.5, A7 = 0.5))
  w <- replace(0 * problem$mean, c(2, 3, 7), c(0.9, -0.2, 0.3))
  active <- w - problem$benchmark
  marginal <- drop(problem$covariance %*% active) / sqrt(variance_of(active, problem))
  explanation <- tbf_explain(problem, w)
  assets <- explanation$assets
  expect_identical(assets$index, c(1L, 2L, 3L, 7L))
  expect_identical(assets$asset, names(w)[assets$index])
  expect_near(assets$marginal_risk, marginal[assets$index])
  expect_near(assets$risk, (active * marginal)[assets$index])
  expect_equal(sum(assets$risk_share), 1)
  expect_null(explanation$factors)
  expect_output(print(explanation), "Tracking error of .*active_weight.*the total weight")
})

test_that("factors go by name", {
  loadings <- cbind(market = c(A = 0.6, B = 1, C = 1.4), size = c(1, 0, -0.5))
  covariance <- rbind(c(0.03, 0.004), c(0.004, 0.01))
  specific <- c(0.02, 0.03, 0.05)
  problem <- tbf_problem(1:3 / 50, tbf_factor_model(loadings, covariance, specific))
  w <- c(0.5, 0.3, 0.2)
  exposure <- unname(drop(w %*% loadings))
  variances <- c(exposure * drop(covariance %*% exposure), sum(specific * w^2))
  explanation <- tbf_explain(problem, w)
  expect_identical(explanation$factors$factor, c("market", "size", "specific"))
  expect_identical(explanation$factors$index, c(1L, 2L, NA))
  expect_equal(explanation$factors$exposure, c(exposure, NA))
  expect_equal(explanation$factors$risk_share, proportions(variances))
  expect_output(print(explanation), "By factor.*market.*size.*specific")
})

test_that("constraints go by name and by their place in the problem", {
  problem <- random_problem(
    constraints = list(tilt = tbf_linear(1:8, upper = 3), early = tbf_group(1:2, 0.5)),
    risk_limits = list(tbf_risk_limit(1), calm = tbf_risk_limit(0.01))
  )
  rows <- tbf_explain(problem, c(A2 = 0.4, A3 = 0.6))$constraints
  of_kind <- function(kind, columns) unlist(rows[rows$kind == kind, columns], use.names = FALSE)
  expect_equal(of_kind("linear", c("index", "value", "lower", "slack")), c(1, 2.6, -Inf, 0.4))
  expect_equal(of_kind("group_weight", c("index", "value", "slack")), c(2, 0.4, -0.1))
  expect_identical(of_kind("bounds", "index"), 2:3)
  expect_identical(of_kind("risk_limit", "index"), 1:2)
  expect_identical(sub(".* ", "", of_kind("risk_limit", "constraint")), c('"1"', '"calm"'))
  expect_true(all(is.na(rows$shadow_price)))
})

test_that("a conflict calls a risk limit by its name", {
  problem <- random_problem(risk_limits = list(calm = tbf_risk_limit(0.001)))
  said <- tryCatch(tbf_solve(problem, 0.5), condition = conditionMessage)
  expect_match(said, 'risk limit "calm"', fixed = TRUE)
})

test_that("a shadow price is the slope of quadprog's objective", {
  skip_if_not_installed("quadprog")
  problem <- random_problem(constraints = tbf_group(1:2, min_weight = 0.6))
  objective <- function(floor) {
    w <- quadprog_weights(problem, 0.9, rows = 1:8 <= 2, least = floor)
    0.9 * variance_of(w, problem) - 0.1 * sum(problem$mean * w)
  }
  slope <- (objective(0.6001) - objective(0.5999)) / 0.0002
  frontier <- tbf_solve(problem, c(0.5, 0.9))
  rows <- tbf_explain(problem, frontier, point = 2)$constraints
  expect_gt(slope, 0)
  expect_near(rows$shadow_price[rows$kind == "group_weight"], slope)
  expect_identical(tbf_explain(problem, weights(frontier)[2, ], level = 0.9)$constraints, rows)
})

test_that("a result brings its goal and level", {
  problem <- random_problem()
  aim <- function(...) tbf_explain(problem, ...)[c("goal", "level")]
  sharpe <- tbf_max_sharpe(problem, 0.01)
  frontier <- tbf_unconstrained_frontier(problem, 3)
  expect_identical(aim(sharpe), list(goal = "max_sharpe", level = 0.01))
  expect_identical(aim(sharpe, goal = "lambda"), list(goal = "lambda", level = 1))
  expect_identical(aim(frontier, 2), list(goal = "target_return", level = frontier$points$level[2]))
  expect_refused(aim(sharpe, goal = "target_risk"), "needs its target")
  expect_refused(aim(sharpe, goal = "best"), "`goal` must be one of")
  expect_refused(aim(frontier), "choose one with `point`")
  expect_refused(aim(frontier, 4), "from 1 to 3")
  expect_refused(aim(c(A1 = 1), 1), "is not a result")
  expect_refused(aim(suppressWarnings(tbf_target_return(problem, 5))), "no portfolio")
})
