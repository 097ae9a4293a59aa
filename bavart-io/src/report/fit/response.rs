//! Grids of impulse responses.

use crate::report::draw::{Chart, Colour, Horizontal, Key, Panel, Pen};
use crate::report::error::{ReportError, check_length};
use crate::report::figure::{Figure, Layout};
use crate::report::grouping::{distinct, group_by};
use crate::report::page::Section;

const MEDIAN: Pen = Pen::solid(Colour::NAVY, 1.6);
const HELD: Pen = Pen::dashed(Colour::VERMILION, 1.3);

/// The response of one series to one shock.
#[derive(Clone, Debug)]
pub struct Response {
    shock: String,
    series: String,
    quantiles: Vec<[f64; 5]>,
    held: Option<(String, Vec<[f64; 2]>)>,
}

impl Response {
    /// `quantiles` holds the 16%, 25%, 50%, 75% and 84% posterior quantiles of each horizon,
    /// starting with the impact at horizon 0.
    ///
    /// The figure is titled "Responses to a shock to `shock`", so `shock` may add a size, as in
    /// `VIX (+1 s.d.)`.
    pub fn new(
        shock: impl Into<String>,
        series: impl Into<String>,
        quantiles: &[[f64; 5]],
    ) -> Self {
        Self {
            shock: shock.into(),
            series: series.into(),
            quantiles: quantiles.to_vec(),
            held: None,
        }
    }

    /// Overlays, dashed, the 16% and 84% quantiles of the response with a series held. `label`
    /// names the experiment in the legend, as in `FEDFUNDS held at 0`.
    ///
    /// # Errors
    /// If `band` has not one entry for each horizon.
    pub fn with_held(
        self,
        label: impl Into<String>,
        band: &[[f64; 2]],
    ) -> Result<Self, ReportError> {
        let what = format!("the held response of {} to {}", self.series, self.shock);
        check_length(what, self.quantiles.len(), band.len())?;
        Ok(Self {
            held: Some((label.into(), band.to_vec())),
            ..self
        })
    }

    fn panel(&self) -> Panel {
        let rows = &self.quantiles;
        let horizons: Vec<f64> = (0..rows.len()).map(|horizon| horizon as f64).collect();
        let mut chart = Chart::small().with_zero_line();
        chart.band(&horizons, rows, [0, 4], Colour::PALE_BLUE);
        chart.band(&horizons, rows, [1, 3], Colour::MID_BLUE);
        chart.line(&horizons, rows.iter().map(|row| row[2]), MEDIAN, None);
        if let Some((_, band)) = &self.held {
            for edge in 0..2 {
                chart.line(&horizons, band.iter().map(|row| row[edge]), HELD, None);
            }
        }
        chart.draw(&self.series, Horizontal::Count)
    }
}

fn figure((shock, responses): (&str, Vec<&Response>)) -> Figure {
    let mut legend = vec![
        Key::line("Median", MEDIAN),
        Key::area("25–75%", Colour::MID_BLUE),
        Key::area("16–84%", Colour::PALE_BLUE),
    ];
    let held = responses
        .iter()
        .filter_map(|response| Some(response.held.as_ref()?.0.as_str()));
    legend.extend(
        distinct(held)
            .iter()
            .map(|label| Key::line(format!("16–84%, {label}"), HELD)),
    );
    Figure {
        name: format!("responses {shock}"),
        title: format!("Responses to a shock to {shock}"),
        subtitle: "Difference from the path without the shock, by periods since the shock".into(),
        legend,
        layout: Layout::Small,
        panels: responses.into_iter().map(Response::panel).collect(),
    }
}

pub(super) fn section(responses: &[Response]) -> Section {
    let mut guide = String::from(
        "How each series moves after a shock in period 0, compared with no shock. Where the outer \
        band lies wholly on one side of zero, the response has that sign with a probability of at \
        least 84%.",
    );
    if responses.iter().any(|response| response.held.is_some()) {
        guide += " Dashed lines show the same band with a series held: its path is overwritten, \
            which is not a conditional forecast.";
    }
    let by_shock = group_by(responses, |response| response.shock.as_str());
    Section::new("Impulse responses", &guide).with_figures(by_shock.into_iter().map(figure))
}
