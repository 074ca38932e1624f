\name{tbf_solve}
\alias{tbf_solve}
\alias{tbf_target_return}
\alias{tbf_target_risk}
\alias{tbf_max_sharpe}
\alias{tbf_max_information_ratio}
\title{Find the Best Portfolios}
\description{
  Each function finds one portfolio for each level that it is given, so a vector of levels gives a
  frontier. Returns include that on cash, and are net of trading and borrow costs.

  \tabular{ll}{
    \code{tbf_solve} \tab Minimises \code{lambda * variance - (1 - lambda) * return} \cr
    \code{tbf_target_return} \tab Least variance with a return of at least \code{target} \cr
    \code{tbf_target_risk} \tab Most return with at most this \code{volatility} \cr
    \code{tbf_max_sharpe} \tab Maximises \code{(return - risk_free) / volatility} \cr
    \code{tbf_max_information_ratio} \tab Maximises \code{(active_return - hurdle) / volatility}
  }

  Under the option \code{risk}, CVaR or mean absolute deviation takes the place of variance and of
  volatility in each of these: see \code{\link{tbf_scenarios}}.

  With a benchmark, volatility is tracking error, and the active return is the return above the
  benchmark's. The information ratio needs a benchmark. The Sharpe ratio says little with one, and
  warns unless \code{risk_free} is the benchmark's return.
}
\usage{
tbf_solve(problem, lambda, ..., seed = NULL, start = NULL, progress = NULL)

tbf_target_return(problem, target, ..., seed = NULL, start = NULL, progress = NULL)

tbf_target_risk(problem, volatility, ..., seed = NULL, start = NULL, progress = NULL)

tbf_max_sharpe(problem, risk_free = 0, ..., seed = NULL, start = NULL, progress = NULL,
               risk = NULL)

tbf_max_information_ratio(problem, hurdle = 0, ..., seed = NULL, start = NULL,
                          progress = NULL)
}
\arguments{
  \item{problem}{A \code{\link{tbf_problem}}.}
  \item{lambda}{Risk aversion, from 0 (most return) to 1 (least risk).}
  \item{target, volatility}{Targets, in the units of the market data. A target CVaR may be negative.}
  \item{risk_free, hurdle}{One rate, in the units of the expected returns.}
  \item{\dots}{Options, by name. They hold for this solve alone.}
  \item{seed}{A whole number. By default it is drawn from R's generator, so \code{\link{set.seed}}
    governs it. The same seed gives the same result with any number of threads, unless the solve is
    stopped.}
  \item{start}{Weights, or a result with one point. The search begins from the assets that they hold.
    They need not meet the limits. At a single level, the search ends early if little changes from
    the start. That is much faster, but can give a slightly worse portfolio than no start. An
    \code{effort} above 1 avoids that.}
  \item{progress}{\code{TRUE} for a progress bar, or a function: see below.}
  \item{risk}{The option below. It is listed so that R does not take it for \code{risk_free}.}
}
\section{Options}{
  \describe{
    \item{\code{method}}{\code{"hybrid"}, the default, is a tabu search over sets of assets with exact
      weights. \code{"exact"} adds branch and bound, which proves the optimum or bounds the gap.
      \code{"token-ring"} is the published tabu search; it refuses goals and constraints that it
      cannot express.}
    \item{\code{risk}}{\code{"variance"}, the default, or for a problem with scenarios \code{"cvar"} or
      \code{"mad"}.}
    \item{\code{confidence}}{That of CVaR and of the value at risk, between 0 and 1; 0.95 by default.}
    \item{\code{threads}}{1 by default; 0 means all cores.}
    \item{\code{time_limit}}{Seconds for the whole solve. The best portfolios so far are returned.}
    \item{\code{search_time}}{Seconds for which the search goes on, unless it proves its answer.}
    \item{\code{effort}}{Scales the length of the search; 1 by default.}
    \item{\code{gap}}{The relative gap within which a portfolio is called optimal; \code{1e-6} by
      default.}
    \item{\code{node_limit}}{The most nodes of branch and bound at each point.}
    \item{\code{tight_bound}}{\code{TRUE} spends more time for a better bound.}
    \item{\code{kernels}}{\code{"auto"}, \code{"avx2"} to do without AVX-512, or \code{"portable"}
      for loops that use no vector instructions of a particular processor.}
  }
  Every other option of the library, such as the parameters of \code{"token-ring"}, is given in the
  same way. The error for an unknown name lists them all.
}
\section{Progress and interrupts}{
  A \code{progress} function is called at the start, as points finish, and about every 20 ms. It gets
  a list of the \code{fraction} done, the seconds \code{elapsed}, and the \code{objective},
  \code{bound} and \code{gap} at the point that the exact method is proving, which are otherwise
  \code{NA}. If it returns \code{FALSE}, the solve stops and returns the best portfolios so far.

  An interrupt (Ctrl-C), or an error in that function, stops the solve and frees its memory. It then
  goes on as any interrupt or error does, and no result is returned.
}
\value{
  A \code{\link{tbf_result}}. Limits that are proved to contradict each other raise an error of class
  \code{"tbf_infeasible"}. A level with no portfolio gets \code{NA} weights, and a warning of class
  \code{"tbf_no_solution"}.
}
\seealso{\code{\link{tbf_explain}}, \code{\link{tbf_unconstrained_frontier}}, \code{\link{tbf_conditions}}}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
problem <- tbf_problem(estimate, max_held = 2, min_weight = 0.1)

set.seed(1)
tbf_solve(problem, lambda = seq(0.8, 1, by = 0.05))
tbf_target_return(problem, 0.17)
tbf_target_risk(problem, 0.13)
tbf_max_sharpe(problem, risk_free = 0.03)
tbf_max_information_ratio(update(problem, benchmark = rep(0.25, 4)))

# A proof, given up after five seconds.
proved <- tbf_solve(problem, 0.95, method = "exact", progress = function(now) now$elapsed < 5)
proved$points[c("outcome", "objective", "bound", "gap")]
}
