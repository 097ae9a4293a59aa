//! Named series on common dates, with cells that may be missing.

mod join;
mod reduce;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use crate::data_error::{DataError, data_error};
use crate::date::{Date, Frequency};
use crate::text::listed;

pub use reduce::Aggregate;

/// A cell that is neither a finite number nor a missing mark.
#[derive(Debug, Clone)]
pub(crate) struct Stray {
    pub line: usize,
    /// The cell, quoted.
    pub text: String,
}

#[derive(Debug, Clone)]
pub(crate) struct Series {
    pub name: String,
    pub file: Arc<str>,
    /// NaN where the cell is missing or stray.
    pub values: Vec<f64>,
    /// By row.
    pub strays: BTreeMap<usize, Stray>,
    /// The transform code of FRED-MD or FRED-QD.
    pub code: Option<u8>,
}

impl Series {
    /// A series with every value missing.
    pub fn new(name: String, rows: usize) -> Self {
        Self {
            name,
            file: Arc::default(),
            values: vec![f64::NAN; rows],
            strays: BTreeMap::new(),
            code: None,
        }
    }

    /// The same series with `rows` missing values.
    pub fn emptied(&self, rows: usize) -> Self {
        Self {
            file: self.file.clone(),
            code: self.code,
            ..Self::new(self.name.clone(), rows)
        }
    }

    /// Whether the cell holds anything, be it a number or not.
    pub fn is_filled(&self, row: usize) -> bool {
        !self.values[row].is_nan() || self.strays.contains_key(&row)
    }

    pub fn copy_cell(&mut self, row: usize, source: &Self, source_row: usize) {
        self.values[row] = source.values[source_row];
        if let Some(stray) = source.strays.get(&source_row) {
            self.strays.insert(row, stray.clone());
        }
    }

    /// Fails on the first stray cell in the rows.
    pub fn check(&self, rows: Range<usize>, dates: &[Date]) -> Result<(), DataError> {
        let Some((&row, Stray { line, text })) = self.strays.range(rows).next() else {
            return Ok(());
        };
        Err(data_error!(
            Value,
            "{} at {} (line {line}) is {text}, not a finite number: correct it, or declare it \
             with --missing",
            self.name,
            dates[row]
        )
        .in_file(&self.file))
    }
}

/// Named series on common, ascending dates, as read from one or more files. Cells may be missing.
///
/// ```
/// use bavart_io::{ReadOptions, Table};
///
/// let text = "Monat;Zins\n02.1999;3,09\n01.1999;3,13\n";
/// let table = Table::from_bytes("rates.csv", text.as_bytes(), &ReadOptions::default())?;
/// assert_eq!(table.dates()[0].to_string(), "1999-01");
/// assert_eq!(table.value(0, 0), Some(3.13));
/// # Ok::<(), bavart_io::DataError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) frequency: Frequency,
    pub(crate) dates: Vec<Date>,
    pub(crate) series: Vec<Series>,
    pub(crate) notices: Vec<String>,
}

impl Table {
    /// How often the series are observed.
    pub fn frequency(&self) -> Frequency {
        self.frequency
    }

    /// The date of each row, oldest first.
    pub fn dates(&self) -> &[Date] {
        &self.dates
    }

    /// The names of the series, which are distinct.
    pub fn names(&self) -> Vec<&str> {
        self.series
            .iter()
            .map(|series| series.name.as_str())
            .collect()
    }

    /// The number in a cell, if there is one. [`Table::select`] tells a missing cell from one that
    /// holds something else.
    pub fn value(&self, row: usize, series: usize) -> Option<f64> {
        self.series
            .get(series)?
            .values
            .get(row)
            .copied()
            .filter(|value| !value.is_nan())
    }

    /// The transform code, 1 to 7, that a FRED-MD or FRED-QD file gives a series.
    pub fn fred_code(&self, series: usize) -> Option<u8> {
        self.series.get(series)?.code
    }

    /// What the user should know about how the table was read.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    pub(crate) fn is_filled(&self, row: usize) -> bool {
        self.series.iter().any(|series| series.is_filled(row))
    }

    /// Keeps only the given rows, which must ascend.
    pub(crate) fn keep_rows(&mut self, rows: &[usize]) {
        self.dates = rows.iter().map(|&row| self.dates[row]).collect();
        for series in &mut self.series {
            let mut kept = series.emptied(rows.len());
            rows.iter()
                .enumerate()
                .for_each(|(to, &from)| kept.copy_cell(to, series, from));
            *series = kept;
        }
    }

    /// The rows from the first that holds anything to the last.
    pub(crate) fn filled_span(&self, rows: Range<usize>) -> Range<usize> {
        let start = rows
            .clone()
            .find(|&row| self.is_filled(row))
            .unwrap_or(rows.end);
        start
            ..(start..rows.end)
                .rfind(|&row| self.is_filled(row))
                .map_or(start, |last| last + 1)
    }

    /// Drops the empty rows at both ends.
    pub(crate) fn trim(&mut self) {
        self.keep_rows(&Vec::from_iter(self.filled_span(0..self.dates.len())));
    }

    /// Makes the names distinct, and tells trading days from all days by the rows with values.
    pub(crate) fn settle(&mut self) {
        let mut taken: HashSet<String> = self
            .series
            .iter()
            .map(|series| series.name.clone())
            .collect();
        let mut uses: HashMap<String, usize> = HashMap::new();
        let mut renamed = Vec::new();
        for series in &mut self.series {
            let count = uses.entry(series.name.clone()).or_insert(0);
            *count += 1;
            if *count > 1 {
                while !taken.insert(format!("{}_{count}", series.name)) {
                    *count += 1;
                }
                series.name = format!("{}_{count}", series.name);
                renamed.push(series.name.clone());
            }
        }
        if !renamed.is_empty() {
            self.notices.push(format!(
                "numbered the series whose names repeat: {}",
                listed(renamed)
            ));
        }
        if self.frequency.is_daily() {
            let filled = (0..self.dates.len()).filter(|&row| self.is_filled(row));
            self.frequency =
                Frequency::of_days(&filled.map(|row| self.dates[row]).collect::<Vec<_>>());
        }
    }

    /// The first of the rows that is not the period after the row before it.
    pub(crate) fn first_skip(&self, rows: Range<usize>) -> Option<usize> {
        (rows.start + 1..rows.end).find(|&row| self.skips_to(row))
    }

    pub(crate) fn skips_to(&self, row: usize) -> bool {
        row > 0 && !self.frequency.follows(self.dates[row - 1], self.dates[row])
    }

    /// Describes the periods skipped before a row.
    pub(crate) fn describe_skip(&self, row: usize) -> String {
        let (before, after) = (self.dates[row - 1], self.dates[row]);
        format!(
            "there is no row for {} in {}: the {} dates go from {before} to {after}",
            self.frequency.step(before, 1),
            listed(self.names()),
            self.frequency
        )
    }
}
