//! Impulse responses.

use bavart_core::{Error, Experiment, Fitted, Hold, Impulse, Method, Responses, Summary};
use bavart_io::{Sample, Specification};

use super::forecast::warn_exploded;
use super::futures::{self, PILOT_FUTURES};
use crate::failure::Failure;
use crate::input::choice;
use crate::output;
use crate::posterior::{Position, Posterior};

/// The draws that are used when each needs many paths.
const KOOP_DRAWS: usize = 250;
const HISTORIES_DRAWS: usize = 500;

#[derive(Debug, clap::Args)]
pub struct MethodArgs {
    /// paper: no other shocks; koop: averaged over simulated futures [default: paper]
    #[arg(long = "method", value_name = "METHOD", value_parser = choice(&[("paper", false), ("koop", true)]))]
    koop: Option<bool>,
    /// The last period before the shock: last, all, a date, or a range such as 2008-01:2009-06
    /// [default: last]
    #[arg(long, value_name = "WHEN")]
    history: Option<String>,
    /// For koop: simulated futures per draw [default: chosen by a pilot run]
    #[arg(long, value_name = "N")]
    simulations: Option<usize>,
    /// Use at most this many draws, evenly spread [default: all; 500 with several histories; 250 with koop]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_draws: Option<u32>,
}

impl MethodArgs {
    /// The experiment, and the number of draws to run it on.
    pub fn experiment(
        &self,
        posterior: &Posterior<'_>,
        horizon: usize,
        levels: bool,
    ) -> Result<(Experiment, usize), Failure> {
        let (sample, earliest) = (posterior.fit.sample(), posterior.fit.settings().lags - 1);
        let mut experiment = Experiment::new(horizon);
        if self.koop == Some(true) {
            experiment.method = Method::Koop {
                simulations: self.simulations.unwrap_or(PILOT_FUTURES),
            };
        } else if self.simulations.is_some() {
            return Err(Failure::Usage("--simulations needs --method koop".into()));
        }
        let rows = match self.history.as_deref() {
            None | Some("last") => sample.dates().len() - 1..sample.dates().len(),
            Some("all") => 0..sample.dates().len(),
            Some(dates) => sample.rows(dates)?,
        };
        if rows.end <= earliest {
            return Err(Failure::Run(format!(
                "the first history with all its lags ends at {}",
                sample.dates()[earliest]
            )));
        }
        let usual = match (experiment.method, rows.len()) {
            (Method::Paper, 1) => usize::MAX,
            (Method::Paper, _) => HISTORIES_DRAWS,
            _ => KOOP_DRAWS,
        };
        experiment.histories = Some(rows.start.max(earliest)..rows.end);
        if levels {
            experiment.cumulation = sample
                .transforms()
                .iter()
                .map(|transform| transform.differencing())
                .collect();
        }
        experiment
            .validate(posterior.model.history(), &[])
            .map_err(Failure::usage)?;
        let draws = self.max_draws.map_or(usual, |draws| draws as usize);
        Ok((experiment, draws.min(posterior.draws())))
    }

    /// Whether the number of futures is left to [`futures::choose`].
    pub fn needs_pilot(&self) -> bool {
        self.koop == Some(true) && self.simulations.is_none()
    }
}

#[derive(Debug, clap::Args)]
pub struct ShockArgs {
    /// The shock's size and sign, in standard deviations
    #[arg(
        long,
        value_name = "X",
        default_value_t = 1.0,
        allow_negative_numbers = true
    )]
    size: f64,
    /// Give sizes in the shocked series' own units, as modelled
    #[arg(long)]
    units: bool,
    /// Show asymmetry: the response per unit of --size less the response per unit of this size
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    against: Option<f64>,
    /// Overwrite a series, as modelled, with VALUE in both paths, or keep it on its no-shock path;
    /// may be repeated
    #[arg(long, value_name = "NAME[=VALUE]")]
    pub hold: Vec<String>,
    #[command(flatten)]
    method: MethodArgs,
}

impl ShockArgs {
    /// The shock, in words.
    pub fn describe(&self) -> String {
        let unit = if self.units { "units" } else { "sd" };
        match self.against {
            Some(against) => format!("{} against {against} {unit}", self.size),
            None => format!("{} {unit}", self.size),
        }
    }
}

fn equation(fit: &Specification, name: &str) -> Result<usize, Failure> {
    if fit.settings().factors.is_none() {
        return Ok(fit.sample().series(name)?);
    }
    let found = fit
        .equations()
        .iter()
        .position(|factor| factor.eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        Failure::Run(format!(
            "{name} is not modelled: an ns- model can shock or hold level, slope and curvature"
        ))
    })
}

