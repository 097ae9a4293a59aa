//! The sparse Dirichlet prior on the split variables (Linero 2018).
//!
//! The K probabilities are Dirichlet(a / K, ..., a / K), and `a / (a + K)` is Beta(1/2, 1).

use super::index::SplitIndex;
use super::partition::Partition;
use super::prior::TreePrior;
use super::tree::Split;
use crate::buffer::{filled, zeros};
use crate::error::Error;
use crate::random::{accept, ln_standard_gamma, standard_normal, uniform};
use crate::state::{Domain, Visitor, visit_one};
use alloc::vec::Vec;
use libm::{exp, lgamma, log};
use rand_core::Rng;

/// Where the settings make nearly every tree of the branching process invalid, the search for a
/// valid one is cut off here.
const MOST_ATTEMPTS: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) struct Sparsity {
    concentration: f64,
    /// The number of splits on each predictor.
    counts: Vec<u32>,
    ln_probabilities: Vec<f64>,
}

impl Sparsity {
    pub fn new(index: &SplitIndex) -> Result<Self, Error> {
        Ok(Self {
            concentration: index.usable().len() as f64,
            counts: filled(index.grid().predictors(), 0)?,
            ln_probabilities: zeros(index.usable().len())?,
        })
    }

    pub fn visit(&mut self, visitor: Visitor<'_>) {
        visit_one(visitor, &mut self.concentration, Domain::Positive);
    }

    /// Draws the probabilities given the trees, and the concentration given the probabilities.
    pub fn update<'a, R: Rng + ?Sized>(
        &mut self,
        trees: impl Iterator<Item = &'a [Split]>,
        index: &SplitIndex,
        prior: &mut TreePrior,
        scratch: &mut Partition,
        rng: &mut R,
    ) {
        self.counts.fill(0);
        for splits in trees {
            self.count(splits);
            self.count_discarded(index, prior, scratch, rng);
        }
        let k = self.ln_probabilities.len() as f64;
        for (ln_p, &predictor) in self.ln_probabilities.iter_mut().zip(index.usable()) {
            let count = f64::from(self.counts[usize::from(predictor)]);
            *ln_p = ln_standard_gamma(self.concentration / k + count, rng);
        }
        let largest = self
            .ln_probabilities
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max);
        let mut total = 0.0;
        for (sum, ln_p) in prior.cumulative.iter_mut().zip(&self.ln_probabilities) {
            total += exp(ln_p - largest);
            *sum = total;
        }
        let ln_product = self.ln_probabilities.iter().sum::<f64>() - k * (largest + log(total));
        // The density of ln a.
        let density = |a: f64| {
            lgamma(a) - k * lgamma(a / k) + a / k * ln_product + 0.5 * log(a) - 1.5 * log(a + k)
        };
        let proposal = self.concentration * exp(2.4 / libm::sqrt(k) * standard_normal(rng));
        if accept(density(proposal) - density(self.concentration), rng) {
            self.concentration = proposal;
        }
    }

    fn count(&mut self, splits: &[Split]) {
        for split in splits {
            self.counts[usize::from(split.predictor)] += 1;
        }
    }

    /// A tree of the prior is the first valid one that the branching process makes. The chance of
    /// a valid tree depends on the probabilities, which would spoil conjugacy; drawing the
    /// discarded attempts and counting their rules restores it (Rao, Lin and Dunson 2016).
    fn count_discarded<R: Rng + ?Sized>(
        &mut self,
        index: &SplitIndex,
        prior: &TreePrior,
        leaves: &mut Partition,
        rng: &mut R,
    ) {
        let mut splits = [Split::default(); super::tree::MOST_LEAVES];
        for _ in 0..MOST_ATTEMPTS {
            leaves.build(index, &[]);
            let (mut size, mut leaf, mut valid) = (0, 0, true);
            while valid && leaf <= size {
                if uniform(rng) >= prior.split[usize::from(leaves.depth[leaf])] {
                    leaf += 1;
                    continue;
                }
                splits[size] = Split::new(leaf, prior.draw_rule(index, rng));
                size += 1;
                valid = size < prior.max_leaves && leaves.divide(index, splits[size - 1], size);
            }
            if valid {
                return;
            }
            self.count(&splits[..size]);
        }
    }
}
