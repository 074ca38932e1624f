returns <- random_returns(5, periods = 40) / 5
prices <- apply(rbind(1, 1 + returns), 2, cumprod)
dates <- as.Date("2024-01-05") + 7 * 0:40

test_that("the sample estimate is that of colMeans and cov", {
  estimate <- tbf_estimate(returns, "returns", periods_per_year = 52)
  expect_equal(estimate$mean, 52 * colMeans(returns))
  expect_equal(estimate$covariance, 52 * cov(returns))
  expect_identical(estimate$periods, 40L)
  expect_equal(tbf_estimate(prices, "prices", periods_per_year = 52), estimate)
  expect_identical(tbf_problem(estimate)$covariance, estimate$covariance)
  expect_output(print(estimate), "5 assets.*sample.*40")
})

test_that("the exponential estimate is that of cov.wt", {
  expected <- cov.wt(returns, proportions(0.5^(39:0 / 10)))
  estimate <- tbf_estimate(returns, "returns", "exponential", half_life = 10)
  expect_equal(estimate$mean, expected$center)
  expect_equal(estimate$covariance, expected$cov)
})

test_that("Ledoit-Wolf follows its formula", {
  centred <- scale(returns, scale = FALSE)
  sample <- crossprod(centred) / 40
  target <- diag(mean(diag(sample)), 5)
  noise <- sum(apply(centred, 1, function(row) sum((row %o% row - sample)^2))) / 40^2
  shrinkage <- min(1, noise / sum((sample - target)^2))
  estimate <- tbf_estimate(returns, "returns", "ledoit-wolf")
  expect_equal(estimate$shrinkage, shrinkage)
  expect_equal(estimate$covariance, (1 - shrinkage) * sample + shrinkage * target)
})

test_that("every form of a table gives the same estimate", {
  expected <- tbf_estimate(prices, "prices")
  newest_first <- function(labels) data.frame(Date = labels, prices)[41:1, ]
  forms <- list(
    ts(prices),
    data.frame(YYYYMMDD = as.integer(format(dates, "%Y%m%d")), prices),
    data.frame(X = 1:41, prices),
    as.data.frame(prices),
    as.data.frame(prices)[1:41, ],
    newest_first(dates),
    newest_first(as.POSIXct(dates)),
    newest_first(format(dates)),
    newest_first(factor(dates)),
    newest_first(as.integer(format(dates, "%Y%m%d"))),
    `rownames<-`(prices, format(dates))[41:1, ]
  )
  for (form in forms) {
    expect_identical(expect_silent(tbf_estimate(form, "prices")), expected)
  }
  expect_equal(tbf_estimate(prices[, 1], "prices")$mean[[1]], expected$mean[[1]])
  expect_named(tbf_estimate(data.frame(X = c(10, 12, 11), Y = 1:3), "prices")$mean, c("X", "Y"))
  other <- data.frame(day = format(dates, "%d/%m/%Y"), prices)
  expect_warning(estimate <- tbf_estimate(other, "prices"), "as.Date", class = "tbf_warning")
  expect_identical(estimate, expected)
  skip_if_not_installed("xts")
  skip_if_not_installed("tibble")
  for (form in list(
    xts::xts(prices, dates),
    zoo::zoo(prices, dates),
    tibble::tibble(newest_first(dates))
  )) {
    expect_identical(tbf_estimate(form, "prices"), expected)
  }
})

test_that("faults in a table are named by asset, and by row from 1", {
  dated <- data.frame(dates, prices)[41:1, ]
  changed <- function(row, column, value) `[<-`(dated, row, column, value)
  expect_refused(tbf_estimate(prices), '`kind` must be one of "prices", "returns"')
  expect_refused(
    tbf_estimate(replace(prices, 42, NA), "prices"),
    'asset "A2" in period 1 is missing'
  )
  expect_refused(
    tbf_estimate(changed(2, "A3", 0), "prices"),
    'asset "A3" in period 2 (2024-10-04) is 0'
  )
  expect_refused(
    tbf_estimate(dated[c(1:5, 2), ], "prices"),
    "rows 2 and 6 of `x` have the same date"
  )
  expect_refused(tbf_estimate(changed(3, "dates", NA), "prices"), "date in row 3")
  expect_refused(tbf_estimate(changed(4, "A1", "n/a"), "prices"), 'row 4 is "n/a"')
  expect_refused(tbf_estimate(cbind(dated, A1 = 1), "prices"), 'names "A1" more than once')
  expect_refused(tbf_estimate(prices[1:2, ], "prices"), "at least 3 periods")
  named <- cbind("period 0" = c(1, NA, 2))
  expect_refused(tbf_estimate(named, "prices"), 'asset "period 0" in period 2')
})

