//! Coefficients that follow standard random walks from zero.

use crate::buffer::{size, zeros};
use crate::error::Error;
use crate::kernel::{Filter, KernelRef, Work, dot};
use crate::linalg::add_scaled;
use crate::random::fill_normal;
use alloc::vec::Vec;
use rand_core::Rng;

/// Draws the states of `y_t ~ N(z_t' a_t, 1 / w_t)`, `a_t ~ N(a_{t-1}, I)`, `a_0 = 0`, with the
/// simulation smoother of Durbin and Koopman (2002). Matrices have one row per period, padded
/// with zeros to a multiple of four.
#[derive(Clone, Debug)]
pub(crate) struct RandomWalks {
    kernel: KernelRef,
    count: usize,
    /// The regressors `z_t`, which the caller fills in.
    pub loadings: Vec<f64>,
    pub states: Vec<f64>,
    gains: Vec<f64>,
    errors: Vec<f64>,
    covariance: Vec<f64>,
    vector: Vec<f64>,
}

impl RandomWalks {
    pub fn new(rows: usize, count: usize, kernel: KernelRef) -> Result<Self, Error> {
        let width = count.next_multiple_of(4);
        let matrix = || zeros(size([rows, width]));
        Ok(Self {
            kernel,
            count,
            loadings: matrix()?,
            states: matrix()?,
            gains: matrix()?,
            errors: zeros(rows)?,
            covariance: zeros(size([width, width]))?,
            vector: zeros(width)?,
        })
    }

    /// The length of a padded row.
    pub fn width(&self) -> usize {
        self.count.next_multiple_of(4)
    }

    pub fn draw<R: Rng + ?Sized>(&mut self, response: &[f64], precision: &[f64], rng: &mut R) {
        let width = self.width();
        // Simulate steps and noise from the prior, and filter what they leave of the response.
        fill_normal(self.kernel, &mut self.states, rng);
        fill_normal(self.kernel, &mut self.errors, rng);
        for ((error, y), w) in self.errors.iter_mut().zip(response).zip(precision) {
            *error = y - *error / libm::sqrt(*w);
        }
        Work::Filter(Filter {
            loadings: &self.loadings,
            precision,
            steps: &self.states,
            errors: &mut self.errors,
            gains: &mut self.gains,
            covariance: &mut self.covariance,
            mean: &mut self.vector,
        })
        .run_on(self.kernel);
        // Backwards, r is the smoothed mean of each step; it is added to the simulated step.
        let r = &mut self.vector;
        r.fill(0.0);
        let rows = self
            .loadings
            .chunks_exact(width)
            .zip(self.gains.chunks_exact(width));
        for ((step, (z, gain)), error) in self
            .states
            .chunks_exact_mut(width)
            .zip(rows)
            .zip(&self.errors)
            .rev()
        {
            let weight = error - dot(gain, r);
            add_scaled(r, weight, z);
            add_scaled(step, 1.0, r);
        }
        for t in 1..response.len() {
            let (before, after) = self.states.split_at_mut(t * width);
            add_scaled(&mut after[..width], 1.0, &before[(t - 1) * width..]);
        }
    }
}
