# Results: plain lists that hold nothing of the library's, and their methods.

# In the order of the TBF_OUTCOME and TBF_STOP constants.
outcomes <- c("optimal", "feasible", "infeasible", "not_found")
stop_reasons <- c("completed", "time_limit", "cancelled", "node_limit")

# The library meets each limit to within this weight.
weight_tolerance <- 1e-9

new_result <- function(found, problem, goal, seed, measure) {
  figures <- found$figures
  figures$held <- as.integer(figures$held)
  details <- data.frame(found$details)
  details$trades <- as.integer(details$trades)
  points <- data.frame(
    figures[1],
    outcome = outcomes[found$outcome],
    figures[-1],
    message = found$message
  )
  if (!is.null(measure)) {
    points[names(found$scenario_figures)] <- found$scenario_figures
  }
  result <- list(
    weights = with_names(t(found$weights), NULL, assets_of(problem)),
    points = points,
    goal = goal,
    relative = !is.null(problem$benchmark),
    stop_reason = stop_reasons[found$stop + 1],
    warnings = found$warnings,
    seed = seed,
    details = details
  )
  lapply(result$warnings, caution)
  empty <- which(is.na(points$held))
  if (length(empty) > 0) {
    others <- if (length(empty) > 1) paste0(" (nor at ", length(empty) - 1, " more)")
    first <- points[empty[1], ]
    caution(
      paste0("no portfolio at level ", format(first$level), others, ": ", first$message),
      "tbf_no_solution"
    )
  }
  structure(c(result, measure), class = "tbf_result")
}

weights.tbf_result <- function(object, drop = TRUE, ...) {
  if (as_flag(drop, "`drop`") && nrow(object$weights) == 1) {
    stats::setNames(object$weights[1, ], colnames(object$weights))
  } else {
    object$weights
  }
}

# nolint start: object_name_linter. The generic names `row.names`.
as.data.frame.tbf_result <- function(x, row.names = NULL, optional = FALSE, ..., by = "point") {
  frame <- x$points
  if (as_choice(by, c("point", "holding"), "`by`") == "holding") {
    held <- which(t(x$weights) != 0, arr.ind = TRUE, useNames = FALSE)
    frame <- data.frame(
      point = held[, 2],
      level = frame$level[held[, 2]],
      asset = colnames(x$weights)[held[, 1]],
      weight = x$weights[held[, 2:1, drop = FALSE]]
    )
  }
  as.data.frame(frame, row.names = row.names, optional = optional)
}
# nolint end

# A result with just one of its points. Anything but a result passes through.
one_point <- function(x, point, what) {
  if (!inherits(x, "tbf_result")) {
    if (!is.null(point)) {
      refuse("`point` is given, but ", what, " is not a result")
    }
    return(x)
  }
  count <- nrow(x$points)
  if (is.null(point) && count > 1) {
    refuse(what, " is a result with ", count, " points; choose one with `point`")
  }
  point <- as_count(point %||% 1, "`point`")
  if (point < 1 || point > count) {
    refuse("`point` is ", point, "; it must be from 1 to ", count)
  }
  x$weights <- x$weights[point, , drop = FALSE]
  x$points <- x$points[point, ]
  x["details"] <- list(x$details[point, ])
  x
}

# Those `details` that say more than "long only and fully invested". A result that an earlier
# version saved has none, and is just that.
notable_details <- function(result) {
  details <- result$details
  occurs <- function(name) any(abs(as.double(details[[name]])) > weight_tolerance, na.rm = TRUE)
  as.list(details)[c(
    if (result$goal == "max_information_ratio") "active_return",
    if (occurs("short")) c("long", "short"),
    if (occurs("cash")) "cash"
  )]
}

level_name <- function(result) {
  switch(
    result$goal,
    lambda = "lambda",
    target_risk = paste(
      "target",
      if (has_scenario_risk(result)) risk_name(result) else "volatility"
    ),
    max_sharpe = "risk-free rate",
    max_information_ratio = "hurdle",
    "target return"
  )
}

# The columns of `points` that hold risk, the chosen one first, named as a reader knows them.
risk_columns <- function(result) {
  columns <- stats::setNames("volatility", volatility_name(result))
  if (has_scenario_risk(result)) {
    labels <- c(risk_name(result), value_at_risk_name(result))
    columns <- c(stats::setNames(c("risk", "value_at_risk"), labels), columns)
  }
  columns
}

