//! Bayesian additive vector autoregressive trees (Huber and Rossini), with stochastic volatility,
//! density forecasts and generalised impulse responses.
//!
//! ```
//! use bavart_core::{Forecast, Matrix, Model, Schedule, Settings, Stream};
//! # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
//! // `values` holds three series, row after row, oldest first.
//! let model = Model::new(Matrix::by_row(&values, 3)?, &Settings::default())?;
//! let mut forecast = Forecast::new(model.history(), 12)?;
//! let mut rng = Stream::new(1, 1);
//! model.chain(Stream::new(1, 0))?.run(&Schedule::default(), |draw| {
//!     forecast.add(&mut model.fitted(draw)?, 4, &mut rng)
//! })?;
//! let next = forecast.summary(0, 1)?;
//! println!("{:.2} ({:.2} to {:.2})", next.mean(), next.quantile(0.05), next.quantile(0.95));
//! # Ok::<(), bavart_core::Error>(())
//! ```
//!
//! The crate needs `alloc` and nothing else: no I/O, threads, clock or atomics. A seed gives the
//! same bits on every target. `bavart-std` adds threads and a faster [`Kernel`].
//!
//! | to | use |
//! |---|---|
//! | fit a model | [`Settings`], [`Model`], [`Chain`], [`Draw`], [`Gaps`] |
//! | use a draw | [`Fitted`], [`Forecast`], [`Responses`], [`VarianceShares`] |
//! | identify shocks | [`Search`], [`Instrument`], [`Structure`], [`Contributions`] |
//! | forecast under conditions | [`Condition`], [`Scenario`], [`ConditionalForecast`] |
//! | judge a fit | [`Convergence`], [`Backtest`], [`Score`] |
//! | build your own sampler | [`Forest`], [`Volatility`], [`Regression`], [`Horseshoe`], [`NormalGamma`] |
//! | forecast with your own mean | [`System`], [`Forecaster`] |
//!
//! The `serde` feature serialises settings, draws and chain states, and validates what it reads.
//! `gaps` and `joint-moves` add those two samplers, which firmware can do without; `bavart-std`
//! turns both on.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(test)]
extern crate std;

#[macro_use]
mod macros;
#[cfg(feature = "serde")]
#[macro_use]
mod encoding;

// Each group uses only those above it.
mod buffer;
mod error;
mod state;

mod kernel;
mod linalg;
mod random;

mod forest;
mod regression;
mod shrinkage;
mod volatility;

mod system;

mod model;

mod sampler;

mod diagnostics;
mod forecast;
mod response;
mod scenario;
mod score;

mod identification;

#[cfg(test)]
#[path = "../tests/ladder/tally.rs"]
mod tally;

pub use diagnostics::{Convergence, LinearYardstick};
pub use error::Error;
pub use forecast::{Forecast, Summary};
pub use forest::{
    Acceptance, CutGrid, Forest, Move, MoveMix, Node, SplitIndex, Tree, TreeSettings, Trees,
};
pub use identification::{
    Contributions, Instrument, Residuals, Restriction, Restrictions, Search, Sign, Strength,
    Structure,
};
pub use kernel::{Block, Job, Kernel, PortableKernel, TreeSum};
pub use linalg::Matrix;
pub use model::{Draw, Fitted, Kind, Model, Sampler, Settings, Signal, Transition};
pub use rand_core;
pub use random::{Gamma, Gig, Normal, Stream};
pub use regression::Regression;
pub use response::{Experiment, Hold, Impulse, Method, Responses, VarianceShares, variance_shares};
pub use sampler::{Chain, ChainState, Equation, Executor, Memory, Schedule, Sequential};
pub use scenario::{
    Condition, ConditionalForecast, DrawWeights, Plausibility, Scenario, ScenarioError,
    ScenarioPaths,
};
pub use score::{
    Backtest, Forecaster, ModelForecaster, OriginScores, Prediction, Score, cosine_test,
    diebold_mariano,
};
pub use shrinkage::{Horseshoe, NormalGamma};
pub use system::{Data, Disturbances, Gaps, History, NelsonSiegel, System};
pub use volatility::{ShockProcess, Volatility, VolatilitySettings};
