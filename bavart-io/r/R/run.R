# One call to the library, with its progress, conditions and interrupts.

tables <- c("data", "future", "scenario", "instrument_file")
single_dates <- c("from", "to", "first", "start", "instrument_from")
# What stats and vars call some of the arguments.
foreign_names <- c(n.ahead = "horizon", impulse = "shock", p = "lags")

fail <- function(kind, text) {
  stop(errorCondition(text, class = c(paste0("bavart_", kind, "_error"), "bavart_error")))
}

notify <- function(event) {
  if (event$event == "warning") {
    warning(warningCondition(event$text, topic = event$topic, class = "bavart_warning"))
  } else {
    note <- list(message = paste0(event$text, "\n"), call = NULL, topic = event$topic)
    message(structure(note, class = c("bavart_note", "message", "condition")))
  }
}

# A function that replaces the line of progress with its text.
progress_line <- function(wanted) {
  if (is.null(wanted)) wanted <- interactive()
  shown <- ""
  function(text) {
    if (isTRUE(wanted) && text != shown) {
      cat("\r", formatC(text, width = -nchar(shown)), if (text == "") "\r", sep = "", file = stderr())
      shown <<- text
    }
  }
}

is_last <- function(event) event$event %in% c("done", "error")

# Waits until the work has stopped, since a fit to a file first saves what it has.
stop_job <- function(job) {
  repeat {
    event <- .Call(c_wait_for_job, job, TRUE)
    if (is_last(event)) break
  }
  if (identical(event$kind, "cancelled") && event$text != "interrupted") message(event$text)
}

await <- function(job, progress, quietly) {
  show <- progress_line(progress)
  event <- list(event = "progress")
  on.exit({
    show("")
    if (!is_last(event)) stop_job(job)
  })
  while (!is_last(event)) {
    event <- .Call(c_wait_for_job, job, FALSE)
    show(if (event$event == "progress") event$text else "")
    if (event$event %in% c("note", "warning") && !quietly) notify(event)
  }
  if (event$event == "error") fail(event$kind, event$text)
  event$value
}

run <- function(name, options, handle = NULL, quietly = FALSE) {
  labels <- labels_of(options)
  convert <- function(label, value) {
    if (label %in% single_dates) value <- as_date(value, label, options[["data"]])
    if (label %in% tables) as_table(value) else plain(value)
  }
  kept <- labels != "progress"
  arguments <- stats::setNames(Map(convert, labels[kept], options[kept]), utf8(labels[kept]))
  as_result(await(.Call(c_start_job, name, handle, arguments), options[["progress"]], quietly))
}

# The caller's arguments but its first, by name.
passed <- function() {
  caller <- parent.frame()
  labels <- setdiff(names(formals(sys.function(sys.parent())))[-1], "...")
  dots <- eval(quote(list(...)), caller)
  meant <- foreign_names[names(foreign_names) %in% names(dots) & foreign_names %in% labels]
  if (length(meant)) fail("usage", sprintf("there is no option `%s` here: write `%s`", names(meant)[1], meant[1]))
  c(sapply(labels, get, envir = caller, simplify = FALSE), dots)
}

# A fit holds the address of its model, and bytes that stand in for it in a saved copy.
new_fit <- function(handle) {
  structure(list(state = hold(new.env(parent = emptyenv()), handle)), class = "bavart")
}

hold <- function(state, handle) {
  state$handle <- handle
  state$bytes <- .Call(c_lazy_bytes, function() run("to_bytes", list(progress = FALSE), handle))
  state
}

ask <- function(fit, question, options, quietly = FALSE) {
  if (!inherits(fit, "bavart")) {
    fail("usage", "the first argument must be a fit, as bavart() and load_model() give it")
  }
  state <- fit$state
  if (!.Call(c_is_live, state$handle)) {
    hold(state, run("from_bytes", list(bytes = state$bytes), quietly = quietly))
  }
  run(question, options, state$handle, quietly)
}
