//! What a fit report holds, and the order of its sections.

use super::convergence::{self, Diagnostic, Trace, Verdict};
use super::decomposition::{self, Decomposition};
use super::fan::{self, Fan};
use super::response::{self, Response};
use super::scenario::{self, ScenarioFan};
use super::splits::{self, SplitCount};
use super::summary::{self, SeriesSummary};
use super::tree_share;
use super::volatility::{self, Volatility};
use crate::report::page::{Preamble, Section};
use crate::report::plot::{Plot, plots};

/// The report on one fitted model. A section to which nothing was added is left out; within a
/// section, things appear in the order in which they were added.
#[derive(Clone, Debug)]
pub struct FitReport {
    preamble: Preamble,
    content: Content,
    pub(crate) captions: Captions,
}

/// What the figures' subtitles add about their units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Captions {
    pub forecasts: String,
    pub responses: String,
    pub decomposition: String,
}

#[derive(Clone, Debug, Default)]
struct Content {
    summaries: Vec<SeriesSummary>,
    verdict: Option<Verdict>,
    diagnostics: Vec<Diagnostic>,
    traces: Vec<Trace>,
    fans: Vec<Fan>,
    scenario_fans: Vec<ScenarioFan>,
    scenario_notes: Vec<String>,
    volatilities: Vec<Volatility>,
    responses: Vec<Response>,
    decompositions: Vec<Decomposition>,
    split_counts: Vec<SplitCount>,
    tree_shares: Vec<(String, [f64; 3])>,
}

impl FitReport {
    /// A report with no results yet.
    pub fn new(preamble: Preamble) -> Self {
        Self {
            preamble,
            content: Content::default(),
            captions: Captions::default(),
        }
    }

    /// Adds a row to the summary of the data.
    pub fn add_summary(&mut self, summary: SeriesSummary) {
        self.content.summaries.push(summary);
    }

    /// Sets the verdict: a line under the title, with its reason in the section on convergence.
    pub fn set_verdict(&mut self, verdict: Verdict) {
        self.content.verdict = Some(verdict);
    }

    /// Adds a row to the table of convergence statistics.
    pub fn add_diagnostic(&mut self, diagnostic: Diagnostic) {
        self.content.diagnostics.push(diagnostic);
    }

    /// Adds a trace plot.
    pub fn add_trace(&mut self, trace: Trace) {
        self.content.traces.push(trace);
    }

    /// Adds the fan chart of a series.
    pub fn add_fan(&mut self, fan: Fan) {
        self.content.fans.push(fan);
    }

    /// Adds a series' forecast under a scenario, beside its baseline.
    pub fn add_scenario_fan(&mut self, fan: ScenarioFan) {
        self.content.scenario_fans.push(fan);
    }

    /// Adds a paragraph above the scenario's plots.
    pub fn add_scenario_note(&mut self, text: impl Into<String>) {
        self.content.scenario_notes.push(text.into());
    }

    /// Adds the path of the standard deviation of a series' shock.
    pub fn add_volatility(&mut self, path: Volatility) {
        self.content.volatilities.push(path);
    }

    /// Adds an impulse response. Responses to the same shock share a figure.
    pub fn add_response(&mut self, response: Response) {
        self.content.responses.push(response);
    }

    /// Adds a series' panel to the historical decomposition.
    pub fn add_decomposition(&mut self, decomposition: Decomposition) {
        self.content.decompositions.push(decomposition);
    }

    /// Adds a cell to the heatmap of split counts: how many rules in the trees of `equation` use
    /// `predictor` at `lag`.
    pub fn add_split_count(
        &mut self,
        equation: impl Into<String>,
        predictor: impl Into<String>,
        lag: usize,
        count: f64,
    ) {
        let (equation, predictor) = (equation.into(), predictor.into());
        self.content.split_counts.push(SplitCount {
            equation,
            predictor,
            lag,
            count,
        });
    }

    /// Adds the share of a series' conditional mean that the trees carry, as its 16%, 50% and 84%
    /// posterior quantiles between 0 and 1.
    pub fn add_tree_share(&mut self, series: impl Into<String>, quantiles: [f64; 3]) {
        self.content.tree_shares.push((series.into(), quantiles));
    }

    /// The report as one self-contained HTML page.
    pub fn html(&self) -> String {
        let verdict = self.content.verdict.as_ref().map(Verdict::headline);
        self.preamble
            .page(&verdict.unwrap_or_default(), self.sections())
    }

    /// Each figure as an SVG document, followed by each of its panels alone if it has several.
    ///
    /// The figures' stems are `traces`, `forecasts`, `scenario`, `scenario-difference`,
    /// `volatility`, `responses-SHOCK`,
    /// `decomposition`, `split-counts` and `tree-share`. A panel adds its name, as in `forecasts-gdp`.
    pub fn plots(&self) -> Vec<Plot> {
        plots(&self.sections())
    }

    fn sections(&self) -> Vec<Section> {
        let (content, captions) = (&self.content, &self.captions);
        vec![
            scenario::section(&content.scenario_fans, &content.scenario_notes)
                .captioned(&captions.forecasts),
            fan::section(&content.fans).captioned(&captions.forecasts),
            response::section(&content.responses).captioned(&captions.responses),
            decomposition::section(&content.decompositions).captioned(&captions.decomposition),
            volatility::section(&content.volatilities),
            tree_share::section(&content.tree_shares),
            splits::section(&content.split_counts),
            convergence::section(
                content.verdict.as_ref(),
                &content.diagnostics,
                &content.traces,
            ),
            summary::section(&content.summaries),
        ]
    }
}
