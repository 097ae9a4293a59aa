# R's objects as the plain values of the Rust side, and back.

utf8 <- function(text) {
  # In the C locale R knows no encoding, but files and terminals still give UTF-8.
  is_utf8 <- Encoding(text) == "unknown" & validUTF8(text) & !l10n_info()[["Latin-1"]]
  if (any(is_utf8)) Encoding(text)[is_utf8] <- "UTF-8"
  iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte")
}

# Times in years, as periods of which a year has `frequency`.
periods <- function(times, frequency) {
  count <- round(as.numeric(times) * frequency)
  year <- count %/% frequency
  part <- count %% frequency + 1
  form <- c("2" = "%d-S%d", "4" = "%d-Q%d", "12" = "%d-%02d")[as.character(frequency)]
  ifelse(is.na(count), NA, if (frequency == 1) sprintf("%d", year) else sprintf(form, year, part))
}

# Numbers, or else text as a file would hold it. A time keeps its own zone's date.
cells <- function(values) {
  if (inherits(values, c("yearmon", "yearqtr"))) {
    values <- periods(unclass(values), if (inherits(values, "yearmon")) 12 else 4)
  } else if (inherits(values, c("yearmonth", "yearquarter", "yearweek"))) {
    values <- as.Date(values)
  }
  if (inherits(values, c("Date", "POSIXt"))) {
    format(values, "%Y-%m-%d")
  } else if (is.numeric(values)) {
    as.double(values)
  } else {
    utf8(as.character(values))
  }
}

# The dates that stand beside the columns, if there are any.
row_dates <- function(y) {
  if (stats::is.ts(y)) {
    frequency <- stats::frequency(y)
    # A series without a start begins in the year 1.
    if (frequency %in% c(1, 2, 4, 12) && stats::tsp(y)[1] >= 1200) {
      periods(stats::time(y), frequency)
    }
  } else {
    dates <- if (inherits(y, "zoo")) stats::time(y) else rownames(y)
    numbers <- if (!is.object(dates)) suppressWarnings(as.numeric(dates)) else NA
    # Small whole numbers label rows, and are no years.
    is_labels <- (is.data.frame(y) && is.integer(attr(y, "row.names"))) ||
      isTRUE(any(numbers < 1200 & numbers %% 1 == 0))
    if (!is_labels && length(dates)) cells(dates)
  }
}

# A date. If the data are a `ts`, it may be a year and a period, as in `window`.
as_date <- function(value, label, y) {
  if (!is.numeric(value) || length(value) != 2) {
    return(value)
  }
  frequency <- if (stats::is.ts(y) && !is.null(row_dates(y))) stats::frequency(y) else 0
  if (!isTRUE(value[1] %% 1 == 0 && abs(value[1]) < 1e4 && value[2] %in% seq_len(frequency))) {
    pair <- if (frequency > 0) sprintf(", or a year and a period from 1 to %d", frequency) else ""
    fail("usage", sprintf("`%s` must be one date, such as 2010, \"2010-Q1\" or \"2010-01\"%s", label, pair))
  }
  periods(value[[1]] + (value[[2]] - 1) / frequency, frequency)
}

columns_of <- function(y) {
  if (is.data.frame(y)) {
    nested <- vapply(y, function(column) NCOL(column) > 1, NA)
    return(as.list(if (any(nested)) do.call(data.frame, c(y, check.names = FALSE)) else y))
  }
  values <- matrix(unclass(y), NROW(y))
  columns <- lapply(seq_len(ncol(values)), function(at) values[, at])
  stats::setNames(columns, if (is.null(colnames(y))) paste0("y", seq_along(columns)) else colnames(y))
}

as_columns <- function(y) {
  if (!(is.data.frame(y) || is.atomic(y)) || length(dim(y)) > 2) {
    fail("usage", "the data must be a data frame, a time series, a matrix or a path")
  }
  dates <- row_dates(y)
  columns <- c(if (!is.null(dates)) list(dates), lapply(columns_of(y), cells))
  if (length(columns)) names(columns) <- utf8(names(columns))
  structure(columns, indexed = !is.null(dates) && inherits(y, c("ts", "zoo")))
}

# One item of a list of tables, whose label stands in for the name that a single series lacks.
as_part <- function(y, label) {
  part <- as_table(y)
  if (nzchar(label) && is.numeric(y) && is.null(dim(y))) names(part)[length(part)] <- utf8(label)
  part
}

labels_of <- function(items) if (is.null(names(items))) character(length(items)) else names(items)

# A data frame, a time series, a matrix, paths, or a list of these.
as_table <- function(y) {
  if (is.null(y) || is.vector(y, "character")) {
    plain(unname(y))
  } else if (is.list(y) && !is.data.frame(y)) {
    unname(Map(as_part, y, labels_of(y)))
  } else {
    as_columns(y)
  }
}

scalars <- function(values) {
  if (!is.atomic(values) && !inherits(values, "POSIXlt")) {
    fail("usage", paste("an option cannot be of the class", class(values)[1]))
  }
  items <- as.list(if (is.logical(values)) as.vector(values) else cells(values))
  replace(items, is.na(items), list(NULL))
}

# An option's value, as scalars in lists.
plain <- function(value) {
  if (is.null(value) || is.raw(value)) {
    return(value)
  }
  is_list <- is.list(value) && !inherits(value, "POSIXlt")
  items <- if (is_list) lapply(value, plain) else scalars(value)
  if (!is.null(names(value))) {
    stats::setNames(items, utf8(names(value)))
  } else if (!is_list && length(items) == 1) {
    items[[1]]
  } else {
    items
  }
}

# A reply, with each of its tables as a data frame.
as_result <- function(value) {
  if (inherits(value, "bavart_columns")) {
    list2DF(unclass(value))
  } else if (is.list(value)) {
    lapply(value, as_result)
  } else {
    value
  }
}
