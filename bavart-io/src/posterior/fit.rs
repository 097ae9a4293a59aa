//! A fit, and the one pass over its draws that every question is answered by.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use bavart_core::{Draw, Fitted, LinearYardstick, Model};

use super::answer::{Answer, Notices};
use super::causes;
use super::chains::Chains;
use super::diagnosis::Diagnosis;
use super::lengthening::{account, affordable_steps, interim, next_round};
use super::options::FitOptions;
use super::position::Position;
use super::quantities::{self, Listing};
use super::run::{Activity, Keep, Run};
use super::sampling::{Draws, Sampling, Target};
use super::verdict::{Assessment, unseen_months};
use super::work::Work;
use crate::fit::Specification;
use crate::message::option;
use crate::notice::Notice;
use crate::run_error::{RunError, run_error};
use crate::store::Destination;
use crate::table::Table;

const DEFAULT_CHAINS: usize = 4;
/// The most numbers that one analysis may hold over all its draws: 2 GiB.
const MOST_NUMBERS: usize = 1 << 28;
/// The most that [`Keep::Auto`] holds in memory.
const MOST_KEPT_BYTES: usize = 512 << 20;

/// A model fitted to a table, ready for any number of questions.
///
/// ```
/// use bavart_io::{FitOptions, ForecastOptions, Posterior, ReadOptions, Run, Table};
///
/// let table = Table::read("@us_yields", &ReadOptions::default())?;
/// let mut options = FitOptions::default();
/// options.selection.columns = vec!["GS1".into(), "GS10".into()];
/// options.selection.transforms = "diff".parse()?;
/// options.model = Some("minnesota".parse()?);
/// options.draws = Some(200);
/// let posterior = Posterior::fit(&table, &options, &Run::default())?;
/// let forecast = posterior.forecast(&ForecastOptions::new(12))?;
/// let volatility = posterior.volatility()?; // From the same draws.
/// assert_eq!(forecast.rows().len(), 24);
/// # Ok::<(), bavart_io::RunError>(())
/// ```
#[derive(Debug)]
pub struct Posterior {
    planned: Specification,
    pub(crate) model: Model,
    pub(crate) run: Run,
    /// What was said before any draw was made.
    notices: Vec<Notice>,
    pub(super) draws: OnceLock<(Specification, Draws)>,
    judged: OnceLock<Judged>,
    /// Held while the draws are made, so that two threads do not both fit.
    fitting: Mutex<()>,
}

#[derive(Debug)]
struct Judged {
    linear: Vec<LinearYardstick>,
    diagnosis: Diagnosis,
    assessment: Assessment,
    notices: Vec<Notice>,
}

impl Posterior {
    /// Fits the model, and keeps its draws where `run` says.
    pub fn fit(table: &Table, options: &FitOptions, run: &Run) -> Result<Self, RunError> {
        let posterior = Self::plan(table, options, run)?;
        if run.keep != Keep::Streamed {
            posterior.keep_draws()?;
        }
        Ok(posterior)
    }

    /// Checks the options and the data, and leaves the fit to the first question. A faulty
    /// question then fails before any time is spent.
    pub fn plan(table: &Table, options: &FitOptions, run: &Run) -> Result<Self, RunError> {
        let (name, mut notices) = (options.model.unwrap_or_default(), Notices::new(run));
        let sample = options.sample(table, &[name], &mut notices)?;
        let fit = options.specification(name, sample, DEFAULT_CHAINS)?;
        let fit = options.with_instrument(fit, table)?;
        Self::new(options.with_goal(fit, true)?, run, notices.list)
    }

    pub(super) fn new(
        fit: Specification,
        run: &Run,
        notices: Vec<Notice>,
    ) -> Result<Self, RunError> {
        let model = fit
            .prepare()
            .map_err(|error| RunError::from(error).in_fit(&fit))?;
        let posterior = Self {
            planned: fit,
            model: model.with_kernel(run.kernel()),
            run: run.clone(),
            notices,
            draws: OnceLock::new(),
            judged: OnceLock::new(),
            fitting: Mutex::new(()),
        };
        let fit = &posterior.planned;
        posterior.require_room(fit.draws(), quantities::most(fit) + 16)?;
        Ok(posterior)
    }

    /// Runs later questions in another way: after a cancellation, say, which lasts.
    pub fn set_run(&mut self, run: &Run) {
        self.model = self.model.clone().with_kernel(run.kernel());
        self.run = run.clone();
    }

    /// The sample, the settings, the seed and the length of the chains.
    pub fn specification(&self) -> &Specification {
        self.draws.get().map_or(&self.planned, |(fit, _)| fit)
    }

