mu <- c(A = 0.05, B = 0.08, C = 0.11)
sigma <- rbind(A = c(A = 0.04, B = 0.01, C = 0), B = c(0.01, 0.09, 0.02), C = c(0, 0.02, 0.16))
plain <- same_solve(tbf_problem(mu, sigma))

test_that("every form of the same market gives the same result", {
  expect_equal(rowSums(weights(plain)), c(1, 1))
  means <- list(
    cbind(mu),
    rbind(mu),
    as.table(mu),
    data.frame(mean = mu),
    data.frame(as.list(mu)),
    data.frame(asset = names(mu), mean = unname(mu)),
    data.frame(factor(names(mu)), mu),
    unname(mu)
  )
  for (form in means) {
    expect_identical(same_solve(tbf_problem(form, sigma)), plain)
  }
  covariances <- list(
    unname(sigma),
    sigma[3:1, c(2, 3, 1)],
    as.data.frame(sigma),
    data.frame(asset = c("C", "A", "B"), sigma[c(3, 1, 2), ], row.names = NULL),
    data.frame(sigma[3:1, 3:1], row.names = NULL)
  )
  for (form in covariances) {
    expect_identical(same_solve(tbf_problem(mu, form)), plain)
  }
  skip_if_not_installed("tibble")
  tibbles <- tbf_problem(tibble::enframe(mu), tibble::as_tibble(sigma, rownames = "asset"))
  expect_identical(same_solve(tibbles), plain)
})

test_that("integers and a single asset are taken", {
  expect_equal(
    weights(tbf_solve(tbf_problem(1:2, matrix(c(1L, 0L, 0L, 3L), 2)), 1)),
    c("1" = 0.75, "2" = 0.25)
  )
  expect_identical(weights(tbf_solve(tbf_problem(c(X = 0.1), matrix(0.2)), 0.5)), c(X = 1))
})

test_that("assets are chosen by name, by position from 1, or by a logical vector", {
  for (form in list("C", factor("C"), 3, 3L, c(FALSE, FALSE, TRUE), c(C = TRUE, A = FALSE))) {
    result <- tbf_solve(tbf_problem(mu, sigma, excluded = form), 0)
    expect_identical(weights(result), c(A = 0, B = 1, C = 0))
  }
  expect_refused(tbf_problem(mu, sigma, required = 0), "position 0; positions run from 1 to 3")
  expect_refused(tbf_problem(mu, sigma, required = 4), "position 4")
  expect_refused(tbf_problem(mu, sigma, required = 1.5), "position 1.5")
  expect_refused(tbf_problem(mu, sigma, required = TRUE), "is for 1 asset, not 3")
  expect_refused(tbf_problem(mu, sigma, required = list(1)), "must be names, positions")
})

test_that("duplicate, unknown and absent names are refused", {
  expect_refused(tbf_problem(c(A = 1, B = 2, A = 3), sigma), '`mean` names "A" more than once')
  expect_refused(tbf_problem(c(A = 1, 2, C = 3), sigma), "name 2 of `mean` is empty")
  expect_refused(tbf_problem(mu[1:2], sigma), '`covariance` names an unknown asset: "C"')
  expect_refused(tbf_problem(mu, sigma[1:2, 1:2]), '`covariance` has no value for "C"')
  expect_refused(tbf_problem(mu, sigma[c(1, 1, 2), ]), 'names "A" more than once')
  expect_refused(tbf_problem(mu, sigma, max_weight = c(Z = 1, Y = 1)), 'unknown assets: "Z", "Y"')
  expect_refused(tbf_problem(mu, sigma, excluded = c(2, 2)), 'names "B" more than once')
  expect_refused(tbf_problem(mu, sigma, holdings = data.frame(c("A", "A"), 0.5)), "more than once")
  expect_refused(
    tbf_problem(mu, sigma, constraints = list(tech = tbf_group("Z"))),
    'in constraint "tech": `assets` names an unknown asset: "Z"'
  )
  expect_refused(tbf_problem(setNames(1, strrep("x", 1025)), diag(1)), "name 1 of `mean` is longer")
  mangled <- read.csv(text = "asset,BRK-B,X\nBRK-B,1,0\nX,0,1")
  expect_refused(tbf_problem(1:2, mangled), "check.names = FALSE")
})

test_that("NA is reported with its place", {
  expect_refused(tbf_problem(replace(mu, 2, NA), sigma), '`mean` is NA for "B"')
  expect_refused(tbf_problem(replace(mu, 2, NaN), sigma), '`mean` is NaN for "B"')
  expect_refused(tbf_problem(mu, replace(sigma, 8, NA)), 'is NA in row "B", column "C"')
  expect_refused(tbf_problem(mu, sigma, max_weight = c(C = NA)), '`max_weight` is NA for "C"')
  expect_refused(tbf_problem(mu, sigma, max_held = NA), "`max_held` is NA")
  expect_refused(tbf_problem(mu, sigma, required = c("A", NA)), "name 2 of `required` is NA")
  expect_refused(tbf_problem(mu, sigma, required = c(TRUE, NA, FALSE)), 'is NA for "B"')
  expect_refused(tbf_solve(tbf_problem(mu, sigma), c(0.5, NA)), "`lambda` is NA at position 2")
})

