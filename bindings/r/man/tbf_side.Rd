\name{tbf_side}
\alias{tbf_side}
\title{Limits on the Long or the Short Side}
\description{
  Limits the total size of one side of a portfolio, and the number of its holdings. Short positions
  are allowed only where the problem's \code{max_short} is above 0.
}
\usage{
tbf_side(min_weight = 0, max_weight = Inf, min_held = 0, max_held = Inf)
}
\arguments{
  \item{min_weight, max_weight}{The range of the side's total size, which is positive on either side.}
  \item{min_held, max_held}{The range of the number of its holdings.}
}
\value{Limits, for the \code{long} or \code{short} of \code{\link{tbf_problem}}.}
\examples{
# A synthetic market of 12 stocks.
set.seed(1)
beta <- setNames(runif(12, 0.6, 1.4), LETTERS[1:12])
market <- tbf_problem(
  0.02 + 0.05 * beta + rnorm(12, sd = 0.03),
  tbf_factor_model(cbind(market = beta), matrix(0.15^2), runif(12, 0.15, 0.3)^2)
)

# 130/30: fully invested, with 30 \% short in at most 3 stocks.
extended <- update(
  market,
  max_held = 8,
  min_weight = 0.05,
  max_weight = 0.35,
  min_short = 0.05,
  max_short = 0.15,
  short = tbf_side(min_weight = 0.3, max_weight = 0.3, max_held = 3),
  borrow_cost = 0.005
)
best <- tbf_solve(extended, lambda = 0.5)
best
plot(best)

# Market neutral: no net weight and no beta, with the capital in cash.
neutral <- update(
  market,
  budget = 0,
  cash_return = 0.02,
  gross_limit = 2,
  max_held = 6,
  max_weight = 0.5,
  max_short = 0.5,
  constraints = list(beta = tbf_linear(beta, 0, 0))
)
tbf_target_risk(neutral, volatility = 0.1)
plot(tbf_solve(neutral, lambda = seq(0.3, 0.9, by = 0.05)), "weights")
}
