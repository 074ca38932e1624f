# Errors and warnings. Each has a class that names its cause; see ?tbf_conditions.

raise <- function(class, message) {
  stop(errorCondition(message, class = c(class, "tbf_error")))
}

refuse <- function(...) {
  raise("tbf_invalid_argument", paste0(...))
}

caution <- function(message, class = character()) {
  warning(warningCondition(message, class = c(class, "tbf_warning")))
}

# Called from C, once the library's call has returned. `status` is a name such as "TBF_INFEASIBLE".
raise_status <- function(status, message) {
  raise(tolower(status), if (nzchar(message)) message else paste("the library reported", status))
}

# Evaluates `code`, and passes the message of any error of ours through `rewrite`.
reworded <- function(code, rewrite) {
  tryCatch(code, tbf_error = function(error) {
    error$message <- rewrite(error$message)
    stop(error)
  })
}

# The library knows factors, periods, scenarios, points and risk limits by number alone, from 0.
# This replaces each number after `noun` by its entry in `labels`, and leaves quoted names alone.
relabel <- function(message, noun, labels) {
  pattern <- paste0('"[^"]*"(*SKIP)(*FAIL)|\\b', noun, " \\K[0-9]+")
  found <- gregexpr(pattern, message, perl = TRUE)
  regmatches(message, found) <- lapply(regmatches(message, found), function(index) {
    labels[as.integer(index) + 1]
  })
  message
}

name_risk_limits <- function(message, problem) {
  relabel(message, "risk limit", quoted(as.character(names(problem[["risk_limits"]]))))
}

quoted <- function(names) {
  encodeString(names, quote = '"')
}

# The first few of `items`, for a message.
listing <- function(items, most = 5) {
  shown <- paste(utils::head(items, most), collapse = ", ")
  if (length(items) > most) paste(shown, "and", length(items) - most, "more") else shown
}

counted <- function(count, noun) {
  paste0(count, " ", noun, if (count != 1) "s")
}

`%||%` <- function(value, default) {
  if (is.null(value)) default else value
}
