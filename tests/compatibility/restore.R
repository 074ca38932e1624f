# Hands what save.R saved with the release's package to every function of today's.

library(tabufolio)
library(testthat)
local_edition(3)

tolerance <- 1e-6
# Each test reads the file afresh, since a problem's first use revives it.
saved <- function() readRDS(commandArgs(trailingOnly = TRUE))
figures <- c("level", "objective", "return", "variance", "volatility", "held", "turnover", "cost")

test_that("a saved problem gives the results that it gave, in the same shape", {
  for (solve in saved()$solves) {
    old <- solve$result
    new <- suppressWarnings(eval(solve$call, saved()$problems))
    expect_equal(weights(new), weights(old), tolerance = tolerance)
    expect_equal(new$points[figures], old$points[figures], tolerance = tolerance)
    expect_identical(lapply(as.data.frame(new), class), lapply(old$points, class))
    expect_identical(names(new)[seq_along(old)], names(old))
    expect_identical(dimnames(summary(new)$ranges), dimnames(solve$summary$ranges))
  }
})

test_that("a saved result is printed, plotted, explained and reused", {
  pdf(NULL)
  on.exit(dev.off())
  for (solve in saved()$solves) {
    result <- solve$result
    problem <- eval(solve$call[[2]], saved()$problems)
    first <- weights(result, drop = FALSE)[1, ]
    expect_identical(summary(result), solve$summary)
    expect_output(print(result), solve$summary$heading, fixed = TRUE)
    expect_output(print(solve$summary), "held:")
    expect_identical(plot(result, "frontier")$return[1], result$points$return[1])
    expect_equal(colSums(as.matrix(plot(result, "weights")))[[1]], 1)
    expect_equal(sum(subset(as.data.frame(result, by = "holding"), point == 1)$weight), 1)
    explanation <- tbf_explain(problem, result, point = 1)
    expect_equal(sum(explanation$assets$risk), result$points$volatility[1])
    expect_equal(sum(weights(tbf_solve(problem, 0.5, start = first))), 1)
  }
  solves <- saved()$solves
  frontier <- solves[[6]]$result
  expect_equal(tbf_frontier_error(frontier, frontier, "mean"), c(mean = 0))
  held <- update(saved()$problems$dense, holdings = solves[[1]]$result, turnover_limit = 0)
  expect_equal(weights(tbf_solve(held, 1, start = solves[[1]]$result)), weights(solves[[1]]$result))
})

test_that("a saved problem is the same as one made today, and takes today's rules", {
  for (name in names(saved()$problems)) {
    old <- function() saved()$problems[[name]]
    new <- do.call(tbf_problem, unclass(old()))
    expect_identical(capture.output(print(old())), capture.output(print(new)))
    extend <- function(problem) {
      problem$max_short <- 0.2
      problem <- update(problem, min_short = 0.05, min_budget = 0.9, benchmark = rep(1 / 8, 8))
      tbf_max_information_ratio(problem, hurdle = -0.05, seed = 1)
    }
    expect_false(anyNA(weights(extend(old()))))
    expect_identical(extend(old()), extend(new))
  }
})

test_that("a saved problem takes scenarios, under which a saved result is explained", {
  set.seed(1)
  returns <- matrix(rnorm(40 * 8, 0.05, 0.2), 40)
  # At the default confidence, the tail is the worst 2 of the 40.
  shortfall <- function(result) -mean(sort(returns %*% weights(result))[1:2])
  problem <- update(saved()$problems$dense, scenarios = returns)
  new <- tbf_solve(problem, 1, risk = "cvar", seed = 1)
  old <- saved()$solves[[1]]$result
  expect_equal(new$points$risk, shortfall(new))
  expect_equal(sum(tbf_explain(problem, old, risk = "cvar")$assets$risk), shortfall(old))
  expect_lt(shortfall(new), shortfall(old))
})

test_that("a saved result becomes orders", {
  result <- saved()$solves[[5]]$result
  account <- tbf_account(rep(10, 8), cash = 1000, lot_size = 0)
  orders <- as.data.frame(tbf_orders(update(saved()$problems$factors, account = account), result))
  expect_equal(orders$shares, 100 * unname(weights(result)[weights(result) > 0]))
})
