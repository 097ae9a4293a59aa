//! The Kalman filter for states that follow standard random walks from zero.

use super::dense::dot;

/// One observation per period, `y_t ~ N(z_t' a_t, 1 / w_t)`. Rows are as long as `mean`, a
/// multiple of four.
#[derive(Debug)]
pub(crate) struct Filter<'a> {
    pub loadings: &'a [f64],
    pub precision: &'a [f64],
    /// A known drift of the state in each period.
    pub steps: &'a [f64],
    /// In: the observations. Out: the prediction errors over their variances.
    pub errors: &'a mut [f64],
    pub gains: &'a mut [f64],
    pub covariance: &'a mut [f64],
    pub mean: &'a mut [f64],
}

impl Filter<'_> {
    #[inline(always)]
    pub(super) fn run(self) {
        // A width known at compile time unrolls the loops and keeps the sums in registers.
        match self.mean.len() {
            4 => self.run_with(4),
            8 => self.run_with(8),
            12 => self.run_with(12),
            16 => self.run_with(16),
            width => self.run_with(width),
        }
    }

    #[inline(always)]
    fn run_with(self, width: usize) {
        let (covariance, mean) = (
            &mut self.covariance[..width * width],
            &mut self.mean[..width],
        );
        covariance.fill(0.0);
        mean.fill(0.0);
        for (t, (error, w)) in self.errors.iter_mut().zip(self.precision).enumerate() {
            let (z, step) = (
                &self.loadings[t * width..][..width],
                &self.steps[t * width..][..width],
            );
            let gain = &mut self.gains[t * width..][..width];
            // The period's step adds I to the covariance; that is applied with the update below.
            for (block, gain) in gain.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                let mut sum: [f64; 4] = core::array::from_fn(|i| z[4 * block + i]);
                for (row, z) in covariance.chunks_exact(width).zip(z) {
                    let part = &row[4 * block..][..4];
                    sum = core::array::from_fn(|i| sum[i] + part[i] * z);
                }
                *gain = sum;
            }
            mean.iter_mut().zip(step).for_each(|(a, step)| *a += step);
            let inverse = 1.0 / (dot(z, gain).max(0.0) + 1.0 / w);
            *error = (*error - dot(z, mean)) * inverse;
            for (i, row) in covariance.chunks_exact_mut(width).enumerate() {
                // This order of multiplication keeps the covariance exactly symmetric.
                row.iter_mut()
                    .zip(&*gain)
                    .for_each(|(p, g)| *p -= (g * gain[i]) * inverse);
                row[i] += 1.0;
            }
            for (a, g) in mean.iter_mut().zip(gain) {
                *a += *g * *error;
                *g *= inverse;
            }
        }
    }
}
