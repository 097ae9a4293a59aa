//! The complete, transformed matrix that a model is fitted to.

mod calendar;
mod column;
mod extent;
mod future;
mod gaps;
mod identity;
mod known;
mod latent;
mod mixed;
mod outlier;
mod outside;
mod ragged;
mod rounding;
mod select;
mod selection;
mod stored;
mod transform;
mod window;

use std::ops::Range;

use serde::{Deserialize, Serialize, Serializer};

use crate::data_error::DataError;
use crate::date::{Date, Frequency, range_ends, rows_between, weeks};
use crate::extended::{self, Extended};
use crate::notice::Notice;
use crate::table::Table;
use column::{Column, row_major};
use known::Known;
use stored::{Added, Stored};
use window::Window;

pub(crate) use gaps::{Ends, View};
pub use mixed::Mixed;
pub(crate) use outside::Outside;
pub(crate) use selection::find_name;
pub use selection::{Selection, Transforms};
pub use transform::Transform;

/// The series to be modelled: transformed, on successive dates, and finite. It has at least one
/// series and one row. Only with [`Selection::fill`] can it have gaps, which are NaN.
///
/// Methods that take the index of a series panic if there is no such series.
///
/// ```
/// use bavart_io::{ReadOptions, Sample, Selection, Table};
///
/// let table = Table::read("@us_macro", &ReadOptions::default())?;
/// let mut selection = Selection::default();
/// selection.columns = vec!["INDPRO,UNRATE".into()];
/// selection.from = Some("1990".into());
/// selection.transforms = "INDPRO=logdiff".parse()?;
/// let sample = Sample::new(&table, &selection)?;
/// assert_eq!(sample.dates()[0].to_string(), "1990-01");
/// assert_eq!(sample.values().len(), 2 * sample.dates().len());
/// # Ok::<(), bavart_io::DataError>(())
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "Extended<Stored>")]
pub struct Sample {
    stored: Stored,
    added: Added,
    /// The modelled series, with NaN in their gaps.
    columns: Vec<Column>,
    names: Vec<String>,
    transforms: Vec<Transform>,
    values: Vec<f64>,
    levels: Vec<f64>,
    exogenous_names: Vec<String>,
    exogenous_values: Vec<f64>,
}

impl Serialize for Sample {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        extended::serialize(&self.stored, &self.added, serializer)
    }
}

/// All else follows from what is stored, and a missing value is NaN, which is unequal to itself.
impl PartialEq for Sample {
    fn eq(&self, other: &Self) -> bool {
        (&self.stored, &self.added) == (&other.stored, &other.added)
    }
}

impl TryFrom<Extended<Stored>> for Sample {
    type Error = DataError;

    fn try_from(Extended(stored, added): Extended<Stored>) -> Result<Self, DataError> {
        let (columns, dates) = (stored::unpack(&stored, &added)?, &stored.dates);
        let rows = dates.len();
        let names = |columns: &[Column]| columns.iter().map(|column| column.name.clone()).collect();
        let known = added.known.iter().map(|known| {
            let values = (0..rows).map(|row| known.value(row, dates[row]));
            Column::new(known.name(), Transform::None, values.collect())
        });
        let exogenous = Vec::from_iter(stored.exogenous.iter().cloned().chain(known));
        Ok(Self {
            names: names(&columns),
            transforms: columns.iter().map(|column| column.transform).collect(),
            values: row_major(&columns, rows, Column::value),
            levels: row_major(&columns, rows, Column::level),
            exogenous_names: names(&exogenous),
            exogenous_values: row_major(&exogenous, rows, Column::value),
            columns,
            stored,
            added,
        })
    }
}

impl Sample {
    /// Selects and transforms. Ragged ends are trimmed with a notice; a hole or a skipped period
    /// between them is an error. Rows before `from` feed the differences where they exist. Wild
    /// outliers and near identities among the series are warned of in [`Sample::notes`].
    pub fn new(table: &Table, selection: &Selection) -> Result<Self, DataError> {
        let mut window = Window::new(table, selection, true)?;
        let rows = window.common_rows(selection.from.is_some())?;
        let columns = (0..window.transforms.len()).map(|at| window.column(at, rows.clone()));
        let mut modelled = columns.collect::<Result<Vec<_>, _>>()?;
        let exogenous = modelled.split_off(window.modelled);
        let Table {
            frequency,
            dates,
            mut notices,
            ..
        } = window.table;
        outlier::warn(
            modelled.iter().chain(&exogenous),
            &dates[..rows.end],
            &mut notices,
        );
        identity::warn(&modelled, &exogenous, &mut notices);
        let known = Known::list(selection, frequency, &dates[rows.clone()])?;
        let quarterly = modelled.iter().filter(|column| column.mix.is_some());
        if let Some(note) = mixed::note(quarterly.map(|column| column.name.as_str()).collect()) {
            notices.push(note);
        }
        let stored = Stored {
            frequency,
            dates: dates[rows].to_vec(),
            modelled,
            exogenous,
            notices,
        };
        Self::try_from(stored::pack(stored, known))
    }

