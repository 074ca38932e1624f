\name{tabufolio-package}
\alias{tabufolio-package}
\alias{tabufolio}
\docType{package}
\title{Mean-Variance Portfolios with Cardinality and Buy-in Limits}
\description{
  Picks a limited number of assets and their weights. Portfolios are long only and fully invested,
  unless the mandate allows short positions, cash or leverage.

  \enumerate{
    \item \code{\link{tbf_estimate}} turns prices or returns into means and a covariance matrix, and
      \code{\link{tbf_scenarios}} into scenarios for CVaR or mean absolute deviation.
    \item \code{\link{tbf_problem}} joins those to the limits of a mandate.
    \item \code{\link{tbf_solve}} and its relatives return a \code{\link{tbf_result}}.
    \item \code{\link{tbf_explain}} shows where its risk comes from, and what each limit costs.
    \item \code{\link{tbf_orders}} lists the trades that reach it, in shares.
  }
}
\section{Parallel work}{
  Problems and results can be saved, and sent to the workers of a cluster. The solver's threads end
  with each solve, so \code{parallel::mclapply} is safe after a threaded solve. The script
  \file{examples/backtest.R} runs a rolling backtest on a cluster.
}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
problem <- tbf_problem(estimate, max_held = 2, min_weight = 0.1)
tbf_max_sharpe(problem, risk_free = 0.03)

system.file("examples", "backtest.R", package = "tabufolio")
}
\keyword{package}
