//! Generalised impulse responses.

use bavart_core::{Error, Experiment, Fitted, Hold, Impulse, Method, Responses, Summary};

use super::caveats::{is_dominated, warn_dominated, warn_exploded, width};
use super::futures;
use super::identification::{Identification, Shocks, equation, respond};
use super::irf_options::IrfOptions;
use super::method::{announce_work, is_linear};
use super::one_path::OnePathCheck;
use super::response_checks::{
    check_convergence, note_later_signs, note_mixed_units, warn_of_identified_leaks, warn_of_leaks,
};
use super::summary::{FAN_COLUMNS, fan_cells};
use super::units;
use crate::fit::Specification;
use crate::message::option;
use crate::notice::Topic;
use crate::posterior::{Answer, Notices, Position, Posterior};
use crate::results::{Cell, Results};
use crate::run_error::{RunError, run_error};

impl Posterior {
    /// Impulse responses:
    /// `shock,series,horizon,mean,sd,q05,q16,q50,q84,q95,q25,q75,simulation_sd,unit`.
    pub fn irf(&self, options: &IrfOptions) -> Result<Answer, RunError> {
        self.ask(|notices| {
            if options.shock.is_empty() {
                return Err(run_error!(
                    Usage,
                    "name a series, or all, in {}",
                    option("shock")
                ));
            }
            let responding = Responding::new(self, options, usize::MAX, notices)?;
            let draws = self.map(|at, fitted| Ok(responding.measure(at, fitted)?))?;
            let (fit, bands) = (self.specification(), responding.bands(draws, notices)?);
            let columns = ["shock", "series", "horizon"]
                .into_iter()
                .chain(FAN_COLUMNS);
            let mut results = Results::new(columns.chain(["q25", "q75", "simulation_sd", "unit"]));
            for (shock, paths) in responding.scheme.chosen_names().into_iter().zip(&bands) {
                let series = fit.sample().names().iter().zip(fit.sample().transforms());
                for ((name, &transform), path) in series.zip(paths) {
                    for (h, band) in path.iter().enumerate() {
                        let summary = &band.summary;
                        let labels = [shock.into(), name.into(), h.into()];
                        let rest = [
                            summary.quantile(0.25),
                            summary.quantile(0.75),
                            band.simulation_sd,
                        ];
                        results.push(
                            labels
                                .into_iter()
                                .chain(fan_cells(summary))
                                .chain(rest.map(Cell::from))
                                .chain([units::of_response(transform, options.levels).into()]),
                        );
                    }
                }
            }
            Ok(results)
        })
    }
}

fn holds(
    fit: &Specification,
    options: &IrfOptions,
    notices: &mut Notices<'_>,
) -> Result<Vec<Hold>, RunError> {
    let mut holds = Vec::new();
    for (name, value) in &options.hold {
        let series = equation(fit, name)?;
        if let Some(value) = value
            && fit.sample().transforms()[series].differencing().1 > 0
        {
            notices.note(Topic::Options, format!(
                "{name} is modelled in changes, so {} pins its change at {value}, not its level",
                option("hold")
            ));
        }
        holds.push(Hold::new(series, *value));
    }
    Ok(holds)
}

/// A series' own shock cannot be traced while it is held: naming it is an error, and `all` passes
/// over it.
fn leave_out_held(
    fit: &Specification,
    scheme: &mut Identification,
    named: &[String],
    holds: &[Hold],
) -> Result<(), RunError> {
    let is_held = |name: &str| {
        equation(fit, name).is_ok_and(|series| holds.iter().any(|hold| hold.series == series))
    };
    if scheme.is_restricted() {
        return Ok(());
    } else if let Some(name) = named.iter().find(|name| is_held(name)) {
        return Err(run_error!(Usage, "{name} cannot be both shocked and held"));
    }
    let is_own = |shock: usize| holds.iter().any(|hold| hold.series == shock);
    if scheme.is_recursive() {
        scheme.chosen.retain(|&shock| !is_own(shock));
    }
    Ok(())
}

/// Responses that have been checked, and wait for their draws.
#[derive(Clone, Debug)]
pub(super) struct Responding<'a> {
    posterior: &'a Posterior,
    pub experiment: Experiment,
    pub scheme: Identification,
    pub shocks: Shocks,
    impulses: Vec<Impulse>,
    one_path: Option<OnePathCheck>,
}

/// What one draw gives.
#[derive(Debug)]
pub(super) struct Traced {
    /// The number of its chain, with each of its responses.
    responses: Vec<(usize, Responses)>,
    check: Vec<[Responses; 2]>,
}

/// The posterior of one response at one horizon.
#[derive(Debug)]
pub(super) struct Band {
    pub summary: Summary,
    /// The standard deviation that simulation adds to each draw's response.
    pub simulation_sd: f64,
}

/// By impulse, output and horizon.
pub(super) type Bands = Vec<Vec<Vec<Band>>>;

