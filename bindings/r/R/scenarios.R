# Scenarios and their probabilities, from a table of returns or from a history.

tbf_scenarios <- function(x, kind, missing = "refuse", field = NULL) {
  kind <- as_choice(if (!base::missing(kind)) kind, c("prices", "returns"), "`kind`")
  missing <- as_choice(missing, c("refuse", "drop", "common"), "`missing`")
  history <- as_history(x, kind == "prices", field)
  check_history(history, kind, gaps_allowed = missing != "refuse")
  values <- with_names(history$values, history$periods, colnames(history$values))
  if (missing == "common") {
    values <- complete_rows(values)
  }
  if (kind == "prices") {
    values <- simple_returns(values)
  }
  values <- complete_rows(values)
  if (nrow(values) == 0) {
    refuse("`x` has no period with a return for every asset")
  }
  values
}

check_history <- function(history, kind, gaps_allowed) {
  values <- history$values
  check <- function(bad, advice) {
    first <- which(bad)[1]
    if (!is.na(first)) {
      cell <- arrayInd(first, dim(values))
      place <- paste(quoted(colnames(values)[cell[2]]), "in period", history$labels[cell[1]])
      refuse("`x` is ", values[first], " for ", place, "; ", advice)
    }
  }
  check(is.na(values) & !gaps_allowed, 'to leave gaps out, give missing = "common" or "drop"')
  check(is.infinite(values), "it must be finite")
  check(values <= 0 & kind == "prices", "a price must be positive")
}

complete_rows <- function(values) {
  values[rowSums(is.na(values)) == 0, , drop = FALSE]
}

# Each row is named for the period that it ends.
simple_returns <- function(prices) {
  gaps <- any(apply(!is.na(prices), 2, function(quoted) any(diff(which(quoted)) > 1)))
  if (gaps) {
    caution(paste0(
      "the scenarios leave out the move across each gap in the prices, which can hide a loss; ",
      'to keep them, give missing = "common"'
    ))
  }
  prices[-1, , drop = FALSE] / prices[-nrow(prices), , drop = FALSE] - 1
}

# Unlike a history, scenarios keep their order, which is that of their probabilities, and their
# labels may repeat.
as_scenarios <- function(x) {
  labelled <- has_period_column(x) ||
    (is.data.frame(x) && identical(tolower(names(x)[1]), "scenario"))
  as_matrix(if (labelled) with_text_labels(x) else x, "`scenarios`")
}

aligned_scenarios <- function(scenarios, assets) {
  at <- locate(assets, colnames(scenarios), ncol(scenarios), "`scenarios`")
  if (is.unsorted(at)) {
    scenarios <- scenarios[, at, drop = FALSE]
  }
  with_names(scenarios, rownames(scenarios), assets)
}

# They are matched by name only if the scenarios have names too.
aligned_probabilities <- function(probabilities, scenarios) {
  if (is.null(probabilities)) {
    return(NULL)
  }
  if (is.null(scenarios)) {
    refuse("`probabilities` is given, but `scenarios` is not")
  }
  given <- names(probabilities)
  labels <- rownames(scenarios)
  if (!is.null(given) && !is.null(labels) && !identical(given, labels)) {
    labels <- check_names(labels, "`scenarios`")
    return(probabilities[locate(labels, given, NULL, "`probabilities`", noun = "scenario")])
  }
  if (length(probabilities) != nrow(scenarios)) {
    count <- counted(length(probabilities), "number")
    refuse("`probabilities` has ", count, " for ", counted(nrow(scenarios), "scenario"))
  }
  probabilities
}

# Probabilities go when their scenarios go. For new scenarios, to keep them or to drop them would be
# a guess that nobody sees.
with_probabilities_settled <- function(changes, problem) {
  is_unstated <- "scenarios" %in% names(changes) && !"probabilities" %in% names(changes)
  if (is_unstated && !is.null(problem[["probabilities"]])) {
    if (!is.null(changes[["scenarios"]])) {
      refuse(
        "the problem's `probabilities` are those of its old scenarios; give update() ",
        "`probabilities` with the new ones, or probabilities = NULL to make them equally likely"
      )
    }
    changes["probabilities"] <- list(NULL)
  }
  changes
}

send_scenarios <- function(handle, scenarios, probabilities) {
  if (is.null(scenarios)) {
    return(.Call(C_clear, handle, "scenarios"))
  }
  reworded(
    .Call(C_set_scenarios, handle, t(scenarios), probabilities),
    function(message) {
      relabel(message, "scenario", row_labels(seq_len(nrow(scenarios)), rownames(scenarios)))
    }
  )
}
