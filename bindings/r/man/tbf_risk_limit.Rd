\name{tbf_risk_limit}
\alias{tbf_risk_limit}
\title{A Limit on Risk, Beside Any Goal}
\description{Limits the volatility of a portfolio, or its tracking error against a benchmark.}
\usage{
tbf_risk_limit(volatility, benchmark = FALSE)
}
\arguments{
  \item{volatility}{The limit, in the units of the market data.}
  \item{benchmark}{\code{FALSE} limits total risk. \code{TRUE} limits the tracking error against the
    problem's own \code{benchmark}. Weights, or a result with one point, limit it against those.}
}
\value{A limit, for the \code{risk_limits} of \code{\link{tbf_problem}}. Messages call it by its name in
  that list, or else by its position.}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
index <- c(DAX = 0.3, SMI = 0.2, CAC = 0.3, FTSE = 0.2)

# The least volatility within a tracking error of 2 \%.
problem <- tbf_problem(estimate, risk_limits = list(index = tbf_risk_limit(0.02, index)))
tbf_solve(problem, lambda = 1)

# The least tracking error with a volatility of at most 12.5 \%.
problem <- tbf_problem(estimate, benchmark = index, risk_limits = tbf_risk_limit(0.125))
tbf_solve(problem, lambda = 1)
}
