//! The random-walk coefficients of the time-varying model, in non-centred form:
//! `beta_t = beta_0 + theta a_t`, where each `a` is a standard random walk from zero.

use super::posterior::Model;
use crate::buffer::{size, zeros};
use crate::error::Error;
use crate::random::Stream;
use crate::regression::RandomWalks;
use crate::shrinkage::NormalGamma;
use crate::state::Visitor;
use alloc::vec::Vec;

/// The shape of both Normal-Gamma priors.
const SHAPE: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Drift {
    walks: RandomWalks,
    /// Each feature times its walk: the regressors of theta.
    pub columns: Vec<f64>,
    /// The priors of `beta_0` and of theta.
    pub priors: [NormalGamma; 2],
}

impl Drift {
    pub fn new(model: &Model) -> Result<Self, Error> {
        let (rows, k) = (model.design.rows, model.design.features.len());
        Ok(Self {
            walks: RandomWalks::new(rows, k, model.kernel)?,
            columns: zeros(size([rows, k]))?,
            priors: [NormalGamma::new(k, SHAPE)?, NormalGamma::new(k, SHAPE)?],
        })
    }

    /// Draws the walks, given what the constant terms leave of the response.
    pub fn draw_walks(
        &mut self,
        features: &[f64],
        theta: &[f64],
        response: &[f64],
        precision: &[f64],
        rng: &mut Stream,
    ) {
        let (rows, width) = (response.len(), self.walks.width());
        for (i, (feature, theta)) in features.chunks(rows).zip(theta).enumerate() {
            for (row, x) in self.walks.loadings.chunks_exact_mut(width).zip(feature) {
                row[i] = theta * x;
            }
        }
        self.walks.draw(response, precision, rng);
        for (i, (column, feature)) in self
            .columns
            .chunks_mut(rows)
            .zip(features.chunks(rows))
            .enumerate()
        {
            for ((out, x), walks) in column
                .iter_mut()
                .zip(feature)
                .zip(self.walks.states.chunks_exact(width))
            {
                *out = x * walks[i];
            }
        }
    }

    /// Turns `beta_0` and theta into the last period's coefficients and the sd of their steps.
    pub fn advance_to_end(&self, coefficients: &mut [f64]) {
        let (start, theta) = coefficients.split_at_mut(coefficients.len() / 2);
        let last = &self.walks.states[self.walks.states.len() - self.walks.width()..];
        for ((beta, theta), walk) in start.iter_mut().zip(theta).zip(last) {
            *beta += *theta * walk;
            *theta = theta.abs();
        }
    }

    /// The walks are not carried: a step draws them first.
    pub fn visit(&mut self, visitor: Visitor<'_>) {
        self.priors
            .iter_mut()
            .for_each(|prior| prior.visit(visitor));
    }
}
