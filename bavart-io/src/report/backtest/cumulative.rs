//! When each model gained on the benchmark or lost to it.

use crate::report::draw::{Chart, Horizontal, Key, Panel, Pen};
use crate::report::error::{ReportError, check_length};
use crate::report::figure::{Figure, Layout};
use crate::report::grouping::{distinct, group_by};
use crate::report::page::Section;
use crate::report::period::{Period, positions};

/// The models' running totals of one loss, less the benchmark's, for one series and horizon.
#[derive(Clone, Debug)]
pub struct CumulativeScores {
    score: String,
    series: String,
    horizon: usize,
    periods: Vec<Period>,
    models: Vec<(String, Vec<f64>)>,
}

impl CumulativeScores {
    /// A chart with no models yet, over the target `periods`. `score` names a loss, for which
    /// less is better, such as `CRPS` or `squared error`.
    pub fn new(
        score: impl Into<String>,
        series: impl Into<String>,
        horizon: usize,
        periods: &[Period],
    ) -> Self {
        Self {
            score: score.into(),
            series: series.into(),
            horizon,
            periods: periods.to_vec(),
            models: Vec::new(),
        }
    }

    /// Adds a line: for each period, the model's loss minus the benchmark's, summed up to and
    /// including that period. A model has the same pen throughout a report, and 21 pens differ.
    ///
    /// # Errors
    /// If `totals` has not one value for each period.
    pub fn add_model(
        &mut self,
        model: impl Into<String>,
        totals: &[f64],
    ) -> Result<(), ReportError> {
        let model = model.into();
        let what = format!(
            "the cumulative {} of {model} for {}",
            self.score, self.series
        );
        check_length(what, self.periods.len(), totals.len())?;
        self.models.push((model, totals.to_vec()));
        Ok(())
    }

    fn model_names(&self) -> impl Iterator<Item = &str> {
        self.models.iter().map(|(model, _)| model.as_str())
    }

    fn panel(&self, pen: impl Fn(&str) -> Pen) -> Panel {
        let positions = positions(&self.periods);
        let mut chart = Chart::large().with_zero_line();
        for (model, totals) in &self.models {
            chart.line(&positions, totals.iter().copied(), pen(model), Some(model));
        }
        chart.draw(&self.series, Horizontal::Time(&self.periods))
    }
}

pub(super) fn section(charts: &[CumulativeScores], benchmark: &str) -> Section {
    let guide = "Each line adds up a model’s loss minus the benchmark’s, forecast by forecast. It \
        falls while the model is doing better, and ends below zero if the model wins overall. A \
        steady slope is a lasting edge; a single step means that one episode decided the matter.";
    let models = distinct(charts.iter().flat_map(CumulativeScores::model_names));
    let pen = |model: &str| Pen::nth(models.iter().take_while(|other| **other != model).count());
    let drawn = charts.iter().filter(|chart| !chart.models.is_empty());
    let groups = group_by(drawn, |chart| (chart.score.as_str(), chart.horizon));
    let figures = groups.into_iter().map(|((score, horizon), charts)| {
        let shown = distinct(charts.iter().flat_map(|chart| chart.model_names()));
        Figure {
            name: format!("cumulative {score} h{horizon}"),
            title: format!("Cumulative {score}, horizon {horizon}"),
            subtitle: format!("Difference from {benchmark}; below zero is better"),
            legend: shown
                .into_iter()
                .map(|model| Key::line(model, pen(model)))
                .collect(),
            layout: Layout::Large,
            panels: charts.iter().map(|chart| chart.panel(pen)).collect(),
        }
    });
    Section::new("Scores over time", guide).with_figures(figures)
}
