//! The size of the shocks over time.

use crate::report::draw::{Chart, Colour, Horizontal, Key, Panel, Pen};
use crate::report::error::{ReportError, check_length};
use crate::report::figure::{Figure, Layout};
use crate::report::page::Section;
use crate::report::period::{Period, positions};

const MEDIAN: Pen = Pen::solid(Colour::NAVY, 0.9);

/// The path of the standard deviation of one series' shock.
#[derive(Clone, Debug)]
pub struct Volatility {
    series: String,
    periods: Vec<Period>,
    quantiles: Vec<[f64; 3]>,
}

impl Volatility {
    /// `quantiles` holds the 16%, 50% and 84% posterior quantiles of each period.
    ///
    /// # Errors
    /// If `periods` and `quantiles` differ in length.
    pub fn new(
        series: impl Into<String>,
        periods: &[Period],
        quantiles: &[[f64; 3]],
    ) -> Result<Self, ReportError> {
        let series = series.into();
        check_length(
            format!("the volatility of {series}"),
            periods.len(),
            quantiles.len(),
        )?;
        Ok(Self {
            series,
            periods: periods.to_vec(),
            quantiles: quantiles.to_vec(),
        })
    }

    fn panel(&self) -> Panel {
        let positions = positions(&self.periods);
        let mut chart = Chart::small().reaching(&[0.0]);
        chart.band(&positions, &self.quantiles, [0, 2], Colour::MID_BLUE);
        chart.line(
            &positions,
            self.quantiles.iter().map(|row| row[1]),
            MEDIAN,
            None,
        );
        chart.draw(&self.series, Horizontal::Time(&self.periods))
    }
}

pub(super) fn section(paths: &[Volatility]) -> Section {
    let guide = "How large the unexpected movements in each series were at each date. Peaks mark \
        turbulent periods, which the model gives less weight when it learns the dynamics.";
    Section::new("Volatility", guide).with_figures([Figure {
        name: "volatility".into(),
        title: "Volatility over time".into(),
        subtitle: "Standard deviation of the shocks".into(),
        legend: vec![
            Key::line("Median", MEDIAN),
            Key::area("16–84%", Colour::MID_BLUE),
        ],
        layout: Layout::Small,
        panels: paths.iter().map(Volatility::panel).collect(),
    }])
}
