//! A Markov chain that advances one step at a time.

use super::equation::{Executor, Sequential};
use super::fill::Filler;
use super::form::Form;
use super::residual_form::ResidualForm;
use super::schedule::Schedule;
use crate::error::{Error, require};
use crate::forest::Acceptance;
use crate::model::{Draw, Kind, Model};
use crate::random::Stream;
use crate::state::Visitor;

/// Without the feature no model has gaps. Saying so lets the linker drop their sampler.
const FILLS_GAPS: bool = cfg!(feature = "gaps");

/// One chain of a [`Model`]. All its memory is taken when it is made: neither a step nor a draw
/// allocates.
///
/// ```
/// # use bavart_core::{Matrix, Model, Settings, Stream, Schedule};
/// # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
/// # let model = Model::new(Matrix::by_row(&values, 3)?, &Settings::default())?;
/// let (mut chain, mut kept) = (model.chain(Stream::new(1, 0))?, Vec::new());
/// chain.run(&Schedule::new(20, 5, 2)?, |draw| {
///     kept.push(draw.clone());
///     Ok::<(), bavart_core::Error>(())
/// })?;
/// assert_eq!((chain.steps(), kept.len()), (30, 5));
/// # Ok::<(), bavart_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Chain<'a> {
    model: &'a Model,
    pub(super) form: Form,
    /// If the data have gaps.
    pub(super) filler: Option<Filler>,
    pub(super) rng: Stream,
    pub(super) steps: u64,
    draw: Draw,
}

impl Model {
    /// A new chain. [`Stream::from_rng`] keys one from a generator of your own.
    pub fn chain(&self, stream: Stream) -> Result<Chain<'_>, Error> {
        self.chain_of(Form::new, stream)
    }

    /// The same for [`Kind::Bavart`] alone. Firmware that calls only this links no other model's
    /// sampler.
    pub fn bavart_chain(&self, stream: Stream) -> Result<Chain<'_>, Error> {
        require(self.settings.kind == Kind::Bavart, "the model", "BAVART")?;
        self.chain_of(
            |model, _| ResidualForm::new(model).map(Form::Residual),
            stream,
        )
    }

    fn chain_of(
        &self,
        form: impl FnOnce(&Self, &mut Stream) -> Result<Form, Error>,
        mut stream: Stream,
    ) -> Result<Chain<'_>, Error> {
        Ok(Chain {
            model: self,
            form: form(self, &mut stream)?,
            filler: (FILLS_GAPS && !self.missing.cells.is_empty())
                .then(|| Filler::new(self))
                .transpose()?,
            rng: stream,
            steps: 0,
            draw: Draw::with_room(self)?,
        })
    }
}

impl<'a> Chain<'a> {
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
    /// [`Kind::Bavart`](crate::Kind::Bavart) depend on each other, and run in turn.
    pub fn step_on(&mut self, executor: &dyn Executor) -> Result<(), Error> {
        self.steps = self.steps.saturating_add(1);
        // The settings and the data are valid, so a block can only object to numbers that the
        // chain has made.
        self.draw_all(executor).map_err(|error| match error {
            Error::Setting { name, .. } => Error::Numerical(name),
            other => other,
        })
    }

    /// The parameters given the data, and then any missing cells given the parameters.
    fn draw_all(&mut self, executor: &dyn Executor) -> Result<(), Error> {
        let own = self
            .filler
            .as_ref()
            .map_or(self.model, |filler| &filler.own);
        self.form.step(own, self.steps, executor, &mut self.rng)?;
        match &mut self.filler {
            Some(filler) if FILLS_GAPS => filler.step(self.model, &mut self.form, &mut self.rng),
            _ => Ok(()),
        }
    }

    pub(super) fn visit(&mut self, visitor: Visitor<'_>) {
        self.form.visit(visitor);
        if FILLS_GAPS && let Some(filler) = &mut self.filler {
            filler.visit(self.model, visitor);
        }
    }

    /// The result of the last step. Clone it to keep it. It is no posterior draw until the chain
    /// has stepped since it was made or resumed.
    pub fn draw(&mut self) -> &Draw {
        self.draw.acceptance = Acceptance::default();
        let own = self
            .filler
            .as_ref()
            .map_or(self.model, |filler| &filler.own);
        self.form.store(own, &mut self.draw);
        if let Some(filler) = &self.filler {
            self.draw.filled.copy_from_slice(&filler.values);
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
}
