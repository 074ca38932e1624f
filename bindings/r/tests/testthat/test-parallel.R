test_that("mclapply works after a threaded solve", {
  skip_on_os("windows") # It cannot fork.
  problem <- random_problem(30, max_held = 5)
  run <- function(seed) tbf_solve(problem, 0:10 / 10, seed = seed, threads = 2)
  expected <- lapply(1:4, run)
  expect_identical(parallel::mclapply(1:4, run, mc.cores = 2), expected)
})

test_that("a problem can be sent to a cluster", {
  problem <- random_problem(max_held = 3)
  cluster <- parallel::makeCluster(1)
  on.exit(parallel::stopCluster(cluster))
  found <- parallel::parLapply(cluster, c(0.5, 0.9), tbf_solve, problem = problem, seed = 1)
  expect_identical(found, lapply(c(0.5, 0.9), tbf_solve, problem = problem, seed = 1))
})

test_that("the backtest gives on a cluster what it gives alone", {
  script <- new.env(parent = globalenv())
  file <- system.file("examples", "backtest.R", package = "tabufolio")
  expect_output(source(file, script), "volatility")
  alone <- Map(script$rebalance, script$dates, script$seeds, list(script$returns))
  expect_identical(script$quarters, do.call(rbind, alone))
  expect_lte(max(script$quarters$held), 10)
})
