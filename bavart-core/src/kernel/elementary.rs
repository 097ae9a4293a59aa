//! Elementary functions without branches or tables, so that loops over them vectorise. Each is
//! good to a few units in the last place.

use core::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E};

/// Adding 1.5 * 2^52 rounds a small number to an integer and leaves it in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// `c[0] + c[1] x + ...`, as even and odd halves to shorten the chain of dependent operations.
#[inline(always)]
fn polynomial<const N: usize>(x: f64, c: &[f64; N]) -> f64 {
    const { assert!(N.is_multiple_of(2)) };
    let square = x * x;
    let (mut even, mut odd) = (c[N - 2], c[N - 1]);
    for i in (0..N / 2 - 1).rev() {
        even = even * square + c[2 * i];
        odd = odd * square + c[2 * i + 1];
    }
    even + odd * x
}

/// `sign^i / (first + step i)!` for `i = 0..N`.
const fn inverse_factorials<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut i, mut n, mut factorial, mut signed) = (0, 0, 1.0, 1.0);
    while i < N {
        while n < first + step * i {
            n += 1;
            factorial *= n as f64;
        }
        terms[i] = signed / factorial;
        signed *= sign;
        i += 1;
    }
    terms
}

/// The natural logarithm of a positive, normal number.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    const SERIES: [f64; 10] = {
        let (mut terms, mut i) = ([0.0; 10], 0);
        while i < 10 {
            terms[i] = 2.0 / (2 * i + 1) as f64;
            i += 1;
        }
        terms
    };
    // x = m 2^e with m in [sqrt(1/2), sqrt(2)), and ln m = 2 atanh((m - 1) / (m + 1)).
    let bits = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() | (bits >> 52)) - (ROUNDER + 1023.0);
    let m = f64::from_bits((bits & ((1 << 52) - 1)).wrapping_add(FRAC_1_SQRT_2.to_bits()));
    let s = (m - 1.0) / (m + 1.0);
    exponent * LN_2 + s * polynomial(s * s, &SERIES)
}

/// The exponential of `x` clamped to [-700, 700], so always positive and finite, or NaN.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    exp_series::<14>(x)
}

/// The same from `N` terms of the series. Eight leave a relative error under 1e-8.
#[inline(always)]
pub(super) fn exp_series<const N: usize>(x: f64) -> f64 {
    // ln 2 in two parts; the first is short enough for its product with n to be exact.
    const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
    const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;
    let series = const { inverse_factorials::<N>(0, 1, 1.0) };
    let x = x.clamp(-700.0, 700.0);
    let rounded = x * LOG2_E + ROUNDER;
    let n = rounded - ROUNDER;
    let power = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    let rest = if N > 10 {
        x - n * LN_2_HIGH - n * LN_2_LOW
    } else {
        x - n * LN_2
    };
    polynomial(rest, &series) * power
}

/// The square root of a positive, normal number, by Newton's method for its reciprocal. `libm`'s
/// is one scalar instruction, which is very slow inside a vector loop.
#[inline(always)]
pub(super) fn sqrt(x: f64) -> f64 {
    // Halving and negating the exponent gives a start within 3.5%.
    let mut inverse = f64::from_bits(0x5fe6_eb50_c7b5_37a9_u64.wrapping_sub(x.to_bits() >> 1));
    for _ in 0..3 {
        inverse *= 1.5 - 0.5 * x * inverse * inverse;
    }
    let root = x * inverse;
    root + 0.5 * inverse * (x - root * root)
}

/// The cosine and sine of `turns` whole turns, for `turns` in [0, 1].
#[inline(always)]
pub(super) fn cos_sin(turns: f64) -> (f64, f64) {
    const COSINE: [f64; 10] = inverse_factorials(0, 2, -1.0);
    const SINE: [f64; 8] = inverse_factorials(1, 2, -1.0);
    let rounded = 4.0 * turns + ROUNDER;
    let quarter = rounded.to_bits();
    let x = (4.0 * turns - (rounded - ROUNDER)) * FRAC_PI_2;
    let (cos, sin) = (polynomial(x * x, &COSINE), x * polynomial(x * x, &SINE));
    let (cos, sin) = if quarter & 1 == 0 {
        (cos, sin)
    } else {
        (-sin, cos)
    };
    let flip = (quarter & 2) << 62;
    (
        f64::from_bits(cos.to_bits() ^ flip),
        f64::from_bits(sin.to_bits() ^ flip),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Stream, uniform};

    #[test]
    fn agree_with_libm() {
        let mut rng = Stream::new(1, 0);
        for i in 0..100_000 {
            let u = uniform(&mut rng);
            let x = (2.0 * u - 1.0) * [700.0, 5.0, 1e-3][i % 3];
            let y = libm::exp(x);
            assert!((exp(x) / y - 1.0).abs() < 1e-15, "exp {x}");
            assert!((exp_series::<8>(x) / y - 1.0).abs() < 1e-8, "short exp {x}");
            assert!((ln(y) - libm::log(y)).abs() <= 1e-15 * x.abs(), "ln {y}");
            assert!((sqrt(y) / libm::sqrt(y) - 1.0).abs() < 1e-15, "sqrt {y}");
            let (sin, cos) = libm::sincos(core::f64::consts::TAU * u);
            let (c, s) = cos_sin(u);
            assert!(
                (c - cos).abs() < 2e-15 && (s - sin).abs() < 2e-15,
                "turns {u}"
            );
        }
    }
}
