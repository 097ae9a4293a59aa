//! `bavart forecast`: the predictive distribution.

use bavart_io::Results;

use crate::analysis::forecast::{Forecasting, PathArgs};
use crate::analysis::{FAN_COLUMNS, fan_cells};
use crate::failure::Failure;
use crate::output::Output;
use crate::posterior::SourceArgs;

const EXAMPLES: &str = "\
Examples:
  bavart forecast @us_yields --columns GS1,GS10 --transform diff --horizon 6 --levels
  bavart forecast @us_macro --model hybrid --student-t --transform logdiff --columns INDPRO,PAYEMS
  bavart forecast sales.csv --exogenous OIL --future oil.csv --horizon 4
  bavart forecast my.bavart --horizon 24 --format json";

/// Forecast the series, with their uncertainty
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of periods ahead
    #[arg(long, value_name = "H", default_value_t = 12, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    horizon: u16,
    /// Undo the transforms, path by path
    #[arg(long)]
    levels: bool,
    #[command(flatten)]
    paths: PathArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let (posterior, horizon) = (args.source.open()?, usize::from(args.horizon));
    let forecasting = Forecasting::new(
        &posterior,
        &args.paths,
        args.source.input(),
        horizon,
        args.levels,
    )?;
    let forecast = forecasting.join(
        &posterior,
        posterior.map(|at, fitted| forecasting.measure(at, fitted))?,
    )?;
    let sample = posterior.fit.sample();
    let mut results = Results::new(["series", "horizon", "date"].into_iter().chain(FAN_COLUMNS));
    for (series, name) in sample.names().iter().enumerate() {
        for h in 1..=horizon {
            let labels = [name.into(), h.into(), sample.date_after(h).into()];
            results.push(
                labels
                    .into_iter()
                    .chain(fan_cells(&forecast.summary(series, h)?)),
            );
        }
    }
    output.print(&results)
}
