//! Quarterly series among monthly ones.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::data_error::{DataError, data_error};
use crate::text::{listed, quoted};

/// How a quarterly series is made of an unseen monthly one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Mix {
    /// The mean of the three months, as with GDP at an annual rate or a price index.
    Mean,
    /// Their sum, as with a flow.
    Sum,
    /// The last month, as with a stock.
    Last,
}

impl fmt::Display for Mix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Mean => "mean",
            Self::Sum => "sum",
            Self::Last => "last",
        })
    }
}

/// The quarterly series of a monthly sample, parsed from `A=mean,B=sum,C=last`.
///
/// A quarter is the mean of its three months, their sum, or the last of them. Under a transform
/// that takes logarithms the mean is geometric, and the sum is three times that.
///
/// ```
/// let mut selection = bavart_io::Selection::default();
/// selection.mixed = "GDPC1=mean".parse()?;
/// # Ok::<(), bavart_io::DataError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Mixed {
    /// Each entry's text is a list of names.
    pub(super) named: Vec<(String, Mix)>,
}

impl Mixed {
    /// Whether it names no series.
    pub fn is_empty(&self) -> bool {
        self.named.is_empty()
    }
}

impl FromStr for Mixed {
    type Err = DataError;

    fn from_str(text: &str) -> Result<Self, DataError> {
        let (mut named, mut pending) = (Vec::new(), Vec::new());
        for piece in text.split(',').filter(|_| !text.is_empty()) {
            let assignment = piece.rsplit_once('=').and_then(|(name, kind)| {
                let is_meant = |mix: &Mix| kind.trim().eq_ignore_ascii_case(&mix.to_string());
                Some((
                    name,
                    [Mix::Mean, Mix::Sum, Mix::Last]
                        .into_iter()
                        .find(is_meant)?,
                ))
            });
            pending.push(assignment.map_or(piece, |(name, _)| name));
            if let Some((_, mix)) = assignment {
                named.push((std::mem::take(&mut pending).join(","), mix));
            }
        }
        match pending.first() {
            None => Ok(Self { named }),
            Some(piece) => Err(data_error!(
                Usage,
                "{} does not say how a quarter is made of its months: write NAME=mean, NAME=sum or \
                 NAME=last",
                quoted(piece)
            )),
        }
    }
}

/// Says which figures of these quarterly series are monthly, if there are any such series.
pub(super) fn note(names: Vec<&str>) -> Option<String> {
    let verb = if names.len() == 1 { "is" } else { "are" };
    (!names.is_empty()).then(|| format!(
        "{} {verb} modelled by month: forecasts, responses and all else dated by a month are monthly \
         figures of the unseen series. Nowcasts and conditions dated by a quarter are quarterly",
        listed(names)
    ))
}
