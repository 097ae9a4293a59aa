//! `bavart irf`: generalised impulse responses.

use bavart_io::Results;

use crate::analysis::responses::{Responding, ShockArgs};
use crate::analysis::{FAN_COLUMNS, fan_cells};
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::SourceArgs;

const EXAMPLES: &str = "\
Examples:
  bavart irf @us_macro --model hybrid --columns UNRATE,FEDFUNDS,GS10 --shock FEDFUNDS
  bavart irf my.bavart --shock UNC --horizon 36 --hold RATE=0
  bavart irf my.bavart --shock RATE --size 0.25 --units --levels
  bavart irf my.bavart --shock UNC --method koop --history all --size 1 --against -1";

/// Trace the responses to a shock
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The series whose shock is traced, or all; may be repeated
    #[arg(long, value_name = "NAME", required = true)]
    shock: Vec<String>,
    /// The last horizon; 0 is the impact
    #[arg(long, value_name = "H", default_value_t = 24)]
    horizon: usize,
    /// Add up the responses of differenced series
    #[arg(long)]
    levels: bool,
    #[command(flatten)]
    design: ShockArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let posterior = args.source.open()?;
    let (names, equations) = (posterior.fit.sample().names(), posterior.fit.equations());
    let responding = Responding::new(
        &posterior,
        &args.design,
        (&args.shock, usize::MAX),
        args.horizon,
        args.levels,
    )?;
    let bands = responding.bands(
        posterior.fit.sample(),
        posterior.map(|at, fitted| responding.measure(at, fitted))?,
    )?;
    let columns = ["shock", "series", "horizon"]
        .into_iter()
        .chain(FAN_COLUMNS);
    let mut results = Results::new(columns.chain(["q25", "q75", "simulation_sd"]));
    for (impulse, paths) in responding.impulses.iter().zip(&bands) {
        for (name, path) in names.iter().zip(paths) {
            for (h, band) in path.iter().enumerate() {
                let labels = [equations[impulse.series].into(), name.into(), h.into()];
                let rest = [
                    band.summary.quantile(0.25),
                    band.summary.quantile(0.75),
                    band.simulation_sd,
                ];
                results.push(
                    labels
                        .into_iter()
                        .chain(fan_cells(&band.summary))
                        .chain(rest.map(Into::into)),
                );
            }
        }
    }
    output.print(&results)
}