fn hold(fit: &Specification, text: &str) -> Result<Hold, Failure> {
    // A name may itself contain an equals sign.
    let (name, value) = match (equation(fit, text), text.rsplit_once('=')) {
        (Err(_), Some(parts)) => parts,
        (whole, _) => {
            return Ok(Hold::new(whole?, None));
        }
    };
    let value = value
        .trim()
        .parse()
        .map_err(|_| Failure::Usage(format!("--hold {text}: {value} is not a number")))?;
    let series = equation(fit, name)?;
    if fit.sample().transforms()[series].differencing().1 > 0 {
        output::note(format!(
            "{name} is modelled in changes, so --hold pins its change at {value}, not its level"
        ));
    }
    Ok(Hold::new(series, Some(value)))
}

#[derive(Clone, Debug)]
pub struct Responding {
    pub experiment: Experiment,
    pub impulses: Vec<Impulse>,
    draws: usize,
}

/// The posterior of one response at one horizon.
#[derive(Debug)]
pub struct Band {
    pub summary: Summary,
    /// The standard deviation that simulation adds to each draw's response.
    pub simulation_sd: f64,
}

impl Responding {
    /// `shocks` are names, or the word `all`; only the first `most` are traced.
    pub fn new(
        posterior: &Posterior<'_>,
        args: &ShockArgs,
        (shocks, most): (&[String], usize),
        horizon: usize,
        levels: bool,
    ) -> Result<Self, Failure> {
        let (fit, history) = (&posterior.fit, posterior.model.history());
        let (mut experiment, draws) = args.method.experiment(posterior, horizon, levels)?;
        experiment.holds = args
            .hold
            .iter()
            .map(|text| hold(fit, text))
            .collect::<Result<_, _>>()?;
        let is_held = |series: usize| experiment.holds.iter().any(|hold| hold.series == series);
        let mut series = Vec::new();
        for name in shocks {
            match equation(fit, name) {
                Err(_) if name == "all" => {
                    series.extend((0..history.series()).filter(|&series| !is_held(series)))
                }
                Ok(held) if is_held(held) => {
                    return Err(Failure::Usage(format!(
                        "{name} cannot be both shocked and held"
                    )));
                }
                one => series.push(one?),
            }
        }
        let impulse = |series| {
            let mut impulse = Impulse::new(series, args.size);
            (impulse.in_units, impulse.against) = (args.units, args.against);
            impulse
        };
        let impulses: Vec<_> = series.into_iter().take(most).map(impulse).collect();
        experiment
            .validate(history, &impulses)
            .map_err(Failure::usage)?;
        posterior.require_room(
            draws,
            2 * impulses.len() * history.outputs() * (horizon + 1),
        )?;
        if args.method.needs_pilot() {
            let (simulations, _) = futures::choose(posterior, &experiment, &impulses, draws)?;
            experiment.method = Method::Koop { simulations };
        }
        Ok(Self {
            experiment,
            impulses,
            draws,
        })
    }

    /// The method and the histories, in words.
    pub fn describe(&self, fit: &Specification) -> String {
        let method = if self.experiment.method == Method::Paper {
            "no other shocks"
        } else {
            "averaged over simulated futures"
        };
        match &fit.sample().dates()[self.experiment.histories.clone().unwrap_or_default()] {
            [first, .., last] => format!("{method}; histories ending {first} to {last}"),
            [only] => format!("{method}; history ending {only}"),
            [] => method.to_owned(),
        }
    }

    pub fn measure(
        &self,
        at: Position<'_>,
        fitted: &mut Fitted<'_>,
    ) -> Result<Option<Responses>, Error> {
        let simulate =
            || Responses::simulate(fitted, &self.experiment, &self.impulses, &mut at.stream());
        at.is_among(self.draws).then(simulate).transpose()
    }

    /// By impulse, output and horizon. Says how far the simulation can be trusted.
    pub fn bands(
        &self,
        sample: &Sample,
        draws: Vec<Option<Responses>>,
    ) -> Result<Vec<Vec<Vec<Band>>>, Error> {
        let draws: Vec<_> = draws.into_iter().flatten().collect();
        let band = |impulse, output, h: usize| {
            let variance: f64 = draws
                .iter()
                .map(|draw| draw.simulation_variance(impulse, output)[h])
                .sum();
            let summary = Summary::new(
                draws
                    .iter()
                    .map(|draw| draw.path(impulse, output)[h])
                    .collect(),
            )?;
            Ok(Band {
                summary,
                simulation_sd: (variance / draws.len() as f64).sqrt(),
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
            .collect::<Result<Vec<Vec<Vec<Band>>>, Error>>()?;
        match draws.iter().filter(|draw| draw.exploded()).count() {
            0 => {}
            count => warn_exploded(&format!("paths of {count} of {} draws", draws.len())),
        }
        if let Method::Koop { simulations } = self.experiment.method {
            futures::report(
                simulations,
                futures::noise_share(&draws, self.impulses.len(), sample),
            );
        }
        Ok(bands)
    }
}
