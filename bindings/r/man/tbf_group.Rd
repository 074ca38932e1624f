\name{tbf_group}
\alias{tbf_group}
\alias{tbf_linear}
\title{Group and Linear Constraints}
\description{
  \code{tbf_group} limits the total weight of some assets, and how many of them are held. Groups may
  overlap. \code{tbf_linear} keeps \code{sum(coefficients * weights)} within a range. A problem takes
  2,000 of these in all.
}
\usage{
tbf_group(assets, min_weight = -Inf, max_weight = Inf, min_held = 0, max_held = Inf)

tbf_linear(coefficients, lower = -Inf, upper = Inf)
}
\arguments{
  \item{assets}{The members: names, positions from 1, or a logical vector.}
  \item{min_weight, max_weight}{The range of their total weight, net of short positions.}
  \item{min_held, max_held}{The range of the number that are held, long or short.}
  \item{coefficients}{One number for each asset. Assets that a named vector leaves out get 0.}
  \item{lower, upper}{The range. The two may be equal.}
}
\value{A constraint, for the \code{constraints} of \code{\link{tbf_problem}}.}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
limits <- list(
  euro = tbf_group(c("DAX", "CAC"), min_weight = 0.3, max_held = 1),
  yield = tbf_linear(c(DAX = 0.02, SMI = 0.015, CAC = 0.025, FTSE = 0.035), lower = 0.022)
)
tbf_solve(tbf_problem(estimate, constraints = limits), lambda = 0.8)

# The same cap on every region.
region <- c(DAX = "euro", SMI = "other", CAC = "euro", FTSE = "other")
caps <- lapply(split(names(region), region), tbf_group, max_weight = 0.6)
tbf_solve(tbf_problem(estimate, constraints = caps), lambda = 0.8)
}