test_that("shorter histories follow the policy", {
  returns[1:10, 2] <- NA
  dropped <- tbf_estimate(returns, "returns", missing = "drop")
  expect_equal(dropped$covariance, cov(returns, use = "complete.obs"))
  expect_identical(dropped$periods, 30L)
  pairwise <- tbf_estimate(returns, "returns", missing = "pairwise")
  expect_equal(pairwise$mean, colMeans(returns, na.rm = TRUE))
  expect_equal(diag(pairwise$covariance), apply(returns, 2, var, na.rm = TRUE))
})

test_that("a repair gives a valid matrix, and reports its size", {
  given <- rbind(A = c(4, -1, 1.8), B = c(-1, 1, 0.9), C = c(1.8, 0.9, 1))
  repaired <- tbf_repair_covariance(given)
  expect_gt(min(eigen(repaired$covariance)$values), -1e-12)
  expect_equal(diag(repaired$covariance), c(A = 4, B = 1, C = 1))
  expect_equal(repaired$change, norm(repaired$covariance - given, "F") / norm(given, "F"))
  expect_identical(tbf_repair_covariance(cov(returns)), list(covariance = cov(returns), change = 0))
})

test_that("common dates keep the moves that the other policies lose", {
  gaps <- prices
  gaps[c(6, 7, 13), 2] <- NA
  expected <- tbf_estimate(prices[-c(6, 7, 13), ], "prices")
  expect_identical(expect_silent(tbf_estimate(gaps, "prices", missing = "common")), expected)
  for (policy in c("drop", "pairwise")) {
    expect_warning(tbf_estimate(gaps, "prices", missing = policy), "2 in all.*common")
  }
  expect_refused(tbf_estimate(gaps, "prices"), "common, drop or pairwise")
})

test_that("quote fields are never assets", {
  clean <- with_names(prices[, 1:2], NULL, c("LOW", "BRK.B"))
  expected <- tbf_estimate(clean, "prices")
  download <- function(form, fields) {
    columns <- Map(
      function(values, field) {
        with_names(values, NULL, sprintf(form, colnames(clean), field))
      },
      fields,
      names(fields)
    )
    do.call(cbind, unname(columns))
  }
  taken <- function(x, ...) suppressMessages(tbf_estimate(x, "prices", ...))
  fields <- list(Open = clean + 1, Low = clean + 2, Close = clean + 3, Volume = clean * 1e4 + 5)
  for (form in c("%s.%s", "%s %s", "%2$s_%1$s")) {
    expect_identical(taken(download(form, c(fields, Adjusted = list(clean)))), expected)
    expect_identical(taken(download(form, c(fields, "Adj Close" = list(clean)))), expected)
    expect_identical(taken(download(form, fields)), taken(clean + 3))
    expect_identical(taken(download(form, fields), field = "open"), taken(clean + 1))
  }
  quantmod <- download("%s.%s", fields)
  expect_message(tbf_estimate(quantmod, "prices"), "LOW.Close, BRK.B.Close")
  expect_length(taken(quantmod, field = "none")$mean, 8)
  expect_refused(taken(quantmod, field = "high"), "has no high beside")
  expect_refused(taken(download("%s.%s", fields["Volume"])), "has no close beside")
  expect_refused(taken(clean, field = "open"), "one column for each asset")

  one <- cbind(Open = clean[, 2], Close = clean[, 1], Volume = 1e6 + clean[, 2])
  expect_equal(taken(one)$mean, c("1" = expected$mean[[1]]))
  expect_identical(taken(cbind(clean, Volume = 1e6 + clean[, 2])), expected)
  for (names in list(c("LOW", "OPEN"), c("A.Adjusted", "B.Adjusted"), c("Size Low", "Size High"))) {
    expect_named(taken(with_names(clean, NULL, names))$mean, names)
  }
})
