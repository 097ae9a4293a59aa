# Conditions, interrupts, saved copies, methods, and the list of options.
source("shared/helpers.R")

warned <- expect_condition(quick_fit(), "bavart_warning", "`until_converged = TRUE`")
expect_same(warned$topic, "convergence")
fit <- quiet(quick_fit(model = "hybrid"))
forecast <- predict(fit, 2)

expect_condition(quick_fit(lags = 1.5), "bavart_usage_error", "`lags` must be a whole number")
expect_condition(quick_fit(colums = "GS1"), "bavart_usage_error", "is it `columns`?")
expect_condition(predict(fit, 2, 3), "bavart_usage_error", "without its name")
expect_condition(predict(fit, mean), "bavart_usage_error", "class function")
expect_condition(irf(forecast, "GS1"), "bavart_usage_error", "must be a fit")
expect_condition(irf(fit, "GS2"), "bavart_data_error", "no series")
expect_condition(predict(fit, n.ahead = 2), "bavart_usage_error", "write `horizon`")
expect_condition(irf(fit, impulse = "GS1"), "bavart_usage_error", "write `shock`")
expect_condition(coef(fit), "bavart_usage_error", "`draws()`")
expect_condition(residuals(fit), "bavart_usage_error", "`shocks()`")
expect_condition(fitted(fit), "bavart_usage_error", "`shocks()`")
expect_condition(quick_fit(model = "hybird"), "bavart_usage_error", "`model` cannot be \"hybird\"")
expect_condition(load_model(tempfile()), "bavart_file_error", "")

# The arguments in a note can be pasted.
lengthened <- quiet(quick_fit(model = "flat", until_converged = TRUE, max_steps = 100))
notes <- vapply(summary(lengthened)$notices, `[[`, "", "text")
stopifnot(any(grepl("`burn = [0-9]+, draws = [0-9]+, thin = [0-9]+`", notes)))

# A saved copy opens in a new process, as does a copy of that, and of a fit whose file is gone.
files <- replicate(4, tempfile())
save_model(fit, files[1])
saveRDS(list(load_model(files[1])), files[2])
saveRDS(list(fit), files[3], version = 2)
unlink(files[1])
for (file in files[2:3]) {
  in_new_process(
    sprintf("library(bavart); fit <- readRDS('%s')[[1]]", file),
    sprintf("saveRDS(list(predict(fit, 2), fit), '%s')", files[4])
  )
  expect_same(readRDS(files[4])[[1]], forecast)
  expect_same(quiet(predict(readRDS(files[4])[[2]], 2)), forecast)
  unlink(files[4])
}

# An interrupt stops a fit of some days, saves it, and leaves R in working order.
printed <- in_new_process(
  "library(bavart)",
  "stop_soon <- sprintf('(sleep 2; kill -INT %d)', Sys.getpid())",
  "system(stop_soon, wait = FALSE)",
  sprintf("long <- list('@us_yields', burn = 1e8, trees = 5, output = '%s', progress = TRUE)", files[1]),
  "tryCatch(do.call(bavart, long), interrupt = function(signal) cat('stopped\\n'))",
  "cat(nrow(read_data(Nile)), '\\n')"
)
expect_same(utils::tail(printed, 2), c("stopped", "100 "))
stopifnot(any(grepl("Fitting", printed)), any(grepl("`resume(\"", printed, fixed = TRUE)))
expect_condition(load_model(files[1]), "bavart_file_error", "unfinished")

stopifnot(any(grepl("2012-01 to 2019-12, 96 rows", capture.output(fit))))
expect_same(summary(fit)[c("converged", "diagnostics")], list(converged = FALSE, diagnostics = diagnose(fit)))
expect_same(decompose(co2, "multiplicative"), stats::decompose(co2, "multiplicative"))

if (requireNamespace("posterior", quietly = TRUE)) {
  array <- posterior::as_draws_array(fit)
  expect_same(as.vector(array[, 2, "next_mean[GS10]"]), draws(fit)[21:40, "next_mean[GS10]"])
}

# Every option of the library is an argument: of the function, or of those that its dots stand for.
takers <- list(
  read = "read_data", fit = c("bavart", "read_data"), load = "load_model", save = "save_model",
  forecast = "predict.bavart", trees = "export_trees", sample = "sample_data",
  backtest = c("backtest", "bavart", "read_data"),
  report = c("report", "predict.bavart", "irf", "decompose")
)
arguments <- function(name) names(formals(get(name, asNamespace("bavart"), inherits = FALSE)))
library_options <- bavart:::run("options", list())
stopifnot(length(library_options) >= 20)
for (name in names(library_options)) {
  functions <- if (name %in% names(takers)) takers[[name]] else name
  stopifnot(functions[1] %in% c(getNamespaceExports("bavart"), "predict.bavart"))
  wanted <- c(unlist(library_options[[name]]), "progress")
  offered <- c(unlist(lapply(functions, arguments)), "data", "threads", "kernel", "progress")
  expect_same(setdiff(wanted, offered), character())
  expect_same(setdiff(arguments(functions[1])[-1], c(wanted, "...")), character())
}
