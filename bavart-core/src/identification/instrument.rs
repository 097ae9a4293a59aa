//! A shock that is identified by a series from outside the model.

use super::factor::Factor;
use super::residuals::Residuals;
use super::rotation::Basis;
use super::structure::Structure;
use crate::buffer::{filled, generated, size, zeros};
use crate::error::{Error, all_finite, require, require_length, require_match};
use crate::kernel::{dot, ln};
use crate::linalg::{add_scaled, mean};
use crate::random::uniform;
use crate::system::{History, System};
use alloc::vec::Vec;
use rand_core::Rng;

/// An external instrument `z`: correlated with one shock and with no other, so that this shock's
/// impact is proportional to `cov(u, z)` (Gertler and Karadi 2015).
///
/// ```
/// use bavart_core::{Experiment, Impulse, Instrument, Residuals, Stream};
/// # use bavart_core::{Kind, Matrix, Model, Schedule, Settings};
/// # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
/// # let mut settings = Settings::default();
/// # settings.kind = Kind::Minnesota;
/// # let model = Model::new(Matrix::by_row(&values, 3)?, &settings)?;
/// # let surprise = |row: usize| values[3 * row + 1] + (row as f64).cos();
/// // The instrument is known from row 20 on, and identifies the shock to series 1.
/// let observed: Vec<_> = (20..80).map(|row| (row, surprise(row))).collect();
/// let instrument = Instrument::new(model.history(), 1, &observed)?;
/// let rng = &mut Stream::new(1, 1);
/// model.chain(Stream::new(1, 0))?.run(&Schedule::default(), |draw| {
///     let system = &mut model.fitted(draw)?;
///     let residuals = Residuals::new(system, rng)?;
///     let structure = instrument.identify(system, &residuals, rng)?;
///     let impulse = Impulse::new(0, 1.0);
///     let responses = structure.responses(system, &Experiment::new(4), &[impulse], rng)?;
///     assert!(responses.path(0, 1)[0] > 0.0);
///     Ok::<(), bavart_core::Error>(())
/// })?;
/// # Ok::<(), bavart_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument {
    output: usize,
    rows: Vec<usize>,
    values: Vec<f64>,
}

/// The first stage: least squares of the instrumented output's errors on a constant and the
/// instrument. An F below 10 is the usual mark of a weak instrument.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Strength {
    /// The instrument's coefficient.
    pub slope: f64,
    /// The share of the errors' variance that it explains.
    pub r_squared: f64,
    /// The square of its t statistic.
    pub f: f64,
    /// The same, with White's standard error times `sqrt(n / (n - 2))` (HC1).
    pub robust_f: f64,
}

impl Instrument {
    /// The fewest observations that an instrument may have.
    const LEAST_ROWS: usize = 10;

    /// An instrument for the shock that raises `output` on impact. `observed` holds its rows of
    /// the history, in rising order and after the first lags, each with its value. Leave out the
    /// rows where it is unknown; a zero is an observation. At least 10 are needed.
    pub fn new(history: &History, output: usize, observed: &[(usize, f64)]) -> Result<Self, Error> {
        let rows = generated(observed.len(), |i| observed[i].0)?;
        let values = generated(observed.len(), |i| observed[i].1)?;
        let inside = |row| (history.lags()..history.rows()).contains(row);
        require(
            output < history.outputs(),
            "the instrumented series",
            "one of the model's",
        )?;
        require(
            rows.is_sorted_by(|a, b| a < b) && rows.iter().all(inside),
            "the instrument's rows",
            "rising, and in the sample after the first lags",
        )?;
        require(
            rows.len() >= Self::LEAST_ROWS,
            "the instrument",
            "known in at least 10 periods of the sample",
        )?;
        require(all_finite(&values), "the instrument", "finite")?;
        let largest = values.iter().fold(0.0, |size: f64, z| size.max(z.abs()));
        require(
            values
                .iter()
                .any(|z| (z - values[0]).abs() > 1e-12 * largest),
            "the instrument",
            "other than constant",
        )?;
        require(
            (1e-100..=1e100).contains(&largest),
            "the instrument's scale",
            "between 1e-100 and 1e100",
        )?;
        Ok(Self {
            output,
            rows,
            values,
        })
    }

