//! A sample's missing cells: as the core takes them, and as a user sees them once they are drawn.

use std::ops::Range;

use bavart_core::{Draw, Error, Gaps};

use super::Sample;
use super::column::Column;
use super::latent::{Latent, quarterly_value};
use super::mixed::{self, Mix};
use super::stored::{self, Stored};
use crate::data_error::DataError;
use crate::date::{Date, Unit};
use crate::table::Notes;

/// One way to look at a series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct View {
    pub series: usize,
    /// In the data's own units, and not as modelled.
    pub levels: bool,
    /// A quarterly series by its quarters, each in the row of its last month, and not by its months.
    pub quarterly: bool,
}

/// Series, each with its last levels in one draw.
#[derive(Debug, Clone, Default)]
pub(crate) struct Ends(Vec<(usize, Vec<f64>)>);

impl Sample {
    /// Whether any cell is missing, which takes [`Selection::fill`](crate::Selection::fill).
    pub(crate) fn has_gaps(&self) -> bool {
        self.added.missing.iter().any(|rows| !rows.is_empty())
    }

    /// How a series is made of months, if it is a quarterly one in a monthly sample.
    pub(crate) fn mix(&self, series: usize) -> Option<Mix> {
        self.columns[series].mix
    }

    /// The missing cells of [`Sample::values`], and what the known levels say about them.
    pub(crate) fn gaps(&self) -> Result<Gaps, Error> {
        let (mut gaps, count) = (Gaps::new(), self.columns.len());
        for cell in (0..self.values.len()).filter(|&cell| self.values[cell].is_nan()) {
            gaps.mark(cell / count, cell % count)?;
        }
        for (series, column) in self.columns.iter().enumerate().filter(|_| self.has_gaps()) {
            for known in Latent::new(column).constraints() {
                gaps.constrain(series, known.first_row, &known.weights, known.total)?;
            }
        }
        Ok(gaps)
    }

    /// Whether a series has missing cells.
    pub(crate) fn is_filled_in(&self, series: usize) -> bool {
        self.added
            .missing
            .get(series)
            .is_some_and(|rows| !rows.is_empty())
    }

    /// The names of the quarterly series.
    pub(crate) fn quarterly_names(&self) -> Vec<&str> {
        let quarterly = self.columns.iter().filter(|column| column.mix.is_some());
        quarterly.map(|column| column.name.as_str()).collect()
    }

    /// Says which figures are monthly, if any series is quarterly.
    pub(crate) fn note_on_months(&self) -> Option<String> {
        mixed::note(self.quarterly_names())
    }

    /// A series' modelled values, with those of a draw in its gaps.
    pub(crate) fn completed(&self, series: usize, draw: &Draw) -> Vec<f64> {
        let (count, mut filled) = (self.columns.len(), draw.filled().iter());
        let complete = |&value: &f64| match value.is_nan() {
            true => filled.next().copied().unwrap_or(value),
            false => value,
        };
        // Every cell has to pass, so that the drawn values keep their turn.
        let all: Vec<f64> = self.values.iter().map(complete).collect();
        all.into_iter().skip(series).step_by(count).collect()
    }

    /// Whether the levels that a forecast starts from are unknown.
    pub(crate) fn has_open_end(&self, series: usize) -> bool {
        let column = &self.columns[series];
        let mut recent = column.levels.iter().rev().take(column.transform.lookback());
        recent.any(|level| level.is_nan() || column.is_averaged())
    }

    /// For each series with an open end, the last levels in a draw, for [`Sample::undo_from`].
    pub(crate) fn ends(&self, draw: &Draw) -> Ends {
        let end = |series: usize| {
            let (column, values) = (&self.columns[series], self.completed(series, draw));
            let levels = Latent::new(column).levels(&values, self.first_month(series));
            (series, levels[values.len()..].to_vec())
        };
        Ends(
            (0..self.columns.len())
                .filter(|&series| self.has_open_end(series))
                .map(end)
                .collect(),
        )
    }

    /// As [`Sample::undo`], for a path of the draw that has these `ends`.
    pub(crate) fn undo_from(&self, ends: &Ends, series: usize, path: &mut [f64]) {
        match ends.0.iter().find(|end| end.0 == series) {
            Some((_, levels)) => self.transforms[series].undo(levels, path),
            None => self.undo(series, path),
        }
    }

