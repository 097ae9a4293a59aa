//! Predictive paths.

use std::path::PathBuf;

use bavart_core::{Error, Fitted, Forecast};
use bavart_io::Table;

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::output;
use crate::posterior::{Position, Posterior};

const PATHS: usize = 20_000;

/// Enough paths per draw for a smooth distribution.
pub fn default_paths(draws: usize) -> usize {
    PATHS.div_ceil(draws).min(64)
}

#[derive(Debug, clap::Args)]
pub struct PathArgs {
    /// A table of the exogenous series' future values, before any transform
    #[arg(long, value_name = "FILE")]
    future: Option<PathBuf>,
    /// Simulated paths per draw [default: enough for 20000 in all, up to 64]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    paths: Option<u32>,
}

#[derive(Debug)]
pub struct Forecasting {
    empty: Forecast,
    paths: usize,
    levels: bool,
}

impl Forecasting {
    pub fn new(
        posterior: &Posterior<'_>,
        args: &PathArgs,
        input: &InputArgs,
        horizon: usize,
        levels: bool,
    ) -> Result<Self, Failure> {
        let sample = posterior.fit.sample();
        let future = match (&args.future, sample.exogenous_names()) {
            (None, []) => Vec::new(),
            (Some(_), []) => {
                return Err(Failure::Usage(
                    "--future needs a model with --exogenous series".into(),
                ));
            }
            (None, names) => {
                return Err(Failure::Run(format!(
                    "a forecast needs the future path of {} from {} to {}: give it with --future FILE",
                    names.join(", "),
                    sample.date_after(1),
                    sample.date_after(horizon)
                )));
            }
            (Some(path), _) => sample.exogenous_path(
                &Table::read(path, &input.options_for_other_files())?,
                horizon,
            )?,
        };
        let empty = Forecast::with_exogenous(posterior.model.history(), horizon, &future)
            .map_err(Failure::usage)?;
        let paths = args
            .paths
            .map_or(default_paths(posterior.draws()), |paths| paths as usize);
        posterior.require_room(
            posterior.draws().saturating_mul(paths),
            horizon * sample.names().len() + future.len(),
        )?;
        Ok(Self {
            empty,
            paths,
            levels,
        })
    }

    pub fn measure(&self, at: Position<'_>, fitted: &mut Fitted<'_>) -> Result<Forecast, Error> {
        let mut forecast = self.empty.clone();
        forecast.add(fitted, self.paths, &mut at.stream())?;
        Ok(forecast)
    }

    /// Joins the draws' paths, and takes them to levels if that was asked for.
    pub fn join(
        &self,
        posterior: &Posterior<'_>,
        parts: Vec<Forecast>,
    ) -> Result<Forecast, Failure> {
        let (mut forecast, sample) = (self.empty.clone(), posterior.fit.sample());
        parts
            .into_iter()
            .try_for_each(|part| forecast.append(&part))?;
        if forecast.exploded() > 0 {
            warn_exploded(&format!(
                "{} of {} paths",
                forecast.exploded(),
                forecast.path_count()
            ));
        }
        for (series, name) in sample.names().iter().enumerate().filter(|_| self.levels) {
            for path in forecast.paths_mut(series) {
                sample.undo(series, path);
                if let Some(step) = path
                    .iter()
                    .position(|level| level.abs() > 1e150 || level.is_nan())
                {
                    let date = sample.date_after(step + 1);
                    return Err(Failure::Run(format!(
                        "a simulated level of {name} overflows at {date}: shorten the horizon, or leave out --levels"
                    )));
                }
            }
        }
        Ok(forecast)
    }
}

pub fn warn_exploded(what: &str) {
    output::warning(format!(
        "{what} exploded, and were held at 100 times the sample's range: trust the quantiles, not means or standard deviations"
    ));
}
