//! The flags that say how to read data files and which part of them to use.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use bavart_io::{
    Aggregate, DateOrder, DecimalMark, Frequency, Layout, ModelFile, ReadOptions, Selection, Table,
};

use crate::failure::Failure;
use crate::flags::{choice, pass_on};

const SAMPLE: &str = "Choosing the data";
const READING: &str = "Reading a file (only needed when a message asks)";

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("give one character, or tab, space, comma or semicolon"),
    }
}

fn lines(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let end = |text: &str, open: usize| {
        if text.is_empty() {
            Some(open)
        } else {
            text.parse().ok()
        }
    };
    text.split_once(['-', ':'])
        .and_then(|(first, last)| Some(end(first, 1)?..=end(last, usize::MAX)?))
        .filter(|lines| !lines.is_empty())
        .ok_or("give the first and last line, as in 5-120, 5- or -120")
}

#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
pub struct InputArgs {
    /// The series, in Cholesky order [default: all numeric ones, in file order]
    #[arg(long, value_name = "A,B,C", help_heading = SAMPLE)]
    columns: Vec<String>,
    /// Series that enter as predictors but are not modelled
    #[arg(long, value_name = "A,B", help_heading = SAMPLE)]
    exogenous: Vec<String>,
    /// Add a dummy for each month or quarter of the year but the first
    #[arg(long, help_heading = SAMPLE)]
    seasonal: bool,
    /// Add a linear trend
    #[arg(long, help_heading = SAMPLE)]
    trend: bool,
    /// Add a regressor that is 1 at these dates, such as 2020-03:2020-06; may be repeated
    #[arg(long, value_name = "FROM:TO", help_heading = SAMPLE)]
    dummy: Vec<String>,
    /// The first date of the transformed sample, such as 1990, 1990-Q1 or 1990-01
    #[arg(long, value_name = "DATE", help_heading = SAMPLE)]
    from: Option<String>,
    /// The last date of the sample
    #[arg(long, value_name = "DATE", help_heading = SAMPLE)]
    to: Option<String>,
    /// none, diff, log, logdiff (100 x), yoy (100 x log change over a year), fred1 to fred7, or fred (the
    /// file's own codes): for all series, by name, or both, as in logdiff,UNRATE=none
    #[arg(long, value_name = "KIND|A=KIND,B=KIND", help_heading = SAMPLE)]
    transform: Vec<String>,
    /// Keep only the series that have a value on every date of the sample
    #[arg(long, help_heading = SAMPLE)]
    complete: bool,
    /// Let the model draw the missing cells: holes, late starts and ragged ends
    #[arg(long, help_heading = SAMPLE)]
    fill: bool,
    /// Quarterly series among monthly ones, each the mean, sum or last of its months; implies --fill
    #[arg(long, value_name = "A=mean|sum|last", help_heading = SAMPLE)]
    mixed: Vec<String>,
    /// Reduce finer data to this frequency
    #[arg(long, help_heading = SAMPLE, value_parser = choice(&[
        ("monthly", Frequency::Monthly), ("quarterly", Frequency::Quarterly), ("annual", Frequency::Annual),
    ]))]
    frequency: Option<Frequency>,
    /// How to reduce it [default: last]
    #[arg(long, requires = "frequency", help_heading = SAMPLE, value_parser = choice(&[
        ("last", Aggregate::Last), ("mean", Aggregate::Mean),
    ]))]
    aggregate: Option<Aggregate>,

    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,
    /// The file to read in a zip archive
    #[arg(long, value_name = "NAME", help_heading = READING)]
    member: Option<String>,
    /// The lines that hold the table and its header, such as 5-120
    #[arg(long, value_name = "FIRST-LAST", allow_hyphen_values = true, help_heading = READING, value_parser = lines)]
    lines: Option<RangeInclusive<usize>>,
    /// The line that names the columns
    #[arg(long, value_name = "N", help_heading = READING)]
    header_line: Option<usize>,
    /// A column per series (wide), a row per value (long), or a column per date (across)
    #[arg(long, help_heading = READING, value_parser = choice(&[
        ("wide", Layout::Wide), ("long", Layout::Long), ("across", Layout::Across),
    ]))]
    layout: Option<Layout>,
    /// The column of dates, by name or number, or none to number the rows
    #[arg(long, value_name = "NAME", help_heading = READING)]
    date_column: Option<String>,
    /// The order of day, month and year in dates such as 01/02/03
    #[arg(long, value_name = "ORDER", help_heading = READING, value_parser = choice(&[
        ("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst), ("ymd", DateOrder::YearFirst),
    ]))]
    date_order: Option<DateOrder>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = READING, value_parser = choice(&[
        ("point", DecimalMark::Point), ("comma", DecimalMark::Comma),
    ]))]
    decimal: Option<DecimalMark>,
    /// The character between fields, or tab or space
    #[arg(long, value_name = "CHAR", help_heading = READING, value_parser = delimiter)]
    delimiter: Option<u8>,
    /// A further mark for a missing value; may be repeated
    #[arg(long, value_name = "MARK", allow_hyphen_values = true, help_heading = READING)]
    missing: Vec<String>,
    /// Read a cell that holds only a dash as zero, not as a missing value
    #[arg(long, help_heading = READING)]
    dash_as_zero: bool,
    /// Read -999, -99.99 and the like as numbers, not as missing values
    #[arg(long, help_heading = READING)]
    keep_placeholders: bool,
    /// The encoding of a text file, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
}

