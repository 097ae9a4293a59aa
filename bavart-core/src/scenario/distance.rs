//! The least Mahalanobis distance at which normal values keep between their ends.

use super::constraints::ROUNDING;
use crate::buffer::{copied, generated, reserved, size, zeros};
use crate::error::Error;
use crate::linalg::add_scaled;
use alloc::vec::Vec;

/// Exact arithmetic ends far sooner. Rounding might take and release one bound for ever.
const MOST_TAKES_PER_VALUE: usize = 8;

/// A value that is held at one of its ends.
#[derive(Clone, Copy)]
struct Held {
    value: usize,
    end: f64,
    /// 1 at a lower bound, -1 at an upper one, and 0 where the ends are equal.
    inward: f64,
    multiplier: f64,
}

/// The values' law, given that some are held.
struct Given<'a> {
    /// A lower triangle.
    covariance: &'a [f64],
    means: Vec<f64>,
    variances: Vec<f64>,
    /// The columns of a Cholesky factor, and the standardised gaps, in the order of holding.
    columns: Vec<f64>,
    gaps: Vec<f64>,
}

impl Given<'_> {
    fn entry(&self, a: usize, b: usize) -> f64 {
        self.covariance[a.max(b) * self.means.len() + a.min(b)]
    }

    fn sd(&self, k: usize) -> f64 {
        libm::sqrt(self.variances[k].max(ROUNDING * self.entry(k, k)))
    }

    fn restart(&mut self, means: &[f64], held: &[Held]) {
        self.means.copy_from_slice(means);
        (0..means.len()).for_each(|k| self.variances[k] = self.entry(k, k));
        self.columns.clear();
        self.gaps.clear();
        held.iter().for_each(|held| self.hold(held));
    }

    fn hold(&mut self, &Held { value: k, end, .. }: &Held) {
        let (count, sd, start) = (self.means.len(), self.sd(k), self.columns.len());
        (0..count).for_each(|other| self.columns.push(self.entry(k, other) / sd));
        let (earlier, column) = self.columns.split_at_mut(start);
        for earlier in earlier.chunks(count) {
            add_scaled(column, -earlier[k] / sd, earlier);
        }
        column[k] = sd;
        let gap = (end - self.means[k]) / sd;
        add_scaled(&mut self.means, gap, column);
        (0..count).for_each(|other| self.variances[other] -= column[other] * column[other]);
        self.gaps.push(gap);
    }

    /// The inverse of the held values' covariance, times their gaps.
    fn write_multipliers(&self, held: &[Held], out: &mut [f64]) {
        for (i, column) in self.columns.chunks(self.means.len()).enumerate().rev() {
            let later = (i + 1..held.len()).map(|j| column[held[j].value] * out[j]);
            out[i] = (self.gaps[i] - later.sum::<f64>()) / column[held[i].value];
        }
    }
}

