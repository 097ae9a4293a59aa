//! What forecasts and impulse responses need from a model: one period's advance.

use super::history::History;
use crate::error::{Error, all_finite, require, require_length};
use crate::linalg::{Matrix, propagate, triangle_row};
use crate::volatility::ShockProcess;
use alloc::vec::Vec;

/// The errors `u_j = sum_{l<j} b_jl u_l + e_j`, with independent shocks `e_j`, in the caller's
/// units. The impact matrix is `(I - B)^-1`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(remote = "Self")
)]
pub struct Disturbances {
    pub(super) coefficients: Vec<f64>,
    pub(super) shocks: Vec<ShockProcess>,
}

validate_on_deserialize!(Disturbances);

impl Disturbances {
    /// `coefficients` is B below its diagonal, row by row: `b_10, b_20, b_21, ...`.
    pub fn new(coefficients: Vec<f64>, shocks: Vec<ShockProcess>) -> Result<Self, Error> {
        let errors = Self {
            coefficients,
            shocks,
        };
        errors.validate().map(|()| errors)
    }

    /// B below its diagonal, row by row.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The law of each equation's shock.
    pub fn shocks(&self) -> &[ShockProcess] {
        &self.shocks
    }

    /// The errors that one unit of shock `shock` causes on impact: a column of `(I - B)^-1`.
    pub fn impact_of(&self, shock: usize) -> Result<Vec<f64>, Error> {
        require(
            shock < self.shocks.len(),
            "a shock",
            "one of the modelled series",
        )?;
        let mut column = crate::buffer::zeros(self.shocks.len())?;
        column[shock] = 1.0;
        self.impact(&mut column);
        Ok(column)
    }

    /// Replaces shocks by the errors that they cause on impact.
    pub(crate) fn impact(&self, shocks: &mut [f64]) {
        propagate(&self.coefficients, shocks);
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        require(
            (1..=65535).contains(&self.shocks.len()),
            "the number of shocks",
            "between 1 and 65535",
        )?;
        let pairs = triangle_row(self.shocks.len()).start;
        require_length(
            self.coefficients.len(),
            pairs,
            "the covariance coefficients",
        )?;
        require(
            all_finite(&self.coefficients),
            "the covariance coefficients",
            "finite",
        )?;
        self.shocks.iter().try_for_each(ShockProcess::validate)
    }
}

/// One draw of a model, which can advance the series by one period: `y = mean + u`.
///
/// [`Fitted`](crate::Fitted) implements it for our models. Implement it to run a conditional
/// mean of your own through forecasts, impulse responses and backtests.
///
/// A mean that depends on more than the predictors, such as a running level or drifting
/// coefficients, keeps that in a *state* of [`state_len`](Self::state_len) numbers per path.
pub trait System {
    /// The sample.
    fn history(&self) -> &History;

    /// The law of the errors.
    fn disturbances(&self) -> &Disturbances;

    /// Writes the conditional mean of every modelled series to `means`, path after path.
    /// `predictors` has one row per path, and `states` holds their states in turn.
    fn means(&mut self, predictors: Matrix<'_>, states: &[f64], means: &mut [f64]);

    /// The length of a path's state.
    fn state_len(&self) -> usize {
        0
    }

    /// The number of standard normals by which a state drifts in each period.
    fn drift_len(&self) -> usize {
        0
    }

    /// Sets the state of a path whose first simulated period is `row` of the history.
    fn start(&self, _row: usize, _state: &mut [f64]) {}

    /// Moves a state at the start of a period. It is not called on paths without noise.
    fn drift(&self, _normals: &[f64], _state: &mut [f64]) {}

    /// Moves a state at the end of a period, given that period's modelled series.
    fn observe(&self, _series: &[f64], _state: &mut [f64]) {}
}
