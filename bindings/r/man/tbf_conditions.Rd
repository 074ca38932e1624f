\name{tbf_conditions}
\alias{tbf_conditions}
\title{Errors and Warnings}
\description{
  Errors have the class \code{"tbf_error"}, and one of these:
  \tabular{ll}{
    \code{tbf_invalid_argument} \tab An input is malformed, missing or past a limit \cr
    \code{tbf_infeasible} \tab The limits are proved to contradict each other \cr
    \code{tbf_out_of_memory} \tab The library could not allocate memory \cr
    \code{tbf_internal_error} \tab A fault in the library; the R session is unharmed
  }
  Warnings have the class \code{"tbf_warning"}. The one for a level with no portfolio is also a
  \code{"tbf_no_solution"}.

  Messages call assets, factors, constraints and risk limits by name, and count from 1.
}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices")
problem <- tbf_problem(estimate, max_held = 2, max_weight = 0.4)
tryCatch(tbf_solve(problem, lambda = 0.5), tbf_infeasible = conditionMessage)
}
