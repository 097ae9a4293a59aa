//! Restrictions by name and date, and how they are written.

use std::fmt;
use std::str::FromStr;

use bavart_core::Sign;

use crate::run_error::{RunError, run_error};
use crate::text::quoted;

/// A shock that is named by what it does, parsed from `NAME: RESTRICTION, RESTRICTION`.
///
/// The name is any but `all`, `other` and `baseline`. A restriction is `SERIES>0@FIRST:LAST`,
/// `SERIES<0@HORIZON`, the same of `level(SERIES)` for a differenced series, or `SERIES=0@0`.
/// Horizon 0 is the impact, which is meant where horizons are left out.
///
/// ```
/// let shock: bavart_io::NamedShock = "news: tfp = 0, stocks > 0 @ 0:3".parse()?;
/// assert_eq!(shock.to_string(), "news: tfp=0@0, stocks>0@0:3");
/// # Ok::<(), bavart_io::RunError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedShock {
    pub(super) name: String,
    pub(super) restrictions: Vec<ResponseRestriction>,
}

/// What a [`NamedShock`] does to one series.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ResponseRestriction {
    Sign {
        series: String,
        sign: Sign,
        /// The first and the last horizon at which the response has that sign.
        horizons: (usize, usize),
        /// The sign is that of a differenced series' level, not of the series as modelled.
        level: bool,
    },
    /// No response on impact.
    Zero { series: String },
}

/// What a [`NamedShock`] did on one date, parsed from `SHOCK>0@DATE`, `SHOCK<0@DATE` or
/// `SHOCK dominates SERIES@DATE`. A shock dominates if, in that series' surprise, it outweighs all
/// the other shocks together.
///
/// ```
/// let narrative: bavart_io::Narrative = "policy > 0 @ 1979-10".parse()?;
/// assert_eq!(narrative.to_string(), "policy>0@1979-10");
/// # Ok::<(), bavart_io::RunError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Narrative {
    pub(super) shock: String,
    pub(super) claim: Claim,
    pub(super) date: String,
}

/// What a [`Narrative`] says of its shock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Sign(Sign),
    Dominates { series: String },
}

/// Splits `NAME>0`, `NAME<0` or `NAME=0` into the name and any sign. A weak inequality is the
/// same restriction, since a response is exactly zero with no probability.
fn comparison(text: &str) -> Option<(&str, Option<Sign>)> {
    let rest = text.trim_end().strip_suffix('0')?.trim_end();
    let relations = [
        (">=", Some(Sign::Positive)),
        ("<=", Some(Sign::Negative)),
        (">", Some(Sign::Positive)),
        ("<", Some(Sign::Negative)),
        ("=", None),
    ];
    let mut found = relations.into_iter();
    let (name, sign) = found.find_map(|(mark, sign)| Some((rest.strip_suffix(mark)?, sign)))?;
    (!name.trim().is_empty()).then_some((name.trim(), sign))
}

fn mark(sign: Sign) -> char {
    if sign == Sign::Positive { '>' } else { '<' }
}

impl FromStr for ResponseRestriction {
    type Err = RunError;

    fn from_str(text: &str) -> Result<Self, RunError> {
        let refuse = |advice| {
            run_error!(
                Usage,
                "{} is not a restriction: {advice}",
                quoted(text.trim())
            )
        };
        let (claim, when) = text.rsplit_once('@').unwrap_or((text, "0"));
        let (series, sign) = comparison(claim)
            .ok_or_else(|| refuse("write SERIES>0@0:5, SERIES<0@2 or SERIES=0@0"))?;
        let (first, last) = when.split_once(':').unwrap_or((when, when));
        let (Ok(first), Ok(last)) = (first.trim().parse(), last.trim().parse()) else {
            return Err(refuse(
                "after the @, write a horizon such as 0, or a range such as 0:5",
            ));
        };
        let inner = series
            .strip_prefix("level(")
            .and_then(|rest| rest.strip_suffix(')'));
        let series = inner.unwrap_or(series).trim().to_owned();
        match sign {
            Some(sign) => Ok(Self::Sign {
                series,
                sign,
                horizons: (first, last),
                level: inner.is_some(),
            }),
            None if (first, last) == (0, 0) => Ok(Self::Zero { series }),
            None => Err(refuse("a zero can be set on impact only, with @0")),
        }
    }
}

