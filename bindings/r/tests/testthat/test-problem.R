test_that("a whole mandate is met, and its figures are those of its weights", {
  holdings <- c(A1 = 0.4, A5 = 0.3, A12 = 0.3)
  buy <- seq(0.001, 0.02, length.out = 20)
  problem <- random_problem(
    20,
    min_held = 5,
    max_held = 6,
    min_weight = 0.05,
    max_weight = c(A1 = 0.2),
    required = "A20",
    excluded = "A5",
    constraints = list(
      early = tbf_group(1:8, 0.3, 0.5, min_held = 2, max_held = 2),
      pair = tbf_linear(c(A12 = 1, A20 = -2), 0, 0)
    ),
    holdings = holdings,
    turnover_limit = 1.2,
    buy_cost = buy,
    sell_cost = 0.003
  )
  result <- tbf_solve(problem, 0.8)
  w <- weights(result)
  trades <- w - replace(0 * w, names(holdings), holdings)
  cost <- sum(buy * pmax(trades, 0), 0.003 * pmax(-trades, 0))
  expect_equal(sum(w), 1)
  expect_true(sum(w > 0) %in% 5:6)
  expect_gte(min(w[w > 0], w["A20"]), 0.05)
  expect_lte(w[["A1"]], 0.2)
  expect_identical(w[["A5"]], 0)
  expect_identical(sum(w[1:8] > 0), 2L)
  expect_lte(abs(sum(w[1:8]) - 0.4), 0.1 + 1e-9)
  expect_equal(w[["A12"]], 2 * w[["A20"]])
  expect_lte(sum(abs(trades)), 1.2 + 1e-9)
  expect_equal(result$points$turnover, sum(abs(trades)))
  expect_equal(result$points$cost, cost)
  expect_equal(result$points$return, sum(w * problem$mean) - cost)
  expect_equal(result$points$volatility, sqrt(variance_of(w, problem)))
})

test_that("a factor model is matched by name, and solves as its matrix does", {
  set.seed(2)
  assets <- paste0("A", 1:12)
  b <- matrix(rnorm(36), 12, dimnames = list(assets, c("x", "y", "z")))
  f <- cov(b) / 50
  d <- setNames(runif(12, 0.01, 0.05), assets)
  mu <- setNames(runif(12, 0, 0.1), assets)
  dense <- b %*% f %*% t(b) + diag(d)
  expected <- weights(same_solve(tbf_problem(mu, dense, max_held = 4)))
  models <- list(
    tbf_factor_model(b, f, d),
    tbf_factor_model(as.data.frame(b[12:1, ]), f[3:1, 3:1], d[sample(12)]),
    tbf_factor_model(b[12:1, ], unname(f), unname(rev(d)))
  )
  for (model in models) {
    expect_equal(as.matrix(model)[assets, assets], dense)
    expect_near(weights(same_solve(tbf_problem(mu, model, max_held = 4))), expected)
  }
  no_factors <- tbf_factor_model(b[, 0], diag(0), d)
  expect_equal(weights(tbf_solve(tbf_problem(mu, no_factors), 1)), proportions(1 / d))
  expect_refused(tbf_factor_model(b, f[1:2, 1:2], d), 'has no value for "z"')
  expect_refused(tbf_problem(mu, tbf_factor_model(b, f, 1:3)), "3 numbers for 12 rows")
})

test_that("an update equals a new problem, and leaves the old one alone", {
  old <- random_problem(max_held = 2, excluded = 1, constraints = tbf_group(2:3, 0.5))
  before <- same_solve(old)
  views <- setNames(old$mean, rev(names(old$mean)))
  new <- update(old, mean = views, max_held = 3, excluded = NULL, constraints = NULL)
  fresh <- tbf_problem(views[names(old$mean)], old$covariance, max_held = 3)
  expect_identical(same_solve(new), same_solve(fresh))
  expect_equal(
    same_solve(update(fresh, covariance = diag(8))),
    same_solve(tbf_problem(fresh$mean, diag(8), max_held = 3))
  )
  expect_refused(update(old, max_held = 4, min_weight = 2), "above the maximum 1")
  expect_identical(same_solve(old), before)
})

test_that("an update and a solve do not send the covariance again", {
  problem <- random_problem()
  sent <- 0
  suppressMessages(trace(
    "send_risk",
    function() sent <<- sent + 1,
    print = FALSE,
    where = tbf_solve
  ))
  on.exit(suppressMessages(untrace("send_risk", where = tbf_solve)))
  same_solve(update(problem, mean = problem$mean / 2, max_held = 3))
  expect_identical(sent, 0)
  restored <- unserialize(serialize(problem, NULL))
  same_solve(restored)
  same_solve(restored)
  expect_identical(sent, 1)
})

test_that("assignment is an update", {
  problem <- random_problem()
  changed <- problem
  changed$max_held <- 2
  changed[["mean"]]["A3"] <- 1
  changed[c("min_weight", "max_weight")] <- list(0.1, 0.7)
  mean <- replace(problem$mean, "A3", 1)
  updated <- update(problem, max_held = 2, mean = mean, min_weight = 0.1, max_weight = 0.7)
  expect_identical(same_solve(changed), same_solve(updated))
  changed$max_held <- NULL
  expect_identical(changed$max_held, Inf)
  expect_refused(changed$colour <- 1, "no `colour`")
})

test_that("the check of definiteness can be skipped, and asked for later", {
  indefinite <- rbind(c(1, 0.9, -0.9), c(0.9, 1, 0.9), c(-0.9, 0.9, 1))
  expect_refused(tbf_problem(1:3, indefinite), "not positive semidefinite")
  unchecked <- tbf_problem(1:3, indefinite, check_definiteness = FALSE)
  expect_refused(update(unchecked, check_definiteness = TRUE), "not positive semidefinite")
})

test_that("a saved problem solves as the original does", {
  problem <- random_problem(max_held = 3, constraints = tbf_group(1:2, 0.4))
  problem <- update(problem, holdings = c(A8 = 1), buy_cost = 0.01)
  file <- tempfile()
  on.exit(unlink(file))
  saveRDS(problem, file)
  restored <- readRDS(file)
  expect_false(handle_is_live(restored))
  expect_identical(same_solve(restored), same_solve(problem))
  expect_true(handle_is_live(restored))
  expect_error(same_solve(structure(problem, handle = NULL)), "lost its handle")
})

test_that("a problem prints its limits", {
  problem <- random_problem(max_held = 3, required = 2, turnover_limit = 0.5)
  expect_output(print(problem), "8 assets.*held +1 to 3.*required +A2.*turnover_limit +0.5")
})
