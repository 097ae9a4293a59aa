//! The caller's data, and the checks on it.

use crate::buffer::generated;
use crate::error::{Error, require_length};
use crate::linalg::{Matrix, mean, range, sd};
use alloc::vec::Vec;

/// The series to model, and any exogenous regressors. A [`Matrix`] converts into it.
#[derive(Clone, Copy, Debug)]
pub struct Data<'a> {
    pub(super) series: Matrix<'a>,
    pub(super) exogenous: Option<Matrix<'a>>,
}

impl<'a> From<Matrix<'a>> for Data<'a> {
    fn from(series: Matrix<'a>) -> Self {
        Self {
            series,
            exogenous: None,
        }
    }
}

impl<'a> Data<'a> {
    /// Row `t` of `exogenous` enters the mean of row `t` of `series`. Fails unless they have the
    /// same number of rows.
    pub fn with_exogenous(series: Matrix<'a>, exogenous: Matrix<'a>) -> Result<Self, Error> {
        require_length(exogenous.rows(), series.rows(), "each exogenous regressor")?;
        Ok(Self {
            series,
            exogenous: Some(exogenous),
        })
    }

    /// Checks that there are `needed` rows, and that every column can be standardised.
    pub(super) fn validate(&self, needed: usize) -> Result<(), Error> {
        if self.series.rows() < needed {
            return Err(Error::TooFewRows {
                needed,
                found: self.series.rows(),
            });
        }
        let matrices = || core::iter::once(&self.series).chain(&self.exogenous);
        let columns = matrices().flat_map(|matrix| (0..matrix.columns()).map(|c| matrix.column(c)));
        for (series, column) in columns.enumerate() {
            if let Some(row) = column.clone().position(|x| !x.is_finite()) {
                return Err(Error::NotFinite { series, row });
            }
            require_variation(series, column)?;
        }
        Ok(())
    }
}

pub(super) fn require_variation(
    series: usize,
    values: impl Iterator<Item = f64>,
) -> Result<(), Error> {
    let (low, high) = range(values);
    let largest = high.abs().max(low.abs());
    // Differences of a straight line vary only by their rounding.
    if high - low <= 1e-13 * largest {
        Err(Error::Constant { series })
    } else if high - low < 1e-100 || largest > 1e100 {
        Err(Error::Scale { series })
    } else {
        Ok(())
    }
}

/// Standardised values closer than this differ only by arithmetic noise. Every series counts as
/// rounded at least this much, so that a perfect fit cannot drive a variance to zero.
pub(super) const LEAST_GAP: f64 = 1e-7;

/// One series with its mean and standard deviation.
#[derive(Clone, Debug)]
pub(super) struct Standardised {
    pub mean: f64,
    pub sd: f64,
    pub values: Vec<f64>,
}

impl Standardised {
    /// A constant gets the standard deviation 1, and so becomes zero.
    pub fn new(len: usize, value: impl FnMut(usize) -> f64) -> Result<Self, Error> {
        let mut values = generated(len, value)?;
        let (mean, spread) = (mean(&values), sd(&values));
        let sd = if spread > 1e-14 * mean.abs() {
            spread
        } else {
            mean.abs().max(1.0)
        };
        values.iter_mut().for_each(|x| *x = (*x - mean) / sd);
        Ok(Self { mean, sd, values })
    }

    /// Whether `other` is this series in other units.
    pub fn duplicates(&self, other: &Self) -> bool {
        let pairs = || self.values.iter().zip(&other.values);
        [1.0, -1.0]
            .iter()
            .any(|sign| pairs().all(|(a, b)| (a - sign * b).abs() < 1e-10))
    }

    /// The smallest gap between two values that differ by more than arithmetic noise.
    pub fn resolution(&self) -> Result<f64, Error> {
        let mut sorted = crate::buffer::copied(&self.values)?;
        sorted.sort_unstable_by(f64::total_cmp);
        let gaps = sorted.windows(2).map(|pair| pair[1] - pair[0]);
        Ok(gaps.filter(|&gap| gap > LEAST_GAP).fold(1.0, f64::min))
    }
}
