//! Rank normalisation.

use crate::buffer::{generated, zeros};
use crate::error::Error;
use alloc::vec::Vec;
use core::f64::consts::{FRAC_1_SQRT_2, TAU};
use libm::{erfc, exp, log, sqrt};

/// Replaces each value by the normal quantile of its rank. Ties share their mean rank.
pub(super) fn normal_scores(values: &[f64]) -> Result<Vec<f64>, Error> {
    let mut order = generated(values.len(), |i| i)?;
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut scores, mut before) = (zeros(values.len())?, 0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let rank = before as f64 + 0.5 * (tied.len() + 1) as f64;
        let score = normal_quantile((rank - 0.375) / (values.len() as f64 + 0.25));
        tied.iter().for_each(|&i| scores[i] = score);
        before += tied.len();
    }
    Ok(scores)
}

/// A start within 0.003 (Abramowitz and Stegun 26.2.22), then two steps of Halley's method.
fn normal_quantile(probability: f64) -> f64 {
    let tail = probability.min(1.0 - probability);
    let t = sqrt(-2.0 * log(tail));
    let mut x = (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t)) - t;
    for _ in 0..2 {
        let step = (0.5 * erfc(-x * FRAC_1_SQRT_2) - tail) * sqrt(TAU) * exp(0.5 * x * x);
        x -= step / (1.0 + 0.5 * x * step);
    }
    if probability > 0.5 { -x } else { x }
}
