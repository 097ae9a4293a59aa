//! From names, dates and the data's own units to the core's conditions.

use std::ops::Range;

use bavart_core::{Condition, History};

use super::given::{Given, Relation, ScenarioOptions};
use super::open::Open;
use crate::date::{Date, Frequency, Unit, range_ends};
use crate::message::{option, option_as};
use crate::run_error::{RunError, run_error};
use crate::sample::{Sample, Transform, View, find_name};
use crate::table::Table;

/// The longest horizon, and one more period to tell that a date lies beyond it.
const MOST_PERIODS: usize = 10_001;

/// A condition on one series in one period.
#[derive(Clone, Debug)]
pub(super) struct Stated {
    pub series: usize,
    /// Counted from 0.
    pub step: usize,
    /// With the series' own name and that period's date.
    pub given: Given,
    /// Set if the condition depends on filled cells.
    pub open: Option<Open>,
}

impl Stated {
    fn new(sample: &Sample, series: usize, step: usize, relation: Relation, value: f64) -> Self {
        let date = match sample.date_after(step + 1) {
            date if sample.mix(series).is_some() => date.first_in(Unit::Quarter).to_string(),
            date => date.to_string(),
        };
        Self {
            series,
            step,
            given: Given::new(&sample.names()[series], date, relation, value),
            open: None,
        }
    }

    fn range(&self, value: f64) -> std::ops::RangeInclusive<f64> {
        match self.given.relation {
            Relation::Equal => value..=value,
            Relation::AtLeast => value..=f64::INFINITY,
            Relation::AtMost => f64::NEG_INFINITY..=value,
        }
    }
}

/// The forecast's periods.
struct Calendar<'a> {
    sample: &'a Sample,
    horizon: usize,
    future: Vec<Date>,
}

