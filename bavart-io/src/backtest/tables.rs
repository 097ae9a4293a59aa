//! A backtest's scores, by origin and on average.

use std::collections::BTreeSet;

use bavart_core::{Kind, OriginScores, Score, cosine_test, diebold_mariano};

use crate::date::{Date, Unit};
use crate::fit::ModelName;
use crate::message::option;
use crate::notice::{Notice, Topic};
use crate::results::{Cell, Results};
use crate::sample::Sample;
use crate::text::listed;

/// A single chain's split R-hat is noisy, so a backtest flags only plain failures.
const POOR_RHAT: f64 = 1.1;
const TOLERABLE_SHARE: f64 = 0.1;
/// With fewer targets per period of an overlap above 1, Diebold and Mariano's test rejects too often.
const TARGETS_PER_PERIOD: usize = 10;
/// A normal's log score at five standard deviations, in units of its 90% band.
const REMOTE_LOG_SCORE: f64 = 12.2;

pub type Loss = fn(&Score) -> f64;

pub const SQUARED_ERROR: Loss = Score::squared_error;
pub const CRPS: Loss = |score| score.crps;
pub const LOG_SCORE: Loss = |score| score.log_score;
pub const COVERED: Loss = |score| f64::from(u8::from(score.covered()));
pub const LOWER_TAIL: Loss = |score| score.quantile_scores()[0];
pub const UPPER_TAIL: Loss = |score| score.quantile_scores()[1];

#[derive(Debug)]
pub struct Scores<'a> {
    pub sample: &'a Sample,
    pub names: &'a [ModelName],
    pub benchmark: usize,
    /// The last periods that each series lacks at an origin.
    pub delays: &'a [usize],
    /// By model and origin.
    pub results: &'a [Vec<OriginScores>],
}

/// One model's scores for one series and horizon, beside the benchmark's.
#[derive(Debug)]
pub struct Entry<'a> {
    pub model: String,
    pub series: &'a str,
    pub horizon: usize,
    pub targets: Vec<Date>,
    /// Whether it is a quarterly series' nowcast, made `horizon` months before the quarter ends.
    is_quarterly: bool,
    delay: usize,
    own: Vec<Score>,
    benchmark: Vec<Score>,
}

fn mean(scores: &[Score], loss: Loss) -> f64 {
    scores.iter().map(loss).sum::<f64>() / scores.len() as f64
}

impl Entry<'_> {
    pub fn mean(&self, loss: Loss) -> f64 {
        mean(&self.own, loss)
    }

    pub fn ratio(&self, loss: Loss) -> f64 {
        self.mean(loss) / mean(&self.benchmark, loss)
    }

    /// The model's loss less the benchmark's, at each target.
    pub fn differences(&self, loss: Loss) -> Vec<f64> {
        self.own
            .iter()
            .zip(&self.benchmark)
            .map(|(own, benchmark)| loss(own) - loss(benchmark))
            .collect()
    }

    pub fn p_value(&self, loss: Loss) -> Option<f64> {
        cosine_test(&self.differences(loss), self.overlap())
    }

    fn usual_p_value(&self, loss: Loss) -> Option<f64> {
        diebold_mariano(&self.differences(loss), self.overlap())
    }

    /// The number of successive targets that can share a surprise.
    fn overlap(&self) -> usize {
        let periods = if self.is_quarterly { 3 } else { 1 };
        (self.horizon + self.delay).div_ceil(periods).max(1)
    }

    /// The series, as a page names it.
    pub fn title(&self) -> String {
        match self.is_quarterly {
            true => format!("{}, quarterly", self.series),
            false => self.series.to_owned(),
        }
    }

    fn month_of_quarter(&self) -> Cell {
        if self.is_quarterly {
            (3 - self.horizon).into()
        } else {
            None::<f64>.into()
        }
    }

    fn labels(&self) -> [Cell; 3] {
        [
            (&self.model).into(),
            self.series.into(),
            self.horizon.into(),
        ]
    }
}

