//! A scenario's paths, from each draw and then from all.

use bavart_core::{
    ConditionalForecast, DrawWeights, Fitted, Forecast, Scenario, ScenarioPaths, System,
};

use super::given::{Relation, ScenarioOptions};
use super::stated::{Stated, conditions, state};
use super::wording::Wording;
use crate::analysis::identification::{Identification, IdentificationOptions, Shocks};
use crate::fit::Specification;
use crate::message::option;
use crate::posterior::{Notices, Position, Posterior};
use crate::run_error::{RunError, run_error};
use crate::sample::{Ends, Transform};

/// By default: the paths in all, and the draws that they come from if a run is slow.
const PATHS: usize = 20_000;
const SLOW_DRAWS: usize = 1000;
/// Trees make a run slow, and so do more conditions than this.
const MANY_CONDITIONS: usize = 40;
/// Each driven path takes a run of the filter, so there are fewer.
const DRIVEN_PATHS: [usize; 2] = [4000, 1500];
const MOST_PARTICLES: usize = 100_000;
/// The child of a draw's stream that its scenario uses, and the child of the first chain's stream
/// that pools the draws.
const DRAW_STREAM: u64 = 15;
const POOL_STREAM: u64 = u64::MAX - 15;

/// A scenario that has been checked, and waits for its draws.
#[derive(Debug)]
pub(in crate::analysis) struct Conditioning<'a> {
    options: &'a ScenarioOptions,
    stated: Vec<Stated>,
    scenario: Scenario,
    horizon: usize,
    /// The exogenous regressors' path.
    future: Vec<f64>,
    /// Its chosen shocks drive, if any are named.
    scheme: Identification,
    /// The draws that are used, and the paths from each.
    shocks: Shocks,
    paths: usize,
}

