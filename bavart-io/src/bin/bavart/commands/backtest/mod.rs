//! `bavart backtest`: an out-of-sample race between models.

mod evaluate;
mod page;
mod tables;

use std::path::PathBuf;

use bavart_core::{Backtest, Matrix};
use bavart_io::{Format, ModelName, Specification};

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::machine::MachineArgs;
use crate::model_args::ModelArgs;
use crate::output::{Output, destination};
use crate::page::PageFiles;
use crate::posterior::read_sample;
use evaluate::WorkArgs;
use tables::Race;

const EXAMPLES: &str = "\
Examples:
  bavart backtest @us_yields --transform diff --models hybrid,minnesota --benchmark minnesota \\
      --first 2021-01 --horizons 1,3 --report race.html
  bavart backtest data.csv --models bavart,tvp --first 2010-01 --window 240 --work-dir race
  bavart backtest data.csv --models bavart,tvp --first 2010-01 --work-dir race --shard 3/8

Lower scores are better. After the shards, the same command without --shard prints the results.";

/// Compare models' forecasts out of sample
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Data files (- for standard input; @us_macro and @us_yields are built in)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The models: bavart, hybrid, minnesota, tvp, ivar, stvar, tvar, each also with the prefix ns-
    #[arg(
        long,
        alias = "model",
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "bavart,minnesota"
    )]
    models: Vec<ModelName>,
    /// The model that the others are measured against [default: the first]
    #[arg(long, value_name = "NAME")]
    benchmark: Option<ModelName>,
    /// The first one-step target
    #[arg(long, value_name = "DATE")]
    first: String,
    /// The horizons to score
    #[arg(long, value_name = "1,3", value_delimiter = ',', default_value = "1", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    horizons: Vec<u16>,
    /// Fit a rolling window of this many rows [default: all rows so far]
    #[arg(long, value_name = "ROWS")]
    window: Option<usize>,
    /// Write every origin's scores to this CSV file
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    origins: Option<PathBuf>,
    /// Write heatmaps and cumulative scores to this page
    #[arg(long, short = 'o', value_name = "PAGE.html", conflicts_with = "shard")]
    report: Option<PathBuf>,
    /// Write those plots to this directory as SVG
    #[arg(long, value_name = "DIR", conflicts_with = "shard")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    work: WorkArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let origins_file = args
        .origins
        .as_ref()
        .map(|path| destination(path, &args.files))
        .transpose()?;
    let page_files = PageFiles::new(args.report.as_deref(), args.svg.as_deref(), &args.files)?;
    let mut names = Vec::new();
    for &name in args.models.iter().chain(&args.benchmark) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    args.model.note_unused(&names);
    let sample = read_sample(&args.input, &args.files)?;
    if !sample.exogenous_names().is_empty() {
        return Err(Failure::Usage(
            "a backtest cannot use --exogenous, as the series' future would reach the forecasts: model it as one of the --columns".into(),
        ));
    }
    let fits = names
        .iter()
        .map(|&name| args.model.specification(name, sample.clone(), 1));
    let fits: Vec<Specification> = fits.collect::<Result<_, _>>()?;
    let (data, horizons) = (
        Matrix::by_row(sample.values(), sample.names().len())?,
        args.horizons.iter().map(|&h| h.into()),
    );
    let mut backtest = Backtest::new(
        data,
        sample.row(&args.first)?,
        &horizons.collect::<Vec<_>>(),
        fits[0].seed(),
    )?;
    if let Some(rows) = args.window {
        backtest = backtest.rolling(rows)?;
    }

    let Some(results) =
        evaluate::evaluate(&backtest, args.window, &fits, &args.work, &args.machine)?
    else {
        return Ok(());
    };
    let benchmark = names
        .iter()
        .position(|&name| Some(name) == args.benchmark)
        .unwrap_or(0);
    let race = Race {
        sample: &sample,
        names: &names,
        benchmark,
        horizons: backtest.horizons(),
        results: &results,
    };
    let warnings = race.warnings();
    warnings.iter().for_each(crate::output::warning);
    if let Some(file) = origins_file {
        file.write(|out| race.by_origin().write(Format::Csv, out))?;
    }
    let report = page::report(&race, &fits, args.window, &warnings)?;
    page_files.write(|| report.html(), || report.plots())?;
    output.print(&race.summary())
}
