//! The kernel for x86-64 CPUs with AVX2.

mod trees;

use bavart_core::{Block, Job, Kernel, TreeSum};
use std::arch::x86_64::*;

/// Only [`detect`] hands one out, so its methods may use AVX2.
#[derive(Debug)]
struct Avx2;

pub(crate) fn detect() -> Option<&'static dyn Kernel> {
    is_x86_feature_detected!("avx2").then_some(&Avx2)
}

impl Kernel for Avx2 {
    fn masked_sums(&self, mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
        // SAFETY: the CPU has AVX2.
        unsafe { masked_sums(mask, precision, residual) }
    }

    fn masked_subtract(&self, mask: &[u64], amount: f64, residual: &mut [Block]) {
        // SAFETY: the CPU has AVX2.
        unsafe { masked_subtract(mask, amount, residual) }
    }

    fn sum_trees(&self, trees: TreeSum<'_>) -> [f64; 64] {
        // SAFETY: the CPU has AVX2.
        unsafe { trees::sum_trees(trees) }
    }

    fn run(&self, job: Job<'_>) {
        // SAFETY: the CPU has AVX2.
        unsafe { run(job) }
    }
}

#[target_feature(enable = "avx2")]
fn run(job: Job<'_>) {
    job.run();
}

/// Sixteen rows: one of each lane.
type Group = [__m256d; 4];

fn groups(blocks: &[Block]) -> &[Group] {
    // SAFETY: a block is 64 `f64` aligned to 64 bytes, and any bits are a valid vector.
    unsafe { std::slice::from_raw_parts(blocks.as_ptr().cast(), 4 * blocks.len()) }
}

fn groups_mut(blocks: &mut [Block]) -> &mut [Group] {
    // SAFETY: as above, and any bits are a valid `f64`.
    unsafe { std::slice::from_raw_parts_mut(blocks.as_mut_ptr().cast(), 4 * blocks.len()) }
}

/// Calls `visit` with the number of each group that has a row in `mask`, and with its rows as the
/// sign bits of four vectors.
///
/// A rule moves the rows on its smaller side, so most groups are empty. Finding the others first
/// costs one mispredicted branch, where a test per group would cost many.
#[target_feature(enable = "avx2")]
#[inline]
fn for_each_group(mask: &[u64], mut visit: impl FnMut(usize, Group)) {
    for (number, words) in mask.chunks(16).enumerate() {
        let occupancy = |words: __m128i| {
            let empty = _mm_cmpeq_epi16(words, _mm_setzero_si128());
            u64::from(!(_mm_movemask_epi8(_mm_packs_epi16(empty, empty)) as u8))
        };
        let (pairs, odd) = words.as_chunks::<2>();
        let mut occupied = odd
            .first()
            .map_or(0, |&word| occupancy(_mm_cvtsi64_si128(word as i64)));
        for &[low, high] in pairs.iter().rev() {
            occupied = occupied << 8 | occupancy(_mm_set_epi64x(high as i64, low as i64));
        }
        // SAFETY: a `u64` is four `i16`, the lowest first on this architecture.
        let parts = unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), 4 * words.len()) };
        while occupied != 0 {
            let group = occupied.trailing_zeros() as usize;
            occupied &= occupied - 1;
            let bits = _mm256_set1_epi16(parts[group]);
            let signs = |first: i64| {
                let shifts = _mm256_set_epi64x(12 - first, 13 - first, 14 - first, 15 - first);
                _mm256_castsi256_pd(_mm256_sllv_epi64(bits, shifts))
            };
            visit(
                64 * number + group,
                [signs(0), signs(4), signs(8), signs(12)],
            );
        }
    }
}

/// Rows outside the mask add zero, which changes no bit of a sum that starts from zero.
#[target_feature(enable = "avx2")]
fn masked_sums(mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
    let (precision, residual, zero) = (groups(precision), groups(residual), _mm256_setzero_pd());
    let (mut weights, mut totals) = ([zero; 4], [zero; 4]);
    for_each_group(mask, |group, signs| {
        let (w, r) = (&precision[group], &residual[group]);
        for i in 0..4 {
            let w = _mm256_blendv_pd(zero, w[i], signs[i]);
            weights[i] = _mm256_add_pd(weights[i], w);
            totals[i] = _mm256_add_pd(totals[i], _mm256_mul_pd(w, r[i]));
        }
    });
    [fold(weights), fold(totals)]
}

#[target_feature(enable = "avx2")]
#[inline]
fn fold([a, b, c, d]: Group) -> f64 {
    fold_eight(_mm256_add_pd(a, c), _mm256_add_pd(b, d))
}

/// Folds eight lanes in half three times.
#[target_feature(enable = "avx2")]
#[inline]
pub(crate) fn fold_eight(low: __m256d, high: __m256d) -> f64 {
    let four = _mm256_add_pd(low, high);
    let two = _mm_add_pd(
        _mm256_castpd256_pd128(four),
        _mm256_extractf128_pd::<1>(four),
    );
    _mm_cvtsd_f64(_mm_add_sd(two, _mm_unpackhi_pd(two, two)))
}

#[target_feature(enable = "avx2")]
fn masked_subtract(mask: &[u64], amount: f64, residual: &mut [Block]) {
    let (residual, zero, amount) = (
        groups_mut(residual),
        _mm256_setzero_pd(),
        _mm256_set1_pd(amount),
    );
    for_each_group(mask, |group, signs| {
        for (r, signs) in residual[group].iter_mut().zip(signs) {
            *r = _mm256_sub_pd(*r, _mm256_blendv_pd(zero, amount, signs));
        }
    });
}
