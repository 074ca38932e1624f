# Turns what users have (vectors, matrices and data frames) into plain doubles with names.
# `what` is the argument, as a message should call it.

is_text <- function(x) {
  is.character(x) || is.factor(x)
}

# A bare NA is logical, and should be reported as NA rather than as the wrong type.
is_numbers <- function(x) {
  (is.numeric(x) && !inherits(x, "integer64")) || (is.logical(x) && all(is.na(x)))
}

type_of <- function(x) {
  if (is.array(x) && !is.object(x)) typeof(x) else class(x)[1]
}

as_numbers <- function(x, what) {
  if (!is_numbers(x)) {
    refuse(what, " must be numeric, not ", type_of(x))
  }
  if (anyNA(x)) {
    first <- which(is.na(x))[1]
    refuse(what, " is ", x[first], if (length(x) > 1) paste(" at position", first))
  }
  as.double(x)
}

as_number <- function(x, what) {
  x <- as_numbers(x, what)
  if (length(x) != 1) {
    refuse(what, " must be one number, not ", length(x))
  }
  x
}

as_count <- function(x, what) {
  x <- as_number(x, what)
  if (x < 0 || x != round(x)) {
    refuse(what, " is ", x, "; it must be a whole number, 0 or more")
  }
  x
}

as_flag <- function(x, what) {
  if (!isTRUE(x) && !isFALSE(x)) {
    refuse(what, " must be TRUE or FALSE")
  }
  isTRUE(x)
}

as_choice <- function(x, choices, what) {
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    refuse(what, " must be one of ", listing(quoted(choices), Inf))
  }
  x
}

# A data frame's names for its rows are a first column of text, or else its own row names.
frame_as_matrix <- function(x, what) {
  columns <- as.list(x)
  rows <- if (is.character(attr(x, "row.names"))) row.names(x)
  if (length(columns) > 0 && is_text(columns[[1]])) {
    rows <- as.character(columns[[1]])
    columns <- columns[-1]
  }
  for (i in seq_along(columns)) {
    if (!is_numbers(columns[[i]]) || length(columns[[i]]) != nrow(x)) {
      refuse(
        "column ",
        quoted(names(columns)[i]),
        " of ",
        what,
        " must be numeric, not ",
        type_of(columns[[i]]),
        first_text(columns[[i]])
      )
    }
  }
  values <- as.double(unlist(columns, use.names = FALSE))
  matrix(values, nrow(x), length(columns), dimnames = list(rows, names(columns)))
}

# Points at the cell that made a column text.
first_text <- function(column) {
  if (is_text(column)) {
    column <- as.character(column)
    row <- which(!is.na(column) & is.na(suppressWarnings(as.numeric(column))))[1]
    if (!is.na(row)) paste0(": row ", row, " is ", quoted(column[row]))
  }
}

as_matrix <- function(x, what) {
  if (is.data.frame(x)) {
    return(frame_as_matrix(x, what))
  }
  if (length(dim(x)) != 2) {
    refuse(what, " must be a matrix or a data frame, not ", class(x)[1])
  }
  if (isS4(x)) {
    x <- as.matrix(x)
  }
  if (!is_numbers(x)) {
    refuse(what, " must be numeric, not ", type_of(x))
  }
  if (is.double(x) && !is.object(x)) x else array(as.double(x), dim(x), dimnames(x))
}

# One row or one column of a matrix or data frame serves as a vector.
as_vector <- function(x, what) {
  if (length(dim(x)) < 2) {
    if (!is_numbers(x)) {
      refuse(what, " must be numeric, not ", type_of(x))
    }
    return(stats::setNames(as.double(x), names(x)))
  }
  x <- as_matrix(x, what)
  if (ncol(x) == 1 && (nrow(x) != 1 || !is.null(rownames(x)))) {
    stats::setNames(x[, 1], rownames(x))
  } else if (nrow(x) == 1) {
    stats::setNames(x[1, ], colnames(x))
  } else {
    refuse(what, " must have one row or one column of numbers, not ", nrow(x), " x ", ncol(x))
  }
}

# A square matrix with the same names, in the same order, on both sides, or with none.
as_square <- function(x, what) {
  x <- as_matrix(x, what)
  if (nrow(x) != ncol(x)) {
    refuse(what, " must be square, not ", nrow(x), " x ", ncol(x))
  }
  rows <- check_names(rownames(x) %||% colnames(x), what)
  columns <- check_names(colnames(x) %||% rownames(x), what)
  if (!setequal(rows, columns)) {
    refuse(
      what,
      " has a row but no column for ",
      listing(quoted(setdiff(rows, columns))),
      if (setequal(make.names(rows), columns)) "; read the file with check.names = FALSE"
    )
  }
  if (!identical(rows, columns)) {
    x <- x[, match(rows, columns), drop = FALSE]
  }
  with_names(x, rows, rows)
}

# Spares a large matrix the copy when it has these names already.
with_names <- function(x, rows, columns) {
  if (!identical(dimnames(x), list(rows, columns))) {
    dimnames(x) <- list(rows, columns)
  }
  x
}

# Refuses NA in a vector or matrix that has all its names.
check_no_na <- function(x, what) {
  if (anyNA(x)) {
    missing <- which(is.na(x))
    places <- if (is.matrix(x)) {
      cell <- arrayInd(missing[1], dim(x))
      paste0(
        "in row ",
        quoted(rownames(x)[cell[1]]),
        ", column ",
        quoted(colnames(x)[cell[2]]),
        if (length(missing) > 1) paste(" and", counted(length(missing) - 1, "more cell"))
      )
    } else {
      paste("for", listing(quoted(names(x)[missing])))
    }
    refuse(what, " is ", x[missing[1]], " ", places)
  }
  x
}
