//! Runs the chains of a fit whose draws are kept, with checkpoints if they go to a model file.

use std::path::Path;
use std::time::{Duration, Instant};

use bavart_core::{ChainState, Draw, Model};
use bavart_std::Outcome;

use super::chains::Chains;
use super::quantities::Listing;
use super::run::Run;
use crate::fit::Specification;
use crate::message::action;
use crate::run_error::{RunError, run_error};
use crate::store::{Destination, DrawSpool, ModelFile, ModelWriter};

/// Chains take turns of at most this long, so that an interrupted fit has draws in all of them.
const TURN: Duration = Duration::from_millis(500);
/// Checkpoints are spaced so as to take at most one part in this many of the time.
const CHECKPOINT_SHARE: u32 = 10;

/// Where new draws go.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target<'a> {
    Memory,
    /// A file that is of no use unless the fit is finished.
    Temporary(&'a Destination),
    /// A model file, with the name that the user gave it.
    Model(&'a Destination, &'a Path),
}

impl Target<'_> {
    fn writer(self, fit: &Specification) -> Option<ModelWriter<'_>> {
        match self {
            Self::Memory => None,
            Self::Temporary(file) | Self::Model(file, _) => {
                Some(ModelWriter::new(file.clone(), fit))
            }
        }
    }

    /// Writes the file, if there is one, as the chains now stand.
    fn save(self, fit: &Specification, chains: &mut Chains<'_, Shelf>) -> Result<(), RunError> {
        let Some(writer) = self.writer(fit) else {
            return Ok(());
        };
        let mut saved = Vec::new();
        for (chain, shelf) in &mut chains.0 {
            if let Some(spool) = &mut shelf.spool {
                saved.push((chain.state()?, spool));
            }
        }
        Ok(writer.save(&mut saved)?)
    }
}

/// The draws of a fit.
#[derive(Debug)]
pub(super) enum Draws {
    /// Each chain's last state and its draws.
    Memory(Vec<(ChainState, Vec<Draw>)>),
    File(Box<ModelFile>),
}

impl Draws {
    /// Calls `each` with the first `count` draws of a chain, and their numbers.
    pub fn visit(
        &self,
        chain: usize,
        count: usize,
        mut each: impl FnMut(usize, &Draw) -> Result<(), RunError>,
    ) -> Result<(), RunError> {
        match self {
            Self::Memory(chains) => (0..count)
                .zip(&chains[chain].1)
                .try_for_each(|(number, draw)| each(number, draw)),
            Self::File(file) => (0..count)
                .zip(file.draws(chain))
                .try_for_each(|(number, draw)| each(number, &draw?)),
        }
    }

    fn states(&self) -> Result<Vec<ChainState>, RunError> {
        Ok(match self {
            Self::Memory(chains) => chains.iter().map(|(state, _)| state.clone()).collect(),
            Self::File(file) => file.states().collect::<Result<_, _>>()?,
        })
    }

    /// Writes a model file. A file that was opened is copied with the schedule that it has.
    pub fn save(&self, fit: &Specification, destination: Destination) -> Result<(), RunError> {
        let fit = match self {
            Self::Memory(_) => fit,
            Self::File(file) => file.specification(),
        };
        let (writer, mut spools) = (ModelWriter::new(destination, fit), Vec::new());
        for chain in 0..fit.chains() {
            let mut spool = writer.spool()?;
            self.visit(chain, usize::MAX, |_, draw| Ok(spool.push(draw)?))?;
            spools.push(spool);
        }
        let mut chains: Vec<_> = self.states()?.into_iter().zip(&mut spools).collect();
        Ok(writer.save(&mut chains)?)
    }
}

/// One chain's draws so far, in the spool if there is one, and their listed quantities.
#[derive(Debug, Default)]
struct Shelf {
    draws: Vec<Draw>,
    spool: Option<DrawSpool>,
    listing: Listing,
}

