//! Runs a backtest, and holds its scores.

use bavart_core::OriginScores;

use super::evaluate::Job;
use super::options::BacktestOptions;
use super::page;
use super::replay::delays;
use super::tables::Scores;
use crate::fit::{ModelName, Specification};
use crate::message::option;
use crate::notice::Topic;
use crate::posterior::{Answer, FitOptions, Notices, Run};
use crate::report::BacktestReport;
use crate::results::Results;
use crate::run_error::{RunError, run_error};
use crate::table::Table;

/// The scores of models that were refitted at each origin of a backtest. Lower is better.
///
/// ```
/// use bavart_io::{BacktestOptions, FitOptions, Race, ReadOptions, Run, Table};
///
/// let table = Table::read("@us_yields", &ReadOptions::default())?;
/// let mut fit = FitOptions::default();
/// fit.selection.columns = vec!["GS10".into()];
/// (fit.selection.from, fit.selection.to) = (Some("2010".into()), Some("2019".into()));
/// let mut options = BacktestOptions::new("2019-10");
/// options.models = vec!["minnesota".parse()?, "tvar".parse()?];
/// let race = Race::run(&table, &fit, &options, &Run::default())?;
/// assert_eq!(race.summary().rows().len(), 2);
/// # Ok::<(), bavart_io::RunError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Race {
    fits: Vec<Specification>,
    names: Vec<ModelName>,
    benchmark: usize,
    delays: Vec<usize>,
    window: Option<usize>,
    /// By model and origin.
    results: Vec<Vec<OriginScores>>,
    run: Run,
}

impl Race {
    /// Fits every model at every origin that no work directory holds yet.
    pub fn run(
        table: &Table,
        fit: &FitOptions,
        options: &BacktestOptions,
        run: &Run,
    ) -> Result<Answer<Self>, RunError> {
        let mut notices = Notices::new(run);
        let race = Self::part(table, fit, options, (1, 1), run, &mut notices)?;
        for warning in race
            .scores()
            .warnings()
            .into_iter()
            .chain(race.scores().short_sample_warning())
            .chain(race.scores().outlier_note())
        {
            notices.add(warning);
        }
        Ok(notices.answer(race))
    }

    /// Does only part `part` of `parts`, counted from 1, and leaves it in the work directory.
    /// Once all parts are there, [`run`](Self::run) gives the result at once.
    pub fn run_shard(
        table: &Table,
        fit: &FitOptions,
        options: &BacktestOptions,
        (part, parts): (usize, usize),
        run: &Run,
    ) -> Result<Answer<()>, RunError> {
        if options.work_dir.is_none() || !(1..=parts).contains(&part) {
            return Err(run_error!(
                Usage,
                "a shard needs {}, and a part between 1 and the number of parts",
                option("work_dir")
            ));
        }
        let mut notices = Notices::new(run);
        Self::part(table, fit, options, (part, parts), run, &mut notices)?;
        notices.note(Topic::Work, format!("shard {part}/{parts} is done"));
        Ok(notices.answer(()))
    }

    fn part(
        table: &Table,
        fit: &FitOptions,
        options: &BacktestOptions,
        part: (usize, usize),
        run: &Run,
        notices: &mut Notices<'_>,
    ) -> Result<Self, RunError> {
        let names = options.names(fit.model);
        let sample = fit.sample(table, &names, notices)?;
        if !sample.given_and_known().0.is_empty() {
            return Err(run_error!(
                Usage,
                "a backtest cannot use {}, as the series' future would reach the forecasts: model it as one of the {}",
                option("exogenous"),
                option("columns")
            ));
        }
        if fit.lifts_budget() {
            return Err(run_error!(
                Usage,
                "a backtest's fits all have one length: set it with {}, {} and {}",
                option("burn"),
                option("draws"),
                option("thin")
            ));
        }
        let fits = names
            .iter()
            .map(|&name| fit.specification(name, sample.clone(), 1));
        let fits: Vec<Specification> = fits.collect::<Result<_, _>>()?;
        let job = Job {
            fits: &fits,
            options,
            part,
            run,
        };
        let results = match sample.has_gaps() || !options.delay.is_empty() {
            true => job.replay(notices)?,
            false => job.complete(notices)?,
        };
        Ok(Self {
            results,
            benchmark: names
                .iter()
                .position(|&name| Some(name) == options.benchmark)
                .unwrap_or(0),
            delays: delays(&sample, options)?,
            window: options.window,
            run: run.clone(),
            fits,
            names,
        })
    }

    fn scores(&self) -> Scores<'_> {
        Scores {
            sample: self.fits[0].sample(),
            names: &self.names,
            benchmark: self.benchmark,
            delays: &self.delays,
            results: &self.results,
        }
    }

    /// A row for each model, series and horizon: mean scores, their ratios to the benchmark's, and
    /// tests of equal accuracy.
    pub fn summary(&self) -> Results {
        self.scores().summary()
    }

    /// A row for each model, series, horizon and target.
    pub fn by_origin(&self) -> Results {
        self.scores().by_origin()
    }

    /// Heatmaps and cumulative scores.
    pub fn report(&self) -> Result<BacktestReport, RunError> {
        page::report(&self.scores(), &self.fits, self.window, &self.run)
    }
}
