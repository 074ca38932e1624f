\name{tbf_estimate}
\alias{tbf_estimate}
\alias{print.tbf_estimate}
\title{Means and Covariance from Prices or Returns}
\description{Estimates expected returns and their covariance from a table of past data.}
\usage{
tbf_estimate(x, kind, estimator = "sample", half_life = 60,
             periods_per_year = 1, missing = "refuse", field = NULL)
}
\arguments{
  \item{x}{A matrix, data frame, \code{ts}, \code{zoo} or \code{xts} object, with a row for each period
    and a column for each asset.}
  \item{kind}{\code{"prices"}, which must be positive and are turned into simple returns, or
    \code{"returns"}, as fractions.}
  \item{estimator}{\code{"sample"}, \code{"ledoit-wolf"} (shrunk towards a multiple of the identity) or
    \code{"exponential"} (recent periods weigh more).}
  \item{half_life}{The number of periods over which the exponential weight halves.}
  \item{periods_per_year}{Multiplies the means and the covariance.}
  \item{missing}{What to do about \code{NA} and \code{NaN}. \code{"refuse"} names the first in an error.
    \code{"drop"} leaves out each period that lacks a return. \code{"pairwise"} uses all that each pair
    of assets has, and repairs the matrix if it needs it. Both warn if they lose the move across a gap
    in the prices. \code{"common"} keeps the dates on which every asset has a price, and then takes
    returns, so it suits assets that trade on different days.}
  \item{field}{The quote field to take from a download: \code{"adjusted"}, \code{"close"}, \code{"open"},
    \code{"high"} or \code{"low"}. With \code{"none"}, every column is an asset.}
}
\section{Quote fields}{
  Columns such as \code{ALDR.Open}, \code{ALDR.Adjusted} and \code{ALDR.Volume}, as \pkg{quantmod} names
  them, are one asset, \code{ALDR}. Its adjusted close is taken, or else its close, and a message says
  which. The field may also come first, as in \code{close_ALDR}, or stand alone in the table of one asset.
  A table that already has one price for each asset keeps its names.
}
\section{Dates}{
  A data frame's first column labels the periods if it holds dates, times or text, or is called
  \code{date} in any case. So does one of numbers such as \code{202403} or \code{20240328}, and one that
  counts in steps of 1 under a name such as \code{year} or \code{X}. Otherwise the row names do.

  Rows are sorted by their labels if those are dates, times, numbers, or text with the year first, such
  as \code{"2024-03-28"}. A repeated date is an error. With other labels or none, the first row is the
  oldest; other labels raise a warning where the order matters.
}
\value{
  A list of class \code{"tbf_estimate"}, for \code{\link{tbf_problem}}.
  \item{mean, covariance}{The estimates, named by asset.}
  \item{estimator}{As given.}
  \item{periods}{The number of periods of returns that were used.}
  \item{shrinkage}{The weight of the Ledoit-Wolf target, from 0 to 1; otherwise 0.}
  \item{repair}{The relative change that made a pairwise matrix valid; otherwise 0.}
}
\seealso{\code{\link{tbf_repair_covariance}}}
\examples{
tbf_estimate(EuStockMarkets, "prices", "ledoit-wolf", periods_per_year = 260)

# One asset has a shorter history.
prices <- EuStockMarkets
prices[1:500, "CAC"] <- NA
try(tbf_estimate(prices, "prices"))
tbf_estimate(prices, "prices", missing = "pairwise")$covariance
}
