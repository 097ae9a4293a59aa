library(bavart)

# The tests' chains are far too short to converge.
quiet <- function(code) suppressMessages(suppressWarnings(code, classes = "bavart_warning"))

yields <- list(columns = c("GS1", "GS10"), transform = "diff", from = 2012, to = 2019)
quick <- list(trees = 5, chains = 2, burn = 10, draws = 20)

quick_fit <- function(..., y = "@us_yields") {
  do.call(bavart, c(list(y), utils::modifyList(c(yields, quick), list(...))))
}

expect_same <- function(found, expected) {
  if (!identical(found, expected)) {
    str(list(found = found, expected = expected))
    stop("not the same: ", deparse1(substitute(found)))
  }
}

expect_condition <- function(code, class, text) {
  found <- tryCatch(code, condition = identity)
  if (!inherits(found, class) || !grepl(text, conditionMessage(found), fixed = TRUE)) {
    print(found)
    stop("no ", class, " that says: ", text)
  }
  invisible(found)
}

expect_as_file <- function(frame, ...) {
  path <- tempfile(fileext = ".csv")
  write.csv(frame, path, fileEncoding = "UTF-8")
  expect_same(quiet(read_data(frame, ...)), quiet(read_data(path, ...)))
}

# The pieces of text that `code` draws.
drawn <- function(code) {
  picture <- tempfile(fileext = ".pdf")
  pdf(picture, compress = FALSE, useKerning = FALSE)
  before <- par("mfrow", "mar", "oma")
  quiet(code)
  expect_same(par("mfrow", "mar", "oma"), before)
  dev.off()
  lines <- grep(") Tj$", readLines(picture), value = TRUE, useBytes = TRUE)
  sub("^.*? Tm [(](.*)[)] Tj$", "\\1", lines)
}

# Runs code in a new process, and gives what it printed.
in_new_process <- function(...) {
  script <- tempfile(fileext = ".R")
  writeLines(c(...), script)
  rscript <- file.path(R.home("bin"), "Rscript")
  system2(rscript, shQuote(script), stdout = TRUE, stderr = TRUE, env = "R_TESTS=", timeout = 120)
}

options(warn = 2)