test_that("wrong types and shapes are refused", {
  expect_refused(tbf_problem(c("1", "2", "3"), sigma), "`mean` must be numeric, not character")
  expect_refused(tbf_problem(factor(mu), sigma), "not factor")
  expect_refused(tbf_problem(mu), "`covariance` is missing")
  expect_refused(tbf_problem(mu, c(sigma)), "must be a matrix or a data frame")
  expect_refused(tbf_problem(mu, sigma[, 1:2]), "must be square, not 3 x 2")
  expect_refused(tbf_problem(sigma, sigma), "one row or one column")
  expect_refused(tbf_problem(numeric(), diag(0)), "1 to 1,000,000 assets, not 0")
  expect_refused(tbf_problem(mu, sigma, min_weight = c(0, 0)), "is for 2 assets, not 3")
  expect_refused(tbf_problem(mu, sigma, max_held = 2.5), "whole number")
  expect_refused(tbf_problem(mu, sigma, max_hold = 2), "no `max_hold`")
  expect_refused(tbf_problem(mu, sigma, 2), "by name")
  expect_refused(tbf_problem(mu, sigma, constraints = list(1)), "tbf_group()")
  expect_refused(
    tbf_problem(data.frame(names(mu), m = c("1", "n/a", "3")), sigma),
    'row 2 is "n/a"'
  )
  expect_refused(tbf_solve(sigma, 0.5), "must come from tbf_problem()")
})

test_that("the library's messages use names, or count from 1", {
  expect_refused(tbf_problem(c(1, Inf, 1), unname(sigma)), 'asset "2"')
  expect_refused(tbf_problem(mu, replace(sigma, 1, -1)), 'the variance of asset "A" is -1')
  expect_refused(tbf_problem(mu, replace(sigma, 4, 0.03)), "is 0.03 above the diagonal")
  crowded <- tbf_problem(mu, sigma, constraints = tbf_group(1, min_held = 2))
  expect_error(tbf_solve(crowded, 0.5), 'group "1"', class = "tbf_infeasible")

  loadings <- cbind(size = mu, value = 1)
  model <- function(b, f) tbf_problem(mu, tbf_factor_model(b, f, mu))
  expect_refused(model(loadings, diag(c(1, -1))), 'the variance of factor "value"')
  expect_refused(model(unname(loadings), diag(c(1, -1))), 'the variance of factor "2"')
  expect_refused(model(replace(loadings, 2, Inf), diag(2)), 'asset "B" on factor "size"')
})

test_that("names in any encoding come back as they were given", {
  assets <- c("Nestl\u00e9", iconv("Soci\u00e9t\u00e9", "UTF-8", "latin1"), "\u30bd\u30cb\u30fc")
  problem <- tbf_problem(setNames(mu, assets), unname(sigma), excluded = "Soci\u00e9t\u00e9")
  expect_named(weights(tbf_solve(problem, 1)), assets)
  skip_if_not(l10n_info()$`UTF-8`)
  expect_refused(update(problem, min_weight = c(0, 2, 0)), "Soci\u00e9t\u00e9")
})

test_that("no argument of the wrong kind gets past as anything but a tbf_error", {
  problem <- tbf_problem(mu, sigma)
  odd <- list(
    NA,
    NA_character_,
    "x",
    -1,
    Inf,
    1e300,
    1i,
    character(),
    numeric(),
    list(),
    list(1, "a"),
    sum,
    globalenv(),
    raw(3),
    Sys.Date(),
    data.frame(),
    matrix(0, 0, 0),
    array(1, c(3, 3, 3)),
    quote(a),
    matrix("a", 3, 3),
    data.frame(a = I(list(1, 2, 3)))
  )
  check <- function(code) {
    outcome <- tryCatch(suppressWarnings(code, "tbf_warning"), error = identity)
    expect_true(
      !inherits(outcome, "error") || inherits(outcome, "tbf_error"),
      label = format(outcome)
    )
  }
  for (value in odd) {
    for (part in names(problem)) {
      check(problem[[part]] <- value)
      problem <- tbf_problem(mu, sigma)
    }
    check(tbf_problem(value, value))
    check(tbf_solve(problem, value))
    check(tbf_solve(problem, 1, seed = value))
    check(tbf_solve(problem, 1, start = value))
    check(tbf_solve(problem, 1, method = value))
    check(tbf_max_sharpe(problem, value))
    check(tbf_unconstrained_frontier(problem, value))
    check(update(problem, constraints = list(tbf_group(value), tbf_linear(value))))
    check(as.matrix(tbf_factor_model(value, value, value)))
    check(tbf_estimate(value, "returns"))
    check(tbf_estimate(sigma, "returns", value))
    check(tbf_repair_covariance(value))
    check(tbf_frontier_error(value, plain))
    check(tbf_frontier_error(plain, plain, value))
  }
})
