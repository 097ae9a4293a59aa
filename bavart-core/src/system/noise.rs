//! The random numbers that drive simulated paths.

use super::interface::System;
use crate::buffer::{size, zeros};
use crate::error::Error;
use crate::kernel::Work;
use crate::random::NormalBatch;
use alloc::vec::Vec;
use rand_core::Rng;

/// The random side of several independent futures. Paths that share one have common random numbers.
#[derive(Debug)]
pub(crate) struct Noise {
    series: usize,
    normals: NormalBatch,
    /// These four hold one future's series after another's.
    log_variances: Vec<f64>,
    mixing: Vec<f64>,
    variances: Vec<f64>,
    errors: Vec<f64>,
    /// The result of the last `draw_drift`.
    pub drift: Vec<f64>,
}

impl Noise {
    pub fn new(system: &dyn System, futures: usize) -> Result<Self, Error> {
        let series = system.history().series();
        let cells = || zeros(size([futures, series]));
        Ok(Self {
            series,
            normals: NormalBatch::new(system.kernel()),
            log_variances: cells()?,
            mixing: cells()?,
            variances: cells()?,
            errors: cells()?,
            drift: zeros(system.drift_len())?,
        })
    }

    /// Starts a future from the volatilities of the period before `row`.
    pub fn start(&mut self, system: &dyn System, future: usize, row: usize) {
        let own = &mut self.log_variances[future * self.series..];
        for (h, shock) in own.iter_mut().zip(system.disturbances().shocks()) {
            *h = shock.log_variance_before_end(system.history().rows() - row);
        }
    }

    pub fn draw_drift<R: Rng + ?Sized>(&mut self, rng: &mut R) {
        self.drift
            .iter_mut()
            .for_each(|z| *z = self.normals.next(rng));
    }

    /// Moves the first futures' volatilities on one period, and draws that period's errors.
    pub fn draw_errors<R: Rng + ?Sized>(
        &mut self,
        system: &dyn System,
        futures: usize,
        rng: &mut R,
    ) {
        let (disturbances, m, cells) = (system.disturbances(), self.series, futures * self.series);
        let shocks = || disturbances.shocks().iter().cycle();
        let (log_variances, mixing) = (&mut self.log_variances[..cells], &mut self.mixing[..cells]);
        let (variances, errors) = (&mut self.variances[..cells], &mut self.errors[..cells]);
        for (i, shock) in (0..cells).zip(shocks()) {
            log_variances[i] = shock.next_log_variance(log_variances[i], self.normals.next(rng));
            mixing[i] = shock.draw_mixing(rng);
            errors[i] = self.normals.next(rng);
        }
        variances.copy_from_slice(log_variances);
        Work::Exp(variances).run_on(system.kernel());
        for (i, shock) in (0..cells).zip(shocks()) {
            variances[i] = shock.variance(variances[i], mixing[i]);
            errors[i] *= libm::sqrt(variances[i]);
        }
        for errors in errors.chunks_exact_mut(m) {
            disturbances.impact(errors);
        }
    }

    /// One future's errors, from the last `draw_errors`.
    pub fn errors(&self, future: usize) -> &[f64] {
        &self.errors[future * self.series..][..self.series]
    }

    /// The variances of its shocks.
    pub fn variances(&self, future: usize) -> &[f64] {
        &self.variances[future * self.series..][..self.series]
    }
}
