//! One draw of a shock's law.

use crate::error::{Error, all_finite, require};
use crate::kernel::exp;
use crate::random::inverse_gamma;
use alloc::vec::Vec;
use rand_core::Rng;

/// The law of one shock: given its log variance `h`, it is normal (or Student-t) with scale
/// `exp(h / 2)`, plus independent normal noise of variance `floor`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(remote = "Self")
)]
#[non_exhaustive]
pub struct ShockProcess {
    /// The mean of the log variance, c.
    pub level: f64,
    /// Its autocorrelation, rho.
    pub persistence: f64,
    /// The standard deviation of its innovations, sigma; 0 for a constant variance.
    pub innovation_sd: f64,
    /// The Student-t degrees of freedom, above 2; `None` for normal shocks.
    pub degrees_of_freedom: Option<f64>,
    /// The least variance.
    pub floor: f64,
    /// `h` in the last periods of the sample, oldest first. Earlier periods take `level`.
    pub log_variances: Vec<f64>,
}

validate_on_deserialize!(ShockProcess);

impl ShockProcess {
    /// A normal shock with the constant variance `exp(log_variance)`.
    pub fn constant(log_variance: f64) -> Self {
        Self {
            level: log_variance,
            persistence: 0.0,
            innovation_sd: 0.0,
            degrees_of_freedom: None,
            floor: 0.0,
            log_variances: Vec::new(),
        }
    }

    /// The standard deviation of the shock when its log variance is `log_variance`.
    pub fn sd(&self, log_variance: f64) -> f64 {
        let tails = self.degrees_of_freedom.map_or(1.0, |nu| nu / (nu - 2.0));
        libm::sqrt(exp(log_variance) * tails + self.floor)
    }

    /// The log variance `periods` before the end of the sample.
    pub(crate) fn log_variance_before_end(&self, periods: usize) -> f64 {
        self.log_variances
            .iter()
            .rev()
            .nth(periods)
            .copied()
            .unwrap_or(self.level)
    }

    /// Moves `log_variance` on one period with the standard normal `innovation`, and draws the
    /// variance given which that period's shock is normal.
    pub(crate) fn advance<R: Rng + ?Sized>(
        &self,
        log_variance: &mut f64,
        innovation: f64,
        rng: &mut R,
    ) -> f64 {
        *log_variance = self.next_log_variance(*log_variance, innovation);
        self.draw_variance(*log_variance, rng)
    }

    #[inline]
    pub(crate) fn next_log_variance(&self, log_variance: f64, innovation: f64) -> f64 {
        self.level
            + self.persistence * (log_variance - self.level)
            + self.innovation_sd * innovation
    }

    /// Draws the variance given which a shock with this log variance is normal.
    pub(crate) fn draw_variance<R: Rng + ?Sized>(&self, log_variance: f64, rng: &mut R) -> f64 {
        self.variance(exp(log_variance), self.draw_mixing(rng))
    }

    /// The factor on the variance that makes a normal shock Student's.
    #[inline]
    pub(crate) fn draw_mixing<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.degrees_of_freedom
            .map_or(1.0, |nu| inverse_gamma(0.5 * nu, 0.5 * nu, rng))
    }

    /// The shock's variance, given `exp(h)` and that factor.
    #[inline]
    pub(crate) fn variance(&self, exponential: f64, mixing: f64) -> f64 {
        exponential * mixing + self.floor
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let valid = all_finite(&[self.level, self.innovation_sd, self.floor])
            && all_finite(&self.log_variances)
            && self.persistence.abs() <= 1.0
            && self.innovation_sd >= 0.0
            && self.floor >= 0.0
            && self
                .degrees_of_freedom
                .is_none_or(|nu| nu > 2.0 && nu < 1e12);
        require(
            valid,
            "the parameters of a shock",
            "finite and within their ranges",
        )
    }
}