/// Chains on their way to the end of a schedule.
#[derive(Debug)]
pub(super) struct Sampling<'a> {
    pub fit: Specification,
    model: &'a Model,
    run: &'a Run,
    target: Target<'a>,
    chains: Chains<'a, Shelf>,
}

impl<'a> Sampling<'a> {
    /// Starts the chains, or takes them up where `saved` left them.
    pub fn new(
        fit: &Specification,
        model: &'a Model,
        run: &'a Run,
        target: Target<'a>,
        saved: Option<Draws>,
    ) -> Result<Self, RunError> {
        let states = saved.as_ref().map(Draws::states).transpose()?;
        let mut shelves = Vec::new();
        for number in 0..fit.chains() {
            let mut shelf = Shelf::new(fit, target)?;
            if let Some(saved) = &saved {
                saved.visit(number, usize::MAX, |_, draw| shelf.push(fit, model, draw))?;
            }
            shelves.push(shelf);
        }
        let chains = Chains::new(fit, model, states.as_deref(), shelves)?;
        Ok(Self {
            fit: fit.clone(),
            model,
            run,
            target,
            chains,
        })
    }

    /// Takes the steps that remain, and gives each chain's listed quantities.
    pub fn advance(&mut self) -> Result<Vec<Listing>, RunError> {
        let (fit, model, run, target) = (&self.fit, self.model, self.run, self.target);
        let (mut saved_at, mut interval) = (Instant::now(), run.checkpoint);
        let keep = |shelf: &mut Shelf, _, draw: &Draw| shelf.push(fit, model, draw);
        self.chains
            .advance(fit, run, TURN, keep, |chains, outcome| {
                let Target::Model(_, name) = target else {
                    return Ok(());
                };
                if outcome == Outcome::Cancelled {
                    target.save(fit, chains)?;
                    return Err(run_error!(
                        Cancelled,
                        "interrupted. What was done is saved: {} goes on from here",
                        action("resume", name.display())
                    ));
                }
                if saved_at.elapsed() >= interval {
                    let began = Instant::now();
                    target.save(fit, chains)?;
                    interval = run.checkpoint.max(began.elapsed() * CHECKPOINT_SHARE);
                    saved_at = Instant::now();
                }
                Ok(())
            })?;
        let shelves = self.chains.0.iter_mut().map(|(_, shelf)| shelf);
        Ok(shelves
            .map(|shelf| std::mem::take(&mut shelf.listing))
            .collect())
    }

    /// Counts all steps so far as the burn-in of `longer`, and forgets their draws.
    pub fn lengthen(&mut self, longer: Specification) -> Result<(), RunError> {
        for (_, shelf) in &mut self.chains.0 {
            *shelf = Shelf::new(&longer, self.target)?;
        }
        self.fit = longer;
        Ok(())
    }

    pub fn finish(mut self) -> Result<Draws, RunError> {
        self.target.save(&self.fit, &mut self.chains)?;
        if let Target::Temporary(file) | Target::Model(file, _) = self.target {
            return Ok(Draws::File(Box::new(ModelFile::open(file.path())?)));
        }
        let chains = self
            .chains
            .0
            .into_iter()
            .map(|(mut chain, shelf)| Ok((chain.state()?, shelf.draws)));
        chains.collect::<Result<_, _>>().map(Draws::Memory)
    }
}

impl Shelf {
    fn new(fit: &Specification, target: Target<'_>) -> Result<Self, RunError> {
        Ok(Self {
            spool: target
                .writer(fit)
                .map(|writer| writer.spool())
                .transpose()?,
            ..Self::default()
        })
    }

    fn push(&mut self, fit: &Specification, model: &Model, draw: &Draw) -> Result<(), RunError> {
        self.listing.push(fit, &mut model.fitted(draw)?)?;
        match &mut self.spool {
            Some(spool) => spool.push(draw)?,
            None => self.draws.push(draw.clone()),
        }
        Ok(())
    }
}
