//! `bavart fevd`: the generalised variance decomposition.

use bavart_core::{Impulse, Method, variance_shares};
use bavart_io::Results;

use crate::analysis::responses::MethodArgs;
use crate::analysis::{futures, summarise};
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::SourceArgs;

/// Large systems use only as many draws as fill 256 MiB.
const MOST_SHARES: usize = 1 << 25;

const EXAMPLES: &str = "\
Examples:
  bavart fevd @us_yields --model hybrid --transform diff --horizon 12
  bavart fevd my.bavart --horizon 36 --method koop --history all --levels";

/// Split each series' forecast error variance among the shocks
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The last horizon; 1 is the impact alone
    #[arg(long, value_name = "H", default_value_t = 24, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    horizon: u16,
    /// Decompose the levels of differenced series
    #[arg(long)]
    levels: bool,
    #[command(flatten)]
    method: MethodArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let (posterior, horizon) = (args.source.open()?, usize::from(args.horizon));
    let (names, shocks) = (posterior.fit.sample().names(), posterior.fit.equations());
    let (mut experiment, count) = args.method.experiment(&posterior, horizon, args.levels)?;
    let cells = names.len() * shocks.len() * horizon;
    // A row of the results takes the room of some 32 numbers.
    posterior.require_room(32, cells)?;
    let count = count.min(MOST_SHARES / cells);
    if args.method.needs_pilot() {
        let impulses: Vec<_> = (0..shocks.len())
            .map(|shock| Impulse::new(shock, 1.0))
            .collect();
        let (simulations, noise) = futures::choose(&posterior, &experiment, &impulses, count)?;
        experiment.method = Method::Koop { simulations };
        futures::report(simulations, noise);
    }
    let draws = posterior.map(|at, fitted| {
        at.is_among(count)
            .then(|| variance_shares(fitted, &experiment, &mut at.stream()))
            .transpose()
    })?;
    let draws: Vec<_> = draws.into_iter().flatten().collect();
    let mut results = Results::new(["series", "shock", "horizon", "share", "q16", "q84"]);
    for cell in 0..cells {
        let (pair, share) = (cell / horizon, summarise(&draws, cell)?);
        let labels = [
            (&names[pair / shocks.len()]).into(),
            shocks[pair % shocks.len()].into(),
            (cell % horizon + 1).into(),
        ];
        results.push(
            labels
                .into_iter()
                .chain([share.mean(), share.quantile(0.16), share.quantile(0.84)].map(Into::into)),
        );
    }
    output.print(&results)
}
