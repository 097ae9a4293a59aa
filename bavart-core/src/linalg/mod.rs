//! Matrices of caller data, moments, and the two solvers that the samplers need.

mod cholesky;
mod matrix;
mod moments;
mod tridiagonal;

pub(crate) use cholesky::{cholesky, solve_lower, solve_upper};
pub use matrix::Matrix;
pub(crate) use moments::{autoregression, mean, range, sd, variance};
pub(crate) use tridiagonal::draw_tridiagonal;

/// `y += a x`
#[inline]
pub(crate) fn add_scaled(y: &mut [f64], a: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += a * x;
    }
}

/// Where row `j` lies in a strictly lower triangle that is packed row by row.
pub(crate) fn triangle_row(j: usize) -> core::ops::Range<usize> {
    let start = j * j.saturating_sub(1) / 2;
    start..start + j
}

/// Replaces `x` by `(I - B)^-1 x`, for a packed, strictly lower triangular `B`.
pub(crate) fn propagate(triangle: &[f64], x: &mut [f64]) {
    for j in 1..x.len() {
        x[j] += crate::kernel::dot(&triangle[triangle_row(j)], &x[..j]);
    }
}
