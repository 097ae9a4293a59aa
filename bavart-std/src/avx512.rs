//! The kernel for x86-64 CPUs with AVX-512, whose mask registers take sets of rows as they are.

use bavart_core::{Block, Job, Kernel, TreeSum};
use std::arch::x86_64::*;
use std::array::from_fn;
use std::mem::transmute;

/// Only [`detect`] hands one out, so its methods may use AVX-512F and AVX-512BW.
#[derive(Debug)]
struct Avx512;

pub(crate) fn detect() -> Option<&'static dyn Kernel> {
    // VBMI2 is not used. It rules out the first such CPUs, which slow their clocks for wide vectors.
    let suits = is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi2");
    suits.then_some(&Avx512)
}

impl Kernel for Avx512 {
    fn masked_sums(&self, mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
        // SAFETY: the CPU has the features.
        unsafe { masked_sums(mask, precision, residual) }
    }

    fn masked_subtract(&self, mask: &[u64], amount: f64, residual: &mut [Block]) {
        // SAFETY: the CPU has the features.
        unsafe { masked_subtract(mask, amount, residual) }
    }

    fn sum_trees(&self, trees: TreeSum<'_>) -> [f64; 64] {
        // SAFETY: the CPU has the features.
        unsafe { sum_trees(trees) }
    }

    fn run(&self, job: Job<'_>) {
        // SAFETY: the CPU has the features.
        unsafe { run(job) }
    }
}

#[target_feature(enable = "avx512bw")]
fn run(job: Job<'_>) {
    job.run();
}

/// Sixteen rows: one of each lane.
type Group = [__m512d; 2];

fn groups(blocks: &[Block]) -> &[Group] {
    // SAFETY: a block is 64 `f64` aligned to 64 bytes, and any bits are a valid vector.
    unsafe { std::slice::from_raw_parts(blocks.as_ptr().cast(), 4 * blocks.len()) }
}

fn groups_mut(blocks: &mut [Block]) -> &mut [Group] {
    // SAFETY: as above, and any bits are a valid `f64`.
    unsafe { std::slice::from_raw_parts_mut(blocks.as_mut_ptr().cast(), 4 * blocks.len()) }
}

/// Calls `visit` with the number of each group that has a row in `mask`, and with those rows.
#[target_feature(enable = "avx512bw")]
#[inline]
fn for_each_group(mask: &[u64], mut visit: impl FnMut(usize, [__mmask8; 2])) {
    for (number, words) in mask.chunks(16).enumerate() {
        let present = ((1u32 << words.len()) - 1).to_le_bytes();
        let occupancy = |half: usize| {
            let first = words.as_ptr().wrapping_add(8 * half).cast();
            // SAFETY: a masked load touches only the words that are present.
            let eight = unsafe { _mm512_maskz_loadu_epi64(present[half], first) };
            u64::from(_mm512_test_epi16_mask(eight, eight))
        };
        let mut occupied = occupancy(0) | occupancy(1) << 32;
        while occupied != 0 {
            let group = occupied.trailing_zeros() as usize;
            occupied &= occupied - 1;
            // SAFETY: an occupied group is one of the four pairs of bytes of a word that is
            // present, the lowest first on this architecture.
            let rows = unsafe { words.as_ptr().cast::<[u8; 2]>().add(group).read() };
            visit(64 * number + group, rows);
        }
    }
}

#[target_feature(enable = "avx512bw")]
fn masked_sums(mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
    let mask = &mask[..mask.len().min(precision.len()).min(residual.len())];
    let (precision, residual) = (groups(precision), groups(residual));
    let [mut weights, mut totals] = [[_mm512_setzero_pd(); 2]; 2];
    for_each_group(mask, |group, rows| {
        // SAFETY: each word of the mask has its block.
        let (w, r) = unsafe {
            (
                precision.get_unchecked(group),
                residual.get_unchecked(group),
            )
        };
        for i in 0..2 {
            let product = _mm512_mul_pd(w[i], r[i]);
            weights[i] = _mm512_mask_add_pd(weights[i], rows[i], weights[i], w[i]);
            totals[i] = _mm512_mask_add_pd(totals[i], rows[i], totals[i], product);
        }
    });
    [fold(weights), fold(totals)]
}

