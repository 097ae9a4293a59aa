\name{report}
\alias{report}
\alias{plot.bavart}
\title{Plots and Reports}
\description{
\code{plot} draws the median and the bands of forecasts, responses or volatilities on the current
device. \code{report} writes one self-contained HTML page of forecasts, responses and diagnostics.
}
\usage{
\method{plot}{bavart}(x, what = "forecast", \dots, main = NULL)

report(fit, output, \dots, svg = NULL, title = NULL)
}
\arguments{
\item{x, fit}{A fit.}
\item{what}{The question to draw: \code{"forecast"} (or \code{"forecasts"}), \code{"irf"} (or
  \code{"responses"}) or \code{"volatility"}.}
\item{main}{A title above the panels.}
\item{\dots}{For \code{plot}, that question's arguments. For \code{report}, those of
  \code{\link{predict.bavart}}, \code{\link{irf}} and \code{\link{decompose}}.}
\item{output}{The page to write, or \code{NULL} for none.}
\item{svg}{A directory for every plot as an SVG file.}
\item{title}{The page's title.}
}
\details{
A legend names the bands. Outliers in the history leave the chart, so that they do not flatten the fan.
Triangles mark them, and the furthest value on each side is written beside them.
}
\value{
Invisibly: from \code{plot} the data frame that it drew, and from \code{report} a list of the
\code{html} and the \code{plots}, as text.
}
\examples{
fit <- bavart("@us_yields", model = "hybrid", columns = c("GS1", "GS10"), transform = "diff",
              from = 2012, trees = 10, chains = 2, burn = 100, draws = 100)
plot(fit, horizon = 6, levels = TRUE)
plot(fit, "irf", shock = "GS1", horizon = 6)
report(fit, tempfile(fileext = ".html"), horizon = 2, history = "last", max_draws = 20)
}
