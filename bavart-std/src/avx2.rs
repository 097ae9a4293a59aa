//! The kernel for x86-64 CPUs with AVX2.

use bavart_core::{Block, Job, Kernel};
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

    fn run(&self, job: Job<'_>) {
        // SAFETY: the CPU has AVX2.
        unsafe { run(job) }
    }
}

#[target_feature(enable = "avx2")]
fn run(job: Job<'_>) {
    job.run();
}

/// Puts the bits of rows 60 to 63 in the four sign positions. Each further shift by four bits
/// brings up the four rows before.
#[target_feature(enable = "avx2")]
#[inline]
fn signs(word: u64) -> [__m256i; 16] {
    let mut bits = _mm256_sllv_epi64(
        _mm256_set1_epi64x(word as i64),
        _mm256_set_epi64x(0, 1, 2, 3),
    );
    let mut all = [bits; 16];
    for signs in all.iter_mut().rev() {
        *signs = bits;
        bits = _mm256_slli_epi64::<4>(bits);
    }
    all
}

fn vectors(block: &Block) -> &[__m256d; 16] {
    // SAFETY: a block is 64 `f64` aligned to 64 bytes, and any bits are a valid vector.
    unsafe { &*std::ptr::from_ref(block).cast() }
}

fn vectors_mut(block: &mut Block) -> &mut [__m256d; 16] {
    // SAFETY: as above, and any bits are a valid `f64`.
    unsafe { &mut *std::ptr::from_mut(block).cast() }
}

/// Rows outside the mask add zero, which changes no bit of a sum that starts from zero.
#[target_feature(enable = "avx2")]
fn masked_sums(mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
    let zero = _mm256_setzero_pd();
    let (mut weights, mut totals) = ([zero; 4], [zero; 4]);
    for ((&word, w), r) in mask.iter().zip(precision).zip(residual) {
        for (i, signs) in signs(word).into_iter().enumerate() {
            let w = _mm256_blendv_pd(zero, vectors(w)[i], _mm256_castsi256_pd(signs));
            weights[i % 4] = _mm256_add_pd(weights[i % 4], w);
            totals[i % 4] = _mm256_add_pd(totals[i % 4], _mm256_mul_pd(w, vectors(r)[i]));
        }
    }
    [fold(weights), fold(totals)]
}

#[target_feature(enable = "avx2")]
#[inline]
fn fold([a, b, c, d]: [__m256d; 4]) -> f64 {
    let four = _mm256_add_pd(_mm256_add_pd(a, c), _mm256_add_pd(b, d));
    let two = _mm_add_pd(
        _mm256_castpd256_pd128(four),
        _mm256_extractf128_pd::<1>(four),
    );
    _mm_cvtsd_f64(_mm_add_sd(two, _mm_unpackhi_pd(two, two)))
}

#[target_feature(enable = "avx2")]
fn masked_subtract(mask: &[u64], amount: f64, residual: &mut [Block]) {
    let (zero, amount) = (_mm256_setzero_pd(), _mm256_set1_pd(amount));
    for (&word, block) in mask.iter().zip(residual) {
        for (r, signs) in vectors_mut(block).iter_mut().zip(signs(word)) {
            *r = _mm256_sub_pd(
                *r,
                _mm256_blendv_pd(zero, amount, _mm256_castsi256_pd(signs)),
            );
        }
    }
}
