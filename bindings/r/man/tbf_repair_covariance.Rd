\name{tbf_repair_covariance}
\alias{tbf_repair_covariance}
\title{Repair a Covariance Matrix}
\description{
  Makes a symmetric matrix positive semidefinite, for up to 3,000 assets. Its variances are kept.
}
\usage{tbf_repair_covariance(covariance)}
\arguments{\item{covariance}{A symmetric matrix or data frame.}}
\value{
  \item{covariance}{The repaired matrix.}
  \item{change}{The Frobenius norm of the change, divided by that of the given matrix. It is 0 if no
    repair was needed.}
}
\examples{
# A and B both follow C closely, so they cannot be opposed.
views <- rbind(A = c(1, -0.5, 0.9), B = c(-0.5, 1, 0.9), C = c(0.9, 0.9, 1))
tbf_repair_covariance(views)
}
