//! `bavart diagnose`: convergence figures.

use bavart_core::{Acceptance, Convergence, Move};
use bavart_io::Results;

use crate::analysis::{quantities, splits, summarise, traces};
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::Posterior;
use crate::posterior::SourceArgs;

const EXAMPLES: &str = "\
Examples:
  bavart diagnose @us_yields --columns GS1,GS10 --transform diff
  bavart diagnose my.bavart --acceptance";

/// Check whether the chains agree: R-hat should be at most 1.05
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Show instead how often each tree move is accepted
    #[arg(long)]
    acceptance: bool,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let posterior = args.source.open()?;
    output.print(&if args.acceptance {
        acceptance(&posterior)?
    } else {
        convergence(&posterior)?
    })
}

fn convergence(posterior: &Posterior<'_>) -> Result<Results, Failure> {
    quantities::require_enough_draws(posterior)?;
    let labels = quantities::labels(posterior)?;
    let draws = posterior.map(|_, fitted| quantities::measure(&posterior.fit, fitted))?;
    let mut results = Results::new([
        "quantity", "series", "rhat", "ess_bulk", "ess_tail", "mean", "sd",
    ]);
    for (cell, (quantity, series)) in labels.into_iter().enumerate() {
        let (figures, summary) = (
            Convergence::of(&traces(&draws, posterior.fit.chains(), cell))?,
            summarise(&draws, cell)?,
        );
        let numbers = [
            figures.rhat,
            figures.ess_bulk,
            figures.ess_tail,
            summary.mean(),
            summary.sd(),
        ];
        results.push(
            [quantity.into(), series.into()]
                .into_iter()
                .chain(numbers.map(Into::into)),
        );
    }
    Ok(results)
}

fn acceptance(posterior: &Posterior<'_>) -> Result<Results, Failure> {
    splits::require_trees(posterior)?;
    let mut total = Acceptance::default();
    posterior
        .map(|_, fitted| Ok(fitted.draw().acceptance()))?
        .iter()
        .for_each(|draw| total.add(draw));
    let mut results = Results::new(["move", "acceptance"]);
    for (name, kind) in [
        ("grow", Move::Grow),
        ("prune", Move::Prune),
        ("change", Move::Change),
        ("swap", Move::Swap),
    ] {
        results.push([name.into(), total.rate(kind).into()]);
    }
    Ok(results)
}
