//! Chains and backtest origins on a pool of threads, with progress and cancellation.

use crate::team::{Queue, Team, help_until_none};
use bavart_core::{Backtest, Chain, Draw, Error, Forecaster, Kind, OriginScores, Schedule};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Asks a [`Runner`] to stop, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Chains stop after their current step, and backtests after their current origins.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether a stop has been asked for.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// How a run ended. The chains can go on from wherever they stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// All the work is done.
    Finished,
    /// The time given to [`Runner::run_for`] is up.
    Paused,
    /// [`Cancel::cancel`] was called.
    Cancelled,
}

/// The operating system would not start the threads.
#[derive(Debug)]
pub struct ThreadError(rayon::ThreadPoolBuildError);

impl fmt::Display for ThreadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "could not start the threads: {}", self.0)
    }
}

impl std::error::Error for ThreadError {}

/// A pool of threads. Its size changes how long a run takes, and nothing else.
pub struct Runner {
    pool: rayon::ThreadPool,
    cancel: Cancel,
    progress: Box<dyn Fn() + Send + Sync>,
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner")
            .field("threads", &self.threads())
            .finish_non_exhaustive()
    }
}

impl Runner {
    /// A pool of `threads` threads; 0 means one per core.
    pub fn new(threads: usize) -> Result<Self, ThreadError> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .map_err(ThreadError)?;
        Ok(Self {
            pool,
            cancel: Cancel::default(),
            progress: Box::new(|| ()),
        })
    }

    /// Calls `tick`, from the worker threads, after each step of a chain and each backtest origin.
    #[must_use]
    pub fn on_progress(mut self, tick: impl Fn() + Send + Sync + 'static) -> Self {
        self.progress = Box::new(tick);
        self
    }

    /// Lets `cancel` stop this runner, in place of a handle of its own.
    #[must_use]
    pub fn with_cancel(mut self, cancel: Cancel) -> Self {
        self.cancel = cancel;
        self
    }

    /// The handle that stops this runner.
    pub fn cancel_handle(&self) -> Cancel {
        self.cancel.clone()
    }

    /// The number of threads.
    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Takes every chain to the end of `schedule`. Each chain comes with a sink of its own, and
    /// `keep` is called with that sink, a kept draw's number and the draw, in the draws' order.
    ///
    /// Threads beyond the number of chains work on the equations within a step. Those of
    /// [`Kind::Bavart`] run in turn, so there such threads sleep.
    pub fn run<S: Send, E: From<Error> + Send>(
        &self,
        chains: &mut [(Chain<'_>, S)],
        schedule: &Schedule,
        keep: impl Fn(&mut S, usize, &Draw) -> Result<(), E> + Sync,
    ) -> Result<Outcome, E> {
        self.run_for(Duration::MAX, chains, schedule, keep)
    }

    /// As [`run`](Self::run), but each chain pauses once it has had `slice` of time: to write a
    /// checkpoint, say.
    pub fn run_for<S: Send, E: From<Error> + Send>(
        &self,
        slice: Duration,
        chains: &mut [(Chain<'_>, S)],
        schedule: &Schedule,
        keep: impl Fn(&mut S, usize, &Draw) -> Result<(), E> + Sync,
    ) -> Result<Outcome, E> {
        let further = chains.iter().map(|(chain, _)| further_equations(chain));
        let spare = self.threads().saturating_sub(chains.len());
        let helpers = spare.min(further.sum());
        self.each(chains.iter_mut(), helpers, |(chain, sink), stopped| {
            let start = Instant::now();
            while chain.steps() < schedule.steps() && !stopped() {
                chain.step_on(&Team { helpers })?;
                if let Some(number) = schedule.draw_at(chain.steps()) {
                    keep(sink, number, chain.draw())?;
                }
                (self.progress)();
                if start.elapsed() >= slice {
                    break;
                }
            }
            Ok::<_, E>(())
        })?;
        Ok(self.outcome(
            chains
                .iter()
                .all(|(chain, _)| chain.steps() >= schedule.steps()),
        ))
    }

    /// Evaluates each `(forecaster, origin)` of `tasks`, and hands `done` the task's position and
    /// its result as soon as it is there, in no fixed order.
    pub fn backtest<E: Send>(
        &self,
        backtest: &Backtest<'_>,
        tasks: &[(&dyn Forecaster, usize)],
        done: impl Fn(usize, Result<OriginScores, Error>) -> Result<(), E> + Sync,
    ) -> Result<Outcome, E> {
        let finished = AtomicUsize::new(0);
        self.each(
            tasks.iter().enumerate(),
            0,
            |(position, &(forecaster, origin)), _| {
                done(position, backtest.evaluate(forecaster, origin))?;
                finished.fetch_add(1, Relaxed);
                (self.progress)();
                Ok(())
            },
        )?;
        Ok(self.outcome(finished.into_inner() == tasks.len()))
    }

    /// Calls `work` on every item, such as each chain's saved draws.
    pub fn for_each<T: Send, E: Send>(
        &self,
        items: &mut [T],
        work: impl Fn(&mut T) -> Result<(), E> + Sync,
    ) -> Result<Outcome, E> {
        self.each(items.iter_mut(), 0, |item, _| work(item))?;
        Ok(self.outcome(!self.cancel.is_cancelled()))
    }

    /// Hands out the items in order. `work` can ask whether to stop, which it should after a
    /// cancellation or another item's failure. Up to `helpers` threads without an item stay awake,
    /// for the jobs that `work` spawns.
    fn each<I: ExactSizeIterator + Send, E: Send>(
        &self,
        items: I,
        helpers: usize,
        work: impl Fn(I::Item, &dyn Fn() -> bool) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let workers = items.len().min(self.threads());
        let (queue, working) = (Queue::new(items), AtomicUsize::new(workers));
        let failed = AtomicBool::new(false);
        let stopped = || failed.load(Relaxed) || self.cancel.is_cancelled();
        let results = self.pool.broadcast(|thread| {
            if let Some(spare) = thread.index().checked_sub(workers) {
                if spare < helpers {
                    help_until_none(&working);
                }
                return Ok(());
            }
            let result = std::iter::from_fn(|| queue.take().filter(|_| !stopped()))
                .try_for_each(|item| work(item, &stopped))
                .inspect_err(|_| failed.store(true, Relaxed));
            working.fetch_sub(1, Relaxed);
            result
        });
        results.into_iter().collect()
    }

    fn outcome(&self, finished: bool) -> Outcome {
        match (finished, self.cancel.is_cancelled()) {
            (true, _) => Outcome::Finished,
            (false, true) => Outcome::Cancelled,
            (false, false) => Outcome::Paused,
        }
    }
}

/// How many other threads a step of the chain can give work to.
fn further_equations(chain: &Chain<'_>) -> usize {
    match chain.model().settings().kind {
        Kind::Bavart => 0,
        _ => chain.model().history().series() - 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use bavart_core::{Matrix, Model, ModelForecaster, Settings, Stream};
    use std::sync::Mutex;

    fn values() -> Vec<f64> {
        (0..240).map(|i| f64::from(i * i % 37).sin()).collect()
    }

    fn forecaster(kind: Kind) -> ModelForecaster {
        let mut settings = Settings::default();
        (settings.kind, settings.trees.count) = (kind, 5);
        ModelForecaster::new(settings, Schedule::new(5, 10, 1).unwrap(), 1, 2).unwrap()
    }

    #[test]
    fn only_independent_equations_call_for_helpers() {
        let values = values();
        for (kind, helpers) in [(Kind::Bavart, 0), (Kind::Hybrid, 2), (Kind::Minnesota, 2)] {
            let mut settings = Settings::default();
            settings.kind = kind;
            let model = Model::new(Matrix::by_row(&values, 3).unwrap(), &settings).unwrap();
            assert_eq!(
                further_equations(&model.chain(Stream::new(1, 0)).unwrap()),
                helpers
            );
        }
    }

    #[test]
    fn a_backtest_gives_each_task_its_own_result() {
        let values = values();
        let backtest = Backtest::new(Matrix::by_row(&values, 3).unwrap(), 77, &[1, 2], 5).unwrap();
        let (trees, linear) = (forecaster(Kind::Bavart), forecaster(Kind::Minnesota));
        // Row 3 is no origin, and that task's failure must not end the others.
        let tasks: [(&dyn Forecaster, usize); 5] = [
            (&trees, 77),
            (&linear, 3),
            (&linear, 77),
            (&trees, 79),
            (&linear, 78),
        ];
        let expected =
            tasks.map(|(forecaster, origin)| Some(backtest.evaluate(forecaster, origin)));
        assert_eq!(expected.iter().flatten().flatten().count(), 4);
        for threads in [1, 3] {
            let (found, ticks) = (
                Mutex::new([const { None }; 5]),
                Arc::new(AtomicUsize::new(0)),
            );
            let counter = ticks.clone();
            let runner = Runner::new(threads).unwrap().on_progress(move || {
                counter.fetch_add(1, Relaxed);
            });
            let outcome = runner.backtest(&backtest, &tasks, |position, result| {
                found.lock().unwrap()[position] = Some(result);
                Ok::<_, Error>(())
            });
            assert_eq!((outcome, ticks.load(Relaxed)), (Ok(Outcome::Finished), 5));
            assert_eq!(found.into_inner().unwrap(), expected);
        }
    }

    #[test]
    fn an_error_or_a_cancellation_ends_a_backtest_at_that_task() {
        let values = values();
        let backtest = Backtest::new(Matrix::by_row(&values, 3).unwrap(), 77, &[1], 5).unwrap();
        let linear = forecaster(Kind::Minnesota);
        let tasks = [77, 78, 79].map(|origin| (&linear as &dyn Forecaster, origin));
        let (runner, calls) = (Runner::new(1).unwrap(), AtomicUsize::new(0));
        let failed = runner.backtest(&backtest, &tasks, |position, _| {
            calls.fetch_add(1, Relaxed);
            Err(position)
        });
        assert_eq!((failed, calls.swap(0, Relaxed)), (Err(0), 1));
        let cancelled = runner.backtest(&backtest, &tasks, |_, result| {
            calls.fetch_add(1, Relaxed);
            runner.cancel_handle().cancel();
            result.map(drop)
        });
        assert_eq!((cancelled, calls.into_inner()), (Ok(Outcome::Cancelled), 1));
    }
}
