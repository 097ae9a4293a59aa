//! Uniform numbers, and the discrete choices made from them.

use crate::kernel::ln;
use rand_core::Rng;

/// The midpoint of one of 2^52 equal parts of (0, 1): never 0 or 1.
#[inline]
fn from_bits(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | (bits >> 12)) - (1.0 - f64::EPSILON / 2.0)
}

#[inline]
pub(crate) fn uniform<R: Rng + ?Sized>(rng: &mut R) -> f64 {
    from_bits(rng.next_u64())
}

pub(crate) fn fill_uniform<R: Rng + ?Sized>(out: &mut [f64], rng: &mut R) {
    let mut bytes = [[0; 8]; 32];
    for chunk in out.chunks_mut(bytes.len()) {
        rng.fill_bytes(bytes[..chunk.len()].as_flattened_mut());
        for (u, word) in chunk.iter_mut().zip(&bytes) {
            *u = from_bits(u64::from_le_bytes(*word));
        }
    }
}

/// An integer in `0..count`, with a bias under `count / 2^64`.
#[inline]
pub(crate) fn below<R: Rng + ?Sized>(count: usize, rng: &mut R) -> usize {
    ((u128::from(rng.next_u64()) * count as u128) >> 64) as usize
}

/// An index drawn in proportion to the weights whose running sums are `cumulative`.
#[inline]
pub(crate) fn pick<R: Rng + ?Sized>(cumulative: &[f64], rng: &mut R) -> usize {
    let last = cumulative.len() - 1;
    let level = uniform(rng) * cumulative[last];
    cumulative[..last].partition_point(|&sum| sum < level)
}

/// The Metropolis-Hastings decision. A NaN ratio is a rejection.
#[inline]
pub(crate) fn accept<R: Rng + ?Sized>(log_ratio: f64, rng: &mut R) -> bool {
    ln(uniform(rng)) < log_ratio
}
