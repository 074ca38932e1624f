\name{tbf_problem}
\alias{tbf_problem}
\alias{update.tbf_problem}
\alias{print.tbf_problem}
\alias{$<-.tbf_problem}
\alias{[<-.tbf_problem}
\alias{[[<-.tbf_problem}
\title{A Market and Its Constraints}
\description{
  \code{tbf_problem} checks a market and the limits on a portfolio. \code{update} returns a changed
  copy, without validating the covariance again.
}
\usage{
tbf_problem(mean, covariance, ..., min_held = 1, max_held = Inf,
            min_weight = 0, max_weight = 1, required = NULL, excluded = NULL,
            constraints = NULL, benchmark = NULL, holdings = NULL,
            turnover_limit = Inf, buy_cost = 0, sell_cost = 0,
            check_definiteness = TRUE)

\method{update}{tbf_problem}(object, ...)
}
\arguments{
  \item{mean}{The expected returns, or the result of \code{\link{tbf_estimate}}.}
  \item{covariance}{A symmetric, positive semidefinite matrix or data frame, or a
    \code{\link{tbf_factor_model}}. It may be left out if \code{mean} is an estimate.}
  \item{\dots}{For \code{update}, any argument of \code{tbf_problem}, by name; \code{NULL} returns a
    limit to its default. For \code{tbf_problem}, nothing: limits are given by their full names.}
  \item{min_held, max_held}{The least and greatest number of holdings. \code{min_held} can force
    holdings only if \code{min_weight} is above 0.}
  \item{min_weight}{The buy-in: the least weight of an asset that is held. One number, or one for
    each asset.}
  \item{max_weight}{The greatest weight. One number, or one for each asset.}
  \item{required, excluded}{Assets that must, or must not, be held: names, positions from 1, or a
    logical vector.}
  \item{constraints}{A list of \code{\link{tbf_group}} and \code{\link{tbf_linear}} constraints.
    Messages call each by its name in the list, or else by its position.}
  \item{benchmark}{Weights to measure risk against, so that volatility is tracking error.}
  \item{holdings}{The weights held now, from which turnover and costs are counted. They need not
    meet the limits. Without them, the portfolio is bought from cash.}
  \item{turnover_limit}{The most that buys and sells may add up to.}
  \item{buy_cost, sell_cost}{The cost of trading one unit of weight, which comes off the return. One
    number, or one for each asset.}
  \item{check_definiteness}{\code{FALSE} skips the test that the covariance is positive
    semidefinite, whose time grows with the cube of the number of assets.}
  \item{object}{A problem.}
}
\section{Names}{
  The assets are the names of \code{mean}, or else those of \code{covariance}, or else \code{"1"},
  \code{"2"} and so on. \code{update} cannot change them.

  Input with names is matched by name, in any order. Input without names is matched by position, and
  must cover every asset. Duplicate names, unknown names and \code{NA} are errors. A named limit,
  cost or set of weights may leave assets out: those get 0, or 1 for \code{max_weight}.

  Wherever a vector is taken, so is a matrix or data frame with one row or one column of numbers. A
  data frame's first column, if it is text, names the rows. \code{benchmark} and \code{holdings} also
  take a result with one point.
}
\value{
  A list of class \code{"tbf_problem"}, with the checked arguments in the order of the assets.
  Assigning to one of them, as in \code{problem$max_held <- 5}, calls \code{update}.

  A problem can be saved or sent to another process. Its covariance is validated once more there, at
  its first use. Limits that contradict each other are reported by the solve.
}
\seealso{\code{\link{tbf_solve}}, \code{\link{tbf_conditions}}}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
problem <- tbf_problem(estimate, max_held = 3, min_weight = 0.1, max_weight = c(SMI = 0.5))
problem
today <- tbf_solve(problem, lambda = 0.9)

# New views, the same covariance, and a limit on trading.
problem <- update(
  problem,
  mean = c(DAX = 0.2, SMI = 0.1, CAC = 0.12, FTSE = 0.1),
  holdings = today,
  turnover_limit = 0.3,
  buy_cost = 0.002
)
tbf_solve(problem, lambda = 0.9, start = today)
}