impl<'a> Conditioning<'a> {
    /// None if there are no conditions. Call [`identify`](Self::identify) before the first draw.
    pub fn new(
        posterior: &Posterior,
        (options, identification): (&'a ScenarioOptions, &IdentificationOptions),
        (horizon, future): (usize, &[f64]),
        paths: Option<usize>,
        notices: &mut Notices<'_>,
    ) -> Result<Option<Self>, RunError> {
        let fit = posterior.specification();
        if let (Some(name), []) = (identification.scheme(), options.driven_by.as_slice()) {
            return Err(run_error!(
                Usage,
                "{} changes a forecast only through the shocks in {}",
                option(name),
                option("driven_by")
            ));
        }
        let scheme =
            Identification::new(posterior, identification, &options.driven_by, notices)?.distinct();
        let stated = state(fit.sample(), options, horizon)?;
        if stated.is_empty() {
            return require_no_options(options, fit.sample().given_and_known().0.is_empty())
                .map(|()| None);
        }
        if options.reweight && !options.driven_by.is_empty() {
            return Err(run_error!(
                Usage,
                "{} does not go with {}: shocks that are imposed teach nothing about the parameters",
                option("reweight"),
                option("driven_by")
            ));
        }
        let particles = options.particles.unwrap_or(Scenario::PARTICLES);
        if !(2..=MOST_PARTICLES).contains(&particles) {
            let name = option("particles");
            return Err(run_error!(
                Usage,
                "{name} must be between 2 and {MOST_PARTICLES}"
            ));
        }
        posterior.require_room(
            particles,
            (horizon + fit.settings().lags) * fit.equations().len(),
        )?;
        let wording = Wording {
            fit,
            options,
            stated: &stated,
        };
        let history = posterior.model.history();
        let conditions = conditions(fit.sample(), &stated, options.as_modelled, history)?;
        let scenario = Scenario::with_exogenous(history, horizon, &conditions, future)
            .map_err(|error| wording.error(error))?;

        let (draws, paths) = paths.map_or(default_effort(fit, options, stated.len()), |paths| {
            (fit.draws(), paths)
        });
        Ok(Some(Self {
            options,
            stated,
            horizon,
            future: future.to_vec(),
            scenario: scenario.with_particles(particles),
            shocks: Shocks::Recursive(scheme.count(fit, draws)),
            scheme,
            paths,
        }))
    }

    /// Finds the driving shocks. Restrictions and instruments need the fit for that.
    pub fn identify(
        &mut self,
        posterior: &Posterior,
        notices: &mut Notices<'_>,
    ) -> Result<(), RunError> {
        self.shocks = self.scheme.shocks(posterior, self.shocks.len(), notices)?;
        Ok(())
    }

    fn wording<'b>(&'b self, fit: &'b Specification) -> Wording<'b> {
        Wording {
            fit,
            options: self.options,
            stated: &self.stated,
        }
    }

    /// For each identification of the draw's shocks, the driving ones' impacts, end to end.
    fn impacts(&self, at: Position<'_>, fitted: &Fitted<'_>) -> Result<Vec<Vec<f64>>, RunError> {
        let drivers = || {
            self.scheme
                .chosen
                .iter()
                .filter(|_| !self.options.driven_by.is_empty())
        };
        self.shocks.measure(at, |structure, _| {
            let columns = drivers().map(|&shock| match structure {
                Some(structure) => Ok(structure.impact(shock).to_vec()),
                None => fitted.disturbances().impact_of(shock),
            });
            Ok(columns.collect::<Result<Vec<_>, _>>()?.concat())
        })
    }

    pub fn measure(
        &self,
        at: Position<'_>,
        fitted: &mut Fitted<'_>,
    ) -> Result<Vec<(ScenarioPaths, Ends)>, RunError> {
        let impacts = self.impacts(at, fitted)?;
        if impacts.is_empty() {
            return Ok(Vec::new());
        }
        let (sample, rng) = (at.fit.sample(), &mut at.stream().child(DRAW_STREAM));
        let own = self.restated(at.fit, fitted)?;
        let scenario = own.as_ref().unwrap_or(&self.scenario);
        let parts = if self.options.driven_by.is_empty() {
            scenario
                .simulate(fitted, self.paths, rng)
                .map(|part| vec![part])
        } else {
            impacts
                .iter()
                .map(|impacts| scenario.simulate_driven(fitted, impacts, self.paths, rng))
                .collect()
        };
        let parts = parts.map_err(|error| self.wording(at.fit).error(error))?;
        let ends = sample.ends(fitted.draw());
        Ok(parts.into_iter().map(|part| (part, ends.clone())).collect())
    }

    /// The scenario from a draw's own filled cells, if a condition depends on them.
    fn restated(
        &self,
        fit: &Specification,
        fitted: &Fitted<'_>,
    ) -> Result<Option<Scenario>, RunError> {
        if self.stated.iter().all(|stated| stated.open.is_none()) {
            return Ok(None);
        }
        let conditions = conditions(
            fit.sample(),
            &self.stated,
            self.options.as_modelled,
            fitted.history(),
        )?;
        let scenario =
            Scenario::with_exogenous(fitted.history(), self.horizon, &conditions, &self.future)
                .map_err(|error| self.wording(fit).error(error))?;
        Ok(Some(scenario.with_particles(
            self.options.particles.unwrap_or(Scenario::PARTICLES),
        )))
    }

    /// The paths of the series as modelled, and the part that each comes from.
    pub fn join(
        &self,
        fit: &Specification,
        parts: &[ScenarioPaths],
        notices: &mut Notices<'_>,
    ) -> Result<(Forecast, Vec<usize>), RunError> {
        let weights = match self.options.reweight {
            true => DrawWeights::Likelihood,
            false => DrawWeights::Equal,
        };
        let (wording, rng) = (self.wording(fit), &mut fit.stream(0).child(POOL_STREAM));
        let given = ConditionalForecast::new(parts, weights, rng).map_err(|e| wording.error(e))?;
        for notice in wording.notices(&given, parts.len()) {
            notices.add(notice);
        }
        Ok((given.forecast, given.sources))
    }

    /// Takes the rounding out of what the conditions fix. The paths are of `levels`, or as modelled.
    pub fn settle(&self, fit: &Specification, forecast: &mut Forecast, levels: bool) {
        let sample = fit.sample();
        let shown = if levels {
            sample.levels()
        } else {
            sample.values()
        };
        let exact = |stated: &&Stated| {
            stated.given.relation == Relation::Equal && sample.mix(stated.series).is_none()
        };
        for Stated {
            series,
            step,
            given,
            ..
        } in self.stated.iter().filter(exact)
        {
            let is_shown = levels != self.options.as_modelled
                || sample.transforms()[*series] == Transform::None;
            let past = shown.iter().skip(*series).step_by(sample.names().len());
            let rounding = 1e-10 * past.fold(0.0, |size: f64, x| size.max(x.abs()));
            let cells = || forecast.paths_of(*series).map(|path| path[*step]);
            let first = cells().next().filter(|x| x.abs() > rounding).unwrap_or(0.0);
            if is_shown || cells().all(|x| (x - first).abs() <= rounding) {
                let value = if is_shown { given.value } else { first };
                forecast
                    .paths_mut(*series)
                    .for_each(|path| path[*step] = value);
            }
        }
    }

    /// The conditions in a few words.
    pub fn describe(&self) -> String {
        let mut parts: Vec<String> = self.options.given.iter().map(ToString::to_string).collect();
        if let Some(table) = &self.options.scenario {
            parts.insert(
                0,
                format!("the values of {}", crate::text::listed(table.names())),
            );
        }
        let units = if self.options.as_modelled {
            ", as modelled"
        } else {
            ""
        };
        let shocks = match self.options.driven_by.as_slice() {
            [] => "all shocks".to_owned(),
            names => format!("the shocks to {}", names.join(", ")),
        };
        format!("{}{units}; driven by {shocks}", parts.join(", "))
    }
}

/// The draws to use, and the paths from each.
fn default_effort(
    fit: &Specification,
    options: &ScenarioOptions,
    conditions: usize,
) -> (usize, usize) {
    let is_slow = fit.settings().kind.has_trees() || conditions > MANY_CONDITIONS;
    let (paths, draws) = match options.driven_by.is_empty() {
        false => (
            DRIVEN_PATHS[usize::from(is_slow)],
            DRIVEN_PATHS[usize::from(is_slow)],
        ),
        true if is_slow && !options.reweight => (PATHS, SLOW_DRAWS),
        true => (PATHS, PATHS),
    };
    (draws, paths.div_ceil(draws.min(fit.draws())).min(64))
}

/// Without a condition, the other options would silently do nothing.
fn require_no_options(options: &ScenarioOptions, has_no_exogenous: bool) -> Result<(), RunError> {
    if let Some(table) = options.scenario.as_ref().filter(|_| has_no_exogenous) {
        let file = table
            .series
            .first()
            .map_or("the table", |series| &series.file);
        return Err(run_error!(Data, "{file}: there is no future value in it"));
    }
    let set = [
        ("driven_by", !options.driven_by.is_empty()),
        ("as_modelled", options.as_modelled),
        ("reweight", options.reweight),
        ("particles", options.particles.is_some()),
    ];
    match set.into_iter().find(|(_, is_set)| *is_set) {
        Some((name, _)) => Err(run_error!(
            Usage,
            "{} needs conditions: give them with {} or {}",
            option(name),
            option("given"),
            option("scenario")
        )),
        None => Ok(()),
    }
}