impl Scores<'_> {
    pub fn entry(&self, model: usize, series: usize, horizon: usize) -> Entry<'_> {
        let is_quarterly = self.sample.mix(series).is_some();
        let select = |model: usize| -> (Vec<Date>, Vec<Score>) {
            let found = self.results[model].iter().filter_map(|origin| {
                let score = origin
                    .scores
                    .iter()
                    .find(|score| (score.series, score.horizon) == (series, horizon))?;
                let date = *self.sample.dates().get(origin.origin + horizon - 1)?;
                Some((
                    if is_quarterly {
                        date.first_in(Unit::Quarter)
                    } else {
                        date
                    },
                    *score,
                ))
            });
            found.unzip()
        };
        let ((targets, own), (_, benchmark)) = (select(model), select(self.benchmark));
        Entry {
            model: self.names[model].to_string(),
            series: &self.sample.names()[series],
            horizon,
            targets,
            is_quarterly,
            delay: self.delays[series],
            own,
            benchmark,
        }
    }

    /// Each series with each horizon at which it was scored.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let scores = self.results[0].iter().flat_map(|origin| &origin.scores);
        let cells: BTreeSet<_> = scores.map(|score| (score.series, score.horizon)).collect();
        cells.into_iter()
    }

    /// These columns, and then one more if any series is quarterly.
    fn table(&self, columns: &str) -> (Results, bool) {
        let is_mixed = !self.sample.quarterly_names().is_empty();
        let columns = columns
            .split(',')
            .chain(is_mixed.then_some("month_of_quarter"));
        (Results::new(columns), is_mixed)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        (0..self.names.len()).flat_map(move |model| {
            self.cells()
                .map(move |(series, horizon)| self.entry(model, series, horizon))
        })
    }

    pub fn summary(&self) -> Results {
        let columns = "model,series,horizon,n,msfe,crps,log_score,coverage90,relative_msfe,relative_crps,\
            qs05,qs95,relative_qs05,relative_qs95,log_score_difference,dm_p_msfe,dm_p_crps,dm_p_log_score,\
            ewc_p_msfe,ewc_p_crps,ewc_p_log_score";
        let (mut results, is_mixed) = self.table(columns);
        for entry in self.entries() {
            let (mean, ratio) = (|loss| entry.mean(loss), |loss| entry.ratio(loss));
            let numbers = [SQUARED_ERROR, CRPS, LOG_SCORE, COVERED]
                .map(mean)
                .into_iter()
                .chain([SQUARED_ERROR, CRPS].map(ratio))
                .chain([LOWER_TAIL, UPPER_TAIL].map(mean))
                .chain([LOWER_TAIL, UPPER_TAIL].map(ratio))
                .chain([mean(LOG_SCORE) - self::mean(&entry.benchmark, LOG_SCORE)]);
            let tested = [SQUARED_ERROR, CRPS, LOG_SCORE];
            let tests = tested
                .map(|loss| entry.usual_p_value(loss))
                .into_iter()
                .chain(tested.map(|loss| entry.p_value(loss)))
                .map(Cell::from);
            results.push(
                entry
                    .labels()
                    .into_iter()
                    .chain([entry.own.len().into()])
                    .chain(numbers.map(Cell::from))
                    .chain(tests)
                    .chain(is_mixed.then(|| entry.month_of_quarter())),
            );
        }
        results
    }

    pub fn by_origin(&self) -> Results {
        let columns = "model,series,horizon,date,outcome,median,q05,q95,squared_error,crps,log_score,qs05,qs95";
        let (mut results, is_mixed) = self.table(columns);
        for entry in self.entries() {
            for (&date, score) in entry.targets.iter().zip(&entry.own) {
                let losses = [SQUARED_ERROR, CRPS, LOG_SCORE, LOWER_TAIL, UPPER_TAIL]
                    .map(|loss| loss(score));
                let numbers = [score.outcome, score.median, score.q05, score.q95]
                    .into_iter()
                    .chain(losses);
                results.push(
                    entry
                        .labels()
                        .into_iter()
                        .chain([date.into()])
                        .chain(numbers.map(Cell::from))
                        .chain(is_mixed.then(|| entry.month_of_quarter())),
                );
            }
        }
        results
    }

    /// Flags the `dm_p` columns where they cannot be trusted.
    pub fn short_sample_warning(&self) -> Option<Notice> {
        let is_short = |&(series, horizon): &(usize, usize)| {
            let entry = self.entry(0, series, horizon);
            let (overlap, targets) = (entry.overlap(), entry.targets.len());
            overlap > 1 && (overlap + 1..TARGETS_PER_PERIOD * overlap).contains(&targets)
        };
        let short: BTreeSet<_> = self.cells().filter(is_short).map(|cell| cell.1).collect();
        (self.names.len() > 1 && !short.is_empty()).then(|| Notice::warning(Topic::Interpretation, format!(
            "at horizon {}, there are too few targets for the dm_p columns, which then find differences that are not there: use the ewc_p columns",
            listed(short)
        )))
    }

    /// Counts the log scores that a few paths decide.
    pub fn outlier_note(&self) -> Option<Notice> {
        let origins = self.results.iter().flatten();
        let is_mixture = |s: &&Score| s.horizon > 0 && self.sample.mix(s.series).is_none();
        let is_remote = |s: &&Score| s.log_score - libm::log(s.q95 - s.q05) > REMOTE_LOG_SCORE;
        let scores = origins.flat_map(|origin| &origin.scores);
        let count = scores.filter(is_mixture).filter(is_remote).count();
        (count > 0).then(|| Notice::note(Topic::Simulation, format!(
            "for {count} of the forecasts the outcome lies beyond nearly all paths, where a log score is noisy and tends to be too high: compare the models by CRPS"
        )))
    }

    /// At most one message on convergence, and one on exploding paths.
    pub fn warnings(&self) -> Vec<Notice> {
        let (mut poor, mut explosive) = (Vec::new(), Vec::new());
        let mut poor_kinds = Vec::new();
        for (name, origins) in self.names.iter().zip(self.results) {
            let failures = |series: usize| {
                origins
                    .iter()
                    .filter(|origin| {
                        origin
                            .rhats
                            .get(series)
                            .is_some_and(|&rhat| rhat > POOR_RHAT)
                    })
                    .count()
            };
            let worst = (0..self.sample.names().len())
                .map(|series| (failures(series), series))
                .max();
            if let Some((count, series)) =
                worst.filter(|worst| worst.0 as f64 > TOLERABLE_SHARE * origins.len() as f64)
            {
                poor_kinds.push(name.kind);
                poor.push(format!(
                    "{name} ({} at {count} of {} origins)",
                    self.sample.names()[series],
                    origins.len()
                ));
            }
            match origins
                .iter()
                .filter(|origin| origin.exploded > 0.0)
                .count()
            {
                0 => {}
                count => explosive.push(format!("{name} (at {count} origins)")),
            }
        }
        // The hybrid mixes faster than BAVART, and is no cure for any other model.
        let may_switch = poor_kinds.contains(&Kind::Bavart) && !poor_kinds.contains(&Kind::Hybrid);
        let messages = [
            (
                Topic::Convergence,
                poor,
                format!("poor convergence, with R-hat above {POOR_RHAT}, for"),
                format!(
                    "Try more {} and {}{}.",
                    option("draws"),
                    option("chains"),
                    if may_switch {
                        ", or the model hybrid"
                    } else {
                        ""
                    }
                ),
            ),
            (
                Topic::Explosion,
                explosive,
                "some paths exploded, and were held at 100 times the sample's range, for"
                    .to_owned(),
                "Their CRPS is understated.".to_owned(),
            ),
        ];
        let said = messages
            .into_iter()
            .filter(|(_, models, ..)| !models.is_empty());
        said.map(|(topic, models, what, advice)| {
            Notice::warning(topic, format!("{what} {}. {advice}", listed(&models)))
        })
        .collect()
    }
}
