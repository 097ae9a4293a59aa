//! The loops that are written once and compiled again by each kernel.

use super::autoregression::NoisyAutoregression;
use super::columns::{add_columns, moments};
use super::dense;
use super::elementary::{cos_sin, exp, exp_series, ln, sqrt};
use super::filter::Filter;
use super::square::{OUTER_PRODUCTS, add_rows, factorise, subtract_outer};

/// A loop over slices, handed to [`Kernel::run`](super::Kernel::run).
#[derive(Debug)]
pub struct Job<'a>(pub(super) Work<'a>);

#[derive(Debug)]
pub(crate) enum Work<'a> {
    Ln(&'a mut [f64]),
    Exp(&'a mut [f64]),
    /// Turns two slices of uniforms into two of standard normals.
    BoxMuller(&'a mut [f64], &'a mut [f64]),
    /// Replaces each uniform in `choice` by the index of the mixture component that it picks for
    /// `x`. Against the last component, component `i` has the log odds `a + b x + c x^2`, where
    /// `[a, b, c] = log_odds[i]`.
    Mixture {
        log_odds: &'a [[f64; 3]; 9],
        x: &'a [f64],
        choice: &'a mut [f64],
    },
    Gram {
        groups: &'a [&'a [f64]],
        k: usize,
        weight: &'a [f64],
        scratch: &'a mut [f64],
        gram: &'a mut [f64],
    },
    AddColumns {
        out: &'a mut [f64],
        sign: f64,
        columns: &'a [f64],
        coefficients: &'a [f64],
    },
    Moments {
        column: &'a [f64],
        weight: &'a [f64],
        residual: &'a [f64],
        sums: &'a mut [f64; 2],
    },
    Filter(Filter<'a>),
    Autoregression(NoisyAutoregression<'a>),
    /// A square matrix and its width. Only joint moves use this and the next two.
    Factorise(&'a mut [f64], usize),
    AddRows {
        matrix: &'a [f64],
        mask: &'a [u64],
        sum: &'a mut [f64],
    },
    SubtractOuter {
        matrix: &'a mut [f64],
        terms: [(f64, &'a [f64]); OUTER_PRODUCTS],
    },
}

impl Job<'_> {
    /// Runs the loop. It is inlined, and so compiled with the caller's CPU features.
    #[inline(always)]
    pub fn run(self) {
        match self.0 {
            Work::Ln(values) => {
                for x in values {
                    *x = ln(*x);
                }
            }
            Work::Exp(values) => {
                for x in values {
                    *x = exp(*x);
                }
            }
            Work::BoxMuller(radius, angle) => box_muller(radius, angle),
            Work::Mixture {
                log_odds,
                x,
                choice,
            } => {
                for (x, choice) in x.chunks(CHUNK).zip(choice.chunks_mut(CHUNK)) {
                    pick_components(log_odds, x, choice);
                }
            }
            Work::AddColumns {
                out,
                sign,
                columns,
                coefficients,
            } => add_columns(out, sign, columns, coefficients),
            Work::Moments {
                column,
                weight,
                residual,
                sums,
            } => *sums = moments(column, weight, residual),
            Work::Filter(filter) => filter.run(),
            Work::Autoregression(filter) => filter.run(),
            Work::Factorise(..) | Work::AddRows { .. } | Work::SubtractOuter { .. }
                if !cfg!(feature = "joint-moves") => {}
            Work::Factorise(matrix, width) => factorise(matrix, width),
            Work::AddRows { matrix, mask, sum } => add_rows(matrix, mask, sum),
            Work::SubtractOuter { matrix, terms } => subtract_outer(matrix, terms),
            Work::Gram {
                groups,
                k,
                weight,
                scratch,
                gram,
            } => {
                dense::weighted_gram(groups, k, weight, scratch, gram);
            }
        }
    }
}

/// Three short loops run faster than one long chain of dependent operations.
#[inline(always)]
fn box_muller(radius: &mut [f64], angle: &mut [f64]) {
    for r in radius.iter_mut() {
        *r = -2.0 * ln(*r);
    }
    for r in radius.iter_mut() {
        *r = sqrt(*r);
    }
    for (r, a) in radius.iter_mut().zip(angle) {
        let (cos, sin) = cos_sin(*a);
        (*r, *a) = (*r * cos, *r * sin);
    }
}

const CHUNK: usize = 32;

#[inline(always)]
fn pick_components(log_odds: &[[f64; 3]; 9], x: &[f64], choice: &mut [f64]) {
    let mut padded = [0.0; CHUNK];
    padded[..x.len()].copy_from_slice(x);
    let mut total = [0.0; CHUNK];
    let mut cumulative = [[0.0; CHUNK]; 9];
    for (&[a, b, c], row) in log_odds.iter().zip(&mut cumulative) {
        for (total, x) in total.iter_mut().zip(padded) {
            // The mixture's own constants have five digits.
            *total += exp_series::<8>(a + x * (b + x * c));
        }
        *row = total;
    }
    for (t, u) in choice.iter_mut().enumerate().take(CHUNK) {
        let level = *u * (total[t] + 1.0);
        *u = 0.0;
        for row in &cumulative {
            *u += if row[t] < level { 1.0 } else { 0.0 };
        }
    }
}
