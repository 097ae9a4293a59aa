//! `bavart nonlinearity`: the trees' share in the hybrid's conditional mean.

use bavart_core::Kind;
use bavart_io::Results;

use crate::analysis::{band_cells, summarise};
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::SourceArgs;

const EXAMPLES: &str = "\
Examples:
  bavart nonlinearity @us_yields --transform diff --model hybrid
  bavart nonlinearity my.bavart";

/// Show how much of each conditional mean's variation the hybrid's trees carry
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let posterior = args.source.open()?;
    if posterior.fit.settings().kind != Kind::Hybrid {
        return Err(Failure::Usage(
            "only --model hybrid has both a linear part and trees to compare".into(),
        ));
    }
    let draws = posterior.map(|_, fitted| Ok(fitted.draw().tree_shares().to_vec()))?;
    let mut results = Results::new(["series", "mean", "q16", "q50", "q84"]);
    for (equation, name) in posterior.fit.equations().into_iter().enumerate() {
        results.push(std::iter::once(name.into()).chain(band_cells(&summarise(&draws, equation)?)));
    }
    output.print(&results)
}