impl Calendar<'_> {
    /// The periods from one date to another, for the condition called `what`.
    fn steps(&self, [from, to]: [Option<Date>; 2], what: &str) -> Result<Range<usize>, RunError> {
        let (sample, unit) = (self.sample, self.sample.frequency().unit());
        let (first, last) = (from.map(|d| d.first_in(unit)), to.map(|d| d.last_in(unit)));
        if first.zip(last).is_some_and(|(first, last)| first > last) {
            return Err(run_error!(Usage, "{what} starts after it ends"));
        }
        if first.or(last).is_some_and(|d| d <= sample.date_after(0)) {
            return Err(run_error!(
                Data,
                "{what} lies in the past: the sample ends at {}, so conditions start at {} ({} ends the sample earlier)",
                sample.date_after(0),
                sample.date_after(1),
                option("to")
            ));
        }
        let start = first.map_or(0, |first| self.future.partition_point(|&d| d < first));
        let end = last.map_or(self.horizon, |last| {
            self.future.partition_point(|&d| d <= last)
        });
        let needed = end.max(start + 1);
        if needed > self.horizon {
            let remedy = match needed < MOST_PERIODS {
                true => format!(": it needs {}", option_as("horizon", needed)),
                false => String::new(),
            };
            return Err(run_error!(
                Data,
                "{what} lies beyond the horizon, which ends at {}{remedy}",
                sample.date_after(self.horizon)
            ));
        }
        if start >= end {
            return Err(run_error!(
                Data,
                "{what} falls in no period of the forecast: the next is {}",
                self.future[start]
            ));
        }
        Ok(start..end)
    }

    fn expand(&self, given: &Given) -> Result<Vec<Stated>, RunError> {
        let (sample, what) = (self.sample, format!("the condition {given}"));
        let fault = |error: RunError| {
            RunError::new(
                error.kind(),
                format!("{what}: {}", error.message().marked()),
            )
        };
        if !given.value.is_finite() {
            return Err(run_error!(Usage, "{what} needs a finite value"));
        }
        if find_name(sample.exogenous_names(), &given.series).is_some() {
            return Err(run_error!(
                Data,
                "{what} is on an exogenous series: give its path with {}",
                option("future")
            ));
        }
        let series = sample.series(&given.series).map_err(|e| fault(e.into()))?;
        let ends = range_ends(&given.dates, sample.frequency());
        let [from, to] = ends.unwrap_or([Some(&given.dates); 2]).map(|end| {
            let date = end.map(|text| Date::parse(text, sample.frequency()));
            date.transpose().map_err(|error| fault(error.into()))
        });
        let state = |step| Stated::new(sample, series, step, given.relation, given.value);
        Ok(self
            .steps_of(series, [from?, to?], &what)?
            .into_iter()
            .map(state)
            .collect())
    }

    /// As [`steps`](Self::steps). A quarterly series has only the last month of each quarter, the
    /// unfinished one included.
    fn steps_of(
        &self,
        series: usize,
        [from, to]: [Option<Date>; 2],
        what: &str,
    ) -> Result<Vec<usize>, RunError> {
        let sample = self.sample;
        if sample.mix(series).is_none() {
            return Ok(self.steps([from, to], what)?.collect());
        }
        let is_end = |step: &usize| sample.month_of_quarter(sample.dates().len() + step) == 2;
        let from = from.map(|date| date.first_in(Unit::Quarter).last_in(Unit::Month));
        let is_early = |date: Date| {
            date.last_in(Unit::Month) != date.last_in(Unit::Quarter).last_in(Unit::Month)
        };
        if to.is_some_and(is_early) {
            let name = &sample.names()[series];
            return Err(run_error!(
                Data,
                "{what} ends within a quarter, but {name} is quarterly: date it like 2024-Q2"
            ));
        }
        Ok(self.steps([from, to], what)?.filter(is_end).collect())
    }

    /// A table's cells. The first row of an undated one is the first period.
    fn read(&self, table: &Table) -> Result<Vec<Stated>, RunError> {
        let (sample, mut all) = (self.sample, Vec::new());
        let (frequency, is_dated) = (sample.frequency(), table.frequency != Frequency::Undated);
        for column in &table.series {
            let (file, name) = (&column.file, &column.name);
            let rows = || (0..table.dates.len()).filter(|&row| column.is_filled(row));
            if find_name(sample.exogenous_names(), name).is_some() || rows().next().is_none() {
                continue;
            }
            let series = sample.series(name).map_err(|error| error.in_file(file))?;
            column.check(0..table.dates.len(), &table.dates)?;
            let is_quarterly =
                sample.mix(series).is_some() && table.frequency == Frequency::Quarterly;
            if is_dated && table.frequency.unit() < frequency.unit() && !is_quarterly
                || is_dated && frequency == Frequency::Undated
            {
                return Err(run_error!(
                    Data,
                    "{file}: its dates are {}, but the sample is {frequency}",
                    table.frequency
                ));
            }
            for row in rows() {
                let date = match is_dated {
                    true if is_quarterly => table.dates[row].last_in(Unit::Month),
                    true => table.dates[row].first_in(frequency.unit()),
                    false => sample.date_after(row + 1),
                };
                let value = column.values[row];
                // A sheet often carries the last observations above its assumptions.
                let observed = sample.dates().binary_search(&date).ok();
                let level =
                    observed.map(|row| sample.levels()[row * sample.names().len() + series]);
                if level != Some(value) {
                    let given = Given::new(name, date.to_string(), Relation::Equal, value);
                    let steps =
                        self.steps_of(series, [Some(date); 2], &format!("{file}: {given}"))?;
                    all.push(Stated::new(
                        sample,
                        series,
                        steps[0],
                        Relation::Equal,
                        value,
                    ));
                }
            }
        }
        Ok(all)
    }
}

/// Every condition, one to a period.
pub(super) fn state(
    sample: &Sample,
    options: &ScenarioOptions,
    horizon: usize,
) -> Result<Vec<Stated>, RunError> {
    let future = (1..=MOST_PERIODS).map(|h| sample.date_after(h)).collect();
    let calendar = Calendar {
        sample,
        horizon,
        future,
    };
    let table = options.scenario.as_ref();
    let mut all = table.map_or(Ok(Vec::new()), |table| calendar.read(table))?;
    for given in &options.given {
        all.extend(calendar.expand(given)?);
    }
    for stated in &mut all {
        let (series, levels) = (stated.series, !options.as_modelled);
        let view = View {
            series,
            levels,
            quarterly: sample.mix(series).is_some(),
        };
        if view.quarterly || (levels && sample.has_open_end(series)) {
            if sample.transforms()[series] == Transform::GrowthChange {
                return Err(run_error!(
                    Data,
                    "the condition {} is on a level under fred7, whose last values are missing: use {}",
                    stated.given,
                    option("as_modelled")
                ));
            }
            stated.open = Some(Open::new(sample, view, stated.step));
        }
    }
    Ok(all)
}

