test_that("shorts, cash and leverage agree with quadprog", {
  skip_if_not_installed("quadprog")
  for (budget in list(c(1, 1), c(0, 0), c(0.2, 0.9), c(1, 2.5))) {
    problem <- random_problem(
      max_weight = 1.5,
      max_short = c(A1 = 0.5, A2 = 0.02, A3 = 0.5, A5 = 0.5, A8 = 0.5),
      min_budget = budget[1],
      max_budget = budget[2],
      cash_return = 0.03
    )
    gain <- problem$mean - 0.03
    expected <- quadprog_box(problem, 0.4, -problem$max_short, 1.5, budget, gain)
    result <- tbf_solve(problem, 0.4)
    expect_near(weights(result), expected)
    expect_equal(result$points$return, 0.03 + sum(gain * expected))
    expect_near(result$details$cash, 1 - sum(expected))
  }
})

test_that("buy-ins, sides and borrow costs give the best of quadprog over every choice of sides", {
  skip_if_not_installed("quadprog")
  fee <- c(0.001, 0.002, 0.03, 0.004, 0.005)
  for (market in 1:3) {
    problem <- random_problem(
      5,
      min_weight = 0.1,
      min_short = 0.12,
      max_short = 0.25,
      borrow_cost = fee,
      gross_limit = 1.7,
      long = tbf_side(max_held = 2),
      short = tbf_side(min_weight = 0.3, min_held = 1),
      market = market
    )
    sides <- assignments(-1:1, 5)
    sides <- sides[rowSums(sides > 0) <= 2, ]
    candidates <- apply(sides, 1, simplify = FALSE, function(side) {
      quadprog_box(
        problem,
        0.5,
        lower = c(-0.25, 0, 0.1)[side + 2],
        upper = c(-0.12, 0, 1)[side + 2],
        gain = problem$mean + fee * (side < 0),
        rows = rbind(-side, -(side < 0)),
        least = c(-1.7, 0.3)
      )
    })
    result <- expect_best_of(problem, 0.5, candidates, function(w) {
      0.5 * variance_of(w, problem) - 0.5 * sum(problem$mean * w - fee * pmax(-w, 0))
    })
    long <- pmax(weights(result), 0)
    short <- pmax(-weights(result), 0)
    expect_equal(
      unlist(result$details[c("long", "short", "gross", "borrow_cost")], use.names = FALSE),
      c(sum(long), sum(short), sum(long, short), sum(fee * short))
    )
  }
})

test_that("the concentration limit gives the best of quadprog over every set of large positions", {
  skip_if_not_installed("quadprog")
  problem <- random_problem(6, concentration_threshold = 0.15, concentration_limit = 0.45)
  candidates <- apply(assignments(0:1, 6), 1, simplify = FALSE, function(large) {
    quadprog_box(problem, 0.3, 0, ifelse(large, 1, 0.15), rows = -large, least = -0.45)
  })
  expect_best_of(problem, 0.3, candidates, function(w) {
    0.3 * variance_of(w, problem) - 0.7 * sum(problem$mean * w)
  })
})

test_that("a risk limit gives the portfolio that the same risk gives as a goal", {
  index <- rep(1 / 8, 8)
  plain <- random_problem()
  relative <- update(plain, benchmark = index)
  most_return <- function(problem, ...) {
    weights(tbf_solve(update(problem, risk_limits = tbf_risk_limit(...)), 0))
  }
  tracking <- weights(tbf_target_risk(relative, 0.02))
  expect_near(most_return(plain, 0.02, index), tracking, 1e-5)
  expect_near(most_return(relative, 0.02, TRUE), tracking, 1e-5)
  expect_near(most_return(relative, 0.11), weights(tbf_target_risk(plain, 0.11)), 1e-5)
})

test_that("the greatest information ratio is that of the closed form", {
  index <- rep(1 / 8, 8)
  problem <- random_problem(max_short = 1, benchmark = index, min_budget = 0, max_budget = 2)
  result <- tbf_max_information_ratio(problem)
  best <- sqrt(sum(problem$mean * solve(problem$covariance, problem$mean)))
  expect_equal(-result$points$objective, best, tolerance = 1e-6)
  expect_equal(result$details$active_return, sum(problem$mean * (weights(result) - index)))
  expect_output(print(result), "information ratio.*hurdle.*active_return")

  above <- tbf_max_information_ratio(random_problem(benchmark = index), hurdle = 0.002)
  expect_equal(
    -above$points$objective,
    (above$details$active_return - 0.002) / above$points$volatility
  )
  expect_refused(tbf_max_information_ratio(random_problem()), "benchmark")
  expect_warning(
    tbf_max_sharpe(random_problem(benchmark = index, max_held = 3)),
    "information ratio"
  )
})

