//! The generalised variance decomposition.

use bavart_core::{Error, Experiment, Fitted, Impulse, Method, Stream, Structure, VarianceShares};

use super::caveats::warn_exploded;
use super::futures;
use super::identification::{Identification, IdentificationOptions, OTHER};
use super::method::{MethodOptions, announce_work};
use super::one_path::OnePathCheck;
use super::response_checks::check_convergence;
use super::summary::{BAND, quantiles, summarise};
use crate::posterior::{Answer, Notices, Posterior};
use crate::results::{Cell, Results};
use crate::run_error::{RunError, run_error};

/// Large systems use only as many draws as fill 256 MiB.
const MOST_SHARES: usize = 1 << 25;

/// Which forecast errors to split among the shocks.
///
/// ```
/// let mut options = bavart_io::FevdOptions::new(36);
/// options.simulation.method = Some(bavart_io::ResponseMethod::Koop);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FevdOptions {
    /// The last horizon; 1 is the impact alone. Default 24.
    pub horizon: usize,
    /// Decompose the levels of differenced series.
    pub levels: bool,
    /// The method, the histories and the draws.
    pub simulation: MethodOptions,
    /// The shocks that get a share of their own. Default: all that are identified. With an
    /// instrument, the series that it is for.
    pub shock: Vec<String>,
    /// How they are identified.
    pub identification: IdentificationOptions,
}

impl FevdOptions {
    /// The series as modelled, up to `horizon`.
    pub fn new(horizon: usize) -> Self {
        Self {
            horizon,
            levels: false,
            simulation: MethodOptions::default(),
            shock: Vec::new(),
            identification: IdentificationOptions::default(),
        }
    }
}

impl Default for FevdOptions {
    fn default() -> Self {
        Self::new(24)
    }
}

impl Posterior {
    /// Each shock's share in each series' forecast error variance, with `other` for any remaining
    /// shocks: `series,shock,horizon,share,q16,q84,q50`.
    pub fn fevd(&self, options: &FevdOptions) -> Result<Answer, RunError> {
        self.ask(|notices| {
            let (fit, horizon) = (self.specification(), options.horizon);
            if horizon == 0 {
                return Err(run_error!(Usage, "the horizon must be at least 1"));
            }
            let scheme =
                Identification::new(self, &options.identification, &options.shock, notices)?
                    .distinct();
            let (names, mut shocks) = (fit.sample().names(), scheme.chosen_names());
            shocks.extend((shocks.len() < fit.equations().len()).then_some(OTHER));
            let cells = (names.len() * shocks.len()).saturating_mul(horizon);
            let draws = draws(self, options, &scheme, cells, notices)?;
            let start = |shock: usize, output: usize| (output * shocks.len() + shock) * horizon;
            check_convergence(
                self,
                &draws,
                |draw, shock, output| &draw[start(shock, output)..][..horizon],
                ("variance shares", 1),
                &shocks,
                notices,
            )?;
            let draws: Vec<_> = draws.into_iter().map(|draw| draw.1).collect();
            let mut results =
                Results::new(["series", "shock", "horizon", "share", "q16", "q84", "q50"]);
            for cell in 0..cells {
                let (pair, share) = (cell / horizon, summarise(&draws, cell)?);
                let labels = [
                    (&names[pair / shocks.len()]).into(),
                    shocks[pair % shocks.len()].into(),
                    (cell % horizon + 1).into(),
                ];
                let [low, median, high] = quantiles(&share, BAND);
                let numbers = [share.mean(), low, high, median];
                results.push(labels.into_iter().chain(numbers.map(Cell::from)));
            }
            Ok(results)
        })
    }
}

/// Each draw's chain and its `cells` shares. Says how far the simulation can be trusted.
fn draws(
    posterior: &Posterior,
    options: &FevdOptions,
    scheme: &Identification,
    cells: usize,
    notices: &mut Notices<'_>,
) -> Result<Vec<(usize, Vec<f64>)>, RunError> {
    let (fit, simulation) = (posterior.specification(), &options.simulation);
    let (mut experiment, count) =
        simulation.experiment(posterior, scheme, options.horizon, options.levels)?;
    // A row of the results takes the room of some 32 numbers.
    posterior.require_room(32, cells)?;
    let (count, m) = (count.min(MOST_SHARES / cells), fit.equations().len());
    announce_work(fit, &experiment, m, count, notices);
    let shocks = scheme.shocks(posterior, count, notices)?;
    if experiment.method != Method::Paper {
        let (simulations, noise) = futures::choose(
            posterior,
            &experiment,
            (&shocks, m),
            simulation.simulations,
            |structure, fitted, pilot, rng| {
                Ok(shares(structure, fitted, pilot, rng)?.responses().clone())
            },
        )?;
        experiment.method = Method::Koop { simulations };
        futures::report(simulations, noise, "raises the small shares", notices);
        if simulation.needs_pilot() {
            announce_work(fit, &experiment, m, count, notices);
        }
    }
    let impulses: Vec<_> = scheme
        .chosen
        .iter()
        .map(|&shock| Impulse::new(shock, 1.0))
        .collect();
    let one_path =
        OnePathCheck::new(fit, &experiment, &impulses, &shocks).filter(|_| options.horizon > 1);
    let measured = posterior.map(|at, fitted| {
        let own = shocks.measure(at, |structure, rng| {
            let shares = shares(structure, fitted, &experiment, rng)?;
            let cells = cells_of(&shares, &scheme.chosen, m, fit.sample().names().len());
            Ok::<_, Error>(((at.chain, cells), shares.responses().exploded()))
        })?;
        let check = one_path.as_ref().map(|check| check.measure(at, fitted));
        Ok((own, check.transpose()?.unwrap_or_default()))
    })?;
    let (draws, checks): (Vec<_>, Vec<_>) = measured.into_iter().unzip();
    if let Some(check) = &one_path {
        check.judge(fit, checks.into_iter().flatten().collect(), notices);
    }
    let (draws, exploded): (Vec<_>, Vec<bool>) = draws.into_iter().flatten().unzip();
    let exploded = exploded.into_iter().filter(|&exploded| exploded).count();
    if exploded > 0 {
        warn_exploded(
            &format!("paths of {exploded} of {} draws", draws.len()),
            notices,
        );
    }
    Ok(draws)
}

/// The shares of a structure's shocks, or else of the recursive ones.
fn shares(
    structure: Option<&Structure>,
    fitted: &mut Fitted<'_>,
    experiment: &Experiment,
    rng: &mut Stream,
) -> Result<VarianceShares, Error> {
    match structure {
        Some(structure) => structure.variance_shares(fitted, experiment, rng),
        None => VarianceShares::simulate(fitted, experiment, rng),
    }
}

/// By output, shock and horizon. The chosen of the `m` shocks are followed by the sum of any others.
fn cells_of(shares: &VarianceShares, chosen: &[usize], m: usize, outputs: usize) -> Vec<f64> {
    let others: Vec<_> = (0..m).filter(|shock| !chosen.contains(shock)).collect();
    let mut cells = Vec::new();
    for output in 0..outputs {
        for &shock in chosen {
            cells.extend(shares.path(shock, output));
        }
        if !others.is_empty() {
            let sum = |h| {
                others
                    .iter()
                    .map(|&shock| shares.path(shock, output)[h])
                    .sum::<f64>()
            };
            cells.extend((0..shares.path(0, output).len()).map(sum));
        }
    }
    cells
}
