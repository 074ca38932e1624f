\name{tbf_version}
\alias{tbf_version}
\title{The Version of the Library}
\description{Reports the version of the solver that is built into the package.}
\usage{tbf_version()}
\value{A list of \code{library}, a string, and \code{abi}, the version of its C interface.}
\examples{tbf_version()}
