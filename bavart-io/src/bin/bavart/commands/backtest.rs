//! `bavart backtest`: an out-of-sample race between models.

use std::path::PathBuf;

use bavart_io::{BacktestOptions, Format, ModelName, Race};

use crate::failure::Failure;
use crate::files::Files;
use crate::flags::pass_on;
use crate::input::InputArgs;
use crate::machine::MachineArgs;
use crate::model_args::ModelArgs;
use crate::output::Output;

const HEADING: &str = "Long runs";

const EXAMPLES: &str = "\
Examples:
  bavart backtest @us_yields --transform diff --models hybrid,minnesota --benchmark minnesota \\
      --first 2021-01 --horizons 1,3 --report race.html
  bavart backtest data.csv --models bavart,tvp --first 2010-01 --window 240 --work-dir race
  bavart backtest data.csv --models bavart,tvp --first 2010-01 --work-dir race --shard 3/8

Every fit has the same length, so --until-converged does not apply, and --exogenous is refused.
Lower scores are better. After the shards, the same command without --shard prints the results.";

/// Compare models' forecasts out of sample
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Data files (- for standard input; @us_macro, @us_yields and @us_gdp are built in)
    #[arg(required_unless_present = "merge", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The models: bavart, hybrid, minnesota, flat, tvp, ivar, stvar, tvar, each also with the prefix ns-
    /// [default: bavart,minnesota]
    #[arg(long, alias = "model", value_name = "A,B", value_delimiter = ',')]
    models: Vec<ModelName>,
    /// The model that the others are measured against [default: the first]
    #[arg(long, value_name = "NAME")]
    benchmark: Option<ModelName>,
    /// The first one-step target
    #[arg(long, value_name = "DATE")]
    first: String,
    /// The horizons to score [default: 1]
    #[arg(long, value_name = "1,3", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..=10_000))]
    horizons: Vec<u16>,
    /// Fit a rolling window of this many rows [default: all rows so far]
    #[arg(long, value_name = "ROWS")]
    window: Option<usize>,
    /// The last periods that a series lacks at every origin [default: as at the sample's end]
    #[arg(long, value_name = "A=1,B=2", value_delimiter = ',', value_parser = delay)]
    delay: Vec<(String, usize)>,
    /// Write every origin's scores to this CSV file
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    origins: Option<PathBuf>,
    /// Write heatmaps and cumulative scores to this page
    #[arg(long, short = 'o', value_name = "PAGE.html", conflicts_with = "shard")]
    report: Option<PathBuf>,
    /// Write those plots to this directory as SVG
    #[arg(long, value_name = "DIR", conflicts_with = "shard")]
    svg: Option<PathBuf>,
    /// Keep each finished origin here, and skip those that are there already
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    work_dir: Option<PathBuf>,
    /// Do only part K of N, counted from 1, and print no results
    #[arg(long, value_name = "K/N", requires = "work_dir", help_heading = HEADING, value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// Also take finished origins from these work directories, such as other shards'
    #[arg(long, value_name = "DIR", num_args = 1.., help_heading = HEADING)]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

fn delay(text: &str) -> Result<(String, usize), &'static str> {
    let parts = text
        .rsplit_once('=')
        .and_then(|(name, n)| Some((name.to_owned(), n.parse().ok()?)));
    parts.ok_or("give NAME=N, with a whole number of periods")
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(k, n)| Some((k.parse().ok()?, n.parse().ok()?)));
    parts
        .filter(|&(k, n)| (1..=n).contains(&k))
        .ok_or("give K/N with K between 1 and N, as in 3/8")
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    // --merge takes every word that follows it, the data files too.
    let is_data = |path: &PathBuf| {
        path.is_file()
            || path
                .to_str()
                .is_some_and(|name| !path.exists() && (name == "-" || name.starts_with('@')))
    };
    let (late, merge): (Vec<_>, Vec<_>) = args.merge.iter().cloned().partition(is_data);
    let data = [&args.files[..], &late].concat();
    if data.is_empty() {
        return Err(Failure::Usage(
            "no data file is named: all that follows --merge was taken for work directories".into(),
        ));
    }
    let mut files = Files::new(&data, args.svg.as_deref())?;
    let [origins, page] = [&args.origins, &args.report]
        .map(|path| path.as_ref().map(|path| files.claim(path)).transpose());
    let (origins, page) = (origins?, page?);
    let mut options = BacktestOptions::new(&args.first);
    pass_on!(args => options; models, benchmark, window, delay, work_dir);
    options.merge = merge;
    if !args.horizons.is_empty() {
        options.horizons = args.horizons.iter().map(|&h| h.into()).collect();
    }
    let fit = args.model.options(args.input.selection()?);
    let (table, run) = (args.input.read(&data)?, args.machine.run());
    if let Some(shard) = args.shard {
        Race::run_shard(&table, &fit, &options, shard, &run)?;
        return Ok(());
    }
    let race = Race::run(&table, &fit, &options, &run)?;
    if let Some(file) = origins {
        file.write(|out| race.by_origin().write(Format::Csv, out))?;
    }
    let report = race.report()?;
    if let Some(file) = page {
        file.write(|out| out.write_all(report.html().as_bytes()))?;
    }
    files.write_plots(|| report.plots())?;
    output.print(&race.summary())
}
