\name{tbf_result}
\alias{tbf_result}
\alias{weights.tbf_result}
\alias{as.data.frame.tbf_result}
\alias{print.tbf_result}
\alias{summary.tbf_result}
\alias{print.summary.tbf_result}
\alias{plot.tbf_result}
\title{The Result of a Solve}
\description{A plain list with one point for each level that was asked for, in that order.}
\usage{
\method{weights}{tbf_result}(object, drop = TRUE, ...)

\method{as.data.frame}{tbf_result}(x, row.names = NULL, optional = FALSE, ..., by = "point")

\method{print}{tbf_result}(x, digits = 4, ...)

\method{summary}{tbf_result}(object, ...)

\method{plot}{tbf_result}(x, which = NULL, reference = NULL, ...)
}
\arguments{
  \item{object, x}{A result.}
  \item{drop}{Whether one point gives a named vector in place of a matrix with one row.}
  \item{row.names, optional}{As in \code{\link{as.data.frame}}.}
  \item{by}{\code{"point"} for the table \code{points}. \code{"holding"} for a row for each weight that
    is not 0, with its \code{point}, \code{level}, \code{asset} and \code{weight}.}
  \item{digits}{The number of digits to show.}
  \item{which}{\code{"frontier"} plots return against volatility, or against CVaR or mean absolute
    deviation with an open circle at each value at risk. \code{"weights"} plots the holdings,
    with shorts below the axis, and is the default for one point.}
  \item{reference}{A frontier to draw as a line, as in \code{\link{tbf_frontier_error}}.}
  \item{\dots}{For \code{plot}, graphical parameters. Otherwise not used.}
}
\section{Components}{
  \describe{
    \item{\code{weights}}{A matrix with a row for each point and a column for each asset. An asset that
      is not held has exactly 0, and a short position is negative. The empty portfolio is all 0. A
      point with no portfolio has \code{NA}.}
    \item{\code{points}, \code{details}}{Data frames with a row for each point, and the columns below.
      A result that was saved before there were \code{details} has none.}
    \item{\code{goal}}{\code{"lambda"}, \code{"target_return"}, \code{"target_risk"},
      \code{"max_sharpe"}, \code{"max_information_ratio"} or \code{"unconstrained"}.}
    \item{\code{relative}}{Whether risk is measured against a benchmark.}
    \item{\code{stop_reason}}{\code{"completed"}, \code{"time_limit"}, \code{"cancelled"} or
      \code{"node_limit"}.}
    \item{\code{warnings}}{Notes on input that is valid but may not do what was meant. Each was also
      raised as a warning.}
    \item{\code{seed}}{The seed that repeats the solve.}
    \item{\code{risk}, \code{confidence}}{Those options, only if \code{risk} was \code{"cvar"} or
      \code{"mad"}.}
  }
}
\section{Columns of points}{
  \describe{
    \item{\code{level}}{The level that was asked for.}
    \item{\code{outcome}}{\code{"optimal"} (proved, within the option \code{gap}), \code{"feasible"}
      (the best that was found), \code{"infeasible"} (proved) or \code{"not_found"}.}
    \item{\code{objective}}{What the goal minimises. It is minus the return for a target risk, and
      minus the ratio for the Sharpe and information ratios.}
    \item{\code{return}}{The expected return, with that on cash, after trading and borrow costs.}
    \item{\code{variance}, \code{volatility}}{Risk, against the benchmark if there is one.}
    \item{\code{held}}{The number of holdings.}
    \item{\code{turnover}, \code{cost}}{Buys plus sells, and all that they cost.}
    \item{\code{bound}}{No portfolio has a lower objective. For a ratio, it may be \code{-Inf}.}
    \item{\code{gap}}{The relative distance from the objective to the bound.}
    \item{\code{nodes}}{Nodes solved by branch and bound.}
    \item{\code{message}}{Why there is no portfolio, or \code{""}.}
    \item{\code{risk}, \code{value_at_risk}}{Only under \code{"cvar"} or \code{"mad"}: that risk, and the
      \code{confidence} quantile of the loss.}
  }
}
\section{Columns of details}{
  \describe{
    \item{\code{active_return}}{The return, less the benchmark's.}
    \item{\code{long}, \code{short}, \code{gross}}{The total size of each side, and of both.}
    \item{\code{cash}}{1 less the sum of the weights.}
    \item{\code{trades}}{The number of assets whose weight differs from their holding.}
    \item{\code{borrow_cost}}{What the short positions cost.}
    \item{\code{walks}, \code{agreeing_walks}}{The search's tabu walks, and how many of them reached
      this portfolio. If few of many agree and the gap is wide, more time may find a better one.}
  }
}
\value{
  \code{summary} returns the count of each of the \code{outcomes}, the \code{ranges} of the figures, and
  a table of the \code{assets} that are held. \code{plot} returns what it drew, invisibly.
}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
problem <- tbf_problem(estimate, max_held = 2, min_weight = 0.2)
frontier <- tbf_target_return(problem, seq(0.13, 0.22, by = 0.01))

summary(frontier)
weights(frontier)
head(as.data.frame(frontier, by = "holding"))
plot(frontier, reference = tbf_unconstrained_frontier(problem))
plot(frontier, "weights")
}
