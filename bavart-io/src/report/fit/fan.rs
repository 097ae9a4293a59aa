//! Fan charts that continue the history.

use crate::report::draw::{Chart, Colour, Horizontal, Key, Panel, Pen};
use crate::report::error::{ReportError, check_length};
use crate::report::figure::{Figure, Layout};
use crate::report::page::Section;
use crate::report::period::{Period, positions};

pub(super) const HISTORY: Pen = Pen::solid(Colour::INK, 1.1);
pub(super) const MEDIAN: Pen = Pen::solid(Colour::BLUE, 1.7);

/// The forecast of one series, and the history that it continues.
#[derive(Clone, Debug)]
pub struct Fan {
    series: String,
    /// The periods of `history`, then those of `quantiles`.
    periods: Vec<Period>,
    history: Vec<f64>,
    quantiles: Vec<[f64; 5]>,
}

impl Fan {
    /// `quantiles` holds the 5%, 16%, 50%, 84% and 95% predictive quantiles of each `future`
    /// period. Only the end of `history` is drawn: twice the length of the forecast, and at
    /// least 24 periods. Its outliers leave the chart, so that they do not flatten the fan.
    ///
    /// # Errors
    /// If `past` and `history`, or `future` and `quantiles`, differ in length.
    pub fn new(
        series: impl Into<String>,
        past: &[Period],
        history: &[f64],
        future: &[Period],
        quantiles: &[[f64; 5]],
    ) -> Result<Self, ReportError> {
        let series = series.into();
        check_length(
            format!("the history of {series}"),
            past.len(),
            history.len(),
        )?;
        check_length(
            format!("the forecast of {series}"),
            future.len(),
            quantiles.len(),
        )?;
        let start = past.len().saturating_sub((2 * future.len()).max(24));
        Ok(Self {
            series,
            periods: [&past[start..], future].concat(),
            history: history[start..].to_vec(),
            quantiles: quantiles.to_vec(),
        })
    }

    fn panel(&self) -> Panel {
        let positions = positions(&self.periods);
        let rows = opened(&self.history, &self.quantiles);
        let ahead = &positions[positions.len() - rows.len()..];
        let mut chart = Chart::small();
        chart.band(ahead, &rows, [0, 4], Colour::PALE_BLUE);
        chart.band(ahead, &rows, [1, 3], Colour::MID_BLUE);
        chart.line(ahead, rows.iter().map(|row| row[2]), MEDIAN, None);
        chart.background(&positions, &self.history, HISTORY);
        chart.draw(&self.series, Horizontal::Time(&self.periods))
    }

    /// The labels of the first and last period forecast.
    fn span(&self) -> Option<(&str, &str)> {
        let future = &self.periods[self.history.len()..];
        Some((&future.first()?.label, &future.last()?.label))
    }
}

/// A forecast that opens from the last observation.
pub(super) fn opened(history: &[f64], forecast: &[[f64; 5]]) -> Vec<[f64; 5]> {
    let origin = history.last().map(|&last| [last; 5]);
    origin.into_iter().chain(forecast.iter().copied()).collect()
}

pub(super) fn section(fans: &[Fan]) -> Section {
    let guide = "Each fan continues the recent history. At any one date the model gives the \
        outcome about two chances in three of falling in the darker band, and nine in ten of \
        falling in the fan as a whole. Where the history leaves a chart, a triangle gives its \
        furthest value.";
    let span = fans.first().and_then(Fan::span);
    let title = match span.filter(|_| fans.iter().all(|fan| fan.span() == span)) {
        Some((first, last)) if first == last => format!("Forecasts for {first}"),
        Some((first, last)) => format!("Forecasts for {first} to {last}"),
        None => "Forecasts".into(),
    };
    Section::new("Forecasts", guide).with_figures([Figure {
        name: "forecasts".into(),
        title,
        subtitle: "Quantiles of the predictive distribution".into(),
        legend: vec![
            Key::line("History", HISTORY),
            Key::line("Median", MEDIAN),
            Key::area("16–84%", Colour::MID_BLUE),
            Key::area("5–95%", Colour::PALE_BLUE),
        ],
        layout: Layout::Small,
        panels: fans.iter().map(Fan::panel).collect(),
    }])
}