/// The conditions on the series as modelled, in the same order. Those that depend on filled cells
/// need a draw's `history`, and with the model's serve only to be checked.
pub(super) fn conditions(
    sample: &Sample,
    all: &[Stated],
    as_modelled: bool,
    history: &History,
) -> Result<Vec<Condition>, RunError> {
    let condition = |stated: &Stated| match (sample.transforms()[stated.series], &stated.open) {
        (transform, Some(open)) => {
            let value = match open.takes_logs(sample) {
                true => log_of(transform, &stated.given, 1.0)?,
                false => stated.given.value,
            };
            let range = stated.range(value - open.still(sample, history));
            Ok(Condition::on_sum(
                stated.series,
                open.weights.clone(),
                range,
            ))
        }
        _ if as_modelled => {
            let range = stated.range(stated.given.value);
            Ok(Condition::at(stated.series, stated.step + 1, range))
        }
        (Transform::GrowthChange, _) => on_growth(sample, all, stated),
        (transform, _) => on_level(sample, transform, stated),
    };
    all.iter().map(condition).collect()
}

/// The level at the end of these modelled values.
fn level_after(sample: &Sample, series: usize, values: &[f64]) -> f64 {
    let mut path = values.to_vec();
    sample.undo(series, &mut path);
    path[path.len() - 1]
}

/// A level, or its logarithm, is that of a path of zeros plus a weighted sum of modelled values.
fn on_level(sample: &Sample, transform: Transform, stated: &Stated) -> Result<Condition, RunError> {
    let (given, (lag, order)) = (&stated.given, transform.differencing());
    let mut weights = vec![0.0; stated.step + 1];
    let still = level_after(sample, stated.series, &weights);
    weights[0] = 1.0;
    for _ in 0..order {
        (lag..weights.len()).for_each(|step| weights[step] += weights[step - lag]);
    }
    weights.reverse();
    let percent = matches!(transform, Transform::LogDiff | Transform::YearOnYear { .. });
    let sum = match transform.takes_logs() {
        true => log_of(transform, given, still)? * if percent { 100.0 } else { 1.0 },
        false => given.value - still,
    };
    Ok(Condition::on_sum(stated.series, weights, stated.range(sum)))
}

/// The logarithm of a condition's value over `base`.
fn log_of(transform: Transform, given: &Given, base: f64) -> Result<f64, RunError> {
    if given.value > 0.0 {
        return Ok(libm::log(given.value / base));
    } else if given.relation == Relation::AtLeast {
        return Ok(f64::NEG_INFINITY);
    }
    Err(run_error!(
        Data,
        "the condition {given} cannot hold: {transform} takes logarithms, so {} stays positive (for a value after the transform, use {})",
        given.series,
        option("as_modelled")
    ))
}

/// Growth compounds, so a level is linear in a change of growth only if the earlier ones are fixed.
fn on_growth(sample: &Sample, all: &[Stated], stated: &Stated) -> Result<Condition, RunError> {
    let (series, mut values, mut slope) = (stated.series, Vec::new(), 1.0);
    for step in 0..=stated.step {
        let fixes = |other: &&Stated| {
            (other.series, other.step, other.given.relation) == (series, step, Relation::Equal)
        };
        let Some(fixed) = all
            .iter()
            .find(fixes)
            .filter(|_| step < stated.step)
            .or(Some(stated).filter(|_| step == stated.step))
        else {
            return Err(run_error!(
                Data,
                "the condition {} is on a series under fred7, whose level can only be given if every earlier one is: add {}, or use {}",
                stated.given,
                sample.date_after(step + 1),
                option("as_modelled")
            ));
        };
        let [still, moved] =
            [0.0, 1.0].map(|x| level_after(sample, series, &[&values[..], &[x]].concat()));
        slope = moved - still;
        values.push((fixed.given.value - still) / slope);
    }
    let mut weights = vec![0.0; values.len()];
    weights[stated.step] = slope.signum();
    let range = stated.range(slope.signum() * values[stated.step]);
    Ok(Condition::on_sum(series, weights, range))
}
