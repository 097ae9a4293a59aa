//! A backtest of a sample with gaps: each origin sees the data with the ragged end that it had.
//!
//! An origin is the number of rows so far, so the last of them is its present. Horizon 0 is that
//! period. A quarterly series is scored on the present quarter, whose end is 2, 1 or 0 months ahead.

use std::ops::Range;

use bavart_core::{Convergence, Error, Forecast, OriginScores, Score, Stream};

use super::options::BacktestOptions;
use crate::analysis::Unknowns;
use crate::fit::Specification;
use crate::message::option;
use crate::notice::Topic;
use crate::posterior::{Notices, Run};
use crate::run_error::{RunError, run_error};
use crate::sample::{Sample, View};
use crate::text::listed;

#[derive(Debug)]
pub struct Replay<'a> {
    sample: &'a Sample,
    first: usize,
    window: usize,
    pub horizons: Vec<usize>,
    /// The periods after its date at which each series' value comes out.
    pub delays: Vec<usize>,
}

/// The last periods that each series lacks at every origin.
pub fn delays(sample: &Sample, options: &BacktestOptions) -> Result<Vec<usize>, RunError> {
    let mut delays = sample.delays();
    for (name, delay) in &options.delay {
        delays[sample.series(name)?] = *delay;
    }
    Ok(delays)
}

impl<'a> Replay<'a> {
    pub fn new(
        sample: &'a Sample,
        options: &BacktestOptions,
        notices: &mut Notices<'_>,
    ) -> Result<Self, RunError> {
        let (first, mut horizons) = (sample.row(&options.first)?, options.horizons.clone());
        horizons.sort_unstable();
        horizons.dedup();
        let is_reached = |&h: &usize| (1..=sample.dates().len() - first).contains(&h);
        if first == 0 || horizons.is_empty() || !horizons.iter().all(is_reached) {
            return Err(run_error!(
                Usage,
                "{} must lie after the sample's first row, and leave a target for each of the {}",
                option("first"),
                option("horizons")
            ));
        }
        if options
            .window
            .is_some_and(|rows| !(1..=first).contains(&rows))
        {
            return Err(run_error!(
                Usage,
                "{} must be no longer than the data before the first target",
                option("window")
            ));
        }
        let delays = delays(sample, options)?;
        let late = sample
            .names()
            .iter()
            .zip(&delays)
            .filter(|(_, delay)| **delay > 0);
        if late.clone().next().is_some() {
            notices.note(
                Topic::Interpretation,
                format!(
                    "each origin lacks as many last periods as these: {}; {} sets others",
                    listed(late.map(|(name, delay)| format!("{name} {delay}"))),
                    option("delay")
                ),
            );
        }
        Ok(Self {
            sample,
            first,
            window: options.window.unwrap_or(usize::MAX),
            horizons,
            delays,
        })
    }

    pub fn origins(&self) -> Range<usize> {
        self.first..self.sample.dates().len() + 1
    }

    /// The fit as it would have been specified at an origin.
    pub fn vintage(&self, fit: &Specification, origin: usize) -> Result<Specification, RunError> {
        let sample = self
            .sample
            .vintage(origin.saturating_sub(self.window)..origin, &self.delays)?;
        Ok(Specification::new(
            sample,
            fit.settings().clone(),
            *fit.schedule(),
            fit.chains(),
            fit.seed(),
        )?)
    }

    fn view(&self, series: usize) -> View {
        View {
            series,
            levels: false,
            quarterly: self.sample.mix(series).is_some(),
        }
    }

    /// What came to pass, if the data say.
    fn outcome(&self, series: usize, origin: usize, horizon: usize) -> Option<f64> {
        let row = Some(origin + horizon - 1).filter(|&row| row >= self.first)?;
        self.sample
            .observed(self.view(series))
            .get(row)
            .copied()
            .filter(|value| !value.is_nan())
    }

    /// Fits the `vintage` of an origin, and scores it with so many `paths` per draw.
    pub fn score(
        &self,
        vintage: &Specification,
        origin: usize,
        paths: usize,
        run: &Run,
    ) -> Result<OriginScores, Error> {
        let (sample, model) = (
            vintage.sample(),
            vintage.prepare()?.with_kernel(run.kernel()),
        );
        let (count, present) = (sample.names().len(), sample.dates().len() - 1);
        let ahead = |view: View| {
            if view.quarterly {
                sample.months_to_quarter_end()
            } else {
                0
            }
        };
        let views = (0..count).map(|series| self.view(series));
        let mut unknowns = Unknowns::new(sample, views.map(|view| (view, ahead(view))));
        unknowns.cells.retain(|&(_, row)| row >= present);
        let empty = match unknowns.horizon() {
            0 => None,
            horizon => Some(Forecast::new(model.history(), horizon)?),
        };
        let longest = self.horizons[self.horizons.len() - 1];
        let mut forecast = Forecast::with_densities(model.history(), longest)?;
        let paths = (unknowns.paths(vintage.draws()), paths);

        let stream = Stream::new(vintage.seed(), origin as u64);
        let (mut rng, mut filled, mut means) = (stream.child(0), Vec::new(), Vec::new());
        for chain in 1..=vintage.chains() {
            model
                .chain(stream.child(chain as u64))?
                .run(vintage.schedule(), |draw| {
                    let mut fitted = model.fitted(draw)?;
                    means.push(fitted.next_mean()?);
                    filled.push(unknowns.simulate(
                        &mut fitted,
                        empty.as_ref(),
                        paths.0,
                        &mut rng,
                    )?);
                    forecast.add(&mut fitted, paths.1, &mut rng)
                })?;
        }

        let mut scores = Vec::new();
        for (cell, &(view, row)) in unknowns.cells.iter().enumerate() {
            if let Some(outcome) = self.outcome(view.series, origin, row - present) {
                let summary = unknowns.summary(&filled, cell)?;
                scores.push(Score::of_draws(
                    &summary,
                    view.series,
                    row - present,
                    outcome,
                )?);
            }
        }
        for series in (0..count).filter(|&series| sample.mix(series).is_none()) {
            for &horizon in &self.horizons {
                if let Some(outcome) = self.outcome(series, origin, horizon) {
                    scores.push(Score::new(&forecast, series, horizon, outcome)?);
                }
            }
        }
        let draws = vintage.schedule().draws();
        let rhat = |series: usize| {
            let trace = |chain: &[Vec<f64>]| Vec::from_iter(chain.iter().map(|mean| mean[series]));
            Ok(Convergence::of(&Vec::from_iter(means.chunks(draws).map(trace)))?.rhat)
        };
        let judged = if draws >= Convergence::LEAST_DRAWS {
            count
        } else {
            0
        };
        let rhats = (0..judged).map(rhat).collect::<Result<_, Error>>()?;
        let exploded = forecast.exploded() as f64 / forecast.path_count() as f64;
        OriginScores::new(origin, scores, rhats, exploded)
    }
}
