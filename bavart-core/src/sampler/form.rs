//! The two forms in which a model is sampled, behind one interface.

use super::equation::Executor;
use super::recursive_form::RecursiveForm;
use super::residual_form::ResidualForm;
use crate::error::Error;
use crate::forest::Forest;
use crate::model::{Draw, Kind, Model};
use crate::random::Stream;
use crate::state::Visitor;

/// The state of a sampler.
#[derive(Clone, Debug)]
#[expect(
    clippy::large_enum_variant,
    reason = "a box cannot report a failure to allocate"
)]
pub(super) enum Form {
    Residual(ResidualForm),
    Recursive(RecursiveForm),
}

impl Form {
    pub fn new(model: &Model, rng: &mut Stream) -> Result<Self, Error> {
        Ok(match model.settings.kind {
            Kind::Bavart => Self::Residual(ResidualForm::new(model)?),
            _ => Self::Recursive(RecursiveForm::new(model, rng)?),
        })
    }

    /// Takes the step with this number, counted from 1.
    pub fn step(
        &mut self,
        model: &Model,
        step: u64,
        executor: &dyn Executor,
        rng: &mut Stream,
    ) -> Result<(), Error> {
        match self {
            Self::Residual(form) => form.step(model, step, rng),
            Self::Recursive(form) => (form.step)(form, model, step, executor, rng),
        }
    }

    pub fn store(&mut self, model: &Model, draw: &mut Draw) {
        match self {
            Self::Residual(form) => form.store(model, draw),
            Self::Recursive(form) => form.store(model, draw),
        }
    }

    pub fn visit(&mut self, visitor: Visitor<'_>) {
        match self {
            Self::Residual(form) => form.visit(visitor),
            Self::Recursive(form) => form.visit(visitor),
        }
    }

    pub fn forest(&mut self, equation: usize) -> Option<&mut Forest> {
        match self {
            Self::Residual(form) => form.forests.get_mut(equation),
            Self::Recursive(form) => form.equations.get_mut(equation)?.forest(),
        }
    }

    /// The equations' own streams.
    pub fn streams(&mut self) -> impl Iterator<Item = &mut Stream> {
        let equations = match self {
            Self::Residual(_) => &mut [][..],
            Self::Recursive(form) => &mut form.equations,
        };
        equations
            .iter_mut()
            .map(|equation| &mut equation.linear.rng)
    }
}
