//! The look-ahead: how likely the later conditions are from where a path stands.

use super::channels::{Channels, extend_basis};
use super::constraints::{Constraint, pending};
use super::linear::Linear;
use super::loadings::Loadings;
use super::sites::Sites;
use super::tilt::Tilt;
use crate::buffer::{generated, reserved, size, try_generated, zeros};
use crate::error::Error;
use crate::kernel::dot;
use crate::linalg::{cholesky, solve_lower, solve_upper};
use alloc::vec::Vec;

/// After one period, the gaps `r` of the later constraints are taken to be `N(0, V)`.
#[derive(Debug)]
pub(super) struct Outlook {
    /// The first of those constraints.
    first: usize,
    /// The Cholesky factor of V.
    factor: Vec<f64>,
    /// As a function of the period's channels `e`, that density is one of a few observations
    /// `s . r = b . e + N(0, 1)`. These are the `s`, and the `b`.
    summaries: Vec<f64>,
    rows: Vec<f64>,
}

impl Outlook {
    fn new(effects: &Loadings, step: usize, first: usize, factor: Vec<f64>) -> Result<Self, Error> {
        let (ahead, channels) = (factor.len().isqrt(), effects.inputs);
        let mut summaries = reserved(size([ahead, channels]))?;
        let mut whitened = zeros(ahead)?;
        for channel in 0..channels {
            whitened.copy_from_slice(&effects.of(step, channel)[first..]);
            solve_lower(&factor, &mut whitened);
            extend_basis(&mut summaries, &mut whitened);
        }
        for summary in summaries.chunks_mut(ahead) {
            solve_upper(&factor, summary);
        }
        let rows = generated(summaries.len() / ahead * channels, |cell| {
            let summary = &summaries[cell / channels * ahead..][..ahead];
            dot(summary, &effects.of(step, cell % channels)[first..])
        })?;
        Ok(Self {
            first,
            factor,
            summaries,
            rows,
        })
    }

    /// Each observation's `b`, and its value `s . r`.
    pub fn observations(&self, gaps: &[f64]) -> impl Iterator<Item = (&[f64], f64)> {
        let gaps = &gaps[self.first..];
        let count = (self.summaries.len() / gaps.len()).max(1);
        let values = self.summaries.chunks(gaps.len()).map(|s| dot(s, gaps));
        self.rows
            .chunks((self.rows.len() / count).max(1))
            .zip(values)
    }

    /// The log density of the gaps, up to a constant. `scratch` is as long as they are.
    pub fn promise(&self, gaps: &[f64], scratch: &mut [f64]) -> f64 {
        let whitened = &mut scratch[self.first..];
        whitened.copy_from_slice(&gaps[self.first..]);
        solve_lower(&self.factor, whitened);
        -0.5 * dot(whitened, whitened)
    }
}

/// The proposal of a filter. It decides how many paths are wasted, never what their law is.
#[derive(Debug)]
pub(super) struct Guide<'a> {
    pub constraints: &'a [Constraint],
    /// Each constraint's typical one-step standard deviation.
    pub scales: &'a [f64],
    pub linear: &'a Linear,
    /// The constraints' loadings on the channels.
    pub effects: Loadings,
    /// How far each constraint is from its aim, if every channel stays at zero.
    pub gaps: Vec<f64>,
    /// The variance with which the look-ahead takes each to be observed.
    pub noises: Vec<f64>,
    pub tilts: Vec<Tilt<'a>>,
    /// One for each period before the last constraint's.
    pub outlooks: Vec<Outlook>,
}

/// Each channel's volatility under its own law.
pub(super) fn untilted(channels: &Channels, steps: usize) -> Result<Vec<Tilt<'_>>, Error> {
    try_generated(channels.len(), |i| Tilt::new(&channels.laws[i], steps))
}

impl<'a> Guide<'a> {
    /// The search for the volatilities' mode starts from `tilts`.
    pub fn new(
        (constraints, scales): (&'a [Constraint], &'a [f64]),
        linear: &'a Linear,
        channels: &Channels,
        mut tilts: Vec<Tilt<'a>>,
    ) -> Result<Self, Error> {
        let effects = linear
            .errors
            .through(constraints, |step| channels.impacts(step))?;
        let expected = linear.expected(channels)?;
        let sites = Sites::fit(
            (constraints, scales),
            (linear, &expected),
            &effects,
            &mut tilts,
        )?;
        let count = constraints.len();
        let mut covariance = zeros(size([count, count]))?;
        for (k, noise) in sites.noises.iter().enumerate() {
            covariance[k * count + k] = *noise;
        }
        // V_t = V_{t+1} + G_{t+1} D_{t+1} G_{t+1}' + the misfit's part
        let mut outlooks = reserved(effects.steps())?;
        for next in (1..effects.steps()).rev() {
            effects.add_covariance(next, |i| tilts[i].mean_variance(next), &mut covariance);
            linear.add_misfit(next, &mut covariance);
            let first = pending(constraints, next);
            let ahead = count - first;
            let mut factor = generated(ahead * ahead, |cell| {
                covariance[(first + cell / ahead) * count + first + cell % ahead]
            })?;
            cholesky(&mut factor, ahead);
            outlooks.push(Outlook::new(&effects, next - 1, first, factor)?);
        }
        outlooks.reverse();
        Ok(Self {
            constraints,
            scales,
            linear,
            effects,
            gaps: sites.gaps,
            noises: sites.noises,
            tilts,
            outlooks,
        })
    }
}
