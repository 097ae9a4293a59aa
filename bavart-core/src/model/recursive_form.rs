//! The hybrid and the five rivals: independent equations, then the priors that they share.

use super::draw::Draw;
use super::equation::{Equation, Executor, Shared, add_columns};
use super::posterior::Model;
use super::regime::Regime;
use super::settings::Kind;
use crate::buffer::{copied, size, try_generated, zeros};
use crate::error::Error;
use crate::linalg::{triangle_row, variance};
use crate::random::Stream;
use crate::shrinkage::{Horseshoe, Tightness};
use crate::state::Visitor;
use alloc::vec::Vec;

/// The prior means of Minnesota's variances: a standard deviation of 0.2 on own lags, and half
/// that on others.
const TIGHTNESS: [f64; 2] = [0.04, 0.01];

#[derive(Clone, Debug)]
pub(super) struct RecursiveForm {
    pub equations: Vec<Equation>,
    pub covariance_prior: Horseshoe,
    pub tightness: Vec<Tightness>,
    pub regime: Option<Regime>,
    scaled_covariance: Vec<f64>,
    /// For the hybrid, room for one part of every equation's mean.
    parts: Vec<f64>,
}

impl RecursiveForm {
    pub fn new(model: &Model, rng: &mut Stream) -> Result<Self, Error> {
        let (m, kind) = (model.history.series(), model.settings.kind);
        let (pairs, tightness) = (triangle_row(m).start, TIGHTNESS.map(Tightness::new));
        Ok(Self {
            equations: try_generated(m, |j| Equation::new(model, j, Stream::from_rng(rng)))?,
            covariance_prior: Horseshoe::new(pairs, model.settings.covariance_scale)?,
            tightness: copied(if kind == Kind::Minnesota {
                &tightness
            } else {
                &[]
            })?,
            regime: model
                .design
                .signal
                .as_ref()
                .map(|signal| Regime::new(model, signal, rng))
                .transpose()?,
            scaled_covariance: zeros(pairs)?,
            parts: zeros(if kind == Kind::Hybrid {
                size([m, model.design.rows])
            } else {
                0
            })?,
        })
    }

    /// One pass through the conditionals.
    pub fn step(
        &mut self,
        model: &Model,
        executor: &dyn Executor,
        rng: &mut Stream,
    ) -> Result<(), Error> {
        let mut regime = self.regime.as_mut().zip(model.design.signal.as_ref());
        if let Some((regime, signal)) = &mut regime {
            regime.refresh_columns(&model.design.features.columns, signal);
        }
        let shared = Shared {
            model,
            covariance_prior: &self.covariance_prior,
            tightness: &self.tightness,
            regime_columns: regime.as_ref().map_or(&[], |(regime, _)| &regime.columns),
        };
        executor.for_each(&mut self.equations, &|equation| {
            equation.outcome = equation.update(&shared)
        });
        self.equations
            .iter()
            .try_for_each(|equation| equation.outcome)?;
        if let Some((regime, signal)) = regime {
            regime.draw_transition(model, signal, &self.equations, rng);
        }
        self.draw_tightness(model, rng)?;
        for (j, Equation { scaled, .. }) in self.equations.iter().enumerate() {
            self.scaled_covariance[triangle_row(j)].copy_from_slice(&scaled[scaled.len() - j..]);
        }
        self.covariance_prior.update(&self.scaled_covariance, rng)
    }

    fn draw_tightness(&mut self, model: &Model, rng: &mut Stream) -> Result<(), Error> {
        for (tightness, own) in self.tightness.iter_mut().zip([true, false]) {
            let group = self.equations.iter().enumerate().flat_map(|(j, equation)| {
                let lags = model.design.features.list.iter().zip(&equation.scaled[1..]);
                lags.filter(move |(lag, _)| lag.series.is_some_and(|i| (i == j) == own))
                    .map(|(_, &b)| b)
            });
            tightness.update(group, rng)?;
        }
        Ok(())
    }

    pub fn store(&mut self, model: &Model, draw: &mut Draw) {
        let width = draw.coefficients.len() / self.equations.len();
        for (j, equation) in self.equations.iter().enumerate() {
            draw.store_equation(
                model,
                j,
                equation.forest.as_ref(),
                &equation.volatility,
                equation.covariance(),
            );
            let coefficients = &mut draw.coefficients[j * width..][..width];
            for (out, b) in coefficients.iter_mut().zip(&equation.coefficients) {
                *out = b * model.design.scales[j].sd;
            }
            equation
                .drift
                .iter()
                .for_each(|drift| drift.advance_to_end(coefficients));
        }
        let regime = self.regime.as_ref().zip(model.design.signal.as_ref());
        draw.transition = regime.and_then(|(regime, signal)| regime.reported(signal));
        if !draw.tree_shares.is_empty() {
            self.store_tree_shares(model, &mut draw.tree_shares);
        }
    }

    /// Both parts are solved for their reduced form, so that each is part of a conditional mean.
    fn store_tree_shares(&mut self, model: &Model, shares: &mut [f64]) {
        let rows = model.design.rows;
        for trees in [true, false] {
            self.parts.fill(0.0);
            for (j, (equation, share)) in self.equations.iter().zip(&mut *shares).enumerate() {
                let (earlier, later) = self.parts.split_at_mut(j * rows);
                let part = &mut later[..rows];
                match &equation.forest {
                    Some(forest) if trees => part.copy_from_slice(forest.fit()),
                    _ => add_columns(
                        part,
                        1.0,
                        &model.design.features.columns,
                        &equation.coefficients,
                    ),
                }
                add_columns(part, 1.0, earlier, equation.covariance());
                let spread = variance(part);
                *share = if trees {
                    spread
                } else {
                    *share / (*share + spread).max(f64::MIN_POSITIVE)
                };
            }
        }
    }

    pub fn visit(&mut self, visitor: Visitor<'_>) {
        self.equations
            .iter_mut()
            .for_each(|equation| equation.visit(visitor));
        self.covariance_prior.visit(visitor);
        self.tightness
            .iter_mut()
            .for_each(|tightness| tightness.visit(visitor));
        self.regime
            .iter_mut()
            .for_each(|regime| regime.visit(visitor));
    }
}
