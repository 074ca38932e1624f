\name{tbf_unconstrained_frontier}
\alias{tbf_unconstrained_frontier}
\alias{tbf_frontier_error}
\title{The Unconstrained Frontier, and the Distance from It}
\description{
  \code{tbf_unconstrained_frontier} finds the long-only efficient frontier, exactly. Every limit and the
  trading costs are left out, but a benchmark still defines the risk. \code{tbf_frontier_error} measures
  how far portfolios lie from a frontier.
}
\usage{
tbf_unconstrained_frontier(problem, points = 100, ..., progress = NULL)

tbf_frontier_error(x, reference, measure = c("median", "mean", "risk", "return"),
                   axis = NULL)
}
\arguments{
  \item{problem}{A \code{\link{tbf_problem}}.}
  \item{points}{The number of points, from 1 to 100,000. They are evenly spaced in return, from the least
    risk up to the greatest return.}
  \item{\dots, progress}{As in \code{\link{tbf_solve}}, with \code{risk} among the options. If the solve
    is stopped, the points span only the upper part of the frontier.}
  \item{x, reference}{Results, or tables with the columns \code{return} and \code{variance}, or
    \code{risk} for that axis. Points of a result that have no portfolio are left out.
    The reference is linear between its points.}
  \item{measure}{One or more of these. \code{"risk"}: the mean excess of risk over the reference's at the
    same return. \code{"return"}: the mean shortfall of return at the same risk. \code{"median"} and
    \code{"mean"}: of each point's percentage deviation, which is the lesser of those two errors.}
  \item{axis}{The scale of risk: \code{"variance"}, \code{"volatility"}, or \code{"risk"} for CVaR or
    mean absolute deviation, which must not be negative. The default is the one that \code{x} was solved
    for.}
}
\value{
  \code{tbf_unconstrained_frontier} returns a \code{\link{tbf_result}}. \code{tbf_frontier_error} returns
  percentages, named by measure. They include the cost of the limits, so they need not be 0 for optimal
  portfolios.
}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
problem <- tbf_problem(estimate, max_held = 2, min_weight = 0.2)
reference <- tbf_unconstrained_frontier(problem, points = 500)
frontier <- tbf_solve(problem, lambda = seq(0.8, 1, by = 0.02))
tbf_frontier_error(frontier, reference)
}
