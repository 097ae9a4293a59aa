//! A batch of paths, and the one loop that advances them.

use super::interface::System;
use crate::buffer::{filled, size, zeros};
use crate::error::{Error, all_finite, require, require_length};
use crate::linalg::Matrix;
use alloc::vec::Vec;
use core::ops::Range;

/// The number of paths that go through a forest at once.
pub(crate) const BATCH: usize = crate::forest::Bins::ROWS;

pub(crate) fn require_horizon(horizon: usize, least: usize) -> Result<(), Error> {
    let rule = if least == 0 {
        "at most 10000"
    } else {
        "between 1 and 10000"
    };
    require((least..=10_000).contains(&horizon), "the horizon", rule)
}

/// One path of a batch in one period. The first simulated period is step 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub step: usize,
    pub path: usize,
}

/// What a simulation puts into its paths, and takes from them. In each period every path is
/// opened; then the errors are prepared; then each path in turn is disturbed and recorded.
pub(crate) trait Course {
    /// Writes the period's exogenous regressors, and lets the path's state drift.
    fn open(&mut self, system: &dyn System, at: Place, exogenous: &mut [f64], state: &mut [f64]);

    /// Draws what the first `paths` will need in this period, if that is faster done at once.
    fn prepare(&mut self, _system: &dyn System, _paths: usize) {}

    /// Turns the conditional means in `values` into the period's values.
    fn disturb(&mut self, system: &dyn System, at: Place, values: &mut [f64]);

    /// Sees the period's final values.
    fn record(&mut self, system: &dyn System, at: Place, values: &[f64]);
}

/// Each path's predictors and state.
#[derive(Debug)]
pub(crate) struct Paths {
    series: usize,
    width: usize,
    state_len: usize,
    predictors: Vec<f64>,
    states: Vec<f64>,
    values: Vec<f64>,
    exploded: Vec<bool>,
}

impl Paths {
    pub fn new(system: &dyn System, count: usize) -> Result<Self, Error> {
        let (series, width, state_len) = (
            system.history().series(),
            system.history().predictors(),
            system.state_len(),
        );
        require_length(system.disturbances().shocks().len(), series, "the shocks")?;
        Ok(Self {
            series,
            width,
            state_len,
            predictors: zeros(size([count, width]))?,
            states: zeros(size([count, state_len]))?,
            values: zeros(size([count, series]))?,
            exploded: filled(count, false)?,
        })
    }

    /// Makes `row` of the history the path's next period.
    pub fn start(&mut self, system: &dyn System, path: usize, row: usize) {
        system
            .history()
            .write_predictors(row, &mut self.predictors[path * self.width..][..self.width]);
        system.start(row, self.state(path));
        self.exploded[path] = false;
    }

    /// Takes the first `count` paths through `steps`. A particle filter takes one step at a time.
    pub fn advance(
        &mut self,
        system: &mut dyn System,
        count: usize,
        steps: Range<usize>,
        course: &mut impl Course,
    ) -> Result<(), Error> {
        let lagged = self.series * system.history().lags();
        for step in steps {
            let places = || (0..count).map(|path| Place { step, path });
            for at in places() {
                let predictors = &mut self.predictors[at.path * self.width..][..self.width];
                let state = &mut self.states[at.path * self.state_len..][..self.state_len];
                course.open(system, at, &mut predictors[lagged..], state);
            }
            self.compute_means(system, count)?;
            course.prepare(system, count);
            for at in places() {
                course.disturb(system, at, self.values(at.path));
                self.close(system, at.path)?;
                course.record(system, at, self.values(at.path));
            }
        }
        Ok(())
    }

    /// Makes path `to` a copy of path `from`.
    pub fn copy(&mut self, from: usize, to: usize) {
        for (cells, len) in [
            (&mut self.predictors, self.width),
            (&mut self.states, self.state_len),
        ] {
            cells.copy_within(from * len..(from + 1) * len, to * len);
        }
        self.exploded[to] = self.exploded[from];
    }

    pub fn has_exploded(&self, path: usize) -> bool {
        self.exploded[path]
    }

    fn state(&mut self, path: usize) -> &mut [f64] {
        &mut self.states[path * self.state_len..][..self.state_len]
    }

    fn values(&mut self, path: usize) -> &mut [f64] {
        &mut self.values[path * self.series..][..self.series]
    }

    /// Sets the values of the first `count` paths to their conditional means.
    fn compute_means(&mut self, system: &mut dyn System, count: usize) -> Result<(), Error> {
        let predictors = Matrix::by_row(&self.predictors[..count * self.width], self.width)?;
        let means = &mut self.values[..count * self.series];
        system.means(predictors, &self.states[..count * self.state_len], means);
        if all_finite(means) {
            Ok(())
        } else {
            Err(Error::Numerical("a conditional mean"))
        }
    }

    /// Ends the period: every lag moves back by one, and the values become the first.
    #[inline]
    fn close(&mut self, system: &dyn System, path: usize) -> Result<(), Error> {
        let (history, m) = (system.history(), self.series);
        let values = &mut self.values[path * m..][..m];
        self.exploded[path] |= history.confine(values);
        let lagged = &mut self.predictors[path * self.width..][..m * history.lags()];
        lagged.copy_within(..m * (history.lags() - 1), m);
        lagged[..m].copy_from_slice(values);
        system.observe(
            values,
            &mut self.states[path * self.state_len..][..self.state_len],
        );
        if all_finite(values) {
            Ok(())
        } else {
            Err(Error::Numerical("a simulated path"))
        }
    }

    /// How many of the first `count` paths have exploded.
    pub fn exploded(&self, count: usize) -> usize {
        self.exploded[..count]
            .iter()
            .filter(|&&exploded| exploded)
            .count()
    }
}
