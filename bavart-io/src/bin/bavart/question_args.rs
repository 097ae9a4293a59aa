//! The flags of forecasts and responses, which several commands share.

use std::path::PathBuf;

use bavart_io::{ForecastOptions, IrfOptions, MethodOptions, Posterior, ResponseMethod};

use crate::failure::Failure;
use crate::flags::{choice, pass_on};
use crate::input::InputArgs;

#[derive(Debug, clap::Args)]
pub struct PathArgs {
    /// A table of the exogenous series' future values, before any transform
    #[arg(long, value_name = "FILE")]
    pub future: Option<PathBuf>,
    /// Simulated paths per draw [default: enough for 20000 in all, up to 64]
    #[arg(long, value_name = "N")]
    paths: Option<usize>,
    /// A condition in the data's own units, such as RATE@2024-06=4 or 'RATE@2024:2025>=0'; may be
    /// repeated
    #[arg(long, value_name = "NAME@DATES=VALUE", help_heading = "Scenario")]
    given: Vec<String>,
    /// A table of future values to condition on; empty cells are free
    #[arg(long, value_name = "FILE", help_heading = "Scenario")]
    pub scenario: Option<PathBuf>,
    /// Only this shock delivers the conditions; may be repeated [default: all]
    #[arg(long, value_name = "SHOCK", help_heading = "Scenario")]
    driven_by: Vec<String>,
    /// The conditions are on the series as modelled, after any transform
    #[arg(long, help_heading = "Scenario")]
    as_modelled: bool,
    /// Treat the conditions as data, which reweight the parameter draws
    #[arg(long, help_heading = "Scenario")]
    reweight: bool,
    /// Particles in each run of the filter [default: 64]
    #[arg(long, value_name = "N", help_heading = "Scenario")]
    particles: Option<usize>,
}

impl PathArgs {
    pub fn options(
        &self,
        horizon: u16,
        levels: bool,
        input: &InputArgs,
    ) -> Result<ForecastOptions, Failure> {
        let mut options = ForecastOptions::new(horizon.into());
        (options.levels, options.paths) = (levels, self.paths);
        options.future = self
            .future
            .as_ref()
            .map(|path| input.read_other(path))
            .transpose()?;
        let conditions = &mut options.conditions;
        pass_on!(self => conditions; driven_by, as_modelled, reweight, particles);
        conditions.given = self
            .given
            .iter()
            .map(|text| text.parse())
            .collect::<Result<_, _>>()?;
        let table = self
            .scenario
            .as_ref()
            .map(|path| input.read_dated(path, true));
        conditions.scenario = table.transpose()?;
        Ok(options)
    }
}

#[derive(Debug, clap::Args)]
pub struct MethodArgs {
    /// paper: no other shocks; koop: averaged over simulated futures [default: paper]
    #[arg(long, value_parser = choice(&[("paper", ResponseMethod::Paper), ("koop", ResponseMethod::Koop)]))]
    method: Option<ResponseMethod>,
    /// The last period before the shock: last, all, a date, or a range such as 2008-01:2009-06
    /// [default: last; for a non-linear model in a report, or with signs after the impact, all]
    #[arg(long, value_name = "WHEN")]
    history: Option<String>,
    /// For koop: simulated futures per draw [default: chosen by a pilot run]
    #[arg(long, value_name = "N")]
    simulations: Option<usize>,
    /// Use at most this many draws, evenly spread [default: all; 500 with several histories, or 1000 if restricted; 250 with koop]
    #[arg(long, value_name = "N")]
    max_draws: Option<usize>,
}

impl MethodArgs {
    pub fn options(&self) -> MethodOptions {
        let mut options = MethodOptions::default();
        pass_on!(self => options; method, history, simulations, max_draws);
        options
    }
}

#[derive(Debug, clap::Args)]
pub struct ShockArgs {
    /// The shock's size and sign, in standard deviations
    #[arg(long, value_name = "X", default_value_t = IrfOptions::default().size, allow_negative_numbers = true)]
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
    hold: Vec<String>,
    #[command(flatten)]
    method: MethodArgs,
}

impl ShockArgs {
    pub fn options(
        &self,
        shock: &[String],
        horizon: usize,
        levels: bool,
        posterior: &Posterior,
    ) -> Result<IrfOptions, Failure> {
        let mut options = IrfOptions::default();
        (options.shock, options.horizon, options.levels) = (shock.to_vec(), horizon, levels);
        pass_on!(self => options; size, units, against);
        options.hold = self
            .hold
            .iter()
            .map(|text| hold(text, posterior))
            .collect::<Result<_, _>>()?;
        options.simulation = self.method.options();
        Ok(options)
    }
}

fn hold(text: &str, posterior: &Posterior) -> Result<(String, Option<f64>), Failure> {
    // A name may itself contain an equals sign.
    let is_name = posterior.specification().sample().series(text).is_ok();
    let Some((name, value)) = text.rsplit_once('=').filter(|_| !is_name) else {
        return Ok((text.to_owned(), None));
    };
    match value.trim().parse() {
        Ok(value) => Ok((name.to_owned(), Some(value))),
        Err(_) => Err(Failure::Usage(format!(
            "--hold {text}: {value} is not a number"
        ))),
    }
}
