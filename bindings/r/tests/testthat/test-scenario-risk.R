# The tail of 10 % is not a whole number of these scenarios, and some have no probability.
returns <- random_returns(5, periods = 37)
chances <- seq_len(37) %% 4 / 55
problem <- tbf_problem(max_held = 2, scenarios = returns, probabilities = chances)

losses_of <- function(weights) -drop(returns %*% weights)

return_of <- function(weights) -sum(chances * losses_of(weights))

value_at_risk_of <- function(weights, confidence = 0.9) {
  losses <- losses_of(weights)
  min(Filter(function(loss) sum(chances[losses <= loss]) >= confidence, losses))
}

# CVaR is Rockafellar and Uryasev's minimum, which lies at one of the losses.
risk_of <- function(weights, risk, confidence = 0.9) {
  losses <- losses_of(weights)
  if (risk == "mad") {
    return(sum(chances * abs(losses + return_of(weights))))
  }
  excess <- drop(chances %*% pmax(outer(losses, losses, "-"), 0))
  min(losses + excess / (1 - confidence))
}

# The least of `objective` over every pair of assets, along each of which it has one minimum.
best_of_pairs <- function(objective) {
  min(combn(5, 2, function(pair) {
    at <- function(share) objective(replace(numeric(5), pair, c(share, 1 - share)))
    min(optimize(at, 0:1, tol = 1e-10)$objective, at(0), at(1))
  }))
}

# A miss of a target costs this much for each unit, which no gain makes up for.
penalty <- 100

for (risk in c("cvar", "mad")) {
  test_that(paste("each goal finds the best pair under", risk), {
    own <- function(weights) risk_of(weights, risk)
    expect_best <- function(solver, level, objective) {
      best <- best_of_pairs(objective)
      for (method in c("hybrid", "exact")) {
        result <- solver(problem, level, risk = risk, confidence = 0.9, method = method, seed = 1)
        found <- weights(result)
        expect_near(c(result$points$objective, objective(found)), c(best, best), 1e-6)
        expect_near(result$points$risk, own(found))
        expect_near(result$points$value_at_risk, value_at_risk_of(found))
      }
    }
    # The pair with the greatest means meets both targets.
    halves <- (rank(-drop(chances %*% returns)) <= 2) / 2
    expect_best(tbf_solve, 0.6, function(x) 0.6 * own(x) - 0.4 * return_of(x))
    expect_best(tbf_target_return, return_of(halves), function(x) {
      own(x) + penalty * max(return_of(halves) - return_of(x), 0)
    })
    expect_best(tbf_target_risk, own(halves), function(x) {
      penalty * max(own(x) - own(halves), 0) - return_of(x)
    })
    expect_best(tbf_max_sharpe, 0.01, function(x) -(return_of(x) - 0.01) / own(x))
  })

  test_that(paste("active", risk, "is solved and explained against the benchmark"), {
    tracker <- update(problem, benchmark = rep(0.2, 5))
    result <- tbf_solve(tracker, c(0.5, 1), risk = risk, confidence = 0.8, seed = 1)
    best <- best_of_pairs(function(x) risk_of(x - 0.2, risk, 0.8))
    expect_near(result$points$risk[2], best, 1e-6)
    why <- tbf_explain(tracker, result, point = 2)
    expect_near(sum(why$assets$risk), result$points$risk[2])
    expect_near(why$value_at_risk, result$points$value_at_risk[2])
    expect_output(print(why), "^Active (CVaR 80%|MAD) of .*, active VaR 80% of")
  })

  test_that(paste("any weights are explained under", risk), {
    given <- c(0.5, -0.2, 0, 0.3, 0.4)
    why <- tbf_explain(problem, given, risk = risk, confidence = 0.9)
    expect_near(sum(why$assets$risk), risk_of(given, risk))
    expect_near(why$value_at_risk, value_at_risk_of(given))
  })
}

test_that("the explanation has the result's value at risk where the tail is whole scenarios", {
  even <- tbf_problem(scenarios = random_returns(4, periods = 100), max_weight = 0.25)
  for (confidence in c(0.07, 0.5, 0.9, 0.95, 0.99, 0.999)) {
    result <- tbf_solve(even, 1, risk = "cvar", confidence = confidence)
    expect_near(tbf_explain(even, result)$value_at_risk, result$points$value_at_risk)
  }
})

