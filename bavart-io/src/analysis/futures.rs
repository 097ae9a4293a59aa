//! The simulation error of Koop's method, and the number of futures that keeps it small.

use bavart_core::{Error, Experiment, Fitted, Method, Responses, Stream, Structure};

use super::identification::Shocks;
use crate::message::option;
use crate::notice::Topic;
use crate::posterior::{Notices, Posterior};
use crate::run_error::RunError;
use crate::sample::Sample;

/// The futures per draw in the pilot, and the fewest that are chosen.
pub const PILOT_FUTURES: usize = 256;
const PILOT_DRAWS: usize = 100;
/// The most paths per draw that are chosen. A future has one for each shock, and one without.
const MOST_PATHS: usize = 1 << 14;
/// Simulation error of this share of the posterior sd widens a band by about 5%.
const TOLERABLE_ERROR: f64 = 0.3;
/// Lower, since the pilot's estimate is itself noisy.
const AIMED_ERROR: f64 = 0.2;

/// A response's variance over the draws, summed over the horizons.
pub fn pooled_variance(draws: &[Responses], impulse: usize, output: usize) -> f64 {
    let count = draws.len() as f64;
    let variance = |h: usize| {
        let values = || draws.iter().map(|draw| draw.path(impulse, output)[h]);
        let mean = values().sum::<f64>() / count;
        values().map(|x| (x - mean) * (x - mean)).sum::<f64>() / count
    };
    let periods = draws
        .first()
        .map_or(0, |draw| draw.path(impulse, output).len());
    (0..periods).map(variance).sum()
}

/// Responses of this output below this size are nothing but rounding, as a linear model's
/// asymmetry is.
pub fn noise_floor(sample: &Sample, output: usize) -> f64 {
    let column = sample
        .values()
        .iter()
        .skip(output)
        .step_by(sample.names().len());
    1e-10 * column.fold(0.0, |size: f64, x| size.max(x.abs()))
}

/// The largest share of a response's variance over the draws that is due to simulation, with both
/// variances summed over the horizons.
pub fn noise_share(draws: &[Responses], impulses: usize, sample: &Sample) -> f64 {
    let outputs = sample.names().len();
    let share = |impulse, output| {
        let noises = draws
            .iter()
            .flat_map(|draw| draw.simulation_variance(impulse, output));
        let noise = noises.sum::<f64>() / draws.len() as f64;
        (noise.sqrt() > noise_floor(sample, output))
            .then(|| (noise / pooled_variance(draws, impulse, output)).min(1.0))
    };
    let pairs = (0..impulses * outputs).filter_map(|pair| share(pair / outputs, pair % outputs));
    pairs.fold(0.0, f64::max)
}

/// Runs `simulate`, which traces `impulses` shocks, as a pilot on part of the sample. Gives the
/// number of futures, unless it is `given`, and the noise share to expect.
pub fn choose(
    posterior: &Posterior,
    experiment: &Experiment,
    (shocks, impulses): (&Shocks, usize),
    given: Option<usize>,
    simulate: impl Fn(
        Option<&Structure>,
        &mut Fitted<'_>,
        &Experiment,
        &mut Stream,
    ) -> Result<Responses, Error>
    + Sync,
) -> Result<(usize, f64), RunError> {
    let mut pilot = experiment.clone();
    let simulations = given.map_or(PILOT_FUTURES, |given| given.min(PILOT_FUTURES));
    pilot.method = Method::Koop { simulations };
    posterior.keep_draws()?;
    let shocks = shocks.thinned(PILOT_DRAWS);
    let responses = posterior.map(|at, fitted| {
        Ok(shocks.measure(at, |structure, rng| {
            simulate(structure, fitted, &pilot, &mut rng.child(0))
        })?)
    })?;
    let responses: Vec<_> = responses.into_iter().flatten().collect();
    let noise = noise_share(&responses, impulses, posterior.specification().sample());
    // The noise falls in proportion to the futures, and the rest of the variance stays.
    let odds = |share: f64| share / (1.0 - share);
    let most = (MOST_PATHS / PILOT_FUTURES / (1 + impulses)).max(1);
    let times = (odds(noise) / odds(AIMED_ERROR * AIMED_ERROR))
        .ceil()
        .clamp(1.0, most as f64);
    let futures = given.unwrap_or(PILOT_FUTURES * times as usize);
    let times = futures as f64 / simulations as f64;
    Ok((futures, noise / (noise + times * (1.0 - noise))))
}

/// Says how far the simulation can be trusted, and what `harm` too much noise does.
pub fn report(futures: usize, noise_share: f64, harm: &str, notices: &mut Notices<'_>) {
    let error = noise_share.sqrt();
    let message = format!(
        "with {futures} futures per draw, simulation error is at most {:.0}% of a response's \
         posterior sd, pooled over the horizons",
        100.0 * error
    );
    if error > TOLERABLE_ERROR {
        notices.warn(
            Topic::Simulation,
            format!(
                "{message}, which {harm}: raise {}, or shorten {}",
                option("simulations"),
                option("horizon")
            ),
        );
    } else {
        notices.note(Topic::Simulation, message);
    }
}
