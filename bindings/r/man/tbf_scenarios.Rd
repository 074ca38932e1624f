\name{tbf_scenarios}
\alias{tbf_scenarios}
\title{Scenario Risk, and Scenarios from a History}
\description{
  A \code{\link{tbf_problem}} with \code{scenarios} can be solved for CVaR (expected shortfall) or mean
  absolute deviation in place of variance. \code{tbf_scenarios} makes one scenario of each period of a
  history.
}
\usage{
tbf_scenarios(x, kind, missing = "refuse", field = NULL)
}
\arguments{
  \item{x, kind, field}{A history of \code{"prices"} or \code{"returns"}, as in
    \code{\link{tbf_estimate}}.}
  \item{missing}{\code{"refuse"}, \code{"drop"} or \code{"common"}, as in \code{\link{tbf_estimate}}.}
}
\section{The measures}{
  A portfolio's loss in a scenario is minus its return there, less the benchmark's loss if there is
  one. The option \code{risk} of a solve chooses the measure:
  \describe{
    \item{\code{"variance"}}{The default, with or without scenarios.}
    \item{\code{"cvar"}}{The mean loss over the worst \code{1 - confidence} of the probability. It is
      negative if that tail gains on average.}
    \item{\code{"mad"}}{The mean absolute deviation of the loss.}
  }
  The last two replace variance under \code{lambda} and a target return, and volatility under a target
  risk and both ratios. A \code{\link{tbf_risk_limit}} stays a limit on volatility. The value at risk
  is the \code{confidence} quantile of the loss.

  Scenarios are never scaled, so daily returns give a daily CVaR. Give any means, rates and targets
  for the same period.
}
\value{A matrix of simple returns, with a row for each period and a column for each asset.}
\examples{
problem <- tbf_problem(scenarios = tbf_scenarios(EuStockMarkets, "prices"), max_held = 2)
safest <- tbf_solve(problem, 1, risk = "cvar", confidence = 0.975)
safest
tbf_explain(problem, safest)

frontier <- tbf_solve(problem, seq(0, 0.3, by = 0.03), risk = "cvar")
plot(frontier, reference = tbf_unconstrained_frontier(problem, 20, risk = "cvar"))

# Recent days weigh more, with a half-life of 250.
decay <- 0.5^(rev(seq_len(nrow(problem$scenarios))) / 250)
tbf_max_sharpe(update(problem, probabilities = decay / sum(decay)), risk = "mad")
}
