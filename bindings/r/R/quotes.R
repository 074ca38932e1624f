# Downloads have several columns for each asset, such as ALDR.Close and ALDR.Volume. One counts.

# How each quote field is spelt, in lower case. The first three are prices to take, the best first.
quote_fields <- c(
  adjusted = "adjusted|adj(usted)?[._ ]*(close|price)|close[._ ]*adj(usted)?",
  close = "close|close[._ /]*last|px[._ ]*last",
  price = "price|last",
  open = "open",
  high = "high",
  low = "low",
  volume = "volume|px[._ ]*volume",
  other = "adj(usted)?[._ ]*(open|high|low|volume)|dividends|stock[._ ]*splits|capital[._ ]*gains"
)

# The asset and the field in each heading. `form` is a pattern with a place for the field, and a
# group called `asset`. A heading with no field has NA.
split_headings <- function(headings, form) {
  asset <- headings
  field <- rep(NA_character_, length(headings))
  # "Adj Close" and "Adj Open" are tried before "Close" and "Open".
  for (name in union(c("adjusted", "other"), names(quote_fields))) {
    found <- regexpr(sprintf(form, quote_fields[[name]]), headings, ignore.case = TRUE, perl = TRUE)
    new <- found > 0 & is.na(field)
    start <- attr(found, "capture.start")[, "asset"]
    end <- start + attr(found, "capture.length")[, "asset"] - 1
    asset[new] <- substring(headings, start, end)[new]
    field[new] <- name
  }
  data.frame(asset, field)
}

# Each column's asset and field, or NULL if every column is an asset. LOW and OPEN are tickers too,
# so only a volume, or a price beside another field, shows a table of quotes.
find_quotes <- function(headings) {
  forms <- c("^(?:(?<asset>.+?)[._ ]+)??(?:%s)$", "^(?:%s)(?:[._ ]+(?<asset>.+))?$")
  splits <- lapply(forms, split_headings, headings = headings)
  telling <- function(split) sum(split$field %in% c("adjusted", "close", "price", "volume"))
  quotes <- splits[[which.max(vapply(splits, telling, 0))]]
  several <- quotes$asset %in% quotes$asset[duplicated(quotes$asset)]
  is_price <- quotes$field %in% c("adjusted", "close", "price")
  is_volume <- quotes$field %in% "volume" & !tolower(quotes$asset) %in% c("high", "low")
  if (!any(is_volume | (is_price & several))) {
    return(NULL)
  }
  plain <- !quotes$asset %in% quotes$asset[is_price | (is_volume & nzchar(quotes$asset))] &
    !is_volume
  quotes$asset[plain] <- headings[plain]
  quotes$field[plain] <- NA
  quotes
}

# The columns of `values` that are assets: for each, `field`, or else its adjusted close or close.
without_quote_fields <- function(values, field) {
  if (!is.null(field)) {
    field <- as_choice(field, c("adjusted", "close", "open", "high", "low", "none"), "`field`")
  }
  quotes <- if (!is.null(colnames(values)) && !identical(field, "none")) {
    find_quotes(colnames(values))
  }
  if (is.null(quotes)) {
    if (!is.null(field) && field != "none") {
      refuse("`field` is given, but `x` has one column for each asset")
    }
    return(values)
  }
  rank <- match(quotes$field, c(field %||% c("adjusted", "close", "price"), NA))
  # A column headed Volume alone, among assets, belongs to none of them.
  stray <- !nzchar(quotes$asset) & all(quotes$field[!nzchar(quotes$asset)] %in% "volume")
  assets <- unique(quotes$asset[!stray | all(stray)])
  columns <- vapply(assets, best_column, 0L, quotes$asset, rank, colnames(values), field)
  message("Of the quote fields in `x`, these are taken: ", listing(colnames(values)[columns]))
  with_names(values[, columns, drop = FALSE], rownames(values), ifelse(nzchar(assets), assets, "1"))
}

best_column <- function(asset, owners, rank, headings, field) {
  own <- which(owners == asset)
  if (all(is.na(rank[own]))) {
    wanted <- field %||% "close"
    refuse("`x` has no ", wanted, " beside ", listing(quoted(headings[own])), "; see `field`")
  }
  best <- own[rank[own] %in% min(rank[own], na.rm = TRUE)]
  if (length(best) > 1) {
    refuse("`x` has several columns for one asset: ", listing(quoted(headings[best])))
  }
  best
}
