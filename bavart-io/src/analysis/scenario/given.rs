//! A scenario as a user states it.

use std::fmt;
use std::str::FromStr;

use crate::run_error::{RunError, run_error};
use crate::table::Table;
use crate::text::quoted;

/// How a series stands to the value of a [`Given`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// `=`
    Equal,
    /// `>=`
    AtLeast,
    /// `<=`
    AtMost,
}

/// A condition on one series at some future dates. It reads and prints as `NAME@DATES=VALUE`.
///
/// ```
/// use bavart_io::{Given, Relation};
///
/// let floor: Given = "FEDFUNDS@2009-01:2010-12>=0".parse()?;
/// assert_eq!(floor, Given::new("FEDFUNDS", "2009-01:2010-12", Relation::AtLeast, 0.0));
/// # Ok::<(), bavart_io::RunError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Given {
    pub(super) series: String,
    pub(super) dates: String,
    pub(super) relation: Relation,
    pub(super) value: f64,
}

impl Given {
    /// `series` at the `dates` stands in this `relation` to `value`.
    ///
    /// `dates` is a date, or a range `FROM:TO` of which either end may be left out. The condition
    /// holds in each period of it, so `2024` is twelve conditions on monthly data.
    pub fn new(
        series: impl Into<String>,
        dates: impl Into<String>,
        relation: Relation,
        value: f64,
    ) -> Self {
        Self {
            series: series.into(),
            dates: dates.into(),
            relation,
            value,
        }
    }
}

impl FromStr for Given {
    type Err = RunError;

    /// Reads from the right, since a name may itself hold any of the signs.
    fn from_str(text: &str) -> Result<Self, RunError> {
        let fault = |what: &str| {
            run_error!(
                Usage,
                "the condition {} {what}: write it like RATE@2024-06=4.5 or RATE@2024-01:2024-12>=0",
                quoted(text)
            )
        };
        let (left, value) = (text.rsplit_once('=')).ok_or_else(|| fault("has no =, >= or <="))?;
        let (left, relation) = match left.split_at_checked(left.len().saturating_sub(1)) {
            Some((left, ">")) => (left, Relation::AtLeast),
            Some((left, "<")) => (left, Relation::AtMost),
            _ => (left, Relation::Equal),
        };
        let value = value.trim().parse().ok().filter(|x: &f64| x.is_finite());
        let value = value.ok_or_else(|| fault("does not end in a finite number"))?;
        match left.rsplit_once('@') {
            Some((name, dates)) if !name.trim().is_empty() && !dates.trim().is_empty() => {
                Ok(Self::new(name.trim(), dates.trim(), relation, value))
            }
            _ => Err(fault("needs a series, @ and a date")),
        }
    }
}

impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match self.relation {
            Relation::Equal => "=",
            Relation::AtLeast => ">=",
            Relation::AtMost => "<=",
        };
        write!(f, "{}@{}{sign}", self.series, self.dates)?;
        match self.value.abs() {
            0.0 | 1e-6..1e15 => write!(f, "{}", self.value),
            _ => write!(f, "{:e}", self.value),
        }
    }
}

/// The conditions on a forecast. By default there are none.
///
/// ```
/// let mut options = bavart_io::ForecastOptions::new(24);
/// options.conditions.given.push("FEDFUNDS@2024=5.25".parse()?);
/// options.conditions.driven_by.push("FEDFUNDS".into());
/// # Ok::<(), bavart_io::RunError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ScenarioOptions {
    /// Exact values and bounds, in the data's own units.
    pub given: Vec<Given>,
    /// More exact values, as a table whose empty cells are free. If it skips periods, read it with
    /// [`keep_dates`](crate::ReadOptions::keep_dates). It may hold the exogenous series too.
    pub scenario: Option<Table>,
    /// The shocks that deliver the conditions, as the forecast's
    /// [`identification`](crate::ForecastOptions::identification) names them. Default: all.
    pub driven_by: Vec<String>,
    /// The conditions' values are of the series as modelled, after any transform.
    pub as_modelled: bool,
    /// The conditions count as data, and so reweight the parameter draws. This does not go with
    /// `driven_by`.
    pub reweight: bool,
    /// The particles in each run of the filter. Default 64.
    pub particles: Option<usize>,
}
