# A table of prices or returns, as a matrix that runs from the oldest period to the newest.

# Returns `values`, with a name for each asset, the `periods` of its rows as text if they have any,
# and `labels`, which name its rows in messages.
# `ordered` says whether the result depends on the order of the rows, and `field` which column
# of a download to take.
as_history <- function(x, ordered, field) {
  periods <- NULL
  if (inherits(x, "zoo")) {
    # These keep their own rows in order of time.
    loadNamespace(if (inherits(x, "xts")) "xts" else "zoo")
    periods <- stats::time(x)
    ordered <- FALSE
  } else if (has_period_column(x)) {
    periods <- x[[1]]
    x <- with_text_labels(x)
  }
  if (is.null(dim(x)) && is_numbers(x)) {
    x <- matrix(x, dimnames = list(names(x), NULL))
  }
  values <- without_quote_fields(as_matrix(x, "`x`"), field)
  periods <- periods %||% rownames(values)
  rows <- period_order(periods, nrow(values), ordered)
  assets <- names_or_positions(colnames(values), ncol(values), "`x`")
  periods <- if (!is.null(periods)) as.character(periods)[rows]
  list(
    values = with_names(values[rows, , drop = FALSE], NULL, assets),
    periods = periods,
    labels = row_labels(rows, periods)
  )
}

row_labels <- function(positions, names) {
  if (is.null(names)) positions else paste0(positions, " (", names, ")")
}

# As text, a data frame's first column is not taken for an asset.
with_text_labels <- function(x) {
  x <- as.data.frame(x)
  x[[1]] <- as.character(x[[1]])
  x
}

has_period_column <- function(x) {
  is.data.frame(x) && length(x) > 0 && is_period_column(x[[1]], names(x)[1])
}

is_period_column <- function(column, name) {
  is_text(column) ||
    inherits(column, c("Date", "POSIXt", "yearmon", "yearqtr")) ||
    identical(tolower(name), "date") ||
    (is.numeric(column) && counts_periods(column, name))
}

# Dates such as 202403 or 20240328, or a counter under a name that says so. read.csv() and readr
# call a column with no heading "X" and "...1".
counts_periods <- function(numbers, name) {
  compact_date <- "^(1[89]|20)[0-9]{2}(0[1-9]|1[0-2])([0-3][0-9])?$"
  counter <- tolower(name) %in% c("year", "month", "week", "day", "period", "time", "x", "...1")
  all(grepl(compact_date, numbers)) || (counter && isTRUE(all(abs(diff(numbers)) == 1)))
}

# Numbers that sort as the periods do, or NULL for text in any form but year first.
period_times <- function(periods) {
  if (!is_text(periods)) {
    return(as.double(periods))
  }
  text <- trimws(as.character(periods))
  year_first <- "^[0-9]{4}(([-/.]?)[0-9]{2}(\\2[0-9]{2}([ T][0-9]{2}(:[0-9]{2}){1,2})?)?)?$"
  given <- !is.na(text) & nzchar(text)
  digits <- gsub("[^0-9]", "", text)
  same_form <- length(unique(nchar(digits[given]))) <= 1
  if (same_form && all(grepl(year_first, text[given], perl = TRUE))) as.double(digits)
}

period_order <- function(periods, count, ordered) {
  if (is.null(periods)) {
    return(seq_len(count))
  }
  times <- period_times(periods)
  if (anyNA(times)) {
    refuse("the date in row ", which(is.na(times))[1], " of `x` is NA")
  }
  if (is.null(times)) {
    if (ordered) {
      caution(paste0(
        "row labels such as ",
        quoted(as.character(periods[1])),
        " are not read as dates, so the ",
        "first row is taken as the oldest; convert them with as.Date()"
      ))
    }
    return(seq_len(count))
  }
  again <- anyDuplicated(times)
  if (again > 0) {
    refuse(
      "rows ",
      match(times[again], times),
      " and ",
      again,
      " of `x` have the same date, ",
      as.character(periods[again])
    )
  }
  order(times)
}
