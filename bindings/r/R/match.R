# Matches input to the assets: by name where it has names, and otherwise by position.

max_name_bytes <- 1024
max_assets <- 1e6
max_dense_assets <- 20000

# Returns the names as plain strings, or NULL if there are none.
check_names <- function(names, what) {
  if (is.null(names)) {
    return(NULL)
  }
  names <- as.character(names)
  check <- function(bad, fault) {
    if (any(bad)) refuse("name ", which(bad)[1], " of ", what, " is ", fault)
  }
  check(is.na(names), "NA")
  check(!nzchar(names), "empty")
  check(!validEnc(names) | Encoding(names) == "bytes", "not valid text in its encoding")
  check(nchar(enc2utf8(names), "bytes") > max_name_bytes, "longer than 1024 bytes")
  if (anyDuplicated(names)) {
    refuse(what, " names ", listing(quoted(unique(names[duplicated(names)]))), " more than once")
  }
  names
}

# Things that come without names are named by their position.
names_or_positions <- function(names, count, what) {
  check_names(names, what) %||% as.character(seq_len(count))
}

check_known <- function(names, known, what, noun = "asset") {
  unknown <- setdiff(check_names(names, what), known)
  if (length(unknown) > 0) {
    noun <- if (length(unknown) == 1) paste("an unknown", noun) else paste0("unknown ", noun, "s")
    refuse(what, " names ", noun, ": ", listing(quoted(unknown)))
  }
}

# Where each of `known` is among `count` entries, which may have `names`. An entry that is absent is
# NA if `partial`, and otherwise an error.
locate <- function(known, names, count, what, partial = FALSE, noun = "asset") {
  if (is.null(names)) {
    if (count != length(known)) {
      refuse(what, " is for ", counted(count, noun), ", not ", length(known), ", and has no names")
    }
    return(seq_len(count))
  }
  check_known(names, known, what, noun)
  at <- match(known, names)
  if (!partial && anyNA(at)) {
    refuse(what, " has no value for ", listing(quoted(known[is.na(at)])))
  }
  at
}

# One number for each asset. Those that a named `x` leaves out get `default`, if there is one.
per_asset <- function(x, assets, what, default = NULL) {
  x <- as_vector(x, what)
  at <- locate(assets, names(x), length(x), what, partial = !is.null(default))
  x <- stats::setNames(x[at], assets)
  if (anyNA(at)) {
    x[is.na(at)] <- default
  }
  check_no_na(x, what)
}

# Like per_asset(), but a single number with no name stands for every asset, and is kept single.
one_or_per_asset <- function(x, assets, what, default) {
  if (length(x) == 1 && is.null(dim(x)) && is.null(names(x))) {
    as_number(x, what)
  } else {
    per_asset(x, assets, what, default)
  }
}

# A square matrix with its rows and columns in the order of `known`.
aligned_square <- function(x, known, what, noun = "asset") {
  at <- locate(known, rownames(x), nrow(x), what, noun = noun)
  if (is.unsorted(at)) {
    x <- x[at, at, drop = FALSE]
  }
  check_no_na(with_names(x, known, known), what)
}

# The positions of assets that are given by name, by position from 1, or by a logical vector.
select_assets <- function(x, assets, what) {
  if (is.logical(x) && is.null(dim(x))) {
    return(unname(which(per_asset(x + 0, assets, what, default = 0) == 1)))
  }
  if (is_text(x)) {
    check_known(as.character(x), assets, what)
    return(match(as.character(x), assets))
  }
  if (!is.numeric(x)) {
    refuse(what, " must be names, positions or a logical vector, not ", type_of(x))
  }
  x <- as_numbers(x, what)
  outside <- x[!x %in% seq_along(assets)]
  if (length(outside) > 0) {
    refuse(what, " has position ", outside[1], "; positions run from 1 to ", length(assets))
  }
  check_names(assets[x], what)
  as.integer(x)
}

new_handle <- function(assets) {
  if (length(assets) < 1 || length(assets) > max_assets) {
    refuse("there must be 1 to 1,000,000 assets, not ", length(assets))
  }
  .Call(C_problem_new, assets)
}