test_that("an end of the budget that is not given is 1, or follows the other", {
  ends <- function(problem) {
    rows <- tbf_explain(problem, c(A1 = 1))$constraints
    unlist(rows[rows$kind == "budget", c("lower", "upper")], use.names = FALSE)
  }
  expect_identical(ends(random_problem(min_budget = 0.9)), c(0.9, 1))
  expect_identical(ends(random_problem(min_budget = 1.2)), c(1.2, 1.2))
  expect_identical(ends(random_problem(max_budget = 1.2)), c(1, 1.2))
  expect_identical(ends(random_problem(max_budget = 0.9)), c(0.9, 0.9))
  neutral <- random_problem(budget = 0)
  expect_identical(ends(neutral), c(0, 0))
  expect_identical(ends(update(neutral, max_budget = 0.1)), c(0, 0.1))
  expect_identical(ends(update(neutral, budget = NULL)), c(1, 1))
  neutral$budget <- 0.5
  expect_identical(ends(neutral), c(0.5, 0.5))
  expect_refused(random_problem(budget = 1, max_budget = 2), "not both")
})

test_that("a common buy-in spares an asset that is ruled out on that side", {
  problem <- random_problem(
    min_weight = 0.1,
    max_weight = c(A1 = 0),
    min_short = 0.1,
    max_short = c(A1 = 0.2),
    required = "A1"
  )
  w <- weights(tbf_solve(problem, 0.9))
  expect_identical(names(which(w < 0)), "A1")
  expect_gte(min(abs(w[w != 0])), 0.1 - 1e-9)
})

test_that("the empty portfolio is a portfolio", {
  problem <- random_problem(min_held = 0, min_weight = 0.1, min_budget = 0, cash_return = 0.5)
  result <- expect_silent(tbf_solve(problem, 0.5))
  expect_identical(unname(weights(result)), numeric(8))
  expect_identical(result$points$held, 0L)
  expect_identical(c(result$points$return, result$details$cash), c(0.5, 1))
  expect_output(print(result), "empty: all is in cash")
  expect_output(print(summary(result)), "cash +1 +1")
  expect_identical(nrow(as.data.frame(result, by = "holding")), 0L)
  expect_output(print(tbf_explain(problem, result)), "Volatility of 0\n\nConstraints")
  pdf(NULL)
  on.exit(dev.off())
  expect_length(plot(result), 0)
  mixed <- tbf_solve(update(problem, cash_return = 0), c(0.5, 1))
  expect_equal(colSums(plot(mixed, "weights")), c(0, 1))
})

test_that("shorts are printed, and drawn below the axis", {
  problem <- random_problem(20, max_short = 0.1, short = tbf_side(0.3, 0.3), min_short = 0.02)
  expect_output(print(problem), "max_short +0.1\n +short +weight 0.3, held 0 to Inf")
  single <- tbf_solve(problem, 0.9)
  frontier <- tbf_solve(problem, c(0.5, 0.9, 1))
  expect_output(print(single), "long +short.* 1.3 +0.3")
  expect_equal(min(summary(frontier)$assets$min_weight), min(weights(frontier)))
  pdf(NULL)
  on.exit(dev.off())
  expect_identical(plot(single), sort(weights(single)[weights(single) != 0], decreasing = TRUE))
  expect_lte(par("usr")[3], min(weights(single)))
  expect_equal(colSums(plot(frontier, "weights", main = "130/30")), rep(1, 3))
  expect_true(par("usr")[3] <= -0.3 && par("usr")[4] >= 1.3)
})

test_that("bad limits are refused by name", {
  expect_refused(random_problem(max_short = -0.1), "short size")
  expect_refused(random_problem(min_short = 0.1), "`max_short` is 0")
  expect_refused(random_problem(short = 0.3), "`short` must come from tbf_side()")
  expect_refused(random_problem(short = tbf_side(-0.3, -0.1)), "give sizes")
  expect_refused(random_problem(concentration_limit = 0.4), "must be given together")
  expect_refused(random_problem(risk_limits = 0.1), "tbf_risk_limit()")
  expect_refused(
    random_problem(risk_limits = list(index = tbf_risk_limit(0.1, TRUE))),
    'in risk limit "index": `benchmark` is TRUE, but the problem has no benchmark'
  )
  problem <- random_problem(long = tbf_side())
  expect_refused(problem$long$max_held <- 1.5, "whole number")
  expect_refused(problem$long$colour <- 1, "no `colour`")
})
