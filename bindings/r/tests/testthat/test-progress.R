hard <- hard_problem()

# The time limit only ends a test that has failed.
prove <- function(progress, ...) {
  tbf_solve(
    hard,
    c(1, 0.999),
    method = "exact",
    time_limit = 60,
    progress = progress,
    ...
  )
}

test_that("progress runs up to 1", {
  seen <- list()
  result <- tbf_solve(random_problem(max_held = 3), 0:4 / 4, progress = function(now) {
    seen[[length(seen) + 1]] <<- now
  })
  fractions <- vapply(seen, `[[`, 0, "fraction")
  expect_named(seen[[1]], c("fraction", "elapsed", "objective", "bound", "gap"))
  expect_false(is.unsorted(fractions))
  expect_identical(max(fractions), 1)
  expect_identical(result$stop_reason, "completed")
  bar <- capture.output(result <- tbf_solve(random_problem(), 1, progress = TRUE), type = "message")
  expect_match(bar, "100%", all = FALSE)
})

test_that("FALSE stops a proof, and keeps the best so far", {
  last <- NULL
  result <- prove(function(now) {
    last <<- now
    !is.finite(now$gap)
  })
  expect_identical(result$stop_reason, "cancelled")
  expect_lt(last$bound, last$objective)
  expect_equal(rowSums(weights(result)), c(1, 1))
})

test_that("an error or any other jump in the callback arrives unchanged", {
  own <- errorCondition("mine", class = "own")
  for (threads in 1:2) {
    calls <- 0
    fail <- function(now) {
      calls <<- calls + 1
      if (calls == 3) stop(own)
    }
    expect_identical(tryCatch(prove(fail, threads = threads), own = identity), own)
    expect_identical(calls, 3)
  }
  expect_identical(callCC(function(leave) prove(function(now) leave("left"))), "left")
  expect_error(
    tbf_unconstrained_frontier(random_problem(), progress = function(now) stop(own)),
    "mine"
  )
})

test_that("an interrupt stops the solve, and arrives as an interrupt", {
  skip_on_os("windows") # There pskill ends the process, whatever the signal.
  for (threads in 1:2) {
    calls <- 0
    press <- function(now) {
      calls <<- calls + 1
      if (calls == 3) tools::pskill(Sys.getpid(), tools::SIGINT)
    }
    expect_s3_class(tryCatch(prove(press, threads = threads), interrupt = identity), "interrupt")
    expect_identical(calls, 3)
  }
})

test_that("R gets control during a solve that has no callback", {
  on.exit(setTimeLimit())
  setTimeLimit(elapsed = 1, transient = TRUE)
  error <- tryCatch(prove(NULL), error = identity)
  expect_match(conditionMessage(error), "time limit")
  # Had R been kept waiting, it would have noticed in the code that follows the solve.
  expect_identical(conditionCall(error)[[1]], quote(run_solver))
})

test_that("the callback may solve the same problem, and collect garbage", {
  problem <- random_problem(max_held = 3)
  inner <- NULL
  outer <- tbf_solve(problem, c(0.5, 0.9), seed = 1, progress = function(now) {
    inner <<- same_solve(problem)
    gc()
  })
  expect_identical(inner, outer)
})
