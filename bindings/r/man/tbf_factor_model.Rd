\name{tbf_factor_model}
\alias{tbf_factor_model}
\alias{as.matrix.tbf_factor_model}
\title{A Factor Model of Risk}
\description{
  Describes the covariance \eqn{B F B' + D}, which the solver uses without forming it.
  \code{as.matrix} multiplies it out, for up to 20,000 assets.
}
\usage{
tbf_factor_model(loadings, factor_covariance, specific_variance)

\method{as.matrix}{tbf_factor_model}(x, ...)
}
\arguments{
  \item{loadings}{\eqn{B}: a matrix or data frame with a row for each asset, and a column for each of
    up to 2,000 factors.}
  \item{factor_covariance}{\eqn{F}: the covariance of the factors. If both have names, it is matched
    to the columns of \code{loadings} by name.}
  \item{specific_variance}{The diagonal of \eqn{D}. Without names, it is in the order of the rows of
    \code{loadings}.}
  \item{x}{A factor model.}
  \item{\dots}{Not used.}
}
\value{A list of class \code{"tbf_factor_model"}, for the \code{covariance} of
  \code{\link{tbf_problem}}.}
\examples{
beta <- cbind(market = c(A = 0.6, B = 1, C = 1.4, D = 0.9))
model <- tbf_factor_model(beta, matrix(0.03), c(0.02, 0.03, 0.05, 0.04))
as.matrix(model)

problem <- tbf_problem(c(A = 0.05, B = 0.07, C = 0.1, D = 0.06), model, max_held = 2)
tbf_solve(problem, lambda = 0.7)
}
