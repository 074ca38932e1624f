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
tbf_problem(mean = NULL, covariance = NULL, ..., min_held = 1, max_held = Inf,
            min_weight = 0, max_weight = 1, required = NULL, excluded = NULL,
            constraints = NULL, benchmark = NULL, holdings = NULL,
            turnover_limit = Inf, buy_cost = 0, sell_cost = 0,
            check_definiteness = TRUE,
            min_short = 0, max_short = 0, borrow_cost = 0,
            budget = NULL, min_budget = NULL, max_budget = NULL, cash_return = 0,
            gross_limit = Inf, long = NULL, short = NULL,
            concentration_threshold = NULL, concentration_limit = NULL,
            risk_limits = NULL, trade_count_limit = Inf, min_trade = 0,
            fixed_cost = 0, impact = 0, impact_exponent = 1.5, lot = 0,
            account = NULL, scenarios = NULL, probabilities = NULL)

\method{update}{tbf_problem}(object, ...)
}
\arguments{
  \item{mean}{The expected returns, or the result of \code{\link{tbf_estimate}}. If it is
    \code{NULL}, they are the means of the \code{scenarios}.}
  \item{covariance}{A symmetric, positive semidefinite matrix or data frame, or a
    \code{\link{tbf_factor_model}}. If it is \code{NULL}, it is that of the estimate in \code{mean}, or
    else that of the \code{scenarios}.}
  \item{\dots}{For \code{update}, any argument of \code{tbf_problem}, by name; \code{NULL} returns
    it to its default. For \code{tbf_problem}, nothing: limits are given by their full names.}
  \item{min_held, max_held}{The least and greatest number of holdings, long and short together.
    \code{min_held} can force holdings only if the buy-ins are above 0. A \code{min_held} of 0 allows
    the empty portfolio, if the budget does too.}
  \item{min_weight}{The buy-in: the least weight of a long position. One number, or one for each
    asset.}
  \item{max_weight}{The greatest weight. One number, or one for each asset. It may pass 1 under
    leverage, and 0 rules out a long position.}
  \item{required, excluded}{Assets that must, or must not, be held: names, positions from 1, or a
    logical vector.}
  \item{constraints}{A list of \code{\link{tbf_group}} and \code{\link{tbf_linear}} constraints.
    Messages call each by its name in the list, or else by its position.}
  \item{benchmark}{Weights to measure risk against, so that volatility is tracking error.}
  \item{holdings}{The weights held now, from which trades are counted. They are negative where
    short, and need not meet the limits. Without them, the portfolio is bought from cash.}
  \item{turnover_limit}{The most that buys and sells may add up to.}
  \item{buy_cost, sell_cost}{The cost of trading one unit of weight, which comes off the return. One
    number, or one for each asset.}
  \item{check_definiteness}{\code{FALSE} skips the test that the covariance is positive
    semidefinite, whose time grows with the cube of the number of assets.}
  \item{min_short, max_short}{The least and greatest size of a short position, as positive numbers.
    One number, or one for each asset. A \code{max_short} of 0 says that the asset cannot be borrowed.}
  \item{borrow_cost}{The cost of being short one unit of weight, which comes off the return. One
    number, or one for each asset.}
  \item{budget, min_budget, max_budget}{The range of the sum of the weights; the rest is cash.
    \code{budget} sets both ends, and the problem keeps only those. An end that is not given is 1, or
    equals the other end if that leaves no room for 1. With neither, the budget is exactly 1, or 0.99
    to 1 with an \code{account}.}
  \item{cash_return}{The rate that cash earns, and that borrowed cash costs.}
  \item{gross_limit}{The most that \code{sum(abs(weights))} may be.}
  \item{long, short}{A \code{\link{tbf_side}}: the total size of that side, and its number of holdings.}
  \item{concentration_threshold, concentration_limit}{The positions whose size is above the threshold
    may sum to at most the limit. With a \code{max_weight} of 0.1, 0.05 and 0.4 give the UCITS rule.}
  \item{risk_limits}{A \code{\link{tbf_risk_limit}}, or a list of up to 8. They hold beside any goal.}
  \item{trade_count_limit}{The most assets whose weight may differ from their holding.}
  \item{min_trade}{The least size of a trade, unless it closes the position. One number, or one for
    each asset.}
  \item{fixed_cost}{What any trade costs, whatever its size, as a share of the portfolio. One number,
    or one for each asset.}
  \item{impact, impact_exponent}{A trade of size \code{t} also costs
    \code{impact * t^impact_exponent}. \code{impact} is one number, or one for each asset. The exponent
    is above 1 and at most 2.}
  \item{lot}{Each trade is a whole number of lots of this weight, unless it closes the position. One
    number, or one for each asset; 0 leaves an asset divisible. Whole lots seldom add up to an exact
    budget, so give a \code{min_budget} too.}
  \item{account}{A \code{\link{tbf_account}}, which gives the holdings and the lots in shares, in place
    of \code{holdings} and \code{lot}.}
  \item{scenarios}{Returns, as a matrix or data frame with a row for each scenario and a column for
    each asset; at most 5,000,000 rows and 250,000,000 numbers. A first column of dates or text, or one
    called \code{scenario}, labels the rows. See \code{\link{tbf_scenarios}}.}
  \item{probabilities}{One for each scenario, or \code{NULL} for equal ones. They are matched by name
    if both they and the rows have names. They are scaled to sum to 1, and a solve warns if they were
    off by more than \code{1e-4}. If a problem has them, \code{update} refuses new \code{scenarios}
    alone: give their probabilities too, or \code{NULL}.}
  \item{object}{A problem.}
}
\section{Names}{
  The assets are the names of \code{mean}, or else those of \code{covariance} or of \code{scenarios}, or
  else \code{"1"}, \code{"2"} and so on. \code{update} cannot change them.

  Input with names is matched by name, in any order. Input without names is matched by position, and
  must cover every asset. Duplicate names, unknown names and \code{NA} are errors. A named limit,
  cost or set of weights may leave assets out: those get 0, or 1 for \code{max_weight}. A buy-in that
  is one number does not apply to the assets whose own cap is 0.

  Wherever a vector is taken, so is a matrix or data frame with one row or one column of numbers. A
  data frame's first column, if it is text, names the rows. \code{benchmark} and \code{holdings} also
  take a result with one point.
}
\value{
  A list of class \code{"tbf_problem"}, with the checked arguments in the order of the assets.
  Assigning to one of them, as in \code{problem$max_held <- 5}, calls \code{update}.

  A problem can be saved or sent to another process. Its covariance is validated once more there, at
  its first use. One that an earlier version saved has the default for each limit that came later.
  Limits that contradict each other are reported by the solve.
}
\seealso{\code{\link{tbf_solve}}, \code{\link{tbf_side}} for long-short examples,
  \code{\link{tbf_orders}} for a rebalance, \code{\link{tbf_conditions}}}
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