    /// Fails if a modelled series is, to within rounding, a sum or difference of other series or an
    /// exact linear function of them. It then has no shock of its own, and no model can be fitted.
    /// Among more than 20 series this is a warning in [`Sample::notes`] instead.
    pub fn check_identities(&self) -> Result<(), DataError> {
        identity::check(&self.columns, &self.stored.exogenous)
    }

    /// How often the series are observed.
    pub fn frequency(&self) -> Frequency {
        self.stored.frequency
    }

    /// The date of each row, oldest first.
    pub fn dates(&self) -> &[Date] {
        &self.stored.dates
    }

    /// The names of the modelled series.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The transform of each modelled series.
    pub fn transforms(&self) -> &[Transform] {
        &self.transforms
    }

    /// The transformed values, row-major: series `j` of `M` at row `t` is at `t * M + j`.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The untransformed values on the same dates, laid out like [`Sample::values`]. A quarterly
    /// series has each quarter's in its last month.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The names of the exogenous series, and then of any seasons, trend and dummies.
    pub fn exogenous_names(&self) -> &[String] {
        &self.exogenous_names
    }

    /// The transformed values of the exogenous series, row-major.
    pub fn exogenous_values(&self) -> &[f64] {
        &self.exogenous_values
    }

    /// How the data was read and trimmed, and what looks wrong in it. The notes of the table come
    /// first.
    pub fn notes(&self) -> &[Notice] {
        self.stored.notices.typed()
    }

    /// The text of [`Sample::notes`].
    pub fn notices(&self) -> &[String] {
        self.stored.notices.texts()
    }

    /// The index of the modelled series that a user names.
    pub fn series(&self, name: &str) -> Result<usize, DataError> {
        selection::find_name(&self.names, name)
            .ok_or_else(|| selection::unknown_name(&self.names, name))
    }

    /// The date `periods` past the last row; 0 gives the last row's own.
    pub fn date_after(&self, periods: usize) -> Date {
        let last = self.dates()[self.dates().len() - 1];
        let periods = periods.min(i32::MAX as usize) as i64;
        match self.frequency() {
            Frequency::Weekly if periods > 0 => weeks::after(self.dates(), periods),
            frequency => frequency.step(last, periods),
        }
    }

    /// The row of a user's date: the period that contains a finer date, the first period of a
    /// coarser one, and the next observation after a day without one.
    pub fn row(&self, date: &str) -> Result<usize, DataError> {
        let (dates, frequency) = (self.dates(), self.frequency());
        let within = rows_between(dates, frequency, Some(date), Some(date));
        let onward = rows_between(dates, frequency, Some(date), None)
            .ok()
            .filter(|rows| rows.start > 0);
        within
            .or_else(|error| onward.ok_or(error))
            .map(|rows| rows.start)
    }

    /// The rows of a user's date or range of dates: `2008`, `2007-12:2009-06` or
    /// `2007-12..2009-06`. Both ends are included and either may be left out. It is never empty.
    pub fn rows(&self, range: &str) -> Result<Range<usize>, DataError> {
        let (dates, frequency) = (self.dates(), self.frequency());
        match range_ends(range, frequency) {
            Some([from, to]) => rows_between(dates, frequency, from, to),
            None => rows_between(dates, frequency, Some(range), Some(range))
                .or_else(|_| self.row(range).map(|row| row..row + 1)),
        }
    }

    /// Turns a path of one series' transformed values, from the period after the last row on,
    /// into levels. They are NaN if they depend on a missing level.
    pub fn undo(&self, series: usize, path: &mut [f64]) {
        let column = &self.columns[series];
        if column.is_averaged() && column.transform.lookback() > 0 {
            return path.fill(f64::NAN);
        }
        column.transform.undo(&column.levels, path);
    }
}
