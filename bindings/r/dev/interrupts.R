# Leaves solves by every kind of jump, for Valgrind to watch. Fails unless each jump arrives.

library(tabufolio)

set.seed(1)
returns <- matrix(rnorm(200 * 80, sd = 0.02), 200)
problem <- tbf_problem(tbf_estimate(returns, "returns"), max_held = 12, min_weight = 0.01)

# The proof is far too long to finish, so only the jump ends it before the time limit.
prove <- function(problem, threads, progress = NULL) {
  tbf_solve(
    problem,
    c(1, 0.9999),
    method = "exact",
    threads = threads,
    time_limit = 120,
    progress = progress
  )
}
in_proof <- function(jump) function(now) if (is.finite(now$gap)) jump()
press <- function() tools::pskill(Sys.getpid(), tools::SIGINT)
arrival <- function(code) tryCatch(code, condition = function(condition) class(condition)[1])

for (threads in 1:2) {
  restored <- unserialize(serialize(problem, NULL))
  stopifnot(
    arrival(prove(problem, threads, function(now) press())) == "interrupt",
    arrival(prove(restored, threads, in_proof(press))) == "interrupt",
    arrival(prove(problem, threads, in_proof(function() stop("no")))) == "simpleError",
    prove(problem, threads, in_proof(function() FALSE))$stop_reason == "cancelled"
  )
  # With no R code in the callback, and the signal from another process.
  arrived <- arrival({
    system(sprintf("(sleep 3; kill -INT %d)", Sys.getpid()), wait = FALSE)
    prove(problem, threads)
  })
  stopifnot(arrived == "interrupt")
}
stopifnot(
  arrival(tbf_solve(update(problem, max_weight = 0.02), 1)) == "tbf_infeasible",
  arrival(update(problem, covariance = -problem$covariance)) == "tbf_invalid_argument"
)

# A table is freed once it is read, and a failure leaves none.
funded <- update(problem, account = tbf_account(rep(10, 80), cash = 1000))
stopifnot(
  nrow(tbf_explain(funded, c("1" = 1))$assets) == 1,
  tbf_orders(funded, c("1" = 1))$orders$shares == 100,
  arrival(tbf_orders(funded, c("1" = 2))) == "tbf_invalid_argument"
)
cat("every jump arrived\n")
