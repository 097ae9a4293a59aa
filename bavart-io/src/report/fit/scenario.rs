//! A scenario over the baseline, and their difference.

use super::fan::{HISTORY, MEDIAN, opened};
use crate::report::draw::{Chart, Colour, Horizontal, Key, Panel, Pen};
use crate::report::error::{ReportError, check_length};
use crate::report::figure::{Figure, Layout};
use crate::report::page::{Section, notice};
use crate::report::period::{Period, positions};

const BASELINE: Pen = Pen::solid(Colour::VERMILION, 1.3);
const BASELINE_BAND: Pen = Pen::dashed(Colour::VERMILION, 0.8);

/// The forecasts of one series with and without a scenario's conditions.
#[derive(Clone, Debug)]
pub struct ScenarioFan {
    series: String,
    /// The periods of `history`, then those of the forecasts.
    periods: Vec<Period>,
    history: Vec<f64>,
    scenario: Vec<[f64; 5]>,
    baseline: Vec<[f64; 5]>,
}

impl ScenarioFan {
    /// `scenario` and `baseline` hold the 5%, 16%, 50%, 84% and 95% predictive quantiles of each
    /// `future` period. Only the end of `history` is drawn: as long as the forecast, and at least
    /// 12 periods.
    ///
    /// # Errors
    /// If `past` and `history`, or `future` and a forecast, differ in length.
    pub fn new(
        series: impl Into<String>,
        past: &[Period],
        history: &[f64],
        future: &[Period],
        scenario: &[[f64; 5]],
        baseline: &[[f64; 5]],
    ) -> Result<Self, ReportError> {
        let series = series.into();
        for (what, expected, found) in [
            ("history", past.len(), history.len()),
            ("scenario", future.len(), scenario.len()),
            ("baseline", future.len(), baseline.len()),
        ] {
            check_length(format!("the {what} of {series}"), expected, found)?;
        }
        let start = past.len().saturating_sub(future.len().max(12));
        Ok(Self {
            series,
            periods: [&past[start..], future].concat(),
            history: history[start..].to_vec(),
            scenario: scenario.to_vec(),
            baseline: baseline.to_vec(),
        })
    }

    fn overlay(&self) -> Panel {
        let (scenario, baseline) = (
            opened(&self.history, &self.scenario),
            opened(&self.history, &self.baseline),
        );
        let positions = positions(&self.periods);
        let ahead = &positions[positions.len() - scenario.len()..];
        let mut chart = Chart::small();
        chart.band(ahead, &scenario, [0, 4], Colour::PALE_BLUE);
        chart.band(ahead, &scenario, [1, 3], Colour::MID_BLUE);
        for (at, pen) in [(1, BASELINE_BAND), (3, BASELINE_BAND), (2, BASELINE)] {
            chart.line(ahead, baseline.iter().map(|row| row[at]), pen, None);
        }
        chart.line(ahead, scenario.iter().map(|row| row[2]), MEDIAN, None);
        chart.background(&positions, &self.history, HISTORY);
        chart.draw(&self.series, Horizontal::Time(&self.periods))
    }

    fn difference(&self) -> Panel {
        let pairs = opened(&self.history, &self.scenario).into_iter();
        let rows: Vec<[f64; 5]> = (pairs.zip(opened(&self.history, &self.baseline)))
            .map(|(scenario, baseline)| scenario.map(|quantile| quantile - baseline[2]))
            .collect();
        let periods = &self.periods[self.periods.len() - rows.len()..];
        let (positions, mut chart) = (positions(periods), Chart::small().with_zero_line());
        chart.band(&positions, &rows, [1, 3], Colour::MID_BLUE);
        chart.line(&positions, rows.iter().map(|row| row[2]), MEDIAN, None);
        chart.draw(&self.series, Horizontal::Time(periods))
    }
}

pub(super) fn section(fans: &[ScenarioFan], notes: &[String]) -> Section {
    let guide = "The blue fans are the forecasts given the conditions, and the orange lines the \
        baseline, which has none. Unless chosen shocks drive the scenario, it shows what goes \
        together with the conditions, which need not be what they cause.";
    let notes = notes.iter().map(|note| notice("note", "", note));
    let section = Section::new("Scenario", guide).with_html(notes.collect());
    section.with_figures([
        Figure {
            name: "scenario".into(),
            title: "The scenario over the baseline".into(),
            subtitle: "Quantiles of the predictive distributions".into(),
            legend: vec![
                Key::line("History", HISTORY),
                Key::line("Scenario", MEDIAN),
                Key::area("16–84%", Colour::MID_BLUE),
                Key::area("5–95%", Colour::PALE_BLUE),
                Key::line("Baseline", BASELINE),
                Key::line("Its 16–84%", BASELINE_BAND),
            ],
            layout: Layout::Small,
            panels: fans.iter().map(ScenarioFan::overlay).collect(),
        },
        Figure {
            name: "scenario-difference".into(),
            title: "The scenario less the baseline".into(),
            subtitle: "The scenario's quantiles less the baseline's median".into(),
            legend: vec![
                Key::line("Median", MEDIAN),
                Key::area("16–84%", Colour::MID_BLUE),
            ],
            layout: Layout::Small,
            panels: fans.iter().map(ScenarioFan::difference).collect(),
        },
    ])
}
