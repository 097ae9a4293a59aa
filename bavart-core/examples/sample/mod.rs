//! Simulated data for the examples, the tests and the firmware.

extern crate alloc;

use alloc::vec::Vec;
use bavart_core::{Error, Normal, Stream};

/// The number of series.
pub const SERIES: usize = 3;

/// Row after row of a VAR with a kink, whose shocks double in size half way through.
pub fn simulate(rows: usize) -> Result<Vec<f64>, Error> {
    let (mut rng, normal) = (Stream::new(7, 0), Normal::new(0.0, 1.0)?);
    let mut values = Vec::with_capacity(rows * SERIES);
    let mut y = [0.0_f64; SERIES];
    for row in 0..rows {
        let scale = if 2 * row < rows { 0.3 } else { 0.6 };
        let e: [f64; SERIES] = core::array::from_fn(|_| scale * normal.sample(&mut rng));
        y = [
            0.9 * y[0] + e[0],
            0.3 * y[1] + 0.8 * y[0].min(0.0) + 0.5 * e[0] + e[1],
            0.5 * y[2] - 0.4 * y[1] + e[2],
        ];
        values.extend(y);
    }
    Ok(values)
}
