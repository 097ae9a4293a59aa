//! A Markov chain that advances one step at a time.

use super::draw::Draw;
use super::equation::{Executor, Sequential};
use super::posterior::Model;
use super::recursive_form::RecursiveForm;
use super::residual_form::ResidualForm;
use super::saved::ChainState;
use super::schedule::Schedule;
use super::settings::Kind;
use crate::error::Error;
use crate::forest::{Acceptance, Forest};
use crate::random::Stream;
use crate::state::Visitor;

/// The state of a sampler.
#[derive(Clone, Debug)]
pub(super) enum Form {
    Residual(ResidualForm),
    Recursive(RecursiveForm),
}

/// One chain of a [`Model`]. All its memory is taken when it is made: neither a step nor a draw
/// allocates.
#[derive(Debug)]
pub struct Chain<'a> {
    model: &'a Model,
    pub(super) form: Form,
    pub(super) rng: Stream,
    pub(super) steps: u64,
    draw: Draw,
}

impl<'a> Chain<'a> {
    pub(super) fn new(model: &'a Model, mut rng: Stream) -> Result<Self, Error> {
        let form = match model.settings.kind {
            Kind::Bavart => Form::Residual(ResidualForm::new(model)?),
            _ => Form::Recursive(RecursiveForm::new(model, &mut rng)?),
        };
        Ok(Self {
            model,
            form,
            rng,
            steps: 0,
            draw: Draw::with_room(model)?,
        })
    }

    /// The model.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// One Gibbs iteration. After an error the chain is of no further use.
    pub fn step(&mut self) -> Result<(), Error> {
        self.step_on(&Sequential)
    }

    /// One Gibbs iteration, with independent equations handed to `executor`. Those of
    /// [`Kind::Bavart`] depend on each other, and run in turn.
    pub fn step_on(&mut self, executor: &dyn Executor) -> Result<(), Error> {
        self.steps = self.steps.saturating_add(1);
        // The settings and the data are valid, so a block can only object to numbers that the
        // chain has made.
        self.form
            .step(self.model, executor, &mut self.rng)
            .map_err(|error| match error {
                Error::Setting { name, .. } => Error::Numerical(name),
                other => other,
            })
    }

    /// The result of the last step. Clone it to keep it. It is no posterior draw until the chain
    /// has stepped since it was made or resumed.
    pub fn draw(&mut self) -> &Draw {
        self.draw.acceptance = Acceptance::default();
        match &mut self.form {
            Form::Residual(form) => form.store(self.model, &mut self.draw),
            Form::Recursive(form) => form.store(self.model, &mut self.draw),
        }
        &self.draw
    }

    /// Takes the steps that remain of `schedule`, and hands each kept draw to `sink`.
    pub fn run<E: From<Error>>(
        &mut self,
        schedule: &Schedule,
        mut sink: impl FnMut(&Draw) -> Result<(), E>,
    ) -> Result<(), E> {
        while self.steps < schedule.steps() {
            self.step()?;
            if schedule.draw_at(self.steps).is_some() {
                sink(self.draw())?;
            }
        }
        Ok(())
    }

    /// Everything that [`Model::resume`] needs to go on from here.
    pub fn state(&mut self) -> Result<ChainState, Error> {
        ChainState::of(self)
    }
}

impl Form {
    pub fn step(
        &mut self,
        model: &Model,
        executor: &dyn Executor,
        rng: &mut Stream,
    ) -> Result<(), Error> {
        match self {
            Self::Residual(form) => form.step(model, rng),
            Self::Recursive(form) => form.step(model, executor, rng),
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
            Self::Recursive(form) => form.equations.get_mut(equation)?.forest.as_mut(),
        }
    }

    /// The equations' own streams.
    pub fn streams(&mut self) -> impl Iterator<Item = &mut Stream> {
        let equations = match self {
            Self::Residual(_) => &mut [][..],
            Self::Recursive(form) => &mut form.equations,
        };
        equations.iter_mut().map(|equation| &mut equation.rng)
    }
}
