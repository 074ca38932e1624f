\name{tbf_orders}
\alias{tbf_orders}
\alias{tbf_account}
\alias{print.tbf_orders}
\alias{as.data.frame.tbf_orders}
\title{An Account, and the Orders That Rebalance It}
\description{
  \code{tbf_account} gives the holdings in shares and money. A problem with an \code{account} is solved
  in whole lots, and \code{tbf_orders} then lists the trades.

  Trades and their costs are paid from the cash, which stays at 0 or more unless the budget passes 1.
  Unless the problem has a budget of its own, 99 \% to 100 \% of the account is invested. Weights,
  \code{min_trade} and \code{fixed_cost} are shares of the account's value, deposit included.
}
\usage{
tbf_account(prices, shares = 0, cash = NULL, value = NULL, deposit = 0, lot_size = 1)

tbf_orders(problem, portfolio, point = NULL)

\method{as.data.frame}{tbf_orders}(x, row.names = NULL, optional = FALSE, ...)

\method{print}{tbf_orders}(x, ...)
}
\arguments{
  \item{prices}{The price of a share of each asset.}
  \item{shares}{The shares held now, negative where short. Assets that a named vector leaves out get 0.}
  \item{cash, value}{The cash in the account, or else its whole value with that cash, before any
    deposit. With neither, there is no cash.}
  \item{deposit}{Money that is added. A negative one is a withdrawal.}
  \item{lot_size}{Each trade is a multiple of this many shares, unless it closes the position; 0 allows
    fractions. One number, or one for each asset. Assets that a named vector leaves out get 1.}
  \item{problem}{A \code{\link{tbf_problem}} with an \code{account}.}
  \item{portfolio}{A result, or weights. It is an error if a trade is not in whole lots, or if the
    orders would spend more than there is.}
  \item{point}{Which point of a result, from 1, if it has several.}
  \item{x}{Orders.}
  \item{row.names, optional}{As in \code{\link{as.data.frame}}.}
  \item{\dots}{Not used.}
}
\value{
  \code{tbf_account} returns an account, for \code{\link{tbf_problem}}.

  \code{tbf_orders} returns a list with the \code{cash_left} and a data frame of \code{orders}, which
  \code{as.data.frame} also gives. It has a row for each order, sales first:
  \describe{
    \item{\code{asset}, \code{index}}{The asset's name, and its position from 1.}
    \item{\code{side}}{\code{"buy"} or \code{"sell"}.}
    \item{\code{shares}, \code{price}, \code{value}}{How many, at what price, and the product. All are
      positive.}
    \item{\code{cost}}{The linear and fixed costs and the market impact, in money.}
    \item{\code{cash}}{The balance after this order.}
  }
}
\examples{
# Four funds, each priced at a hundredth of its index.
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
prices <- round(EuStockMarkets[nrow(EuStockMarkets), ] / 100, 2)
account <- tbf_account(prices, shares = c(DAX = 900, CAC = 1000), cash = 850, deposit = 10000)
problem <- tbf_problem(
  estimate,
  account = account,
  max_weight = 0.5,
  trade_count_limit = 3,
  min_trade = 0.02,
  buy_cost = 0.001,
  sell_cost = 0.001,
  fixed_cost = 5e-5
)
tbf_orders(problem, tbf_solve(problem, lambda = 0.9))

# A withdrawal instead.
problem$account$deposit <- -20000
as.data.frame(tbf_orders(problem, tbf_solve(problem, lambda = 0.9)))
}
