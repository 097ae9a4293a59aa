# Fan charts on R's own devices.

ink <- "#17456e"
shade <- function(layers) grDevices::adjustcolor(ink, 1 - 0.8^layers)

# The columns at the edges of each band that `rows` has, from the widest.
bands_of <- function(rows) {
  bands <- list("5-95%" = c("q05", "q95"), "16-84%" = c("q16", "q84"))
  Filter(function(ends) all(ends %in% names(rows)), bands)
}

# The vertical range, by the report's rule. The core is the fan and the middle half of the past; an
# outlier lies further from the core than the core is tall, and is left out.
heights <- function(edges, past) {
  past <- sort(past[is.finite(past)])
  quarter <- length(past) %/% 4
  core <- range(edges, past[quarter + seq_len(length(past) - 2 * quarter)], finite = TRUE)
  range(core, past[past >= core[1] - diff(core) & past <= core[2] + diff(core)])
}

# A triangle at the edge for each value beyond it. The furthest on each side has its value written.
mark_outliers <- function(past) {
  edges <- graphics::par("usr")[3:4]
  inset <- graphics::strheight("0", cex = 0.8)
  for (side in 1:2) {
    outward <- c(-1, 1)[side]
    beyond <- which(outward * (past - edges[side]) > 0)
    if (!length(beyond)) next
    level <- edges[side] - outward * inset
    graphics::points(beyond, rep(level, length(beyond)), pch = c(25, 24)[side], bg = "black", cex = 0.8)
    furthest <- format(past[beyond][which.max(outward * past[beyond])], digits = 3)
    width <- graphics::strwidth(furthest)
    gap <- graphics::strwidth("0")
    left <- if (min(beyond) - gap - width > 1) min(beyond) - gap - width else max(beyond) + gap
    graphics::rect(left, level - 0.7 * inset, left + width, level + 0.7 * inset, col = "white", border = NA)
    graphics::text(left + width / 2, level, furthest, cex = 0.8)
  }
}

# The median and the bands in `rows`, after the values in `past`. There is a label for each.
fan <- function(rows, labels, title, past = numeric()) {
  at <- length(past) + seq_len(nrow(rows))
  bands <- bands_of(rows)
  limits <- heights(unlist(rows[unlist(bands)]), past)
  plot(c(1, max(at)), limits, type = "n", xaxt = "n", xlab = "", ylab = "", main = title, las = 1)
  ticks <- unique(round(seq(1, max(at), by = max(1, diff(pretty(c(0, max(at))))[1]))))
  graphics::axis(1, ticks, labels[ticks])
  graphics::abline(h = 0, col = "grey70")
  for (ends in bands) {
    edge <- c(rows[[ends[1]]], rev(rows[[ends[2]]]))
    graphics::polygon(c(at, rev(at)), edge, col = shade(1), border = shade(1))
  }
  graphics::lines(which(!is.na(past)), past[!is.na(past)])
  graphics::lines(at, rows$q50, type = if (length(at) == 1) "p" else "l", col = ink, lwd = 2)
  mark_outliers(past)
}

# The page's title above its panels, and the legend below them.
caption <- function(main, bands) {
  if (!is.null(main)) graphics::title(main, outer = TRUE, cex.main = 1.2 / graphics::par("cex"))
  layers <- rev(seq_along(bands))
  graphics::legend(
    graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"), c("Median", names(bands)[layers]),
    col = c(ink, vapply(layers, shade, "")), lty = c(1, 0 * layers), lwd = 2, pch = c(NA, rep(15, length(bands))),
    pt.cex = 2, horiz = TRUE, xjust = 0.5, yjust = 0, bty = "n", xpd = NA,
    x.intersp = 0.4, text.width = graphics::strwidth("16-84%  ") * 1.3
  )
}

# The question that `what` names or abbreviates, in this package's word or in the report's.
question_of <- function(what) {
  kinds <- c(forecasts = "forecast", irf = "irf", responses = "irf", volatility = "volatility")
  at <- pmatch(what, names(kinds))
  if (length(at) != 1 || is.na(at)) fail("usage", "`what` must be \"forecast\", \"irf\" or \"volatility\"")
  kinds[[at]]
}

plot.bavart <- function(x, what = "forecast", ..., main = NULL) {
  what <- question_of(what)
  results <- switch(what, forecast = predict(x, ...), irf = irf(x, ...), volatility(x, ...))
  titles <- if (what == "irf") paste(results$series, "after", results$shock) else results$series
  panels <- split(results, factor(titles, unique(titles)))
  old <- graphics::par(
    mfrow = grDevices::n2mfrow(min(length(panels), 9)), mar = c(2.5, 3.5, 2, 1.5),
    oma = c(2, 0, if (is.null(main)) 0 else 2.5, 0)
  )
  on.exit(graphics::par(old))
  if (length(panels) > 9 && grDevices::dev.interactive()) {
    asked <- grDevices::devAskNewPage(TRUE)
    on.exit(grDevices::devAskNewPage(asked), add = TRUE)
  }
  past <- if (what == "forecast") sample_data(x, levels = list(...)[["levels"]])
  for (title in names(panels)) {
    rows <- panels[[title]]
    if (what == "forecast") {
      recent <- past[seq_len(nrow(past)) > nrow(past) - max(24, 3 * nrow(rows)), ]
      fan(rows, c(recent[[1]], rows$date), title, recent[-1][[title]])
    } else {
      fan(rows, if (what == "irf") rows$horizon else rows$date, title)
    }
    if (all(graphics::par("mfg")[1:2] == 1)) caption(main, bands_of(rows))
  }
  invisible(results)
}
