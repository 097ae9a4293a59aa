//! A batch of paths that advance together, and the random numbers that drive one.

use crate::buffer::{filled, size, zeros};
use crate::error::{Error, all_finite, require, require_length};
use crate::kernel::PortableKernel;
use crate::linalg::Matrix;
use crate::model::System;
use crate::random::NormalBatch;
use alloc::vec::Vec;
use rand_core::Rng;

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

/// A period is: any `drift`, then `compute_means`, errors added to each path's `values`, and
/// `close` on each path.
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

    /// Sets the exogenous regressors of the coming period.
    pub fn set_exogenous(&mut self, path: usize, values: &[f64]) {
        let end = (path + 1) * self.width;
        self.predictors[end - values.len()..end].copy_from_slice(values);
    }

    pub fn state(&mut self, path: usize) -> &mut [f64] {
        &mut self.states[path * self.state_len..][..self.state_len]
    }

    pub fn values(&mut self, path: usize) -> &mut [f64] {
        &mut self.values[path * self.series..][..self.series]
    }

    /// Sets the values of the first `count` paths to their conditional means.
    pub fn compute_means(&mut self, system: &mut dyn System, count: usize) -> Result<(), Error> {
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
    pub fn close(&mut self, system: &dyn System, path: usize) -> Result<(), Error> {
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

/// The random side of several independent futures. Paths that share one have common random numbers.
#[derive(Debug)]
pub(crate) struct Noise {
    normals: NormalBatch,
    log_variances: Vec<f64>,
    /// The results of the last `draw_errors`.
    pub variances: Vec<f64>,
    pub errors: Vec<f64>,
    drift: Vec<f64>,
}

impl Noise {
    pub fn new(system: &dyn System, futures: usize) -> Result<Self, Error> {
        let m = system.history().series();
        Ok(Self {
            normals: NormalBatch::new(&PortableKernel),
            log_variances: zeros(size([futures, m]))?,
            variances: zeros(m)?,
            errors: zeros(m)?,
            drift: zeros(system.drift_len())?,
        })
    }

    /// Starts a future from the volatilities of the period before `row`.
    pub fn start(&mut self, system: &dyn System, future: usize, row: usize) {
        let own = &mut self.log_variances[future * self.errors.len()..];
        for (h, shock) in own.iter_mut().zip(system.disturbances().shocks()) {
            *h = shock.log_variance_before_end(system.history().rows() - row);
        }
    }

    pub fn draw_drift<R: Rng + ?Sized>(&mut self, rng: &mut R) -> &[f64] {
        self.drift
            .iter_mut()
            .for_each(|z| *z = self.normals.next(rng));
        &self.drift
    }

    /// Moves the future's volatilities on one period, and draws that period's errors.
    pub fn draw_errors<R: Rng + ?Sized>(
        &mut self,
        system: &dyn System,
        future: usize,
        rng: &mut R,
    ) {
        let own = &mut self.log_variances[future * self.errors.len()..];
        for (j, (h, shock)) in own
            .iter_mut()
            .zip(system.disturbances().shocks())
            .enumerate()
        {
            self.variances[j] = shock.advance(h, self.normals.next(rng), rng);
            self.errors[j] = libm::sqrt(self.variances[j]) * self.normals.next(rng);
        }
        system.disturbances().impact(&mut self.errors);
    }
}
