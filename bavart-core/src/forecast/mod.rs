//! Predictive simulation, for any [`System`](crate::System).

mod paths;
mod predictive;
mod summary;

pub(crate) use paths::{BATCH, Noise, Paths, require_horizon};
pub use predictive::Forecast;
pub use summary::Summary;
pub(crate) use summary::quantile;
