//! Reading a table from a file as it was downloaded or saved.
//!
//! Bytes become a grid of cells (`decode` and `delimited`, or `workbook`). `layout` then finds the
//! dates (`axis`), the rows of observations (`body`), the names (`header`), the series (`columns`,
//! `long`) and their numbers (`values`).

mod axis;
mod body;
mod columns;
mod decode;
mod delimited;
mod grid;
mod header;
mod labels;
mod layout;
pub(crate) mod limits;
mod long;
mod number;
mod side_by_side;
mod values;
mod workbook;

use std::fs::File;
use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use crate::data_error::{DataError, data_error};
use crate::date::{DateOrder, Frequency};
use crate::table::{Aggregate, Table};
use crate::text::listed;

pub use number::DecimalMark;

const BUNDLED: [(&str, &[u8]); 2] = [
    ("us_macro", include_bytes!("../../data/us_macro.csv")),
    ("us_yields", include_bytes!("../../data/us_yields.csv")),
];

/// How the observations are arranged in a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// A row for each date and a column for each series.
    Wide,
    /// A row for each date and series, with key columns that name the series.
    Long,
    /// A row for each series and a column for each date.
    Across,
}

/// How to read a file. By default everything is worked out from the file itself.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The encoding of a text file, such as `windows-1250`. A byte-order mark overrides it.
    pub encoding: Option<String>,
    /// The ASCII character between fields. A space stands for any run of spaces.
    pub delimiter: Option<u8>,
    /// The decimal mark of numbers written as text.
    pub decimal: Option<DecimalMark>,
    /// Further marks for a missing value.
    pub missing: Vec<String>,
    /// Whether -999 and the like are numbers even where they lie far below all others.
    pub keep_placeholders: bool,
    /// The order of day, month and year in numeric dates.
    pub date_order: Option<DateOrder>,
    /// The column of dates, by name or by number from 1, or `none` to number the rows.
    pub date_column: Option<String>,
    /// The line that names the columns, from 1.
    pub header_line: Option<usize>,
    /// The lines of the file, or rows of the sheet, that hold the table and its header, from 1.
    pub lines: Option<RangeInclusive<usize>>,
    /// The arrangement of the observations.
    pub layout: Option<Layout>,
    /// The frequency wanted. Finer data is reduced to it; of a file with several, it is the one read.
    pub frequency: Option<Frequency>,
    /// How finer data is reduced.
    pub aggregate: Aggregate,
}

impl ReadOptions {
    fn includes_line(&self, line: usize) -> bool {
        self.lines
            .as_ref()
            .is_none_or(|lines| lines.contains(&line))
    }

    fn is_undated(&self) -> bool {
        self.date_column.as_deref() == Some("none")
    }
}

fn bundled(path: &Path) -> Option<&'static [u8]> {
    let name = path.to_str()?;
    let name = name
        .strip_prefix('@')
        .or_else(|| (!path.is_file()).then_some(name))?;
    BUNDLED
        .iter()
        .find(|bundle| bundle.0 == name)
        .map(|bundle| bundle.1)
}

fn read_all(source: impl Read) -> Result<Vec<u8>, DataError> {
    let mut bytes = Vec::new();
    let read = source
        .take(limits::FILE_BYTES.most as u64 + 1)
        .read_to_end(&mut bytes);
    read.map_err(|error| data_error!(Io, "{error}"))?;
    Ok(bytes)
}

fn load(path: &Path) -> Result<Vec<u8>, DataError> {
    if path == Path::new("-") {
        return read_all(io::stdin().lock());
    }
    if let Some(bytes) = bundled(path) {
        return Ok(bytes.to_vec());
    }
    let file = File::open(path).map_err(|error| match path.to_str() {
        Some(name) if name.starts_with('@') => {
            let names = listed(BUNDLED.map(|(name, _)| format!("@{name}")));
            data_error!(Io, "there is no such bundled file, only {names}")
        }
        _ => data_error!(Io, "{error}"),
    })?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    limits::FILE_BYTES.check(size.try_into().unwrap_or(usize::MAX))?;
    read_all(file)
}

impl Table {
    /// Reads a CSV, TSV or Excel file. `-` is standard input. `@us_macro` and `@us_yields` are the
    /// bundled files; the `@` may be left out where no file has that name.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, DataError> {
        let path = path.as_ref();
        let name = match path.to_str() {
            Some("-") => "standard input".to_owned(),
            _ => path.display().to_string(),
        };
        let bytes = load(path).map_err(|error| error.in_file(&name))?;
        Self::from_bytes(&name, &bytes, options)
    }

    /// Reads the contents of a file. The `name` is for messages only: the format is told from the
    /// bytes.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self, DataError> {
        let mut table = parse(bytes, options).map_err(|error| error.in_file(name))?;
        table
            .notices
            .iter_mut()
            .for_each(|notice| *notice = format!("{name}: {notice}"));
        let file: std::sync::Arc<str> = name.into();
        table
            .series
            .iter_mut()
            .for_each(|series| series.file = file.clone());
        Ok(table)
    }
}

fn parse(bytes: &[u8], options: &ReadOptions) -> Result<Table, DataError> {
    limits::FILE_BYTES.check(bytes.len())?;
    let mut notices = Vec::new();
    let grid = if workbook::is_workbook(bytes) {
        workbook::read(bytes, options)?
    } else {
        let text = decode::decode(bytes, options.encoding.as_deref(), &mut notices)?;
        delimited::split(&text, options)?
    };
    let mut table = layout::interpret(grid, options, notices)?;
    match options.frequency {
        Some(_) if table.frequency == Frequency::Undated => {
            table
                .notices
                .push("without dates, --frequency changes nothing".to_owned());
            Ok(table)
        }
        Some(frequency) => table.reduce(frequency, options.aggregate),
        None => Ok(table),
    }
}