    /// The rows in which it is known.
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// One draw's structure, whose shock 0 is the instrumented one.
    ///
    /// The covariance is itself a draw, from the Bayesian bootstrap (Rubin 1981), so the bands
    /// carry its sampling error whether or not the variances are constant.
    pub fn identify<R: Rng + ?Sized>(
        &self,
        system: &dyn System,
        residuals: &Residuals,
        rng: &mut R,
    ) -> Result<Structure, Error> {
        let (history, factor) = (system.history(), Factor::new(system)?);
        self.require_for(history, residuals)?;
        let m = history.series();
        let weights = generated(self.rows.len(), |_| -ln(uniform(rng)))?;
        let total: f64 = weights.iter().sum();
        let centre = dot(&weights, &self.values) / total;
        let mut column = zeros(m)?;
        for ((&row, z), weight) in self.rows.iter().zip(&self.values).zip(&weights) {
            add_scaled(
                &mut column,
                weight * (z - centre) / total,
                residuals.at(row),
            );
        }
        if history.output(self.output, &column) < 0.0 {
            column.iter_mut().for_each(|x| *x = -*x);
        }
        factor.standardise(&mut column);
        let mut basis = Basis::new(m)?;
        basis.push(&column).ok_or(Error::Setting {
            name: "the instrument",
            rule: "correlated with the errors",
        })?;
        (1..m).for_each(|_| basis.push_random(rng));
        let rotation = generated(size([m, m]), |i| basis.vector(i / m)[i % m])?;
        Structure::new(&factor, &rotation, filled(1, Some(self.output))?)
    }

    /// The instrumented output's errors in the instrument's rows.
    pub fn errors(&self, history: &History, residuals: &Residuals) -> Result<Vec<f64>, Error> {
        self.require_for(history, residuals)?;
        generated(self.rows.len(), |i| {
            history.output(self.output, residuals.at(self.rows[i]))
        })
    }

    /// The first stage for `errors`: the posterior mean of [`errors`](Self::errors). A single
    /// draw's would add the coefficients' uncertainty to the noise.
    pub fn strength(&self, errors: &[f64]) -> Result<Strength, Error> {
        require_length(errors.len(), self.rows.len(), "the errors")?;
        let (n, z0, u0) = (errors.len() as f64, mean(&self.values), mean(errors));
        let pairs = || (self.values.iter().zip(errors)).map(|(z, u)| (z - z0, u - u0));
        let sum = |term: &dyn Fn(f64, f64) -> f64| pairs().map(|(z, u)| term(z, u)).sum::<f64>();
        let (spread, total) = (sum(&|z, _| z * z), sum(&|_, u| u * u));
        let slope = sum(&|z, u| z * u) / spread;
        // An instrument that is the error itself leaves only rounding.
        let square = |z: f64, u: f64| ((u - slope * z) * (u - slope * z)).max(1e-30 * total);
        let explained = slope * slope * spread;
        let strength = Strength {
            slope,
            r_squared: explained / total,
            f: explained / sum(&square) * (n - 2.0),
            robust_f: explained / sum(&|z, u| z * z / spread * square(z, u)) * (n - 2.0) / n,
        };
        if all_finite(&[strength.f, strength.robust_f]) {
            Ok(strength)
        } else {
            Err(Error::Numerical("the first stage"))
        }
    }

    fn require_for(&self, history: &History, residuals: &Residuals) -> Result<(), Error> {
        let fits = residuals.are_for(history)
            && self.output < history.outputs()
            && self.rows.iter().all(|row| residuals.rows().contains(row));
        require_match(fits, "instrument or residuals for this system")
    }
}
