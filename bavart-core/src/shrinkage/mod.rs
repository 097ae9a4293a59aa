//! Hierarchical priors on coefficients, as Gibbs blocks: coefficients in, prior variances out.

mod horseshoe;
mod minnesota;
mod normal_gamma;

pub use horseshoe::Horseshoe;
pub(crate) use minnesota::Tightness;
pub use normal_gamma::NormalGamma;

/// Keeps a variance where its square and its reciprocal are both finite and positive.
fn bounded(variance: f64) -> f64 {
    variance.clamp(1e-100, 1e100)
}

fn require_coefficients(coefficients: &[f64], count: usize) -> Result<(), crate::Error> {
    crate::error::require_length(coefficients.len(), count, "the coefficients")?;
    crate::error::require(
        crate::error::all_finite(coefficients),
        "the coefficients",
        "finite",
    )
}
