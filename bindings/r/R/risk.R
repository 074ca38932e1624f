# The risk model: a covariance matrix, or a factor model.

tbf_factor_model <- function(loadings, factor_covariance, specific_variance) {
  loadings <- as_matrix(loadings, "`loadings`")
  factor_covariance <- as_square(factor_covariance, "`factor_covariance`")
  specific_variance <- as_vector(specific_variance, "`specific_variance`")
  factors <- colnames(loadings) %||% rownames(factor_covariance)
  factors <- names_or_positions(factors, ncol(loadings), "`loadings`")
  if (length(factors) != ncol(loadings)) {
    refuse(
      "`loadings` has ",
      counted(ncol(loadings), "column"),
      " for ",
      length(factors),
      " factors"
    )
  }
  colnames(loadings) <- factors
  model <- list(
    loadings = loadings,
    factor_covariance = aligned_square(factor_covariance, factors, "`factor_covariance`", "factor"),
    specific_variance = specific_variance
  )
  structure(model, class = "tbf_factor_model")
}

is_factor_model <- function(risk) {
  inherits(risk, "tbf_factor_model")
}

as_risk <- function(covariance) {
  if (is_factor_model(covariance)) {
    tbf_factor_model(
      covariance$loadings,
      covariance$factor_covariance,
      covariance$specific_variance
    )
  } else {
    as_square(covariance, "`covariance`")
  }
}

risk_names <- function(risk) {
  if (is_factor_model(risk)) {
    rownames(risk$loadings) %||% names(risk$specific_variance)
  } else {
    rownames(risk)
  }
}

aligned_risk <- function(risk, assets) {
  if (!is_factor_model(risk)) {
    return(aligned_square(risk, assets, "`covariance`"))
  }
  loadings <- risk$loadings
  at <- locate(assets, risk_names(risk), nrow(loadings), "`loadings`")
  if (length(risk$specific_variance) != nrow(loadings)) {
    refuse(
      "`specific_variance` has ",
      counted(length(risk$specific_variance), "number"),
      " for ",
      counted(nrow(loadings), "row"),
      " of `loadings`"
    )
  }
  # Without names of their own, the specific variances are in the order of the loadings.
  specific <- risk$specific_variance
  names(specific) <- names(specific) %||% rownames(loadings)
  loadings <- with_names(loadings[at, , drop = FALSE], assets, colnames(loadings))
  risk$loadings <- check_no_na(loadings, "`loadings`")
  risk$specific_variance <- per_asset(specific, assets, "`specific_variance`")
  risk
}

send_risk <- function(handle, risk) {
  if (!is_factor_model(risk)) {
    return(.Call(C_set_covariance, handle, t(risk)))
  }
  loadings <- risk$loadings
  reworded(
    .Call(
      C_set_factor_model,
      handle,
      ncol(loadings),
      t(loadings),
      t(risk$factor_covariance),
      risk$specific_variance
    ),
    function(message) relabel(message, "factor", quoted(colnames(loadings)))
  )
}

as.matrix.tbf_factor_model <- function(x, ...) {
  assets <- names_or_positions(risk_names(x), nrow(x$loadings), "`loadings`")
  if (length(assets) > max_dense_assets) {
    refuse("a covariance matrix takes at most 20,000 assets, not ", length(assets))
  }
  handle <- new_handle(assets)
  on.exit(.Call(C_problem_free, handle))
  send_risk(handle, aligned_risk(as_risk(x), assets))
  read_covariance(handle, risk_names(x))
}
