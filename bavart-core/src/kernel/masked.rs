//! Sums and updates over the rows of a bitset, one row at a time.

/// The values of 64 rows: one word of a row mask.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub struct Block(pub [f64; 64]);

impl Block {
    pub(crate) const ZERO: Self = Self([0.0; 64]);
}

pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize % 64);
        word &= word.wrapping_sub(1);
        bit
    })
}

pub(super) fn sums(mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
    let mut lanes = [[0.0; 2]; 16];
    for ((&word, w), r) in mask.iter().zip(precision).zip(residual) {
        for row in set_bits(word) {
            lanes[row % 16][0] += w.0[row];
            lanes[row % 16][1] += w.0[row] * r.0[row];
        }
    }
    for half in [8, 4, 2, 1] {
        for i in 0..half {
            lanes[i] = [
                lanes[i][0] + lanes[i + half][0],
                lanes[i][1] + lanes[i + half][1],
            ];
        }
    }
    lanes[0]
}

pub(super) fn subtract(mask: &[u64], amount: f64, residual: &mut [Block]) {
    for (&word, r) in mask.iter().zip(residual) {
        for row in set_bits(word) {
            r.0[row] -= amount;
        }
    }
}
