//! Whether chains agree, and how much they tell.

mod autocovariance;
mod convergence;
mod ranks;

pub use convergence::Convergence;
