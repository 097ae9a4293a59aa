//! The one pass over a fit's draws that every question is answered by.

use std::time::Duration;

use bavart_core::{Draw, Fitted};

use super::chains::Chains;
use super::diagnosis::Diagnosis;
use super::fit::Posterior;
use super::position::Position;
use super::quantities::Listing;
use super::run::{Activity, Keep};
use super::sampling::Draws;
use crate::run_error::RunError;

impl Posterior {
    /// Applies `measure` to every draw, and gives the results chain after chain.
    pub(crate) fn map<T: Send>(
        &self,
        measure: impl Fn(Position<'_>, &mut Fitted<'_>) -> Result<T, RunError> + Sync,
    ) -> Result<Vec<T>, RunError> {
        self.map_some(|at, fitted| measure(at, fitted).map(Some))
    }

    /// As [`map`](Self::map), for a measure that passes over some draws.
    pub(crate) fn map_some<T: Send>(
        &self,
        measure: impl Fn(Position<'_>, &mut Fitted<'_>) -> Result<Option<T>, RunError> + Sync,
    ) -> Result<Vec<T>, RunError> {
        if self.run.keep != Keep::Streamed || self.planned.most_steps().is_some() {
            self.keep_draws()?;
        }
        let (fit, is_judged) = (self.specification(), self.is_judged());
        let visit = |sink: &mut Sink<T>, number: usize, draw: &Draw| {
            let (mut fitted, chain) = (self.model.fitted(draw)?, sink.chain);
            if !is_judged {
                sink.listing.push(fit, &mut fitted)?;
            }
            sink.results
                .extend(measure(Position { fit, chain, number }, &mut fitted)?);
            Ok(())
        };
        let sinks = (0..fit.chains()).map(Sink::new).collect();
        let sinks = match self.draws.get() {
            Some((_, draws)) => self.read(draws, sinks, visit),
            None => self.stream(sinks, visit),
        }
        .map_err(|error| error.in_fit(fit))?;
        self.run.require_not_cancelled()?;
        let parts = sinks.into_iter().map(|sink| (sink.listing, sink.results));
        let (listings, results): (Vec<_>, Vec<_>) = parts.unzip();
        if !is_judged {
            self.judge(Diagnosis::new(listings)?, None)?;
        }
        Ok(results.into_iter().flatten().collect())
    }

    fn stream<T: Send>(
        &self,
        sinks: Vec<Sink<T>>,
        visit: impl Fn(&mut Sink<T>, usize, &Draw) -> Result<(), RunError> + Sync,
    ) -> Result<Vec<Sink<T>>, RunError> {
        self.announce_fit();
        let fit = self.specification();
        let mut chains = Chains::new(fit, &self.model, None, sinks)?;
        chains.advance(fit, &self.run, Duration::MAX, visit, |_, _| Ok(()))?;
        Ok(chains.0.into_iter().map(|(_, sink)| sink).collect())
    }

    fn read<T: Send>(
        &self,
        draws: &Draws,
        mut sinks: Vec<Sink<T>>,
        visit: impl Fn(&mut Sink<T>, usize, &Draw) -> Result<(), RunError> + Sync,
    ) -> Result<Vec<Sink<T>>, RunError> {
        let fit = self.specification();
        let task = self.run.start(Activity::Reading, fit.draws() as u64)?;
        task.runner.for_each(&mut sinks, |sink| {
            draws.visit(sink.chain, fit.schedule().draws(), |number, draw| {
                self.run.require_not_cancelled()?;
                visit(sink, number, draw).inspect(|()| task.tick())
            })
        })?;
        Ok(sinks)
    }
}

/// What a pass gathers from one chain.
struct Sink<T> {
    chain: usize,
    listing: Listing,
    results: Vec<T>,
}

impl<T> Sink<T> {
    fn new(chain: usize) -> Self {
        Self {
            chain,
            listing: Listing::default(),
            results: Vec::new(),
        }
    }
}
