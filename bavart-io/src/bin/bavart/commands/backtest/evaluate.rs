//! Runs the origins that are not done yet, and keeps the finished ones safe.

use std::path::PathBuf;
use std::sync::OnceLock;

use bavart_core::{Backtest, Error, Forecaster, Model, ModelForecaster, OriginScores};
use bavart_io::{FitError, ModelName, Specification, WorkDirectory};

use crate::analysis::forecast::default_paths;
use crate::failure::Failure;
use crate::machine::MachineArgs;
use crate::output;

const HEADING: &str = "Long runs";
/// The most simulated values that one origin may hold: with their densities, 2 GiB.
const MOST_VALUES: usize = (1 << 28) / 3;

#[derive(Debug, clap::Args)]
pub struct WorkArgs {
    /// Keep each finished origin here, and skip those that are there already
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    work_dir: Option<PathBuf>,
    /// Do only part K of N, counted from 1, and print no results
    #[arg(long, value_name = "K/N", requires = "work_dir", help_heading = HEADING, value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// Also take finished origins from these work directories, such as other shards'
    #[arg(long, value_name = "DIR", num_args = 1.., help_heading = HEADING)]
    merge: Vec<PathBuf>,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(k, n)| Some((k.parse().ok()?, n.parse().ok()?)));
    parts
        .filter(|&(k, n)| (1..=n).contains(&k))
        .ok_or("give K/N with K between 1 and N, as in 3/8")
}

/// Each model's results at each origin, or nothing if only a shard was asked for.
pub fn evaluate(
    backtest: &Backtest<'_>,
    window: Option<usize>,
    fits: &[Specification],
    args: &WorkArgs,
    machine: &MachineArgs,
) -> Result<Option<Vec<Vec<OriginScores>>>, Failure> {
    let (sample, origins) = (fits[0].sample(), backtest.origins());
    let explain = |model: usize, origin: usize, error: Error| {
        let cause = FitError::explain(
            error,
            sample,
            window.map_or(0, |rows| origin - rows)..origin,
        );
        Failure::Run(format!(
            "{} for the target {}: {cause}",
            ModelName::from(fits[model].settings()),
            sample.dates()[origin]
        ))
    };
    let mut forecasters = Vec::new();
    for (model, fit) in fits.iter().enumerate() {
        // The first window shows most faults of the data, before any time is spent.
        Model::new(backtest.training(origins.start)?, fit.settings())
            .map_err(|error| explain(model, origins.start, error))?;
        forecasters.push(forecaster(backtest, fit)?.with_kernel(machine.kernel()));
    }

    let settings: Vec<_> = fits
        .iter()
        .map(|fit| (fit.settings(), fit.schedule(), fit.chains(), fit.seed()))
        .collect();
    let plan = (
        sample.names(),
        sample.dates(),
        sample.values(),
        settings,
        origins.start,
        backtest.horizons(),
        window,
    );
    let own = args
        .work_dir
        .as_ref()
        .map(|path| WorkDirectory::create(path, &plan))
        .transpose()?;
    let others = args
        .merge
        .iter()
        .map(|path| WorkDirectory::open(path, &plan))
        .collect::<Result<Vec<_>, _>>()?;

    // Origin after origin, so that all shards and all stretches of a run cost about the same.
    let (part, parts) = args.shard.unwrap_or((1, 1));
    let all = origins
        .clone()
        .flat_map(|origin| (0..fits.len()).map(move |model| (model, origin)));
    let mut tasks = Vec::new();
    for (model, origin) in all.filter(|(model, origin)| (model + origin) % parts == part - 1) {
        let saved = own
            .iter()
            .chain(&others)
            .find_map(|directory| directory.load(model, origin).transpose());
        tasks.push((
            model,
            origin,
            saved
                .transpose()?
                .map_or_else(OnceLock::new, OnceLock::from),
        ));
    }
    let open: Vec<_> = tasks
        .iter()
        .filter(|(.., result)| result.get().is_none())
        .collect();
    if open.len() < tasks.len() {
        output::note(format!(
            "{} of {} fits are done already",
            tasks.len() - open.len(),
            tasks.len()
        ));
    }
    let work: Vec<_> = open
        .iter()
        .map(|&&(model, origin, _)| (&forecasters[model] as &dyn Forecaster, origin))
        .collect();
    let (runner, _bar) = machine.runner("Backtest", work.len() as u64)?;
    runner.backtest(backtest, &work, |position, scores| {
        let (model, origin, result) = open[position];
        let scores = scores.map_err(|error| explain(*model, *origin, error))?;
        own.iter()
            .try_for_each(|directory| directory.save(*model, &scores))?;
        result.get_or_init(|| scores);
        Ok::<_, Failure>(())
    })?;
    if args.shard.is_some() {
        output::note(format!("shard {part}/{parts} is done"));
        return Ok(None);
    }
    let mut results = vec![Vec::new(); fits.len()];
    tasks
        .into_iter()
        .for_each(|(model, _, result)| results[model].extend(result.into_inner()));
    Ok(Some(results))
}

fn forecaster(backtest: &Backtest<'_>, fit: &Specification) -> Result<ModelForecaster, Failure> {
    let draws = fit.chains().saturating_mul(fit.schedule().draws());
    // Half the paths of a lone forecast: scores are averaged over the origins.
    let paths = default_paths(draws).div_ceil(2);
    let cells = fit.sample().names().len() * backtest.horizons().last().unwrap_or(&1);
    if draws.saturating_mul(paths).saturating_mul(cells) > MOST_VALUES {
        return Err(Failure::Run("one origin's paths are past the limit of 2 GiB: ask for fewer draws or shorter horizons".into()));
    }
    Ok(ModelForecaster::new(
        fit.settings().clone(),
        *fit.schedule(),
        fit.chains(),
        paths,
    )?)
}