heading <- function(result) {
  goal <- switch(
    result$goal,
    lambda = "Best trade-off of risk and return",
    target_return = "Least risk for a target return",
    target_risk = "Most return for a target risk",
    max_sharpe = "Greatest Sharpe ratio",
    max_information_ratio = "Greatest information ratio",
    unconstrained = "Unconstrained frontier"
  )
  if (has_scenario_risk(result)) {
    goal <- paste0(goal, ", with ", risk_name(result), " as risk")
  }
  size <- dim(result$weights)
  paste0(goal, ": ", counted(size[1], "point"), ", ", counted(size[2], "asset"))
}

print_notes <- function(result) {
  if (result$stop_reason != "completed") {
    cat("Stopped early: ", sub("_", " ", result$stop_reason), "\n", sep = "")
  }
  cat(sprintf("Warning: %s\n", result$warnings), sep = "")
}

print.tbf_result <- function(x, digits = 4, ...) {
  cat(heading(x), "\n", sep = "")
  risks <- risk_columns(x)
  shown <- x$points[c("level", "outcome", "return", risks, "held", "gap")]
  names(shown)[match(c("level", risks), names(shown))] <- c(level_name(x), names(risks))
  details <- notable_details(x)
  shown[names(details)] <- details
  rows <- unique(round(seq(1, nrow(shown), length.out = 11)))
  print(shown[rows, ], digits = digits, row.names = nrow(shown) > 1)
  if (length(rows) < nrow(shown)) {
    cat("as.data.frame() gives all ", nrow(shown), " points.\n", sep = "")
  }
  if (nrow(shown) == 1 && anyNA(x$weights)) {
    cat("No portfolio: ", x$points$message, "\n", sep = "")
  } else if (nrow(shown) == 1 && all(x$weights == 0)) {
    cat("\nThe portfolio is empty: all is in cash.\n")
  } else if (nrow(shown) == 1) {
    held <- stats::weights(x)
    cat("\n")
    print(round(sort(held[held != 0], decreasing = TRUE), digits))
  }
  print_notes(x)
  invisible(x)
}

summary.tbf_result <- function(object, ...) {
  solved <- !is.na(object$points$held)
  weights <- object$weights[solved, , drop = FALSE]
  weights <- weights[, colSums(weights != 0) > 0, drop = FALSE]
  assets <- data.frame(
    asset = as.character(colnames(weights)),
    points = as.integer(colSums(weights != 0)),
    mean_weight = unname(colMeans(weights)),
    max_weight = vapply(seq_len(ncol(weights)), function(asset) max(weights[, asset]), 0)
  )
  if (any(weights < 0)) {
    assets$min_weight <- unname(apply(weights, 2, min))
  }
  assets <- assets[order(-assets$mean_weight), ]
  row.names(assets) <- NULL
  figures <- c("objective", "return", risk_columns(object), "held", "turnover", "cost", "gap")
  ends <- function(values) if (any(solved)) range(values[solved]) else c(NA, NA)
  summary <- list(
    heading = heading(object),
    outcomes = c(table(factor(object$points$outcome, outcomes))),
    ranges = t(vapply(
      c(object$points[figures], notable_details(object)),
      ends,
      c(min = 0, max = 0)
    )),
    assets = assets,
    stop_reason = object$stop_reason,
    warnings = object$warnings
  )
  structure(summary, class = "summary.tbf_result")
}

print.summary.tbf_result <- function(x, digits = 4, ...) {
  found <- x$outcomes[x$outcomes > 0]
  cat(x$heading, "\n", listing(paste(found, sub("_", " ", names(found)))), "\n", sep = "")
  if (!all(is.na(x$ranges))) {
    cat("\n")
    print(formatC(x$ranges, digits = digits, format = "g"), quote = FALSE, right = TRUE)
  }
  if (nrow(x$assets) > 0) {
    cat("\n", counted(nrow(x$assets), "asset"), " held:\n", sep = "")
    print(x$assets, digits = digits, row.names = FALSE)
  }
  print_notes(x)
  invisible(x)
}
