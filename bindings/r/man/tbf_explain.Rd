\name{tbf_explain}
\alias{tbf_explain}
\alias{print.tbf_explanation}
\title{Explain a Portfolio}
\description{
  Shows where the risk of any portfolio comes from, where the portfolio stands against each of the
  problem's constraints, and what each one costs.
}
\usage{
tbf_explain(problem, portfolio, point = NULL, goal = NULL, level = NULL,
            risk = NULL, confidence = NULL)

\method{print}{tbf_explanation}(x, digits = 4, ...)
}
\arguments{
  \item{problem}{A \code{\link{tbf_problem}}.}
  \item{portfolio}{A result, or weights. They need not meet the limits.}
  \item{point}{Which point of a result, from 1, if it has several.}
  \item{goal, level}{The objective that the shadow prices refer to: \code{"lambda"},
    \code{"target_return"}, \code{"target_risk"}, \code{"max_sharpe"} or
    \code{"max_information_ratio"}, and the number that its solve takes. A result has its own. For
    weights, the default is a lambda of 1, the least risk.}
  \item{risk, confidence}{The risk to explain, as in \code{\link{tbf_solve}}. A result has its own. For
    weights, the default is variance.}
  \item{x}{An explanation.}
  \item{digits}{The number of digits to show.}
  \item{\dots}{Not used.}
}
\value{
  A list of class \code{"tbf_explanation"}, with the data frames \code{assets}, \code{factors} and
  \code{constraints}, the \code{goal} and \code{level}, and \code{relative}: whether risk is measured
  against a benchmark. A figure that a row does not have is \code{NA}. Under \code{"cvar"} or
  \code{"mad"}, the list also has the \code{risk}, the \code{confidence} and the \code{value_at_risk}.
}
\section{Columns of assets}{
  There is a row for each asset in the portfolio or in the benchmark. Under \code{"cvar"} or
  \code{"mad"}, read that risk for volatility.
  \describe{
    \item{\code{asset}, \code{index}}{Its name, and its position from 1.}
    \item{\code{weight}, \code{active_weight}}{Its weight, and that less the benchmark's.}
    \item{\code{marginal_risk}}{The rise in volatility for each unit of its weight.}
    \item{\code{risk}}{Active weight times marginal risk. These sum to the volatility.}
    \item{\code{risk_share}}{The same as a share of the volatility. A hedge's is negative.}
  }
}
\section{Columns of factors}{
  \code{factors} is \code{NULL} unless the risk is a \code{\link{tbf_factor_model}}. There is a row for
  each factor, and a last one for \code{"specific"} risk.
  \describe{
    \item{\code{factor}, \code{index}}{Its name, and its position from 1.}
    \item{\code{exposure}}{The sum of loading times active weight.}
    \item{\code{risk}, \code{risk_share}}{As for assets, but always of the volatility.}
  }
}
\section{Columns of constraints}{
  \describe{
    \item{\code{constraint}}{What is limited, in words.}
    \item{\code{kind}}{A word for programs, such as \code{"budget"}, \code{"group_weight"} or
      \code{"bounds"}.}
    \item{\code{index}}{The position of its asset, or its own position in the problem's
      \code{constraints} or \code{risk_limits}.}
    \item{\code{value}, \code{lower}, \code{upper}}{The portfolio's value, and its limits.}
    \item{\code{slack}}{The distance to the nearer limit. It is negative if that is broken.}
    \item{\code{shadow_price}}{The change in the objective for each unit by which the binding limit
      rises, with the holdings fixed: no asset enters, leaves, changes side or starts to trade. A count
      has none. Nor has any constraint, if those holdings cannot meet them all.}
  }
}
\examples{
estimate <- tbf_estimate(EuStockMarkets, "prices", periods_per_year = 260)
euro <- tbf_group(c("DAX", "CAC"), min_weight = 0.3)
problem <- tbf_problem(estimate, max_held = 3, max_weight = 0.5, constraints = list(euro = euro))
tbf_explain(problem, tbf_solve(problem, lambda = 0.9))

# Which limits does today's portfolio break?
today <- tbf_explain(problem, c(SMI = 0.8, DAX = 0.2))
subset(today$constraints, slack < 0, c(constraint, value, slack))
}
