//! `bavart draws`: the posterior draws, for other tools.

use bavart_io::Results;

use crate::analysis::quantities;
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::SourceArgs;

const EXAMPLES: &str = "\
Examples:
  bavart draws my.bavart > draws.csv

  R:       posterior::as_draws_df(read.csv('draws.csv', check.names = FALSE))
  Python:  d = pandas.read_csv('draws.csv').rename(columns={'.chain': 'chain', '.iteration': 'draw'})
           arviz.summary(d.drop(columns='.draw').set_index(['chain', 'draw']).to_xarray())";

/// Export the draws, a row each, for R's posterior package or ArviZ
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let posterior = args.source.open()?;
    let labels = quantities::labels(&posterior)?;
    let draws = posterior.map(|at, fitted| {
        Ok((
            at.chain,
            at.number,
            quantities::measure(&posterior.fit, fitted)?,
        ))
    })?;
    let variables = labels
        .iter()
        .map(|(quantity, series)| format!("{quantity}[{series}]"));
    let mut results = Results::new(
        [".chain", ".iteration", ".draw"]
            .map(String::from)
            .into_iter()
            .chain(variables),
    );
    for (row, (chain, number, values)) in draws.into_iter().enumerate() {
        let counters = [chain, number, row].map(|count| (count + 1).into());
        results.push(
            counters
                .into_iter()
                .chain(values.into_iter().map(Into::into)),
        );
    }
    output.print(&results)
}
