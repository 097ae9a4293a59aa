//! What a user is told of a scenario: why it fails, what its paths are worth, and how unusual it is.

use bavart_core::{ConditionalForecast, Plausibility, Scenario, ScenarioError};

use super::given::ScenarioOptions;
use super::open::Open;
use super::stated::Stated;
use crate::fit::Specification;
use crate::message::{option, option_as};
use crate::notice::{Notice, Topic};
use crate::run_error::{RunError, run_error};
use crate::text::listed;

/// With fewer effective paths, a 5% quantile errs by over a tenth of a standard deviation.
const FEW_PATHS: f64 = 400.0;
const FEW_DRAWS: f64 = 100.0;
const FEW_PARTICLES: f64 = 2.0;
/// A scenario is unusual if a smaller share of the paths without it is as extreme.
const UNUSUAL: f64 = 0.01;

/// The words for one scenario.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wording<'a> {
    pub fit: &'a Specification,
    pub options: &'a ScenarioOptions,
    pub stated: &'a [Stated],
}

/// To two significant figures, since these are estimates.
fn about(count: f64) -> f64 {
    let unit = (10_u64.pow((count.max(10.0) as u64).ilog10() - 1)) as f64;
    (count / unit).round() * unit
}

fn percent(share: f64) -> String {
    match 100.0 * share {
        0.0 => "none".to_owned(),
        ..0.01 => "under 0.01%".to_owned(),
        percent @ ..1.0 => format!("{percent:.2}%"),
        percent => format!("{percent:.0}%"),
    }
}

