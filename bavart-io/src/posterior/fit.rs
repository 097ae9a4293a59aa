//! A fit: what was planned, its draws once they are made, and the verdict on them.

use std::sync::{Mutex, OnceLock};

use bavart_core::{LinearYardstick, Model};

use super::answer::{Answer, Notices};
use super::causes;
use super::diagnosis::Diagnosis;
use super::options::FitOptions;
use super::quantities;
use super::run::{Keep, Run};
use super::sampling::Draws;
use super::verdict::{Assessment, unseen_months};
use super::work::Work;
use crate::fit::Specification;
use crate::message::option;
use crate::notice::Notice;
use crate::run_error::{RunError, run_error};
use crate::table::Table;

const DEFAULT_CHAINS: usize = 4;
/// The most numbers that one analysis may hold over all its draws: 2 GiB.
const MOST_NUMBERS: usize = 1 << 28;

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
    pub(super) planned: Specification,
    pub(crate) model: Model,
    pub(crate) run: Run,
    /// What was said before any draw was made.
    notices: Vec<Notice>,
    pub(super) draws: OnceLock<(Specification, Draws)>,
    judged: OnceLock<Judged>,
    /// Held while the draws are made, so that two threads do not both fit.
    pub(super) fitting: Mutex<()>,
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

    pub(super) fn is_judged(&self) -> bool {
        self.judged.get().is_some()
    }

    fn judged(&self) -> Result<&Judged, RunError> {
        if !self.is_judged() {
            self.map_some(|_, _| Ok(None::<()>))?;
        }
        Ok(self.judged.wait())
    }

    /// `account` tells how the length of the chains came about.
    pub(super) fn judge(
        &self,
        diagnosis: Diagnosis,
        account: Option<Notice>,
    ) -> Result<(), RunError> {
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

    pub(super) fn announce_fit(&self) {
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
}
