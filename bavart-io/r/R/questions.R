# The questions that a fit answers. NULL stands for the library's default.

predict.bavart <- function(object, horizon = NULL, ..., levels = NULL, future = NULL,
                           paths = NULL, given = NULL, scenario = NULL, driven_by = NULL,
                           as_modelled = NULL, reweight = NULL, particles = NULL, restrict = NULL,
                           narrative = NULL, rotations = NULL, instrument = NULL,
                           instrument_file = NULL, instrument_from = NULL) {
  ask(object, "forecast", passed())
}

nowcast <- function(fit, ..., levels = NULL, monthly = NULL, quarters = NULL, future = NULL) {
  ask(fit, "nowcast", passed())
}

irf <- function(fit, shock, horizon = NULL, ..., levels = NULL, size = NULL, units = NULL,
                against = NULL, hold = NULL, method = NULL, history = NULL, simulations = NULL,
                max_draws = NULL, restrict = NULL, narrative = NULL, rotations = NULL,
                instrument = NULL, instrument_file = NULL, instrument_from = NULL) {
  ask(fit, "irf", passed())
}

fevd <- function(fit, horizon = NULL, ..., shock = NULL, levels = NULL, method = NULL,
                 history = NULL, simulations = NULL, max_draws = NULL, restrict = NULL,
                 narrative = NULL, rotations = NULL, instrument = NULL, instrument_file = NULL,
                 instrument_from = NULL) {
  ask(fit, "fevd", passed())
}

shocks <- function(fit, shock = NULL, ..., max_draws = NULL, restrict = NULL, narrative = NULL,
                   rotations = NULL, instrument = NULL, instrument_file = NULL,
                   instrument_from = NULL) {
  ask(fit, "shocks", passed())
}

decompose <- function(x, shock = NULL, ..., start = NULL, max_draws = NULL, restrict = NULL,
                      narrative = NULL, rotations = NULL, instrument = NULL,
                      instrument_file = NULL, instrument_from = NULL) {
  if (inherits(x, "bavart")) {
    ask(x, "decompose", passed())
  } else if (is.null(shock)) {
    # This name masks a function of stats, whose callers should not notice.
    stats::decompose(x, ...)
  } else {
    stats::decompose(x, shock, ...)
  }
}

importance <- function(fit, ...) ask(fit, "importance", passed())

volatility <- function(fit, ...) ask(fit, "volatility", passed())

nonlinearity <- function(fit, ...) ask(fit, "nonlinearity", passed())

diagnose <- function(fit, acceptance = NULL, ...) ask(fit, "diagnose", passed())

draws <- function(fit, ...) ask(fit, "draws", passed())

posterior_draws <- function(x, ...) posterior::as_draws_df(draws(x))

# Without these methods, the generics would look for a list's element and give NULL.
coef.bavart <- function(object, ...) {
  fail("usage", "a fit has no table of coefficients: see `draws()` for the posterior, and `irf()` for the effects")
}

residuals.bavart <- function(object, ...) {
  fail("usage", "a fit keeps no residuals: `shocks()` gives the identified shocks over time")
}

fitted.bavart <- function(object, ...) {
  fail("usage", "a fit keeps no fitted values: see `shocks()`, `decompose()` and, for the next mean, `draws()`")
}

export_trees <- function(fit, count = NULL, ...) ask(fit, "trees", passed())

sample_data <- function(fit, levels = NULL, ...) ask(fit, "sample", passed())

report <- function(fit, output, ..., svg = NULL, title = NULL) {
  invisible(ask(fit, "report", passed()))
}
