# The measure of risk, and what it is called. A result or an explanation under CVaR or mean
# absolute deviation (MAD) has the components `risk` and `confidence`. Under variance it has none.

default_confidence <- 0.95

# Probabilities that pass the tail's by only this share of it still fit in it, as in the library.
tail_rounding <- 1e-9

# Those components, from options that the library has accepted.
measure_of <- function(options) {
  risk <- as.vector(options[["risk"]] %||% "variance")
  if (risk != "variance") {
    confidence <- as.vector(options[["confidence"]] %||% default_confidence)
    list(risk = risk, confidence = as.double(confidence))
  }
}

has_scenario_risk <- function(x) {
  inherits(x, c("tbf_result", "tbf_explanation")) && !is.null(x[["risk"]])
}

at_confidence <- function(name, x) {
  paste0(name, " ", format(100 * x$confidence, digits = 10), "%")
}

volatility_name <- function(x) {
  if (x$relative) "tracking error" else "volatility"
}

risk_name <- function(x) {
  if (!has_scenario_risk(x)) {
    return(volatility_name(x))
  }
  paste0(if (x$relative) "active ", if (x$risk == "cvar") at_confidence("CVaR", x) else "MAD")
}

value_at_risk_name <- function(x) {
  paste0(if (x$relative) "active ", at_confidence("VaR", x))
}

# One portfolio's risk in words, with its value at risk under scenario risk.
risk_sentence <- function(x, risk, value_at_risk, digits = 4) {
  figure <- function(name, value) paste(name, "of", format(value, digits = digits))
  tail <- if (has_scenario_risk(x)) figure(value_at_risk_name(x), value_at_risk)
  capitalised(listing(c(figure(risk_name(x), risk), tail)))
}

# The least loss that is passed with a probability of at most 1 - `confidence`. The library gives
# this only for the portfolios that it finds.
value_at_risk <- function(problem, weights, confidence) {
  losses <- -as.vector(problem$scenarios %*% (weights - problem$benchmark %||% 0))
  worst_first <- order(losses, decreasing = TRUE)
  mass <- cumsum((problem$probabilities %||% rep(1, length(losses)))[worst_first])
  tail <- (1 - confidence) * (1 + tail_rounding) * mass[length(mass)]
  losses[worst_first[min(sum(mass <= tail) + 1, length(losses))]]
}