    /// The months that are left of the quarter in which the sample ends.
    pub(crate) fn months_to_quarter_end(&self) -> usize {
        2 - self.month_of_quarter(self.dates().len() - 1)
    }

    /// The place of a row in its quarter, from 0. The row may lie past the end.
    pub(crate) fn month_of_quarter(&self, row: usize) -> usize {
        (self.dates()[0].number_in_year() as usize - 1 + row) % 3
    }

    /// The place in its quarter of a series' first level.
    fn first_month(&self, series: usize) -> usize {
        self.month_of_quarter(2 * self.columns[series].transform.lookback())
    }

    /// The date of a row in a view. The row may lie past the end.
    pub(crate) fn date_in(&self, view: View, row: usize) -> Date {
        let date = match self.dates().get(row) {
            Some(date) => *date,
            None => self.date_after(row + 1 - self.dates().len()),
        };
        if view.quarterly {
            date.first_in(Unit::Quarter)
        } else {
            date
        }
    }

    /// What the data give in each row of a view, or NaN.
    pub(crate) fn observed(&self, view: View) -> Vec<f64> {
        let column = &self.columns[view.series];
        match view {
            View {
                quarterly: true, ..
            } => self.by_quarter(view, &column.levels),
            View { levels: true, .. } if !column.is_averaged() => {
                column.levels[column.transform.lookback()..].to_vec()
            }
            _ => column.values(),
        }
    }

    /// What complete modelled `values`, which may run past the end, give in each row of a view. It
    /// is NaN where a row ends no quarter, or one that depends on months before the sample.
    pub(crate) fn seen(&self, view: View, values: &[f64]) -> Vec<f64> {
        let (column, first_month) = (&self.columns[view.series], self.first_month(view.series));
        match view {
            View {
                quarterly: true, ..
            } => self.by_quarter(view, &Latent::new(column).quarters(values, first_month)),
            View { levels: true, .. } => Latent::new(column)
                .levels(values, first_month)
                .split_off(column.transform.lookback()),
            _ => values.to_vec(),
        }
    }

    fn by_quarter(&self, view: View, levels: &[f64]) -> Vec<f64> {
        let transform = self.transforms[view.series];
        let figure = |at: usize| match levels[at] {
            level if view.levels || level.is_nan() => level,
            _ => quarterly_value(transform, levels, at),
        };
        (transform.lookback()..levels.len()).map(figure).collect()
    }

    /// How many periods after its date each series' value comes out, to judge by the sample's end.
    /// A quarter's value takes as few months as the end allows, and at least one.
    pub(crate) fn delays(&self) -> Vec<usize> {
        let delay = |column: &Column| {
            let lacking = column
                .levels
                .iter()
                .rev()
                .take_while(|level| level.is_nan())
                .count();
            if column.mix.is_some() {
                lacking.saturating_sub(2).max(1)
            } else {
                lacking
            }
        };
        self.columns.iter().map(delay).collect()
    }

    /// The sample as it stood at the last of some rows: without each series' last `delays` levels.
    pub(crate) fn vintage(&self, rows: Range<usize>, delays: &[usize]) -> Result<Self, DataError> {
        let cut = |column: &Column, delay: usize| {
            let mut levels =
                column.levels[rows.start..rows.end + column.transform.lookback()].to_vec();
            levels
                .iter_mut()
                .rev()
                .take(delay)
                .for_each(|level| *level = f64::NAN);
            Column {
                levels,
                ..column.clone()
            }
        };
        let modelled = self
            .columns
            .iter()
            .zip(delays)
            .map(|(column, &delay)| cut(column, delay));
        let exogenous = self.stored.exogenous.iter().map(|column| cut(column, 0));
        let dates = self.dates()[rows.clone()].to_vec();
        let known = self
            .added
            .known
            .iter()
            .copied()
            .filter(|known| known.varies(&dates))
            .collect();
        let stored = Stored {
            frequency: self.frequency(),
            modelled: modelled.collect(),
            exogenous: exogenous.collect(),
            notices: Notes::default(),
            dates,
        };
        Self::try_from(stored::pack(stored, known))
    }
}
