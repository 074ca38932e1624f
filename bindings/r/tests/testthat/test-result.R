problem <- random_problem(30, min_held = 12, max_held = 12, min_weight = 0.02)
single <- tbf_solve(problem, 0.9)
frontier <- tbf_solve(problem, 20:0 / 20)
partial <- suppressWarnings(tbf_target_return(problem, c(5, 0)))
empty <- suppressWarnings(tbf_target_return(problem, 5))

test_that("a result is plain data", {
  expect_identical(unserialize(serialize(frontier, NULL)), frontier)
  expect_named(weights(single), names(problem$mean))
  expect_identical(dim(weights(single, drop = FALSE)), c(1L, 30L))
  expect_equal(drop(weights(frontier) %*% problem$mean), as.data.frame(frontier)$return)
  expect_identical(as.data.frame(frontier)$level, 20:0 / 20)
})

test_that("the table of holdings has each weight that is not 0", {
  long <- as.data.frame(frontier, by = "holding")
  rebuilt <- 0 * weights(frontier)
  rebuilt[cbind(long$point, match(long$asset, colnames(rebuilt)))] <- long$weight
  expect_identical(rebuilt, weights(frontier))
  expect_identical(nrow(long), 21L * 12L)
  expect_identical(unique(as.data.frame(partial, by = "holding")$point), 2L)
  expect_identical(nrow(as.data.frame(empty, by = "holding")), 0L)
})

test_that("print and summary cope with any number of portfolios", {
  expect_output(print(single), names(which.max(weights(single))))
  expect_output(print(frontier), "all 21 points")
  expect_output(print(partial), "infeasible")
  expect_output(print(empty), "No portfolio")
  expect_output(print(tbf_solve(update(problem, benchmark = single), 1)), "tracking error")

  digest <- summary(frontier)
  expect_identical(sum(digest$outcomes), 21L)
  expect_equal(sum(digest$assets$mean_weight), 1)
  expect_equal(unname(digest$ranges["return", ]), range(frontier$points$return))
  expect_output(print(summary(partial)), "1 infeasible.*12 assets held")
  expect_output(print(summary(empty)), "1 infeasible$")
})

test_that("plots draw the result, and restore the margins", {
  pdf(NULL)
  on.exit(dev.off())
  margins <- par("mai")
  reference <- tbf_unconstrained_frontier(problem)
  drawn <- plot(frontier, reference = reference, main = quote(lambda), col = "red")
  expect_identical(drawn$return, frontier$points$return)
  expect_gte(par("usr")[4], max(problem$mean))
  expect_identical(plot(frontier), drawn)
  expect_identical(plot(single), sort(weights(single)[weights(single) > 0]))
  expect_equal(colSums(plot(frontier, "weights")), rep(1, 21))
  expect_length(plot(partial, "weights"), 12)
  expect_equal(par("mai"), margins)
  expect_refused(plot(empty), "no portfolio to plot")
})

test_that("the error measures are those worked out by hand", {
  reference <- data.frame(return = c(1, 3), variance = c(1, 9))
  # At return 2 the reference has variance 5, and at variance 7 it has return 2.5.
  expect_equal(
    tbf_frontier_error(cbind(variance = 7, return = 2), reference),
    c(median = 20, mean = 20, risk = 40, return = 20)
  )
  point <- data.frame(return = 2, variance = 2.5^2)
  expect_equal(tbf_frontier_error(point, reference, "risk", "volatility"), c(risk = 25))
  exact <- tbf_unconstrained_frontier(problem)
  expect_near(tbf_frontier_error(exact, exact), numeric(4))
  expect_identical(
    tbf_frontier_error(partial, exact, "mean"),
    tbf_frontier_error(as.data.frame(partial)[2, ], exact, "mean")
  )
  bad <- data.frame(return = 1:2, variance = c(1, -1))
  expect_refused(tbf_frontier_error(bad, reference), "point 2")
  expect_refused(tbf_frontier_error(point, bad), "reference point 2")
  expect_refused(tbf_unconstrained_frontier(problem, 0), "from 1 to 100,000")
})
