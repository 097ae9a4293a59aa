//! `bavart data`: the table as it was understood.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::InputArgs;
use crate::messages::notify;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  bavart data @us_macro --from 2020
  bavart data @us_macro --columns INDPRO,UNRATE --transform INDPRO=logdiff
  bavart data daily.csv --frequency monthly --aggregate mean
  bavart data prices.xlsx rates.csv --sheet Monthly > joined.csv
  bavart data fred_md.csv --transform fred --from 1960 --complete";

/// Print data files as they are understood, oldest row first
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// CSV, Excel, OpenDocument or Stata files, also zipped, joined on their dates; - for standard
    /// input; @us_macro, @us_yields or @us_gdp for the bundled data
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let (selection, whole) = (args.input.selection()?, args.input.read(&args.files)?);
    // These come first, as they may explain an error in the selection.
    whole.notes().iter().for_each(notify);
    let table = whole.select(&selection)?;
    table
        .notes()
        .iter()
        .skip(whole.notes().len())
        .for_each(notify);
    output.print(&(&table).into())
}