/// The values that lie at an end in the nearest allowed point, and its squared distance.
///
/// It holds the exact values, and then one by one the bound that is broken most. A bound that
/// would have to pull outward is released (Goldfarb and Idnani 1983).
pub(super) fn nearest(
    ends: &[[f64; 2]],
    means: &[f64],
    covariance: &[f64],
) -> Result<(Vec<usize>, f64), Error> {
    let count = ends.len();
    let mut given = Given {
        covariance,
        means: copied(means)?,
        variances: zeros(count)?,
        columns: reserved(size([count, count]))?,
        gaps: reserved(count)?,
    };
    given.restart(means, &[]);
    let (mut held, mut aims) = (reserved::<Held>(count)?, zeros(count)?);
    let mut is_open = generated(count, |k| given.entry(k, k) > 0.0)?;
    let is_exact = |k: usize| ends[k][0] == ends[k][1];
    for _ in 0..MOST_TAKES_PER_VALUE * count {
        let end = |k: usize| given.means[k].clamp(ends[k][0], ends[k][1]);
        let gap = |k: usize| (end(k) - given.means[k]) / given.sd(k);
        let open = || (0..count).filter(|&k| is_open[k]);
        let broken = open().filter(|&k| gap(k).abs() > 0.0);
        let worst = || broken.max_by(|&a, &b| gap(a).abs().total_cmp(&gap(b).abs()));
        let Some(k) = open().find(|&k| is_exact(k)).or_else(worst) else {
            break;
        };
        let new = Held {
            value: k,
            end: end(k),
            inward: if is_exact(k) { 0.0 } else { gap(k).signum() },
            multiplier: 0.0,
        };
        given.hold(&new);
        held.push(new);
        is_open[k] = false;
        // The multipliers move to their new values, unless a bound's reaches zero on the way.
        while held.last().is_some_and(|last| last.inward != 0.0) {
            given.write_multipliers(&held, &mut aims);
            let first = (0..held.len())
                .filter(|&i| held[i].inward * aims[i] < 0.0)
                .map(|i| (held[i].multiplier / (held[i].multiplier - aims[i]), i))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let share = first.map_or(1.0, |first| first.0);
            for (held, aim) in held.iter_mut().zip(&aims) {
                held.multiplier += share * (aim - held.multiplier);
            }
            let Some((_, released)) = first else { break };
            is_open[held.remove(released).value] = true;
            given.restart(means, &held);
        }
    }
    let square = given.gaps.iter().map(|gap| gap * gap).sum();
    Ok((generated(held.len(), |i| held[i].value)?, square))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::dot;
    use crate::random::{Stream, below, standard_normal};
    use core::array::from_fn;

    const ABOVE: f64 = f64::INFINITY;

    fn covariance<const N: usize>(loadings: &[[f64; N]]) -> Vec<f64> {
        let pairs = loadings
            .iter()
            .flat_map(|a| loadings.iter().map(|b| dot(a, b)));
        pairs.collect()
    }

    #[test]
    fn a_bound_that_later_ones_satisfy_is_released() {
        let ends = [[1.5, ABOVE], [1.5, ABOVE], [2.2, ABOVE]];
        for own in [0.1, 0.0] {
            let covariance = covariance(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, own]]);
            let (held, square) = nearest(&ends, &[0.0; 3], &covariance).unwrap();
            assert!(held.len() == 2 && !held.contains(&2), "{held:?}");
            assert!((square - 4.5).abs() < 1e-12, "{square}");
        }
    }

    /// Dykstra's alternating projections reach the same point, slowly.
    #[test]
    fn equals_alternating_projections() {
        let rng = &mut Stream::new(31, 0);
        for _ in 0..100 {
            // Bounds that push the same way often make an earlier one slack.
            let signs: [f64; 12] = from_fn(|_| [-1.0, 1.0][below(2, rng)]);
            let rows: [[f64; 12]; 12] =
                signs.map(|sign| from_fn(|_| sign * (0.7 + standard_normal(rng))));
            let ends = signs.map(|sign| {
                let near = 3.0 + standard_normal(rng);
                let far = near + [0.0, 1.0, ABOVE][below(12, rng).min(2)];
                if sign > 0.0 {
                    [near, far]
                } else {
                    [-far, -near]
                }
            });
            let (mut point, mut pushes) = ([0.0; 12], [0.0; 12]);
            for k in (0..12).cycle().take(120_000) {
                add_scaled(&mut point, -pushes[k], &rows[k]);
                let value = dot(&point, &rows[k]);
                pushes[k] = (value.clamp(ends[k][0], ends[k][1]) - value) / dot(&rows[k], &rows[k]);
                add_scaled(&mut point, pushes[k], &rows[k]);
            }
            let (_, square) = nearest(&ends, &[0.0; 12], &covariance(&rows)).unwrap();
            assert!((square - dot(&point, &point)).abs() < 1e-8 * (1.0 + square));
        }
    }
}
