# A data frame is read as the same data in a file.
source("shared/helpers.R")

months <- seq(as.Date("2020-01-01"), by = "month", length.out = 6)
wide <- data.frame(
  rate = c(0.3, NA, 1e-30, -2.5, NaN, 4), count = c(3L, 1L, NA, 1L, 5L, 9L),
  crisis = c(TRUE, NA, FALSE, TRUE, TRUE, FALSE), remark = factor(letters[1:6])
)
tokyo <- as.POSIXct(format(months), tz = "Asia/Tokyo")
frames <- list(
  cbind(wide, when = months), cbind(tokyo, wide), cbind(months, wide)[c(4, 1, 6, 2, 3, 5), ],
  cbind(year = 2020, month = 1:6, wide), `rownames<-`(wide, format(months)), wide
)
for (frame in frames) {
  expect_as_file(frame)
  expect_as_file(frame, columns = c("crisis", "count"))
}
expect_as_file(data.frame(months[1:3], country = rep(c("DE", "FR"), each = 3), gdp = 6:1 / 4))

expect_same(
  read_data(cbind(tokyo, wide), columns = c("crisis", "count", "rate"), to = months[3]),
  data.frame(
    date = c("2020-01", "2020-02", "2020-03"), crisis = c(1, NA, 0), count = c(3, 1, NA),
    rate = c(0.3, NA, 1e-30)
  )
)
expect_condition(read_data(cbind(months, wide[-4])), "bavart_note", "left out crisis")

# Names outside ASCII, in either of R's encodings.
labels <- c("\u5931\u696d", iconv("Z\u00fcrich", "UTF-8", "latin1"))
named <- cbind(months, stats::setNames(wide[1:2], labels))
expect_same(names(read_data(named, columns = rev(labels))), c("date", "Z\u00fcrich", labels[1]))

# Time series, matrices and lists of them.
values <- c(1.5, 7, 0.25)
expect_same(
  read_data(ts(values, start = c(1999, 4), frequency = 4)),
  data.frame(date = c("1999-Q4", "2000-Q1", "2000-Q2"), y1 = values)
)
expect_same(read_data(cbind(mdeaths, fdeaths))$date[c(1, 72)], c("1974-01", "1979-12"))
expect_same(read_data(list(mdeaths = mdeaths, fdeaths = fdeaths)), read_data(cbind(mdeaths, fdeaths)))
expect_same(read_data(Nile)$date[1], "1871")
expect_same(
  read_data(UKgas, from = c(1970, 2), to = c(1971, 4))$date, read_data(window(UKgas, c(1970, 2), c(1971, 4)))$date
)
expect_same(read_data(mdeaths, from = c(1979, 11))$date, c("1979-11", "1979-12"))
expect_condition(read_data(UKgas, from = c(1970, 5)), "bavart_usage_error", "a period from 1 to 4")
expect_condition(read_data("@us_yields", to = c(2010, 1)), "bavart_usage_error", "`to` must be one date, such as")
undated <- data.frame(date = c("1", "2", "3"), y1 = values)
for (y in list(values, matrix(values), ts(values), data.frame(y1 = values[3:1])[3:1, , drop = FALSE])) {
  expect_same(quiet(read_data(y)), undated)
  expect_condition(read_data(y), "bavart_note", "no dates")
}

frame <- read_data("@us_yields")
expect_same(quiet(draws(quick_fit(y = frame[rev(seq_len(nrow(frame))), ]))), quiet(draws(quick_fit())))

expect_condition(read_data(cbind(months[c(1:3, 3:5)], wide[1])), "bavart_data_error", "2020-03")
expect_condition(read_data(data.frame(months, bad = c(1:5, Inf))), "bavart_data_error", "bad")
expect_condition(read_data(data.frame()), "bavart_data_error", "no columns")
expect_condition(read_data(mean), "bavart_usage_error", "must be a data frame")