    /// What is known so far about the data and the fit. Every [`Answer`] repeats it.
    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        let judged = self.judged.get().into_iter();
        self.notices
            .iter()
            .chain(judged.flat_map(|judged| &judged.notices))
    }

    /// Whether the chains have converged.
    pub fn assessment(&self) -> Result<&Assessment, RunError> {
        Ok(&self.judged()?.assessment)
    }

    pub(crate) fn diagnosis(&self) -> Result<&Diagnosis, RunError> {
        Ok(&self.judged()?.diagnosis)
    }

    fn judged(&self) -> Result<&Judged, RunError> {
        if self.judged.get().is_none() {
            self.map_some(|_, _| Ok(None::<()>))?;
        }
        Ok(self.judged.wait())
    }

    /// `account` tells how the length of the chains came about.
    fn judge(&self, diagnosis: Diagnosis, account: Option<Notice>) -> Result<(), RunError> {
        let linear = causes::yardsticks(&self.model)?;
        self.judged.get_or_init(|| {
            let advice = |rhat| causes::advice(self.specification(), &linear, rhat);
            let assessment = Assessment::new(&diagnosis, advice);
            let memorising = causes::memorising(&self.planned, &linear, &diagnosis);
            let notices: Vec<_> = [
                account,
                assessment.warning(),
                unseen_months(&diagnosis),
                memorising,
            ]
            .into_iter()
            .flatten()
            .collect();
            notices.iter().for_each(|notice| self.run.announce(notice));
            Judged {
                linear,
                diagnosis,
                assessment,
                notices,
            }
        });
        Ok(())
    }

    /// The remedy for chains whose worst R-hat is `rhat`.
    pub(crate) fn advice(&self, rhat: f64) -> Result<String, RunError> {
        Ok(causes::advice(
            self.specification(),
            &self.judged()?.linear,
            rhat,
        ))
    }

    fn announce_fit(&self) {
        let remedy = format!(
            "shorten the chains ({} and {}), or the model",
            option("burn"),
            option("draws")
        );
        Work::of_fit(&self.planned).announce("this fit", &remedy, &mut Notices::new(&self.run));
    }

    /// Answers a question, which adds its own notices to those of the fit.
    pub(crate) fn ask<T>(
        &self,
        question: impl FnOnce(&mut Notices<'_>) -> Result<T, RunError>,
    ) -> Result<Answer<T>, RunError> {
        let mut notices = Notices::new(&self.run);
        let value = question(&mut notices)?;
        Ok(notices.answer(value).after(self.notices().cloned()))
    }

    /// Refuses to hold `each` numbers for each of `count` draws or paths, if that is past the limit.
    pub(crate) fn require_room(&self, count: usize, each: usize) -> Result<(), RunError> {
        if count.saturating_mul(each) <= MOST_NUMBERS {
            return Ok(());
        }
        Err(run_error!(
            Limit,
            "{count} draws or paths of {each} numbers each are past the limit of 2 GiB: ask for fewer ({} lengthens a chain without keeping more), or a shorter horizon",
            option("thin")
        ))
    }

    /// Makes and keeps the draws, unless they are there. Work that passes over them twice calls
    /// this first.
    pub(crate) fn keep_draws(&self) -> Result<(), RunError> {
        let _fitting = self.fitting.lock().unwrap_or_else(PoisonError::into_inner);
        let is_small = || {
            self.planned
                .draws()
                .saturating_mul(draw_bytes(&self.planned))
                <= MOST_KEPT_BYTES
        };
        match self.run.keep {
            _ if self.draws.get().is_some() => Ok(()),
            Keep::Memory => self.sample(Target::Memory, None),
            Keep::Auto | Keep::Streamed if is_small() => self.sample(Target::Memory, None),
            _ => {
                // The file loses its name with `_name`, and lasts for as long as it is open.
                let (file, _name) = Destination::scratch()?;
                self.sample(Target::Temporary(&file), None)
            }
        }
    }

    pub(super) fn kept(&self) -> Result<&(Specification, Draws), RunError> {
        self.keep_draws()?;
        Ok(self.draws.wait())
    }

    pub(super) fn sample(&self, target: Target<'_>, saved: Option<Draws>) -> Result<(), RunError> {
        self.announce_fit();
        let mut sampling = Sampling::new(&self.planned, &self.model, &self.run, target, saved)?;
        let mut diagnosis = Diagnosis::new(sampling.advance()?)?;
        while let Some(most_steps) = self.planned.most_steps()
            && !diagnosis.meets_aim()
            && let Some(longer) = next_round(sampling.fit.schedule(), most_steps)
        {
            if longer.steps() > affordable_steps(&self.planned) {
                self.run
                    .announce(&interim(sampling.fit.schedule(), &longer, &diagnosis));
            }
            sampling.lengthen(self.planned.with_sampling(longer, Some(most_steps)))?;
            diagnosis = Diagnosis::new(sampling.advance()?)?;
        }
        let schedule = *sampling.fit.schedule();
        sampling.fit = self.planned.with_sampling(schedule, None);
        let kept = (sampling.fit.clone(), sampling.finish()?);
        self.draws.get_or_init(|| kept);
        let account =
            (schedule != *self.planned.schedule()).then(|| account(&schedule, &diagnosis));
        self.judge(diagnosis, account)
    }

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
        let (fit, is_judged) = (self.specification(), self.judged.get().is_some());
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

/// About what one draw takes in memory: the log variances, the coefficients and the trees.
fn draw_bytes(fit: &Specification) -> usize {
    let (settings, equations) = (fit.settings(), fit.equations().len());
    let trees = usize::from(settings.kind.has_trees()) * settings.trees.count;
    equations
        * (8 * (fit.sample().dates().len() + 2 * fit.predictors().len() + equations) + 40 * trees)
}
