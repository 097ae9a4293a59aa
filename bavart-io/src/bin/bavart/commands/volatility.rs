//! `bavart volatility`: the shocks' standard deviations over time.

use bavart_io::Results;

use crate::analysis::{band_cells, volatility};
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::SourceArgs;

const EXAMPLES: &str = "\
Examples:
  bavart volatility @us_yields --columns GS10 --transform diff
  bavart volatility my.bavart > volatility.csv";

/// Show each shock's standard deviation over time
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let posterior = args.source.open()?;
    let draws: Vec<_> = posterior
        .map(|at, fitted| Ok(volatility::measure(at, fitted)))?
        .into_iter()
        .flatten()
        .collect();
    let mut results = Results::new(["series", "date", "mean", "q16", "q50", "q84"]);
    for (equation, name) in posterior.fit.equations().into_iter().enumerate() {
        for (&date, summary) in volatility::dates(&posterior.fit)
            .iter()
            .zip(volatility::path(&posterior.fit, &draws, equation))
        {
            results.push(
                [name.into(), date.into()]
                    .into_iter()
                    .chain(band_cells(&summary?)),
            );
        }
    }
    output.print(&results)
}
