//! From levels to the modelled series, and back.

use std::fmt;

use libm::{exp, log};
use serde::{Deserialize, Serialize};

/// How a modelled series is made from its levels x. Logarithms are natural.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Transform {
    /// x(t). FRED code 1.
    None,
    /// x(t) - x(t-1). FRED code 2.
    Diff,
    /// log x(t). FRED code 4.
    Log,
    /// 100 (log x(t) - log x(t-1)).
    LogDiff,
    /// 100 (log x(t) - log x(t-periods)).
    YearOnYear {
        /// The periods in a year.
        periods: u8,
    },
    /// The second difference of x. FRED code 3.
    SecondDiff,
    /// log x(t) - log x(t-1), not in percent. FRED code 5.
    LogChange,
    /// The second difference of log x. FRED code 6.
    SecondLogChange,
    /// The first difference of x(t) / x(t-1) - 1. FRED code 7.
    GrowthChange,
}

impl Transform {
    /// The transform that a code of FRED-MD and FRED-QD, 1 to 7, stands for.
    pub fn from_fred_code(code: u8) -> Option<Self> {
        Some(match code {
            1 => Self::None,
            2 => Self::Diff,
            3 => Self::SecondDiff,
            4 => Self::Log,
            5 => Self::LogChange,
            6 => Self::SecondLogChange,
            7 => Self::GrowthChange,
            _ => return None,
        })
    }

    /// `(lag, order)`: the series is differenced `order` times at distance `lag`. Cumulating a
    /// response as often, by `r[h] += r[h - lag]`, gives that of the level or log level (to first
    /// order for FRED code 7). Without differencing it is `(1, 0)`.
    pub fn differencing(self) -> (usize, usize) {
        match self {
            Self::None | Self::Log => (1, 0),
            Self::Diff | Self::LogDiff | Self::LogChange => (1, 1),
            Self::YearOnYear { periods } => (periods.into(), 1),
            Self::SecondDiff | Self::SecondLogChange | Self::GrowthChange => (1, 2),
        }
    }

    /// How many earlier levels a value depends on.
    pub(crate) fn lookback(self) -> usize {
        let (lag, order) = self.differencing();
        lag * order
    }

    pub(crate) fn takes_logs(self) -> bool {
        !matches!(
            self,
            Self::None | Self::Diff | Self::SecondDiff | Self::GrowthChange
        )
    }

    /// The value at the last of `lookback() + 1` successive levels.
    pub(crate) fn apply(self, x: &[f64]) -> f64 {
        let now = x[self.lookback()];
        match self {
            Self::None => now,
            Self::Diff => now - x[0],
            Self::Log => log(now),
            Self::LogDiff | Self::YearOnYear { .. } => 100.0 * (log(now) - log(x[0])),
            Self::SecondDiff => (now - x[1]) - (x[1] - x[0]),
            Self::LogChange => log(now) - log(x[0]),
            Self::SecondLogChange => (log(now) - log(x[1])) - (log(x[1]) - log(x[0])),
            Self::GrowthChange => now / x[1] - x[1] / x[0],
        }
    }

    /// Turns the values that follow the `history` of levels into levels.
    pub(crate) fn undo(self, history: &[f64], path: &mut [f64]) {
        for step in 0..path.len() {
            let back = |lag: usize| match step.checked_sub(lag) {
                Some(earlier) => path[earlier],
                None => history[history.len() + step - lag],
            };
            let value = path[step];
            path[step] = match self {
                Self::None => value,
                Self::Diff => back(1) + value,
                Self::Log => exp(value),
                Self::LogDiff | Self::YearOnYear { .. } => {
                    back(self.lookback()) * exp(value / 100.0)
                }
                Self::SecondDiff => back(1) + (back(1) - back(2)) + value,
                Self::LogChange => back(1) * exp(value),
                Self::SecondLogChange => back(1) * (back(1) / back(2)) * exp(value),
                Self::GrowthChange => back(1) * (back(1) / back(2) + value),
            };
        }
    }
}

/// Prints the name that [`Transforms`](crate::Transforms) reads.
impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::None => "none",
            Self::Diff => "diff",
            Self::Log => "log",
            Self::LogDiff => "logdiff",
            Self::YearOnYear { .. } => "yoy",
            Self::SecondDiff => "fred3",
            Self::LogChange => "fred5",
            Self::SecondLogChange => "fred6",
            Self::GrowthChange => "fred7",
        })
    }
}
