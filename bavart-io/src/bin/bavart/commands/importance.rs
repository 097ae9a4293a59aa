//! `bavart importance`: split counts.

use bavart_io::Results;

use crate::analysis::{splits, summarise};
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::SourceArgs;

const EXAMPLES: &str = "\
Examples:
  bavart importance @us_yields --transform diff --lags 1
  bavart importance my.bavart";

/// Count how often each equation's trees split on each predictor
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let posterior = args.source.open()?;
    splits::require_trees(&posterior)?;
    let draws: Vec<_> = posterior
        .map(|at, fitted| Ok(splits::measure(at, fitted)))?
        .into_iter()
        .flatten()
        .collect();
    let mut results = Results::new(["equation", "predictor", "lag", "median", "mean"]);
    for (cell, (equation, predictor, lag)) in splits::labels(&posterior.fit).into_iter().enumerate()
    {
        let count = summarise(&draws, cell)?;
        results.push([
            equation.into(),
            predictor.into(),
            lag.into(),
            count.quantile(0.5).into(),
            count.mean().into(),
        ]);
    }
    output.print(&results)
}
