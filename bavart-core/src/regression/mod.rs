//! Weighted linear regressions as Gibbs blocks.

mod random_walk;
mod weighted;

pub(crate) use random_walk::RandomWalks;
pub use weighted::Regression;
