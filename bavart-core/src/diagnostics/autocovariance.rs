//! Autocovariances at all lags, by the fast Fourier transform.

use crate::buffer::{filled, generated, zeros};
use crate::error::Error;
use crate::linalg::mean;
use alloc::vec::Vec;

type Complex = (f64, f64);

/// The mean over the chains of their autocovariances, with `length` in the denominator.
pub(super) fn mean_autocovariance(chains: &[f64], length: usize) -> Result<Vec<f64>, Error> {
    // Padding to twice the length keeps the transform from wrapping around.
    let size = (2 * length).next_power_of_two();
    let roots = generated(size / 2, |i| {
        let (sin, cos) = libm::sincos(core::f64::consts::TAU * i as f64 / size as f64);
        (cos, -sin)
    })?;
    let (mut signal, mut power) = (filled(size, (0.0, 0.0))?, zeros(size)?);
    for chain in chains.chunks(length) {
        let centre = mean(chain);
        signal.fill((0.0, 0.0));
        signal
            .iter_mut()
            .zip(chain)
            .for_each(|(z, x)| z.0 = x - centre);
        transform(&mut signal, &roots);
        power
            .iter_mut()
            .zip(&signal)
            .for_each(|(p, (re, im))| *p += re * re + im * im);
    }
    // The power is real and even, so the forward transform inverts it.
    signal
        .iter_mut()
        .zip(&power)
        .for_each(|(z, &p)| *z = (p, 0.0));
    transform(&mut signal, &roots);
    generated(length, |lag| {
        signal[lag].0 / (size as f64 * chains.len() as f64)
    })
}

fn transform(signal: &mut [Complex], roots: &[Complex]) {
    let bits = signal.len().ilog2();
    for i in 0..signal.len() {
        let mirrored = i.reverse_bits() >> (usize::BITS - bits);
        if i < mirrored {
            signal.swap(i, mirrored);
        }
    }
    for half in (0..bits).map(|level| 1 << level) {
        for block in signal.chunks_mut(2 * half) {
            let (even, odd) = block.split_at_mut(half);
            for ((a, b), w) in even
                .iter_mut()
                .zip(odd)
                .zip(roots.iter().step_by(roots.len() / half))
            {
                let turned = (b.0 * w.0 - b.1 * w.1, b.0 * w.1 + b.1 * w.0);
                (*a, *b) = (
                    (a.0 + turned.0, a.1 + turned.1),
                    (a.0 - turned.0, a.1 - turned.1),
                );
            }
        }
    }
}
