# What the plots show.
source("shared/helpers.R")

fit <- quiet(quick_fit(model = "hybrid"))
texts <- drawn(expect_same(plot(fit, horizon = 2, main = "Yields"), predict(fit, 2)))
expect_same(texts[texts %in% c("Yields", "Median", "16-84%", "5-95%")], c("Yields", "Median", "16-84%", "5-95%"))
stopifnot("16-84%" %in% drawn(expect_same(plot(fit, "volatility"), volatility(fit))))
texts <- drawn(plot(fit, "irf", shock = "GS1", horizon = 2))
stopifnot("GS10 after GS1" %in% texts)
expect_same(drawn(plot(fit, "responses", shock = "GS1", horizon = 2)), texts)
expect_condition(plot(fit, "fevd"), "bavart_usage_error", "\"irf\" or \"volatility\"")

# Outliers are written as numbers, and the axis stays with the fan.
y <- ts(sin((1:120)^2), start = 2000, frequency = 12)
y[c(100, 101, 104)] <- c(-77, -40, 55)
spiked <- quiet(do.call(bavart, c(list(y, model = "minnesota", lags = 1), quick)))
numbers <- suppressWarnings(as.numeric(drawn(plot(spiked, horizon = 2))))
expect_same(numbers[which(abs(numbers) > 30)], c(-77, 55))
expect_same(bavart:::heights(c(-1, 1), c(-3.1, -3, 0, 0, NA, 0, 0, 2, 9)), c(-3, 2))
