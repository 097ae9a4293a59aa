//! The caller's data, and the checks on it.

use super::gaps::Gaps;
use crate::error::{Error, require, require_length};
use crate::linalg::{Matrix, range};

/// The series to model, and any exogenous regressors. A [`Matrix`] converts into it.
///
/// ```
/// use bavart_core::{Data, Matrix, Model, Settings};
/// # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
/// let trend: Vec<f64> = (0..80).map(f64::from).collect();
/// let data = Data::with_exogenous(Matrix::by_row(&values, 3)?, Matrix::by_row(&trend, 1)?)?;
/// let model = Model::new(data, &Settings::default())?;
/// assert_eq!(model.history().predictors(), 3 * 2 + 1);
/// # Ok::<(), bavart_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Data<'a> {
    pub(crate) series: Matrix<'a>,
    pub(crate) exogenous: Option<Matrix<'a>>,
    pub(crate) future: Option<Matrix<'a>>,
    /// `None` if nothing is missing.
    pub(crate) gaps: Option<&'a Gaps>,
}

impl<'a> From<Matrix<'a>> for Data<'a> {
    fn from(series: Matrix<'a>) -> Self {
        Self {
            series,
            exogenous: None,
            future: None,
            gaps: None,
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
            future: None,
            gaps: None,
        })
    }

    /// The exogenous regressors in the periods after the sample, where they are known in advance,
    /// as seasons are. Forecasts and responses then follow them.
    pub fn with_future(mut self, future: Matrix<'a>) -> Result<Self, Error> {
        let columns = self.exogenous.map_or(0, |exogenous| exogenous.columns());
        require_length(future.columns(), columns, "a row of future regressors")?;
        let is_finite = future.require_finite().is_ok();
        require(is_finite, "the path of the exogenous regressors", "finite")?;
        self.future = Some(future);
        Ok(self)
    }

    /// Says which cells of the series are missing. A NaN in any other cell is an error.
    /// It needs the feature `gaps`.
    #[cfg(feature = "gaps")]
    #[must_use]
    pub fn with_gaps(mut self, gaps: &'a Gaps) -> Self {
        self.gaps = Some(gaps).filter(|gaps| !gaps.is_empty());
        self
    }

    /// Checks that there are `needed` rows, and that every column can be standardised.
    pub(crate) fn validate(&self, needed: usize) -> Result<(), Error> {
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

pub(crate) fn require_variation(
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
