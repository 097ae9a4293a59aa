//! The bare loads and adds of a sweep: for each tree, one pass that sums the precisions and the
//! weighted residuals over all rows, and one that updates every residual. No masks, no moves.

use std::hint::black_box;
use std::time::Instant;

type Lanes = [f64; 16];

#[inline(always)]
fn passes(precision: &[Lanes], residual: &mut [Lanes], trees: usize) {
    for _ in 0..trees {
        let (mut weights, mut totals) = ([0.0; 16], [0.0; 16]);
        for (w, r) in precision.iter().zip(&*residual) {
            for lane in 0..16 {
                weights[lane] += w[lane];
                totals[lane] += w[lane] * r[lane];
            }
        }
        black_box((weights, totals));
        let amount = black_box(1e-9);
        residual
            .as_flattened_mut()
            .iter_mut()
            .for_each(|r| *r -= amount);
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn avx2_passes(precision: &[Lanes], residual: &mut [Lanes], trees: usize) {
    passes(precision, residual, trees);
}

fn fastest_passes(precision: &[Lanes], residual: &mut [Lanes], trees: usize) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the CPU has AVX2.
        return unsafe { avx2_passes(precision, residual, trees) };
    }
    passes(precision, residual, trees);
}

pub fn seconds_per_tree(rows: usize, trees: usize) -> f64 {
    let lanes = rows.div_ceil(16);
    let mut values = vec![1.0; 32 * lanes + 8];
    // Like the sampler's, the rows start on a cache line.
    let skip = values.as_ptr().align_offset(64).min(8);
    let (precision, residual) = values[skip..].as_chunks_mut().0.split_at_mut(lanes);
    let start = Instant::now();
    fastest_passes(black_box(precision), black_box(residual), trees);
    start.elapsed().as_secs_f64() / trees as f64
}