impl InputArgs {
    /// Whether any of these flags is on the command line.
    pub fn any_given(&self) -> bool {
        *self != Self::default()
    }

    /// Reads a further table with the flags that say how the user writes tables, but without
    /// those that describe one file.
    pub fn read_other(&self, path: &Path) -> Result<Table, Failure> {
        self.read_dated(path, false)
    }

    pub fn read_dated(&self, path: &Path, keep_dates: bool) -> Result<Table, Failure> {
        let mut options = self.read_options();
        options.keep_dates = keep_dates;
        (options.sheet, options.date_column, options.layout) = (None, None, None);
        (options.lines, options.header_line, options.member) = (None, None, None);
        Ok(Table::read(path, &options)?)
    }

    fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        pass_on!(self => options; sheet, encoding, delimiter, decimal, missing, keep_placeholders,
            date_order, date_column, header_line, lines, layout, frequency, member, dash_as_zero);
        options.keep_quarters = !self.mixed.is_empty();
        options.aggregate = self.aggregate.unwrap_or_default();
        options
    }

    pub fn selection(&self) -> Result<Selection, Failure> {
        let mut selection = Selection::default();
        pass_on!(self => selection; columns, exogenous, from, to, complete, seasonal, trend, dummy, fill);
        selection.mixed = self.mixed.join(",").parse()?;
        if !self.transform.is_empty() {
            selection.transforms = self.transform.join(",").parse()?;
        }
        Ok(selection)
    }

    /// Reads and joins the data files.
    pub fn read(&self, sources: &[PathBuf]) -> Result<Table, Failure> {
        if let Some(model) = sources.iter().find(|file| ModelFile::is_at(file)) {
            return Err(Failure::Usage(format!(
                "{} is a saved model, where a data file is needed",
                model.display()
            )));
        }
        if sources
            .iter()
            .filter(|source| source.as_os_str() == "-")
            .count()
            > 1
        {
            return Err(Failure::Usage(
                "standard input (-) can be read only once".to_owned(),
            ));
        }
        let options = self.read_options();
        let tables = sources.iter().map(|source| Table::read(source, &options));
        let join = if self.mixed.is_empty() {
            Table::join
        } else {
            Table::join_mixed
        };
        Ok(join(tables.collect::<Result<_, _>>()?)?)
    }
}
