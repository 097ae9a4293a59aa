//! How unusual the conditions are.

use super::channels::Channels;
use super::condition::Condition;
use super::constraints::Constraint;
use super::distance::nearest;
use super::guide::untilted;
use super::linear::Linear;
use crate::buffer::{copied, generated, reserved, size, zeros};
use crate::error::Error;
use crate::forecast::quantile;
use crate::kernel::dot;
use crate::linalg::{cholesky, solve_lower};
use crate::system::History;
use alloc::vec::Vec;

/// How far a scenario lies from the forecast without it.
///
/// A *distance* is the length, in standard deviations, of the smallest run of driving shocks that
/// would meet the exact conditions: their Mahalanobis distance, in each draw's linear
/// approximation and at the variances that it expects. In a linear model with normal shocks its
/// square is chi-squared, with one degree of freedom for each exact condition. A bound that holds
/// those shocks back counts as exact. Chosen shocks must also offset the others, which adds its
/// mean square.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plausibility {
    /// The number of exact conditions that the others do not imply.
    pub exact: usize,
    /// The number of bounds.
    pub bounds: usize,
    /// The scenario's distance: the median over the draws.
    pub distance: f64,
    /// The median distance of paths without conditions, taking their own values as conditions.
    pub usual_distance: f64,
    /// The share of those paths whose distance is at least the scenario's in the same draw.
    pub share_as_far: f64,
    /// The share of those paths that keep within all the bounds.
    pub share_within_bounds: f64,
    /// The number of those paths.
    pub paths: usize,
}

/// One draw's part in the [`Plausibility`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Strain {
    exact: usize,
    bounds: usize,
    distance: f64,
    /// For each free path, its distance and whether it keeps within the bounds.
    free: Vec<(f64, bool)>,
}

/// The constraints' covariance, as a lower triangle.
fn covariance(
    constraints: &[Constraint],
    linear: &Linear,
    channels: &Channels,
) -> Result<Vec<f64>, Error> {
    let effects = linear
        .errors
        .through(constraints, |step| channels.impacts(step))?;
    let (count, tilts) = (constraints.len(), untilted(channels, effects.steps())?);
    let mut covariance = zeros(size([count, count]))?;
    for step in 0..effects.steps() {
        effects.add_covariance(step, |i| tilts[i].mean_variance(step), &mut covariance);
        linear.add_misfit(step, &mut covariance);
    }
    Ok(covariance)
}

/// The Cholesky factor of the covariance of the `chosen` constraints.
fn factor_of(covariance: &[f64], chosen: &[usize]) -> Result<Vec<f64>, Error> {
    let (all, count) = (covariance.len().isqrt(), chosen.len());
    let mut factor = generated(count * count, |cell| {
        covariance[chosen[cell / count] * all + chosen[cell % count]]
    })?;
    cholesky(&mut factor, count);
    Ok(factor)
}

/// The mean square that driving shocks need to offset the others' effect on the `exact`
/// constraints: `trace(driven^-1 (usual - driven))`.
fn offsetting(driven: &[f64], usual: &[f64], exact: &[usize]) -> Result<f64, Error> {
    let (driven, usual) = (factor_of(driven, exact)?, factor_of(usual, exact)?);
    let (count, mut column, mut trace) = (exact.len(), zeros(exact.len())?, 0.0);
    for j in 0..count {
        (0..count).for_each(|i| column[i] = if i < j { 0.0 } else { usual[i * count + j] });
        solve_lower(&driven, &mut column);
        trace += dot(&column, &column) - 1.0;
    }
    Ok(trace.max(0.0))
}

impl Strain {
    /// `all` the shocks drove the `free` paths, which had no conditions.
    pub fn new(
        constraints: &[Constraint],
        (bounds, history): (&[Condition], &History),
        linear: &Linear,
        free: &[&[f64]],
        all: &Channels,
        driving: Option<&Channels>,
    ) -> Result<Self, Error> {
        let (usual, means) = (covariance(constraints, linear, all)?, &linear.undisturbed);
        let driven = driving.map(|driving| covariance(constraints, linear, driving));
        let driven = driven.transpose()?;
        let ends = generated(constraints.len(), |k| {
            [constraints[k].low, constraints[k].high]
        })?;
        let (mut taken, mut square) = nearest(&ends, means, driven.as_ref().unwrap_or(&usual))?;
        taken.sort_unstable();
        if let Some(driven) = &driven {
            let mut exact = copied(&taken)?;
            exact.retain(|&k| constraints[k].is_exact());
            square += offsetting(driven, &usual, &exact)?;
        }
        let (factor, mut gaps) = (factor_of(&usual, &taken)?, zeros(taken.len())?);
        let free = generated(free.len(), |path| {
            for (gap, &k) in gaps.iter_mut().zip(&taken) {
                *gap = dot(&constraints[k].weights, free[path]) - means[k];
            }
            solve_lower(&factor, &mut gaps);
            let holds = |bound: &Condition| bound.holds(history, free[path]);
            let length = libm::sqrt(dot(&gaps, &gaps)).min(f64::MAX);
            (length, bounds.iter().all(holds))
        })?;
        let exact = constraints.iter().filter(|c| c.is_exact()).count();
        Ok(Self {
            exact,
            bounds: bounds.len(),
            distance: libm::sqrt(square).min(f64::MAX),
            free,
        })
    }
}

fn median(values: impl Iterator<Item = f64> + Clone) -> Result<f64, Error> {
    let mut sorted = reserved(values.clone().count())?;
    sorted.extend(values);
    sorted.sort_unstable_by(f64::total_cmp);
    Ok(match sorted.is_empty() {
        true => 0.0,
        false => quantile(&sorted, 0.5),
    })
}

impl Plausibility {
    pub(super) fn of<'a>(draws: impl Iterator<Item = &'a Strain> + Clone) -> Result<Self, Error> {
        let free = draws
            .clone()
            .flat_map(|draw| draw.free.iter().map(move |&path| (draw, path)));
        let paths = free.clone().count();
        let share = |failing: usize| 1.0 - failing as f64 / paths.max(1) as f64;
        let nearer = free.clone().filter(|(draw, path)| path.0 < draw.distance);
        let outside = free.clone().filter(|(_, path)| !path.1);
        let first = draws.clone().next();
        Ok(Self {
            exact: first.map_or(0, |draw| draw.exact),
            bounds: first.map_or(0, |draw| draw.bounds),
            distance: median(draws.map(|draw| draw.distance))?,
            usual_distance: median(free.map(|(_, path)| path.0))?,
            share_as_far: share(nearer.count()),
            share_within_bounds: share(outside.count()),
            paths,
        })
    }
}
