//! `bavart data`: the table as it was understood.

use std::iter::once;
use std::path::PathBuf;

use bavart_io::{Cell, Results};

use crate::failure::Failure;
use crate::input::InputArgs;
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
    /// CSV, TSV or Excel files, joined on their dates; - for standard input; @us_macro or
    /// @us_yields for the bundled data
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, output: &Output) -> Result<(), Failure> {
    let table = args.input.table(&args.files)?;
    let names = table.names();
    let mut results = Results::new(once("date").chain(names.iter().copied())).with_digits(8);
    for (row, &date) in table.dates().iter().enumerate() {
        let values = (0..names.len()).map(|series| Cell::from(table.value(row, series)));
        results.push(once(date.into()).chain(values));
    }
    output.print(&results)
}
