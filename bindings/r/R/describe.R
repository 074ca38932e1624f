# How a problem prints: a line for each limit that is set.

print.tbf_problem <- function(x, ...) {
  parts <- parts_of(x)
  lines <- c(position_lines(parts), exposure_lines(parts), trading_lines(parts))
  cat("A portfolio problem with ", counted(length(assets_of(x)), "asset"), "\n", sep = "")
  print_fields(lines[nzchar(lines)])
  invisible(x)
}

position_lines <- function(x) {
  assets <- assets_of(x)
  c(
    assets = listing(assets),
    scenarios = describe_scenarios(x$scenarios, x$probabilities),
    mean = if (is.null(x$mean)) "from the scenarios",
    risk = describe_risk(x$covariance),
    held = span(c(x$min_held, max(x$min_held, min(x$max_held, length(assets))))),
    min_weight = span(x$min_weight),
    max_weight = span(x$max_weight),
    required = listing(x$required),
    excluded = listing(x$excluded),
    constraints = listing(names(x$constraints)),
    benchmark = describe_weights(x$benchmark)
  )
}

exposure_lines <- function(x) {
  c(
    given_lines(x, "min_short", "max_short", "borrow_cost"),
    budget = if (is_given(x, "min_budget", "max_budget")) span(budget_range(x)),
    given_lines(x, "cash_return", "gross_limit"),
    long = describe_side(x$long),
    short = describe_side(x$short),
    given_lines(x, "concentration_threshold", "concentration_limit"),
    risk_limits = listing(names(x$risk_limits))
  )
}

trading_lines <- function(x) {
  c(
    holdings = describe_weights(x$holdings),
    account = describe_account(x$account),
    given_lines(x, "turnover_limit", "trade_count_limit", "min_trade", "lot"),
    given_lines(x, "buy_cost", "sell_cost", "fixed_cost", "impact", "impact_exponent")
  )
}

# The span of each of these limits that differs from its default.
given_lines <- function(problem, ...) {
  vapply(problem[Filter(function(name) is_given(problem, name), c(...))], span, "")
}

describe_scenarios <- function(scenarios, probabilities) {
  if (!is.null(scenarios)) {
    likelihood <- if (is.null(probabilities)) "equally likely" else "with probabilities"
    paste0(nrow(scenarios), ", ", likelihood)
  }
}

describe_risk <- function(risk) {
  if (is.null(risk)) {
    "from the scenarios"
  } else if (is_factor_model(risk)) {
    counted(ncol(risk$loadings), "factor")
  } else {
    "covariance"
  }
}

describe_weights <- function(weights) {
  if (!is.null(weights)) counted(sum(weights != 0), "asset")
}

describe_side <- function(side) {
  if (!is.null(side)) {
    paste0(
      "weight ",
      span(c(side$min_weight, side$max_weight)),
      ", held ",
      span(c(side$min_held, side$max_held))
    )
  }
}

describe_account <- function(account) {
  if (!is.null(account)) {
    paste(describe_weights(account$shares), "and cash of", money(account_cash(account)))
  }
}

print_fields <- function(fields) {
  cat(paste0("  ", format(names(fields)), "  ", fields, "\n"), sep = "")
}

span <- function(values, digits = 4) {
  paste(unique(trimws(formatC(range(values), digits, width = 1, format = "fg"))), collapse = " to ")
}
