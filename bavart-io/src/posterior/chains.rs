//! Starts a fit's chains, and takes them to the end of its schedule.

use std::time::Duration;

use bavart_core::{Chain, ChainState, Draw, Model};
use bavart_std::Outcome;

use super::run::{Activity, Run};
use crate::fit::Specification;
use crate::run_error::RunError;

/// Each chain, with the sink that takes its draws.
#[derive(Debug)]
pub(super) struct Chains<'a, S>(pub Vec<(Chain<'a>, S)>);

impl<'a, S: Send> Chains<'a, S> {
    /// Starts a chain for each sink, or takes them up at their saved `states`.
    pub fn new(
        fit: &Specification,
        model: &'a Model,
        states: Option<&[ChainState]>,
        sinks: Vec<S>,
    ) -> Result<Self, RunError> {
        let start = |(number, sink): (usize, S)| {
            let chain = match states {
                Some(states) => model.resume(&states[number]),
                None => model.chain(fit.stream(number)),
            };
            Ok((chain?, sink))
        };
        let chains = sinks.into_iter().enumerate().map(start);
        chains.collect::<Result<_, _>>().map(Self)
    }

    /// Takes the steps that remain, and hands each kept draw to `keep`. The chains stop for `pause`
    /// once each has had a `turn`, and before a cancellation becomes an error.
    pub fn advance(
        &mut self,
        fit: &Specification,
        run: &Run,
        turn: Duration,
        keep: impl Fn(&mut S, usize, &Draw) -> Result<(), RunError> + Sync,
        mut pause: impl FnMut(&mut Self, Outcome) -> Result<(), RunError>,
    ) -> Result<(), RunError> {
        let schedule = fit.schedule();
        let remaining = (self.0.iter()).map(|(chain, _)| schedule.steps() - chain.steps());
        let task = run.start(Activity::Fitting, remaining.sum())?;
        loop {
            let outcome = (task.runner.run_for(turn, &mut self.0, schedule, &keep))
                .map_err(|error| error.in_fit(fit))?;
            if outcome == Outcome::Finished {
                return Ok(());
            }
            pause(self, outcome)?;
            if outcome == Outcome::Cancelled {
                return run.require_not_cancelled();
            }
        }
    }
}
