//! Student-t shocks, as normal shocks with an inverse Gamma factor on each variance.

use crate::buffer::filled;
use crate::error::Error;
use crate::kernel::{KernelRef, Work};
use crate::random::{accept, inverse_gamma, standard_normal};
use crate::state::{Domain, Visitor, visit_one};
use alloc::vec::Vec;
use libm::{exp, lgamma, log};
use rand_core::Rng;

const LEAST_FREEDOM: f64 = 3.0;
const MEAN_EXCESS: f64 = 10.0;

#[derive(Clone, Debug)]
pub(super) struct Tails {
    /// The degrees of freedom above the least.
    excess: f64,
    pub factors: Vec<f64>,
}

impl Tails {
    pub fn new(rows: usize) -> Result<Self, Error> {
        Ok(Self {
            excess: MEAN_EXCESS,
            factors: filled(rows, 1.0)?,
        })
    }

    pub fn degrees_of_freedom(&self) -> f64 {
        LEAST_FREEDOM + self.excess
    }

    /// Draws the degrees of freedom with the factors integrated out, and then the factors.
    /// `squares` are the squared shocks over `exp(h)`.
    pub fn update<R: Rng + ?Sized>(&mut self, kernel: KernelRef, squares: &[f64], rng: &mut R) {
        let (current, proposal) = (self.excess, self.excess * exp(0.8 * standard_normal(rng)));
        // The density of the logarithm of the excess.
        let mut density = |excess: f64| {
            let nu = LEAST_FREEDOM + excess;
            for (term, square) in self.factors.iter_mut().zip(squares) {
                *term = 1.0 + square / nu;
            }
            Work::Ln(&mut self.factors).run_on(kernel);
            let constant = lgamma(0.5 * (nu + 1.0)) - lgamma(0.5 * nu) - 0.5 * log(nu);
            squares.len() as f64 * constant - 0.5 * (nu + 1.0) * self.factors.iter().sum::<f64>()
                + log(excess)
                - excess / MEAN_EXCESS
        };
        if accept(density(proposal) - density(current), rng) {
            self.excess = proposal;
        }
        let nu = self.degrees_of_freedom();
        for (factor, square) in self.factors.iter_mut().zip(squares) {
            *factor = inverse_gamma(0.5 * (nu + 1.0), 0.5 * (nu + square), rng);
        }
    }

    pub fn visit(&mut self, visitor: Visitor<'_>) {
        visit_one(visitor, &mut self.excess, Domain::Positive);
        visitor(&mut self.factors, Domain::Positive);
    }
}
