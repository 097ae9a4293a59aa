//! The sample that simulations start from.

use super::data::{Data, require_variation};
use super::factors::NelsonSiegel;
use crate::buffer::{copied, generated, size};
use crate::error::{Error, require};
use crate::kernel::dot;
use crate::linalg::{Matrix, range};
use alloc::vec::Vec;

/// A path has exploded once it lies this many sample ranges outside the sample.
const EXPLOSION: f64 = 100.0;

/// The modelled series and exogenous regressors, in the caller's units.
///
/// A period's *predictors* are lag 1 of every series, then lag 2 and so on, and then that period's
/// exogenous regressors. The *outputs* are the columns of the data: the modelled series
/// themselves, unless Nelson-Siegel factors are modelled.
#[derive(Clone, Debug)]
pub struct History {
    series: usize,
    lags: usize,
    values: Vec<f64>,
    exogenous: Vec<f64>,
    /// The exogenous regressors after the sample, as far as they are known.
    future: Vec<f64>,
    loadings: Option<Vec<f64>>,
    bounds: Vec<(f64, f64)>,
}

fn by_row(matrix: Matrix<'_>) -> Result<Vec<f64>, Error> {
    let width = matrix.columns();
    generated(size([matrix.rows(), width]), |i| {
        matrix.get(i / width, i % width)
    })
}

impl History {
    /// The history for a [`System`](crate::System) of the caller's own. A model has one already.
    pub fn new<'a>(data: impl Into<Data<'a>>, lags: usize) -> Result<Self, Error> {
        let data = data.into();
        require(lags > 0, "the number of lags", "at least 1")?;
        require(data.gaps.is_none(), "the data of a history", "without gaps")?;
        data.validate(lags.max(2))?;
        Self::of_valid(data, lags, None)
    }

    pub(crate) fn of_valid(
        data: Data<'_>,
        lags: usize,
        factors: Option<&NelsonSiegel>,
    ) -> Result<Self, Error> {
        let (values, series) = match factors {
            Some(curve) => (curve.project(data.series)?, 3),
            None => (by_row(data.series)?, data.series.columns()),
        };
        let column = |j: usize| values.iter().copied().skip(j).step_by(series);
        let varies = (0..series).all(|j| require_variation(j, column(j)).is_ok());
        require(varies, "each Nelson-Siegel factor", "other than constant")?;
        let bounds = generated(series, |j| {
            let (low, high) = range(column(j));
            (
                low - EXPLOSION * (high - low),
                high + EXPLOSION * (high - low),
            )
        })?;
        let exogenous = data.exogenous.map_or(Ok(Vec::new()), by_row)?;
        let loadings = factors.map(NelsonSiegel::loadings).transpose()?;
        Ok(Self {
            series,
            lags,
            values,
            exogenous,
            future: data.future.map_or(Ok(Vec::new()), by_row)?,
            loadings,
            bounds,
        })
    }

    /// The number of rows, including those that only serve as lags.
    pub fn rows(&self) -> usize {
        self.values.len() / self.series
    }

    /// The number of modelled series, M.
    pub fn series(&self) -> usize {
        self.series
    }

    /// The number of lags, P.
    pub fn lags(&self) -> usize {
        self.lags
    }

    /// The number of exogenous regressors.
    pub fn exogenous(&self) -> usize {
        self.exogenous.len() / self.rows()
    }

    /// The number of predictors, K.
    pub fn predictors(&self) -> usize {
        self.series * self.lags + self.exogenous()
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.loadings
            .as_ref()
            .map_or(self.series, |loadings| loadings.len() / self.series)
    }

    /// One value of a modelled series. In a gap, a [`Model`](crate::Model)'s history has only the
    /// value that chains start from, and a [`Fitted`](crate::Fitted)'s has its draw's.
    ///
    /// # Panics
    /// If it lies outside the sample.
    pub fn value(&self, row: usize, series: usize) -> f64 {
        self.values[row * self.series..][..self.series][series]
    }

    pub(crate) fn set(&mut self, row: usize, series: usize, value: f64) {
        self.values[row * self.series + series] = value;
    }

    pub(crate) fn matrix(&self) -> Result<Matrix<'_>, Error> {
        Matrix::by_row(&self.values, self.series)
    }

    /// One predictor of `row`, which lies between `lags` and `rows` inclusive.
    pub(crate) fn predictor(&self, row: usize, predictor: usize) -> f64 {
        match predictor.checked_sub(self.series * self.lags) {
            Some(regressor) => self.exogenous_at(row)[regressor],
            None => self.value(row - 1 - predictor / self.series, predictor % self.series),
        }
    }

    /// Each modelled period that has this cell as a lag, and the predictor that it is there.
    pub(crate) fn uses_of(
        &self,
        row: usize,
        series: usize,
    ) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (m, lags) = (self.series, self.lags);
        let later = lags.max(row + 1)..self.rows().min(row + lags + 1);
        later.map(move |later| (later - lags, (later - row - 1) * m + series))
    }

    /// A clone that reports a failure to allocate.
    pub(crate) fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self {
            values: copied(&self.values)?,
            exogenous: copied(&self.exogenous)?,
            loadings: self.loadings.as_deref().map(copied).transpose()?,
            future: copied(&self.future)?,
            bounds: copied(&self.bounds)?,
            ..*self
        })
    }

    /// The exogenous regressors of `row`. Past those that are known they keep their last values.
    pub(crate) fn exogenous_at(&self, row: usize) -> &[f64] {
        let width = self.exogenous();
        let (values, row) = match row.checked_sub(self.rows()) {
            Some(ahead) if !self.future.is_empty() => (&self.future, ahead),
            _ => (&self.exogenous, row),
        };
        &values[(row * width).min(values.len() - width)..][..width]
    }

    /// The exogenous regressors of up to `horizon` periods after the sample, where they are known.
    pub(crate) fn known_future(&self, horizon: usize) -> &[f64] {
        &self.future[..self.future.len().min(size([horizon, self.exogenous()]))]
    }

    /// The predictors of `row`, which lies between `lags` and `rows` inclusive.
    pub(crate) fn write_predictors(&self, row: usize, out: &mut [f64]) {
        let (lagged, exogenous) = out.split_at_mut(self.series * self.lags);
        for (lag, out) in lagged.chunks_mut(self.series).enumerate() {
            out.copy_from_slice(&self.values[(row - 1 - lag) * self.series..][..self.series]);
        }
        exogenous.copy_from_slice(self.exogenous_at(row));
    }

    /// One output, given the modelled series. It is linear in them.
    #[inline]
    pub(crate) fn output(&self, output: usize, series: &[f64]) -> f64 {
        match &self.loadings {
            Some(loadings) => dot(&loadings[output * self.series..][..self.series], series),
            None => series[output],
        }
    }

    /// Holds an exploding path at a far bound, so that it stays finite. True if it had to.
    #[inline]
    pub(crate) fn confine(&self, series: &mut [f64]) -> bool {
        series
            .iter_mut()
            .zip(&self.bounds)
            .fold(false, |exploded, (y, &(low, high))| {
                let outside = *y < low || *y > high;
                *y = y.clamp(low, high);
                exploded | outside
            })
    }
}
