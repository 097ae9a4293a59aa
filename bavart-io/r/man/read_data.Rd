\name{read_data}
\alias{read_data}
\title{Data as They Are Understood}
\description{
Reads, selects and transforms data as \code{\link{bavart}} and \code{\link{backtest}} do, which take
the same arguments. A data frame is read by the rules for a file: its dates are found and sorted,
and a logical column counts only if it is named in \code{columns} or \code{exogenous}.
}
\usage{
read_data(y, columns = NULL, exogenous = NULL, from = NULL, to = NULL,
          transform = NULL, complete = NULL, seasonal = NULL, trend = NULL,
          dummy = NULL, fill = NULL, mixed = NULL, frequency = NULL,
          aggregate = NULL, layout = NULL, date_column = NULL, date_order = NULL,
          keep_dates = NULL, missing = NULL, dash_as_zero = NULL,
          keep_placeholders = NULL, decimal = NULL, sheet = NULL, member = NULL,
          lines = NULL, header_line = NULL, delimiter = NULL, encoding = NULL,
          \dots)
}
\arguments{
\item{y}{A data frame or a matrix, with any dates in a column or in its row names; a \code{ts} or
  \code{zoo} series; the path of a text file, workbook or Stata file; or a list of these, which are
  joined on their dates. \code{"@us_macro"}, \code{"@us_yields"} and \code{"@us_gdp"} are built in. A
  \code{ts} has dates if its frequency is 1, 2, 4 or 12. Without dates the rows are numbered.}
\item{columns}{The series, in Cholesky order. By default, all numeric ones.}
\item{exogenous}{Series that enter as predictors but are not modelled.}
\item{from, to}{The first date of the transformed sample, and the last: \code{1990},
  \code{"1990-Q1"}, \code{"1990-01"} or a \code{Date}. For a \code{ts}, also a year and a period, as in
  \code{c(1990, 1)}.}
\item{transform}{\code{"none"}, \code{"diff"}, \code{"log"}, \code{"logdiff"}, \code{"yoy"} or
  \code{"fred"}: for all series, by name, or both, as in \code{c("logdiff", UNRATE = "none")}.}
\item{complete}{Keep only the series that have a value on every date of the sample.}
\item{seasonal, trend}{Add a dummy for each month or quarter of the year but the first; add a linear trend.}
\item{dummy}{Regressors that are 1 at a date or over a range, as in \code{c("2001-09", "2020-03:2020-06")}.}
\item{fill}{Let the model draw the missing cells: holes, late starts and ragged ends.}
\item{mixed}{Quarterly series among monthly ones, each the \code{"mean"}, \code{"sum"} or \code{"last"} of
  its months, as in \code{c(GDP = "mean")}. It implies \code{fill}.}
\item{frequency, aggregate}{Reduce finer data to \code{"monthly"}, \code{"quarterly"} or
  \code{"annual"}, by each period's \code{"last"} value or its \code{"mean"}.}
\item{layout}{A column per series (\code{"wide"}), a row per value (\code{"long"}), or a column per
  date (\code{"across"}).}
\item{date_column}{The column of dates, by name or number, or \code{"none"} to number the rows.}
\item{date_order}{\code{"dmy"}, \code{"mdy"} or \code{"ymd"}, for dates such as 01/02/03.}
\item{keep_dates}{Take the dates as they are written, for a few rows that make no calendar.}
\item{missing}{Further marks for a missing value.}
\item{dash_as_zero}{Read a cell that holds only a dash as zero, not as missing.}
\item{keep_placeholders}{Read -999 and the like as numbers, not as missing.}
\item{decimal}{The decimal mark of numbers written as text: \code{"point"} or \code{"comma"}.}
\item{sheet, member}{The sheet of a workbook, by name or number, and the file to read in a zip archive.}
\item{lines}{A file's first and last line that hold the table and its header. Either may be \code{NA}.}
\item{header_line}{The line of a file that names the columns.}
\item{delimiter, encoding}{The character between a text file's fields, and its encoding.}
\item{\dots}{Nothing: any other argument is an error.}
}
\value{A data frame of \code{date}, as text, and then the series, oldest row first.}
\examples{
read_data("@us_macro", columns = c("INDPRO", "UNRATE"), transform = c(INDPRO = "logdiff"),
          from = "2019-10", to = 2019)
head(read_data(UKgas, transform = "yoy"))
}
