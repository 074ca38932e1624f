# Credits the crates that the tarball carries, in DESCRIPTION and inst/COPYRIGHTS, as CRAN asks:
#   Rscript credits.R CARGO_METADATA.json PACKAGE_FOLDER

if (!requireNamespace("jsonlite", quietly = TRUE)) {
  stop("making the tarball needs the R package jsonlite", call. = FALSE)
}

# Cargo no longer requires a crate to name its authors.
authors_of <- function(crate) {
  named <- trimws(sub("<.*>", "", unlist(crate$authors)))
  if (length(named) > 0) named else paste("The", crate$name, "developers")
}

notices_of <- function(crate) {
  folder <- dirname(crate$manifest_path)
  files <- list.files(folder, "^(licen[cs]e|copying)", ignore.case = TRUE, full.names = TRUE)
  if (is.null(crate$license) || length(files) == 0) {
    stop("the crate ", crate$name, " lacks a licence or its text", call. = FALSE)
  }
  lines <- trimws(unlist(lapply(files, readLines, encoding = "UTF-8", warn = FALSE)))
  notices <- grep("^Copyright (\\([cC]\\)|\u00a9|[0-9])", lines, value = TRUE)
  unique(sub(" or$", "", notices))
}

entry_of <- function(crate) {
  details <- c(
    paste("Authors:", toString(authors_of(crate))),
    paste("Licence:", crate$license),
    sprintf("Source: %s", crate$repository),
    notices_of(crate)
  )
  c("", paste(crate$name, crate$version), paste0("  ", details))
}

write_copyrights <- function(crates, file) {
  heading <- "The source package has these Rust crates and their licences in tools/rust.tar.gz."
  writeLines(c(heading, unlist(lapply(crates, entry_of))), file, useBytes = TRUE)
}

add_to_description <- function(crates, file) {
  authors <- unique(unlist(lapply(crates, authors_of)))
  people <- sprintf('person("%s", role = c("ctb", "cph"))', gsub('(["\\\\])', "\\\\\\1", authors))
  fields <- read.dcf(file, all = TRUE, keep.white = c("Authors@R", "Description"))
  everyone <- paste(c(fields[["Authors@R"]], people), collapse = ",\n    ")
  fields[["Authors@R"]] <- paste0("c(", everyone, ")")
  fields$Copyright <- "The Tabufolio authors; for the bundled Rust crates, see inst/COPYRIGHTS"
  write.dcf(fields, file, useBytes = TRUE, keep.white = names(fields))
}

arguments <- commandArgs(trailingOnly = TRUE)
# Our own crates have no source, since they come by path.
crates <- Filter(function(crate) !is.null(crate$source), jsonlite::read_json(arguments[1])$packages)
write_copyrights(crates, file.path(arguments[2], "inst", "COPYRIGHTS"))
add_to_description(crates, file.path(arguments[2], "DESCRIPTION"))