#[target_feature(enable = "avx512bw")]
#[inline]
fn fold([low, high]: Group) -> f64 {
    let eight = _mm512_add_pd(low, high);
    crate::avx2::fold_eight(
        _mm512_castpd512_pd256(eight),
        _mm512_extractf64x4_pd::<1>(eight),
    )
}

#[target_feature(enable = "avx512bw")]
fn masked_subtract(mask: &[u64], amount: f64, residual: &mut [Block]) {
    let mask = &mask[..mask.len().min(residual.len())];
    let (residual, amount) = (groups_mut(residual), _mm512_set1_pd(amount));
    for_each_group(mask, |group, rows| {
        // SAFETY: each word of the mask has its block.
        let group = unsafe { residual.get_unchecked_mut(group) };
        for (r, rows) in group.iter_mut().zip(rows) {
            *r = _mm512_mask_sub_pd(*r, rows, *r, amount);
        }
    });
}

/// A number for each of 64 rows, in the order of [`row_at`].
type Values = [__m512d; 8];

/// A permutation reads one of each four neighbouring leaves, and a shift brings up the next.
fn row_at(place: usize) -> usize {
    32 * (place / 32) + 4 * (place % 8) + place / 8 % 4
}

/// The value of the next tree at each row.
///
/// # Safety
/// The CPU must have AVX-512BW. The values stay in registers only if this is inlined, which cannot
/// be forced on a function with a `target_feature`.
#[inline(always)]
unsafe fn next_values(trees: &mut TreeSum<'_>) -> Values {
    let (splits, values) = trees.next_tree();
    let own = &values[..=splits.len()];
    // SAFETY: the CPU has the features. 64 `i16` are the bytes of two vectors. The masked load
    // stays within `own`, and so does the gather, as no leaf's number exceeds that of the splits.
    unsafe {
        let mut leaves = [_mm512_setzero_si512(); 2];
        for (new, (from, keys, bound)) in (1..).zip(splits) {
            let keys = keys.as_ptr().cast::<[__m512i; 2]>().read_unaligned();
            for (leaves, keys) in leaves.iter_mut().zip(keys) {
                let beyond = _mm512_cmpgt_epi16_mask(keys, _mm512_set1_epi16(bound));
                let moves =
                    _mm512_mask_cmpeq_epi16_mask(beyond, *leaves, _mm512_set1_epi16(from.into()));
                *leaves = _mm512_mask_mov_epi16(*leaves, moves, _mm512_set1_epi16(new));
            }
        }
        let mut places = [_mm512_setzero_si512(); 8];
        for (places, mut leaves) in places.chunks_exact_mut(4).zip(leaves) {
            for place in places {
                (*place, leaves) = (leaves, _mm512_srli_epi64::<16>(leaves));
            }
        }
        let mut found = [_mm512_setzero_pd(); 8];
        if own.len() <= 8 {
            let table = _mm512_maskz_loadu_pd(u8::MAX >> (8 - own.len()), own.as_ptr());
            for (found, leaves) in found.iter_mut().zip(places) {
                *found = _mm512_permutexvar_pd(leaves, table);
            }
        } else {
            for (found, leaves) in found.iter_mut().zip(places) {
                let leaves = _mm512_and_si512(leaves, _mm512_set1_epi64(0xffff));
                *found = _mm512_i64gather_pd::<8>(leaves, own.as_ptr());
            }
        }
        found
    }
}

#[target_feature(enable = "avx512bw")]
fn sum_trees(trees: TreeSum<'_>) -> [f64; 64] {
    // The fields of a local copy can stay in registers.
    let trees = &mut { trees };
    let plus = |a: Values, b: Values| -> Values { from_fn(|i| _mm512_add_pd(a[i], b[i])) };
    let mut sums = [_mm512_setzero_pd(); 8];
    while trees.remaining() > 0 {
        // SAFETY: the CPU has the features.
        unsafe {
            let first = plus(next_values(trees), next_values(trees));
            let second = plus(next_values(trees), next_values(trees));
            sums = plus(sums, plus(first, second));
        }
    }
    // SAFETY: the sizes agree, and any bits are a valid number.
    let sums: [f64; 64] = unsafe { transmute(sums) };
    let mut by_row = [0.0; 64];
    for (place, sum) in sums.into_iter().enumerate() {
        by_row[row_at(place)] = sum;
    }
    by_row
}