test_that("a CVaR may be negative", {
  hedged <- tbf_problem(scenarios = rbind(c(0.1, -0.02), c(-0.04, 0.05)))
  # A third in the first asset gains 0.02 in both scenarios, and half in it 0.005 at worst.
  result <- tbf_target_risk(hedged, c(-0.02, -0.005), risk = "cvar")
  expect_near(weights(result)[, 1], c(1 / 3, 1 / 2))
  expect_output(print(result), "target CVaR 95%")
  expect_refused(tbf_frontier_error(result, result), "negative CVaR")
})

test_that("under variance, scenarios change neither a result's form nor an explanation's", {
  moments <- cov.wt(returns, chances)
  plain <- tbf_problem(moments$center, moments$cov, max_held = 2)
  expected <- tbf_solve(plain, 0.9, seed = 1)
  result <- tbf_solve(problem, 0.9, seed = 1, risk = "variance")
  expect_near(weights(result), weights(expected))
  expect_identical(rapply(result, class), rapply(expected, class))
  expect_equal(tbf_explain(problem, result), tbf_explain(plain, result))
})

test_that("`risk` is still short for `risk_free` if it is a number", {
  expect_identical(tbf_max_sharpe(problem, risk = 0.02)$points$level, 0.02)
  expect_identical(tbf_max_sharpe(problem, risk = "mad")$risk, "mad")
})

test_that("print, summary, data frames and plots show the risk and the value at risk", {
  pdf(NULL)
  on.exit(dev.off())
  frontier <- tbf_solve(problem, c(0, 0.5, 1), risk = "cvar", confidence = 0.9)
  table <- as.data.frame(frontier)
  expect_near(table$risk, apply(weights(frontier), 1, risk_of, "cvar"))
  expect_output(print(frontier), "return +CVaR 90% +VaR 90% +volatility")
  expect_equal(unname(summary(frontier)$ranges["risk", ]), range(table$risk))
  expect_equal(unname(summary(frontier)$ranges["value_at_risk", ]), range(table$value_at_risk))

  reference <- tbf_unconstrained_frontier(problem, 5, risk = "cvar", confidence = 0.9)
  expect_identical(
    plot(frontier, reference = reference),
    table[c("risk", "value_at_risk", "return")]
  )
  expect_lte(par("usr")[1], min(table$value_at_risk, reference$points$risk))
  expect_equal(sum(plot(tbf_solve(problem, 1, risk = "mad"))), 1)
  expect_refused(plot(frontier, reference = tbf_unconstrained_frontier(problem)), "for variance")
  expect_refused(
    plot(frontier, reference = tbf_unconstrained_frontier(problem, 2, risk = "cvar")),
    "is CVaR 95%, not CVaR 90%"
  )

  unreached <- suppressWarnings(tbf_target_return(problem, 5, risk = "cvar"))
  expect_identical(unreached$points$value_at_risk, NA_real_)
  expect_output(print(unreached), "No portfolio")
})

test_that("the error of a frontier is measured in its own risk", {
  result <- tbf_solve(problem, 0.5, risk = "mad")
  point <- result$points
  reference <- data.frame(return = point$return + c(-1, 1), risk = point$risk * c(0.6, 1))
  expect_equal(tbf_frontier_error(result, reference, "risk"), c(risk = 25))
})

test_that("a risk that cannot be measured is refused", {
  expect_refused(tbf_solve(random_problem(), 1, risk = "cvar"), "scenarios")
  expect_refused(tbf_solve(problem, 1, risk = "var"), "cvar")
  expect_refused(tbf_solve(problem, 1, risk = "cvar", confidence = 95), "confidence")
  expect_refused(tbf_solve(problem, 1, risk = "cvar", method = "token-ring"), "token-ring")
  expect_refused(update(problem, risk = "cvar"), "options of a solve")
  expect_refused(tbf_solve(problem, 1, scenarios = returns), "belongs to the problem")
})
