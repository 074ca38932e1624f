holdings <- c(0.5, 0.3, 0.15, 0.05, 0)

test_that("the rules and costs of trading give the best of quadprog over every choice of trades", {
  skip_if_not_installed("quadprog")
  for (market in 1:3) {
    problem <- random_problem(
      5,
      holdings = holdings,
      trade_count_limit = 3,
      min_trade = 0.1,
      fixed_cost = 0.001,
      impact = 0.05,
      impact_exponent = 2,
      market = market
    )
    # Each asset is closed, sold down, untouched or bought up.
    lower <- cbind(0, 0, holdings, holdings + 0.1)
    upper <- cbind(0, holdings - 0.1, holdings, 1)
    states <- assignments(1:4, 5)
    candidates <- apply(states[rowSums(states != 3) <= 3, ], 1, simplify = FALSE, function(state) {
      at <- cbind(1:5, state)
      gain <- problem$mean + 2 * 0.05 * holdings
      quadprog_box(problem, 0.7, lower[at], upper[at], gain = gain, curvature = 0.05)
    })
    cost <- function(w) sum(0.001 * (abs(w - holdings) > 1e-9), 0.05 * (w - holdings)^2)
    result <- expect_best_of(problem, 0.7, candidates, function(w) {
      0.7 * variance_of(w, problem) - 0.3 * (sum(problem$mean * w) - cost(w))
    })
    expect_equal(result$points$cost, cost(weights(result)))
    expect_identical(result$details$trades, sum(weights(result) != holdings))
  }
})

test_that("market impact has an exponent of 1.5 by default", {
  result <- tbf_solve(random_problem(5, holdings = holdings, impact = 0.01), 0.7)
  expect_gt(result$points$turnover, 0.1)
  expect_equal(result$points$cost, sum(0.01 * abs(weights(result) - holdings)^1.5))
  expect_refused(random_problem(impact_exponent = 3), "exponent")
})

test_that("whole lots give the best of every combination", {
  lot <- c(0.07, 0.11, 0.13)
  problem <- random_problem(3, lot = lot, min_budget = 0.95)
  all <- asplit(t(assignments(0:14, 3)) * lot, 2)
  candidates <- Filter(function(w) sum(w) >= 0.95 - 1e-9 && sum(w) <= 1 + 1e-9, lapply(all, c))
  expect_best_of(problem, 0.8, candidates, function(w) {
    0.8 * variance_of(w, problem) - 0.2 * sum(problem$mean * w)
  })
})

market <- random_problem(5)
prices <- c(A1 = 52.1, A2 = 310, A3 = 8.75, A4 = 120.4, A5 = 66)
shares <- c(A1 = 503, A2 = 40, A3 = 1000, A4 = 0, A5 = 0)

with_account <- function(...) {
  update(
    market,
    account = tbf_account(rev(prices), shares[1:3], ...),
    max_weight = 0.4,
    buy_cost = 0.002,
    sell_cost = 0.001,
    fixed_cost = 1e-4
  )
}

test_that("orders are in whole lots, reach the weights, and never overspend", {
  lot_size <- c(A1 = 10, A2 = 1, A3 = 100, A4 = 1, A5 = 1)
  for (deposit in c(0, 20000, -15000)) {
    problem <- with_account(cash = 700, deposit = deposit, lot_size = lot_size[c(1, 3)])
    result <- tbf_solve(problem, 0.9)
    found <- tbf_orders(problem, result)
    orders <- as.data.frame(found)
    worth <- sum(prices * shares) + 700 + deposit
    bought <- ifelse(orders$side == "buy", 1, -1) * orders$shares
    after <- replace(shares, orders$index, shares[orders$index] + bought)
    expect_identical(orders$asset, names(prices)[orders$index])
    expect_equal(after * prices / worth, weights(result))
    expect_true(all((after - shares) %% lot_size == 0 | after == 0))
    expect_equal(orders$value, orders$shares * unname(prices[orders$asset]))
    expect_equal(orders$cost, ifelse(bought > 0, 0.002, 0.001) * orders$value + 1e-4 * worth)
    expect_equal(orders$cash, 700 + deposit - cumsum(bought * orders$price + orders$cost))
    expect_identical(found$cash_left, orders$cash[nrow(orders)])
    expect_true(found$cash_left >= 0 && found$cash_left <= 0.01 * worth)
    expect_output(print(found), "asset +side +shares +price +value +cost +cash.*Cash left")
  }
})

test_that("an account's value stands for its cash, and assignment changes it", {
  orders <- function(problem) tbf_orders(problem, same_solve(problem), point = 2)
  expected <- orders(with_account(cash = 700, deposit = 5000))
  by_value <- with_account(value = sum(prices * shares) + 700)
  by_value$account$deposit <- 5000
  expect_equal(orders(by_value), expected)
  expect_equal(orders(unserialize(serialize(by_value, NULL))), expected)
  expect_output(print(by_value), "account +3 assets and cash of 5,700.00")
})

test_that("no trade gives no orders", {
  problem <- update(with_account(cash = 100), max_weight = 1, trade_count_limit = 0)
  found <- tbf_orders(problem, tbf_solve(problem, 0.9))
  expect_identical(dim(as.data.frame(found)), c(0L, 8L))
  expect_output(print(found), "^0 orders\nCash left: 100.00$")
})

test_that("a bad account or portfolio is refused by name", {
  problem <- with_account()
  expect_refused(tbf_orders(random_problem(), c(A1 = 1)), "orders need an account")
  expect_refused(tbf_orders(problem, c(A4 = 0.5)), '"A4" is not in whole lots')
  expect_refused(tbf_orders(with_account(lot_size = 0), c(A4 = 1)), "more than there is")
  expect_refused(with_account(cash = 1, value = 1), "not both")
  expect_refused(with_account(deposit = -1e6), "nothing to invest")
  expect_refused(update(problem, holdings = holdings), "`holdings` must be NULL")
  expect_refused(update(problem, lot = 0.01), "`lot` must be 0")
  expect_refused(update(problem, account = tbf_account(prices[-2])), 'no value for "A2"')
  expect_refused(problem$account$prices["A3"] <- 0, 'price of asset "A3"')
  expect_refused(update(problem, account = prices), "must come from tbf_account()")
})