impl Wording<'_> {
    fn shocks(&self) -> String {
        match self.options.driven_by.as_slice() {
            [] => "shocks".to_owned(),
            names => format!("shocks to {}", listed(names)),
        }
    }

    pub fn error(&self, error: ScenarioError) -> RunError {
        let (name, shocks) = (|at: usize| &self.stated[at].given, self.shocks());
        let worded = match &error {
            ScenarioError::Contradiction(all) => run_error!(
                Data,
                "these conditions contradict each other: {}{}",
                listed(all.iter().map(|&at| name(at))),
                match self.fit.settings().factors.is_some() && all.len() > 3 {
                    true => "; a curve of three factors can meet three yields at one date",
                    false => "",
                }
            ),
            &ScenarioError::Remote(at) | &ScenarioError::Malformed(at) => run_error!(
                Data,
                "the condition {} lies over 100 sample ranges outside the sample: values are {}",
                name(at),
                match self.options.as_modelled {
                    true => "those of the series as modelled".to_owned(),
                    false => format!(
                        "in the data's own units, before any transform, unless {} is set",
                        option("as_modelled")
                    ),
                }
            ),
            &ScenarioError::Unreachable(at) => run_error!(
                Model,
                "{shocks} cannot reach the condition {}: a shock has no impact on the series ordered before it or restricted to zero, and meets one exact condition in a period; add a shock to {}, or move the condition",
                name(at),
                option("driven_by")
            ),
            &ScenarioError::Indirect(at) => run_error!(
                Model,
                "{shocks} reach the condition {} only with a lag, and this model's mean is not linear, so they cannot hit one value: give a range with >= and <=, or add a shock to {}",
                name(at),
                option("driven_by")
            ),
            &ScenarioError::Unmet(at) => run_error!(
                Model,
                "{shocks} met the condition {} on no simulated path: together with the others, it is out of their reach",
                name(at)
            ),
            &ScenarioError::Other(cause @ bavart_core::Error::Setting { .. }) => {
                return RunError::usage(cause);
            }
            &ScenarioError::Other(cause) => return cause.into(),
            other => run_error!(Usage, "{other}"),
        };
        worded.caused_by(error)
    }

    pub fn notices(&self, given: &ConditionalForecast, draws: usize) -> Vec<Notice> {
        let mut notices = vec![self.worth(given, draws)];
        notices.extend(self.failures(given));
        notices.extend(self.unrevised());
        notices.extend(self.distance(&given.plausibility));
        notices.extend(Self::bounds(&given.plausibility));
        notices
    }

    fn more_particles(&self) -> String {
        let particles = self.options.particles.unwrap_or(Scenario::PARTICLES);
        option_as("particles", 8 * particles)
    }

    fn worth(&self, given: &ConditionalForecast, draws: usize) -> Notice {
        let (paths, reweight) = (given.forecast.path_count(), self.options.reweight);
        let weighting = match reweight {
            true => format!(
                "which the conditions reweight to {} effective ones",
                about(given.effective_draws).min(draws as f64)
            ),
            false => "which the conditions do not reweight".to_owned(),
        };
        let text = format!(
            "the scenario has {} effective paths of {paths}, from {draws} parameter draws, {weighting}",
            about(given.effective_paths).min(paths as f64)
        );
        let is_thin = given.effective_paths < FEW_PATHS;
        let kept = given.effective_draws / draws as f64;
        let is_narrow = kept < 0.5 && (is_thin || given.effective_draws < FEW_DRAWS);
        let remedy = if reweight && is_narrow {
            let (draws, reweight) = (option("draws"), option("reweight"));
            format!("So few make the bands unreliable: raise {draws}, or leave out {reweight}")
        } else if given.effective_particles < FEW_PARTICLES && (is_thin || !reweight) {
            format!(
                "A run of the filter is left with {:.1} effective particles, which may bias the bands: see whether {} changes them",
                given.effective_particles,
                self.more_particles()
            )
        } else if is_thin {
            let (draws, paths) = (option("draws"), option("paths"));
            format!("So few make the bands unreliable: raise {draws} or {paths}")
        } else {
            return Notice::note(Topic::Simulation, text);
        };
        Notice::warning(Topic::Simulation, format!("{text}. {remedy}"))
    }

    /// Among weighted draws, a run without a path only has a weight of zero.
    fn failures(&self, given: &ConditionalForecast) -> Option<Notice> {
        let (share, at) = (given.failures).filter(|f| !self.options.reweight && f.0 >= 0.01)?;
        let text = format!(
            "in {} of the simulations the {} did not meet a condition, such as {}; the forecast leaves those out: loosen it, or try {}",
            percent(share),
            self.shocks(),
            self.stated[at].given,
            self.more_particles()
        );
        Some(Notice::warning(Topic::Simulation, text))
    }

    /// Filled cells belong to a draw, so only its weight lets a condition revise them.
    fn unrevised(&self) -> Option<Notice> {
        if self.options.reweight || !self.options.driven_by.is_empty() {
            return None;
        }
        let rests = |open: &Open| open.rests_on_filled_cells(self.fit.sample());
        let stated = (self.stated.iter()).find(|stated| stated.open.as_ref().is_some_and(rests))?;
        let text = format!(
            "the condition {} rests on filled cells, which it does not revise, so the later periods take the whole surprise: set {}",
            stated.given,
            option("reweight")
        );
        Some(Notice::warning(Topic::Interpretation, text))
    }

    fn distance(&self, found: &Plausibility) -> Option<Notice> {
        let text = format!(
            "the conditions take {} of {:.1} standard deviations in all (their Mahalanobis distance; {:.1} is usual), and {} of the paths without conditions go as far",
            self.shocks(),
            found.distance.min(1e9),
            found.usual_distance,
            percent(found.share_as_far)
        );
        // Where all shocks drive, the share within the bounds says more of those.
        let is_driven = !self.options.driven_by.is_empty();
        (found.exact > 0 || is_driven && found.distance > 0.0)
            .then(|| judged(text, found.share_as_far))
    }

    fn bounds(found: &Plausibility) -> Option<Notice> {
        let text = format!(
            "{} of the paths without conditions keep within the bounds",
            percent(found.share_within_bounds)
        );
        (found.bounds > 0).then(|| judged(text, found.share_within_bounds))
    }
}

fn judged(text: String, share: f64) -> Notice {
    if share >= UNUSUAL {
        return Notice::note(Topic::Interpretation, text);
    }
    let text = format!(
        "the scenario is very unusual for this model, which may not hold under it: {text}. Compare it with a milder one"
    );
    Notice::warning(Topic::Interpretation, text)
}
