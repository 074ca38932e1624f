exactly_five <- function() random_problem(30, min_held = 5, max_held = 5, min_weight = 0.02)

test_that("set.seed governs the default seed, and the result records it", {
  problem <- exactly_five()
  run <- function(...) tbf_solve(problem, 0.9, method = "token-ring", ...)
  set.seed(5)
  first <- run()
  expect_false(identical(weights(run()), weights(first)))
  set.seed(5)
  expect_identical(run(), first)
  state <- .Random.seed
  expect_identical(run(seed = first$seed), first)
  expect_identical(.Random.seed, state)
})

test_that("threads do not change the result", {
  problem <- exactly_five()
  run <- function(threads) tbf_solve(problem, 0:10 / 10, seed = 3, threads = threads)
  expect_identical(run(2), run(1))
})

test_that("options of each type reach the library", {
  problem <- exactly_five()
  result <- tbf_solve(problem, 0.9, effort = 2L, tight_bound = TRUE, kernels = "portable")
  expect_equal(sum(weights(result)), 1)
  expect_identical(tbf_solve(problem, 0.9, time_limit = 0)$stop_reason, "time_limit")
  expect_refused(tbf_solve(problem, 0.9, method = TRUE), "takes a string")
  expect_refused(tbf_solve(problem, 0.9, speed = 1), "time_limit")
  expect_refused(tbf_solve(problem, 0.9, method = "best"), "token-ring")
  expect_refused(tbf_solve(problem, 0.9, threads = 1.5), "a whole number")
  expect_refused(tbf_solve(problem, 0.9, effort = NA), "option effort is NA")
  expect_refused(tbf_solve(problem, 0.9, gap = 1:2), "must be one number")
  expect_refused(tbf_solve(problem, 0.9, gap = 0, gap = 1), "more than once")
  expect_refused(tbf_solve(problem, 0.9, "exact"), "by name")
  expect_refused(tbf_solve(problem, 0.9, max_held = 3), "belongs to the problem")
  expect_refused(tbf_solve(problem, 2), "lambda is 2")
  expect_refused(tbf_solve(problem, numeric()), "levels, not 0")
})

test_that("limits stop a proof, and leave a bound", {
  problem <- hard_problem()
  for (limit in list(list(time_limit = 1), list(node_limit = 3))) {
    result <- do.call(tbf_solve, c(list(problem, 1, method = "exact"), limit))
    expect_identical(result$stop_reason, names(limit))
    expect_identical(result$points$outcome, "feasible")
    expect_lt(result$points$bound, result$points$objective)
    expect_output(print(result), "Stopped early")
  }
})

test_that("a warm start is no worse than where it began", {
  problem <- update(hard_problem(), min_held = 15)
  best <- tbf_solve(problem, 1, seed = 1, effort = 3)
  held <- weights(best)[weights(best) > 0]
  for (start in list(best, rev(held))) {
    warm <- tbf_solve(problem, 1, seed = 2, effort = 0, start = start)
    expect_lte(warm$points$objective, best$points$objective * (1 + 1e-9))
  }
  expect_refused(tbf_solve(problem, 1, start = c(A2 = Inf)), 'starting weight of asset "A2"')
  expect_refused(tbf_solve(problem, 1, start = same_solve(problem)), "result with 2 points")
})

test_that("contradictions are errors, and an unreachable level is a warning", {
  expect_error(
    tbf_solve(random_problem(min_held = 8, min_weight = 0.15), 0.5),
    "8 holdings",
    class = "tbf_infeasible"
  )
  expect_warning(
    result <- tbf_target_return(random_problem(), c(0, 5)),
    "no portfolio at level 5",
    class = "tbf_no_solution"
  )
  expect_identical(result$points$outcome, c("optimal", "infeasible"))
  expect_identical(rowSums(is.na(weights(result))), c(0, 8))
  expect_identical(nzchar(result$points$message), c(FALSE, TRUE))
})

test_that("the library's warnings are raised and kept", {
  warning <- expect_warning(
    result <- tbf_solve(random_problem(min_held = 3), 0),
    class = "tbf_warning"
  )
  expect_identical(result$warnings, conditionMessage(warning))
})

test_that("the package and the library have one version", {
  expect_identical(tbf_version(), list(library = format(packageVersion("tabufolio")), abi = 2L))
})

test_that("a search time adds walks, and the details say how many agree", {
  problem <- hard_problem(40)
  usual <- tbf_solve(problem, 1)$details
  timed <- tbf_solve(problem, 1, search_time = 0.001)$details
  expect_true(usual$agreeing_walks >= 1 && usual$agreeing_walks <= usual$walks)
  expect_gte(timed$walks, 8)
})
