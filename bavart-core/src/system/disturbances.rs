//! The law of a period's errors.

use crate::error::{Error, all_finite, require, require_length};
use crate::linalg::{propagate, triangle_row};
use crate::volatility::ShockProcess;
use alloc::vec::Vec;

/// The errors `u_j = sum_{l<j} b_jl u_l + e_j`, with independent shocks `e_j`, in the caller's
/// units. The impact matrix is `(I - B)^-1`.
///
/// ```
/// use bavart_core::{Disturbances, ShockProcess};
/// let errors = Disturbances::new(vec![0.5, 0.0, 2.0], vec![ShockProcess::constant(0.0); 3])?;
/// assert_eq!(errors.impact_of(0)?, [1.0, 0.5, 1.0]);
/// # Ok::<(), bavart_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(remote = "Self")
)]
pub struct Disturbances {
    pub(crate) coefficients: Vec<f64>,
    pub(crate) shocks: Vec<ShockProcess>,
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
    #[inline]
    pub(crate) fn impact(&self, shocks: &mut [f64]) {
        propagate(&self.coefficients, shocks);
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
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
