returns <- random_returns(4, periods = 30)
problem <- tbf_problem(scenarios = returns, max_held = 2)

solve_cvar <- function(problem) {
  tbf_solve(problem, c(0.3, 0.9), risk = "cvar", confidence = 0.8, seed = 1)
}

expect_same_solve <- function(problem, other) {
  figures <- c("return", "variance", "risk", "value_at_risk")
  testthat::expect_equal(solve_cvar(problem)$points[figures], solve_cvar(other)$points[figures])
}

test_that("scenarios supply whichever of the means and the covariance is not given", {
  given <- function(...) tbf_problem(..., scenarios = returns, max_held = 2)
  expect_same_solve(problem, given(colMeans(returns), cov(returns)))
  expect_same_solve(given(4:1 / 10), given(4:1 / 10, cov(returns)))
  expect_same_solve(given(covariance = diag(4)), given(colMeans(returns), diag(4)))
  result <- solve_cvar(given(4:1 / 10, diag(4)))
  expect_near(result$points$return, drop(weights(result) %*% (4:1 / 10)))
  expect_near(result$points$variance, rowSums(weights(result)^2))
  expect_output(print(problem), "4 assets.*30, equally likely.*mean +from the scenarios")
})

test_that("columns are matched by name, and a column of labels is no asset", {
  named <- function(scenarios) tbf_problem(colMeans(returns), scenarios = scenarios, max_held = 2)
  expect_same_solve(named(returns[, 4:1]), problem)
  expect_same_solve(named(unname(returns)), problem)
  expect_same_solve(named(data.frame(Scenario = 1:30, returns[, c(2, 3, 4, 1)])), problem)
  expect_same_solve(named(data.frame(day = as.Date("2024-01-01") + 1:30 %% 7, returns)), problem)
  expect_refused(named(returns[, 1:3]), '`scenarios` has no value for "A4"')
  expect_refused(named(cbind(returns, B = 0)), 'unknown asset: "B"')
  expect_named(weights(tbf_solve(tbf_problem(scenarios = unname(returns)), 1)), as.character(1:4))
})

test_that("a probability counts as a repeated scenario does, and is matched by name", {
  repeats <- 1:30 %% 3
  repeated <- update(problem, scenarios = returns[rep(1:30, repeats), ])
  rownames(returns) <- paste0("s", 1:30)
  chances <- rev(setNames(repeats / 30, rownames(returns)))
  weighted <- update(problem, scenarios = returns, probabilities = chances)
  expect_near(solve_cvar(weighted)$points$objective, solve_cvar(repeated)$points$objective)
  expect_warning(
    scaled <- solve_cvar(update(weighted, probabilities = repeats)),
    "probabilities",
    class = "tbf_warning"
  )
  expect_near(weights(scaled), weights(solve_cvar(weighted)))
})

test_that("new scenarios must say what becomes of the probabilities", {
  chances <- 1:30 / sum(1:30)
  weighted <- update(problem, probabilities = chances)
  later <- random_returns(4, periods = 30, seed = 2)
  expect_refused(update(weighted, scenarios = later), "those of its old scenarios")
  expect_refused(weighted$scenarios <- later, "those of its old scenarios")
  expect_same_solve(
    update(weighted, scenarios = later, probabilities = NULL),
    tbf_problem(scenarios = later, max_held = 2)
  )
  expect_same_solve(
    update(weighted, scenarios = later, probabilities = chances),
    tbf_problem(scenarios = later, probabilities = chances, max_held = 2)
  )
  expect_null(update(weighted, mean = 1:4, covariance = diag(4), scenarios = NULL)$probabilities)
})

test_that("an update is the same as a new problem, and leaves the old one alone", {
  before <- solve_cvar(problem)
  later <- random_returns(4, periods = 25, seed = 2)
  expect_same_solve(
    update(problem, scenarios = later),
    tbf_problem(scenarios = later, max_held = 2)
  )
  viewed <- update(problem, mean = 4:1 / 10, covariance = diag(4))
  expect_same_solve(update(viewed, mean = NULL, covariance = NULL), problem)
  expect_same_solve(update(update(problem, max_held = 1), max_held = 2), problem)
  viewed$scenarios <- NULL
  expect_refused(solve_cvar(viewed), "scenarios")
  expect_refused(update(problem, scenarios = NULL), "`mean` is missing")
  expect_identical(solve_cvar(problem), before)
  expect_identical(solve_cvar(unserialize(serialize(problem, NULL))), before)
})

test_that("bad scenarios are refused, with positions from 1", {
  dated <- data.frame(date = as.Date("2024-01-01") + 0:29, returns)
  dated$A2[3] <- NA
  expect_error(update(problem, scenarios = dated), "scenario 3 \\(2024-01-03\\)")
  expect_refused(update(problem, scenarios = replace(returns, 31, Inf)), '"A2"')
  expect_refused(update(problem, scenarios = returns[0, ]), "scenarios")
  expect_refused(update(problem, scenarios = 1:4), "must be a matrix or a data frame")
  expect_refused(update(problem, probabilities = 1:3), "3 numbers for 30 scenarios")
  expect_refused(update(problem, probabilities = c(1, -1, 3:30)), "scenario 2")
  expect_refused(update(problem, probabilities = numeric(30)), "probabilit")
  expect_refused(random_problem(probabilities = 1), "but `scenarios` is not")
})

test_that("a history gives the returns that the library estimates from", {
  prices <- data.frame(date = as.Date("2024-01-01") + 0:29, 100 * apply(1 + returns, 2, cumprod))
  scenarios <- tbf_scenarios(prices[30:1, ], "prices")
  expect_near(scenarios, returns[-1, ])
  expect_identical(dimnames(scenarios), list(format(prices$date[-1]), colnames(returns)))
  expect_equal(tbf_scenarios(returns, "returns"), returns)

  prices$A3[c(1, 10)] <- NA
  expect_refused(tbf_scenarios(prices, "prices"), '"A3" in period 1 (2024-01-01)')
  expect_warning(tbf_scenarios(prices, "prices", "drop"), "each gap", class = "tbf_warning")
  for (missing in c("drop", "common")) {
    scenarios <- suppressWarnings(tbf_scenarios(prices, "prices", missing))
    estimate <- suppressWarnings(tbf_estimate(prices, "prices", missing = missing))
    expect_near(colMeans(scenarios), estimate$mean)
    expect_near(cov(scenarios), estimate$covariance)
  }
  expect_refused(tbf_scenarios(returns, "prices"), "a price must be positive")
  expect_refused(tbf_scenarios(prices[2, ], "prices"), "no period")
  expect_refused(tbf_scenarios(prices), "`kind`")
})