impl<'a> Responding<'a> {
    /// If no shock is named all are traced, or only the first if there are more than `most`.
    pub fn new(
        posterior: &'a Posterior,
        options: &IrfOptions,
        most: usize,
        notices: &mut Notices<'_>,
    ) -> Result<Self, RunError> {
        let (fit, history) = (posterior.specification(), posterior.model.history());
        let mut scheme =
            Identification::new(posterior, &options.identification, &options.shock, notices)?;
        let (mut experiment, draws) =
            options
                .simulation
                .experiment(posterior, &scheme, options.horizon, options.levels)?;
        experiment.holds = holds(fit, options, notices)?;
        leave_out_held(fit, &mut scheme, &options.shock, &experiment.holds)?;
        if options.shock.is_empty() && scheme.names.len() > most {
            scheme.chosen.truncate(1);
        }
        if options.units {
            scheme.require_units()?;
        }
        let impulse = |&shock: &usize| {
            let mut impulse = Impulse::new(shock, options.size);
            (impulse.in_units, impulse.against) = (options.units, options.against);
            impulse
        };
        let impulses: Vec<_> = scheme.chosen.iter().map(impulse).collect();
        experiment
            .validate(history, &impulses)
            .map_err(RunError::usage)?;
        posterior.require_room(
            draws,
            2 * impulses.len() * history.outputs() * (options.horizon + 1),
        )?;
        if scheme.is_recursive() {
            warn_of_leaks(fit, &experiment, notices);
        } else if scheme.has_later_signs() && !is_linear(fit) {
            note_later_signs(fit, &experiment, &impulses, notices);
        }
        if options.levels {
            note_mixed_units(fit.sample(), notices);
        }
        let paths = impulses.len() * (1 + usize::from(options.against.is_some()));
        announce_work(fit, &experiment, paths, draws, notices);
        let shocks = scheme.shocks(posterior, draws, notices)?;
        warn_of_identified_leaks(fit, &experiment, &impulses, &shocks, notices);
        if options.simulation.needs_pilot() {
            let (simulations, _) = futures::choose(
                posterior,
                &experiment,
                (&shocks, impulses.len()),
                None,
                |structure, fitted, pilot, rng| respond(structure, fitted, pilot, &impulses, rng),
            )?;
            experiment.method = Method::Koop { simulations };
            announce_work(fit, &experiment, paths, draws, notices);
        }
        Ok(Self {
            posterior,
            one_path: OnePathCheck::new(fit, &experiment, &impulses, &shocks),
            experiment,
            scheme,
            shocks,
            impulses,
        })
    }

    /// The same shocks with no series held, for comparison.
    pub fn without_holds(&self) -> Self {
        let mut free = self.clone();
        free.experiment.holds.clear();
        free.one_path = None;
        free
    }

    pub fn measure(&self, at: Position<'_>, fitted: &mut Fitted<'_>) -> Result<Traced, Error> {
        let responses = self.shocks.measure(at, |structure, rng| {
            respond(structure, fitted, &self.experiment, &self.impulses, rng)
                .map(|own| (at.chain, own))
        })?;
        let check = self
            .one_path
            .as_ref()
            .map(|check| check.measure(at, fitted));
        Ok(Traced {
            responses,
            check: check.transpose()?.unwrap_or_default(),
        })
    }

    /// Sums up the draws, and says how far they can be trusted.
    pub fn bands(&self, traced: Vec<Traced>, notices: &mut Notices<'_>) -> Result<Bands, RunError> {
        let fit = self.posterior.specification();
        let (draws, checks): (Vec<_>, Vec<_>) = traced
            .into_iter()
            .map(|draw| (draw.responses, draw.check))
            .unzip();
        let draws: Vec<_> = draws.into_iter().flatten().collect();
        let shocks = self.scheme.chosen_names();
        check_convergence(
            self.posterior,
            &draws,
            Responses::path,
            ("responses", 0),
            &shocks,
            notices,
        )?;
        if let Some(check) = &self.one_path {
            check.judge(fit, checks.into_iter().flatten().collect(), notices);
        }
        let (sample, draws) = (
            fit.sample(),
            Vec::from_iter(draws.into_iter().map(|draw| draw.1)),
        );
        let band = |impulse, output, h: usize| {
            let variances = draws
                .iter()
                .map(|draw| draw.simulation_variance(impulse, output)[h]);
            let values = draws.iter().map(|draw| draw.path(impulse, output)[h]);
            Ok(Band {
                summary: Summary::new(values.collect())?,
                simulation_sd: (variances.sum::<f64>() / draws.len() as f64).sqrt(),
            })
        };
        let path = |impulse, output| {
            (0..=self.experiment.horizon)
                .map(|h| band(impulse, output, h))
                .collect()
        };
        let panel = |impulse| {
            (0..sample.names().len())
                .map(|output| path(impulse, output))
                .collect()
        };
        let bands = (0..self.impulses.len())
            .map(panel)
            .collect::<Result<Bands, Error>>()?;
        match draws.iter().filter(|draw| draw.exploded()).count() {
            0 => warn_dominated(&dominated(&bands, &shocks, sample.names()), notices),
            count => warn_exploded(
                &format!("paths of {count} of {} draws", draws.len()),
                notices,
            ),
        }
        if let Method::Koop { simulations } = self.experiment.method {
            let noise = futures::noise_share(&draws, self.impulses.len(), sample);
            futures::report(simulations, noise, "widens the bands", notices);
        }
        Ok(bands)
    }
}

/// The responses that a few draws dominate. One that has died away does not count, so the standard
/// deviation must also exceed the widest of the response's bands.
fn dominated(bands: &Bands, shocks: &[&str], names: &[String]) -> Vec<String> {
    let mut places = Vec::new();
    for (shock, paths) in shocks.iter().zip(bands) {
        for (name, path) in names.iter().zip(paths) {
            let widths = path.iter().map(|band| width(&band.summary));
            let widest = widths.fold(0.0, f64::max);
            if let Some(h) = path
                .iter()
                .position(|band| is_dominated(&band.summary, widest))
            {
                places.push(format!(
                    "{name}'s response to {shock} (first at horizon {h})"
                ));
            }
        }
    }
    places
}
