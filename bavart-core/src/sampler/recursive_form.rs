//! The hybrid and the rivals: independent equations, then the priors that they share.

use super::equation::{Equation, Executor, Mean, Shared};
use super::minnesota::Minnesota;
use super::regime::Regime;
use crate::buffer::{reserved, size, zeros};
use crate::error::Error;
use crate::linalg::{add_columns, triangle_row, variance};
use crate::model::{Draw, Kind, Model};
use crate::random::Stream;
use crate::shrinkage::Horseshoe;
use crate::state::Visitor;
use alloc::vec::Vec;

type Step = fn(&mut RecursiveForm, &Model, u64, &dyn Executor, &mut Stream) -> Result<(), Error>;

#[derive(Clone, Debug)]
pub(super) struct RecursiveForm {
    pub equations: Vec<Equation>,
    /// The flat model has none.
    covariance_prior: Option<Horseshoe>,
    minnesota: Option<Minnesota>,
    pub regime: Option<Regime>,
    scaled_covariance: Vec<f64>,
    /// For the hybrid, room for one part of every equation's mean.
    parts: Vec<f64>,
    /// Called through this pointer, the step is linked only into programs that make such a form.
    pub step: Step,
}

impl RecursiveForm {
    // Inlined, its frame would add to the other constructors' on a small stack.
    #[inline(never)]
    pub fn new(model: &Model, rng: &mut Stream) -> Result<Self, Error> {
        let (m, kind) = (model.history.series(), model.settings.kind);
        let pairs = triangle_row(m).start;
        let mut equations = reserved(m)?;
        for _ in 0..m {
            Equation::add_to(&mut equations, model, Stream::from_rng(rng))?;
        }
        Ok(Self {
            step: Self::step,
            equations,
            covariance_prior: (kind != Kind::Flat)
                .then(|| Horseshoe::new(pairs, model.settings.covariance_scale))
                .transpose()?,
            minnesota: (kind == Kind::Minnesota).then(Minnesota::new),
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
    fn step(
        &mut self,
        model: &Model,
        step: u64,
        executor: &dyn Executor,
        rng: &mut Stream,
    ) -> Result<(), Error> {
        self.draw_equations(model, step, executor, rng)?;
        let equations = self.equations.iter().map(|equation| &equation.linear);
        if let (Some(regime), Some(signal)) = (&mut self.regime, &model.design.signal) {
            regime.draw_transition(model, signal, equations.clone(), rng);
        }
        if let Some(minnesota) = &mut self.minnesota {
            minnesota.draw_tightness(model, equations, rng)?;
        }
        self.draw_covariance_prior(rng)
    }

    /// Draws every equation, after any move of the transition with their coefficients integrated out.
    fn draw_equations(
        &mut self,
        model: &Model,
        step: u64,
        executor: &dyn Executor,
        rng: &mut Stream,
    ) -> Result<(), Error> {
        let mut shared = Shared {
            model,
            step,
            covariance_prior: self.covariance_prior.as_ref(),
            minnesota: self.minnesota.as_ref(),
            regime_columns: &[],
        };
        let equations = &mut self.equations;
        if let (Some(regime), Some(signal)) = (&mut self.regime, &model.design.signal) {
            regime.draw_marginal(model, signal, step, rng, |regime_columns| {
                let shared = Shared {
                    regime_columns,
                    ..shared
                };
                run_each(executor, equations, |equation| equation.weigh(&shared))?;
                Ok(equations.iter().map(|equation| equation.ln_evidence).sum())
            })?;
            regime.refresh_columns(&model.design.features.columns, signal);
            shared.regime_columns = &regime.columns;
        }
        run_each(executor, equations, |equation| equation.step(&shared))
    }

    fn draw_covariance_prior(&mut self, rng: &mut Stream) -> Result<(), Error> {
        let Some(prior) = &mut self.covariance_prior else {
            return Ok(());
        };
        for Equation { linear, .. } in &self.equations {
            let row = &linear.scaled[linear.layout.covariance.clone()];
            self.scaled_covariance[triangle_row(linear.number)].copy_from_slice(row);
        }
        prior.update(&self.scaled_covariance, rng)
    }

    pub fn store(&mut self, model: &Model, draw: &mut Draw) {
        for equation in &self.equations {
            equation.store(model, draw);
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
                match &equation.mean {
                    Mean::Hybrid(mean) if trees => part.copy_from_slice(mean.forest.fit()),
                    _ => add_columns(
                        part,
                        1.0,
                        &model.design.features.columns,
                        equation.linear.first(),
                    ),
                }
                add_columns(part, 1.0, earlier, equation.linear.covariance());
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
        for equation in &mut self.equations {
            equation.visit(visitor);
        }
        if let Some(prior) = &mut self.covariance_prior {
            prior.visit(visitor);
        }
        if let Some(minnesota) = &mut self.minnesota {
            minnesota.visit(visitor);
        }
        if let Some(regime) = &mut self.regime {
            regime.visit(visitor);
        }
    }
}

/// Hands `task` on every equation to the executor, and returns the first failure.
fn run_each(
    executor: &dyn Executor,
    equations: &mut [Equation],
    task: impl Fn(&mut Equation) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    executor.for_each(equations, &|equation| equation.outcome = task(equation));
    equations.iter().try_for_each(|equation| equation.outcome)
}