impl fmt::Display for ResponseRestriction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zero { series } => write!(f, "{series}=0@0"),
            Self::Sign {
                series,
                sign,
                horizons: (first, last),
                level,
            } => {
                let (open, close) = if *level { ("level(", ")") } else { ("", "") };
                write!(f, "{open}{series}{close}{}0@{first}", mark(*sign))?;
                if last == first {
                    Ok(())
                } else {
                    write!(f, ":{last}")
                }
            }
        }
    }
}

impl FromStr for NamedShock {
    type Err = RunError;

    fn from_str(text: &str) -> Result<Self, RunError> {
        let is_name = |name: &str| !name.trim().is_empty() && !name.contains(['<', '>', '=', '@']);
        let Some((name, list)) = text.split_once(':').filter(|(name, _)| is_name(name)) else {
            return Err(run_error!(
                Usage,
                "{} does not start with the shock's name: write it as in policy: RATE>0@0:5, PRICES<0@0:5",
                quoted(text)
            ));
        };
        // A series' name may hold commas, so pieces are gathered until they end in a restriction.
        let (mut restrictions, mut pending) = (Vec::new(), Vec::new());
        for piece in list.split(',') {
            pending.push(piece);
            if piece.contains('@') || comparison(piece).is_some() {
                restrictions.push(std::mem::take(&mut pending).join(",").parse()?);
            }
        }
        if !pending.concat().trim().is_empty() || restrictions.is_empty() {
            restrictions.push(pending.join(",").parse()?);
        }
        Ok(Self {
            name: name.trim().to_owned(),
            restrictions,
        })
    }
}

impl fmt::Display for NamedShock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list: Vec<_> = self.restrictions.iter().map(ToString::to_string).collect();
        write!(f, "{}: {}", self.name, list.join(", "))
    }
}

impl FromStr for Narrative {
    type Err = RunError;

    fn from_str(text: &str) -> Result<Self, RunError> {
        let narrative = text.rsplit_once('@').and_then(|(claim, date)| {
            let date = Some(date.trim().to_owned()).filter(|date| !date.is_empty())?;
            let (shock, claim) = if let Some((shock, series)) = claim.split_once(" dominates ") {
                let series = series.trim().to_owned();
                (shock.trim(), Claim::Dominates { series })
            } else {
                let (shock, sign) = comparison(claim)?;
                (shock, Claim::Sign(sign?))
            };
            let shock = shock.to_owned();
            Some(Self { shock, claim, date })
        });
        narrative.ok_or_else(|| {
            run_error!(
                Usage,
                "{} is not a narrative: write SHOCK>0@DATE, SHOCK<0@DATE or SHOCK dominates SERIES@DATE",
                quoted(text)
            )
        })
    }
}

impl fmt::Display for Narrative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { shock, claim, date } = self;
        match claim {
            Claim::Sign(sign) => write!(f, "{shock}{}0@{date}", mark(*sign)),
            Claim::Dominates { series } => write!(f, "{shock} dominates {series}@{date}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_printed_reads_back() {
        for text in [
            "policy: ffr>0@0:5, level(prices)<0@3, tfp=0@0",
            "oil supply: Output, 2015=100, adjusted<0@0, M0>0@1:2",
        ] {
            assert_eq!(text.parse::<NamedShock>().unwrap().to_string(), text);
        }
        for text in [
            "oil supply<0@1990:3",
            "policy dominates Rate, daily@1979-10",
        ] {
            assert_eq!(text.parse::<Narrative>().unwrap().to_string(), text);
        }
        let loose: NamedShock = " p : a >= 0 @ 0 : 2 , b=0, c<0,".parse().unwrap();
        assert_eq!(loose.to_string(), "p: a>0@0:2, b=0@0, c<0@0");
    }

    #[test]
    fn other_text_is_refused() {
        let shocks = [
            "a>0@0:5",
            ": a>0",
            "p:",
            "p: a>1@0",
            "p: a>10",
            "p: >0",
            "p: a>0@-1",
            "p: a=0@0:1",
            "p: a>0, b",
        ];
        assert!(
            shocks
                .iter()
                .all(|text| text.parse::<NamedShock>().is_err())
        );
        let narratives = ["p>0", "p>0@", "p=0@1990", "p beats a@1990"];
        assert!(
            narratives
                .iter()
                .all(|text| text.parse::<Narrative>().is_err())
        );
    }
}
