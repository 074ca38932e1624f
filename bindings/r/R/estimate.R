# Means and covariance from past data, and the repair of a covariance matrix.

tbf_estimate <- function(
  x,
  kind,
  estimator = "sample",
  half_life = 60,
  periods_per_year = 1,
  missing = "refuse",
  field = NULL
) {
  kind <- as_choice(if (!base::missing(kind)) kind, c("prices", "returns"), "`kind`")
  ordered <- kind == "prices" || identical(estimator, "exponential")
  history <- as_history(x, ordered, field)
  assets <- colnames(history$values)
  handle <- new_handle(assets)
  on.exit(.Call(C_problem_free, handle))
  send_options(handle, mget(c("estimator", "half_life", "periods_per_year", "missing")))
  reworded(
    .Call(C_estimate, handle, kind, t(history$values)),
    function(message) relabel(message, "period", history$labels)
  )
  lost_moves <- .Call(C_estimate_value, handle, "lost_moves")
  if (lost_moves > 0) {
    caution(paste0(
      "the estimate leaves out the move across each gap in the prices (",
      format(lost_moves, scientific = FALSE),
      ' in all), which can bias it; to keep them, give missing = "common"'
    ))
  }
  estimate <- list(
    mean = stats::setNames(.Call(C_returns, handle), assets),
    covariance = read_covariance(handle, assets),
    estimator = estimator,
    periods = as.integer(.Call(C_estimate_value, handle, "periods")),
    shrinkage = .Call(C_estimate_value, handle, "shrinkage"),
    repair = .Call(C_estimate_value, handle, "repair")
  )
  structure(estimate, class = "tbf_estimate")
}

read_covariance <- function(handle, assets) {
  with_names(.Call(C_covariance, handle), assets, assets)
}

print.tbf_estimate <- function(x, digits = 4, ...) {
  cat("An estimate for ", counted(length(x$mean), "asset"), "\n", sep = "")
  print_fields(c(
    assets = listing(names(x$mean)),
    estimator = x$estimator,
    periods = x$periods,
    mean = span(x$mean, digits),
    volatility = span(sqrt(diag(x$covariance)), digits),
    shrinkage = if (x$shrinkage > 0) span(x$shrinkage, digits),
    repair = if (x$repair > 0) span(x$repair, digits)
  ))
  invisible(x)
}

tbf_repair_covariance <- function(covariance) {
  covariance <- as_square(covariance, "`covariance`")
  assets <- names_or_positions(rownames(covariance), nrow(covariance), "`covariance`")
  handle <- new_handle(assets)
  on.exit(.Call(C_problem_free, handle))
  given <- t(aligned_square(covariance, assets, "`covariance`"))
  change <- .Call(C_set_repaired_covariance, handle, given)
  list(covariance = read_covariance(handle, rownames(covariance)), change = change)
}
