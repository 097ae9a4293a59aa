//! Forecasts under conditions on the future, for any [`System`](crate::System).
//!
//! A particle filter draws the paths. Its proposal looks ahead to later conditions through a
//! linear approximation, and its weights correct for that. `docs/scenarios.md` has the equations.

// Each file uses only those above it.
mod condition;
mod constraints;

mod channels;
mod loadings;
mod tilt;
mod truncated;

mod guide;
mod linear;
mod period;
mod sites;

mod distance;
mod filter;
mod particle;
mod strain;

mod pool;
mod simulate;

pub use condition::{Condition, ScenarioError};
pub use pool::{ConditionalForecast, DrawWeights, ScenarioPaths};
pub use simulate::Scenario;
pub use strain::Plausibility;
