//! What is assumed of the shocks, and whether it can hold together.

use crate::buffer::{copied, generated};
use crate::error::{Error, require};
use crate::system::History;
use alloc::vec::Vec;

/// The last horizon that a sign may be set at.
const MOST_HORIZON: usize = 1000;

/// Above zero or below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// Above zero.
    Positive,
    /// Below zero.
    Negative,
}

impl Sign {
    pub(super) fn holds(self, value: f64) -> bool {
        match self {
            Self::Positive => value > 0.0,
            Self::Negative => value < 0.0,
        }
    }
}

/// One assumption about one shock. Shocks are numbered from zero, and rows are the history's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restriction {
    /// The sign of a response (Uhlig 2005). After the impact, that is the response to one
    /// standard deviation with no other shocks, averaged over all the sample's histories.
    Response {
        /// The shock.
        shock: usize,
        /// The output that responds.
        output: usize,
        /// The response's sign.
        sign: Sign,
        /// The first and the last horizon at which it has that sign; 0 is the impact.
        horizons: (usize, usize),
        /// How the response is added up first, as in
        /// [`Experiment::cumulation`](crate::Experiment::cumulation); `(1, 0)` for not at all.
        cumulation: (usize, usize),
    },
    /// No response on impact (Arias, Rubio-Ramírez and Waggoner 2018).
    Zero {
        /// The shock.
        shock: usize,
        /// The output that does not respond.
        output: usize,
    },
    /// The shock's own sign in one period (Antolín-Díaz and Rubio-Ramírez 2018).
    Episode {
        /// The shock.
        shock: usize,
        /// The period.
        row: usize,
        /// The shock's sign.
        sign: Sign,
    },
    /// In one period, the shock's part in an output's error is larger in absolute value than the
    /// absolute parts of all other shocks added up.
    Dominance {
        /// The shock.
        shock: usize,
        /// The period.
        row: usize,
        /// The output.
        output: usize,
    },
}

impl Restriction {
    /// The shock that it is about.
    pub fn shock(&self) -> usize {
        let (Self::Response { shock, .. }
        | Self::Zero { shock, .. }
        | Self::Episode { shock, .. }
        | Self::Dominance { shock, .. }) = *self;
        shock
    }

    pub(super) fn output(&self) -> Option<usize> {
        match *self {
            Self::Response { output, .. }
            | Self::Zero { output, .. }
            | Self::Dominance { output, .. } => Some(output),
            Self::Episode { .. } => None,
        }
    }

    /// The period of a narrative restriction.
    pub(super) fn row(&self) -> Option<usize> {
        match *self {
            Self::Episode { row, .. } | Self::Dominance { row, .. } => Some(row),
            _ => None,
        }
    }

    /// The output and the sign, if this sets a sign on impact.
    pub(super) fn impact_sign(&self) -> Option<(usize, Sign)> {
        match *self {
            Self::Response {
                output,
                sign,
                horizons: (0, _),
                ..
            } => Some((output, sign)),
            _ => None,
        }
    }

    pub(super) fn last_horizon(&self) -> usize {
        match *self {
            Self::Response { horizons, .. } => horizons.1,
            _ => 0,
        }
    }

    fn is_zero(&self) -> bool {
        matches!(self, Self::Zero { .. })
    }

    /// What is wrong with it alone.
    fn fault(&self, history: &History) -> Option<&'static str> {
        if self.shock() >= history.series() {
            return Some("there can be no more shocks than modelled series");
        } else if self.output().is_some_and(|o| o >= history.outputs()) {
            return Some("the series is not in the model");
        } else if (self.row()).is_some_and(|row| row < history.lags() || row >= history.rows()) {
            return Some("the date must lie in the sample, after the first lags");
        }
        match *self {
            Self::Response { horizons, .. } if horizons.0 > horizons.1 => {
                Some("the first horizon is after the last")
            }
            Self::Response { horizons, .. } if horizons.1 > MOST_HORIZON => {
                Some("the last horizon must be at most 1000")
            }
            Self::Response {
                cumulation: (lag, order),
                ..
            } if order > 3 || lag == 0 && order > 0 => {
                Some("the cumulation needs a positive lag and an order up to 3")
            }
            _ => None,
        }
    }

    /// Why the two cannot both hold. Each pair of kinds is matched in one order only.
    fn contradicts(&self, other: &Self) -> Option<&'static str> {
        let same_shock = self.shock() == other.shock();
        let (same_output, same_row) = (self.output() == other.output(), self.row() == other.row());
        match (*self, *other) {
            (
                Self::Response {
                    sign,
                    horizons: a,
                    cumulation,
                    ..
                },
                Self::Response {
                    sign: second,
                    horizons: b,
                    cumulation: its,
                    ..
                },
            ) if same_shock && same_output && sign != second => {
                let overlap = a.0 <= b.1 && b.0 <= a.1;
                let same_path = cumulation == its || cumulation.1 + its.1 == 0;
                // A sum of responses that all have one sign has that sign too.
                let implied = a.0 == 0 && cumulation.1 == 0;
                (overlap && (same_path || implied)).then_some("a response cannot have both signs")
            }
            (
                Self::Zero { .. },
                Self::Response {
                    horizons: (0, _), ..
                },
            ) => (same_shock && same_output).then_some("an impact of zero has no sign"),
            (Self::Zero { .. }, Self::Dominance { .. }) => (same_shock && same_output)
                .then_some("a shock cannot dominate a series that it does not move on impact"),
            (Self::Episode { sign, .. }, Self::Episode { sign: second, .. }) => {
                (same_shock && same_row && sign != second)
                    .then_some("a shock cannot have both signs on one date")
            }
            (Self::Dominance { .. }, Self::Dominance { .. }) => {
                (!same_shock && same_output && same_row)
                    .then_some("two shocks cannot each outweigh all the others")
            }
            _ => None,
        }
    }
}

/// Restrictions that do not contradict each other. [`Search`](crate::Search) finds the rotations
/// that meet them, and has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Restrictions {
    list: Vec<Restriction>,
    /// The shocks, from the one with most zeros to the one with fewest.
    order: Vec<usize>,
    /// The history's series, outputs, lags and rows.
    shape: [usize; 4],
}

fn shape(history: &History) -> [usize; 4] {
    [
        history.series(),
        history.outputs(),
        history.lags(),
        history.rows(),
    ]
}

impl Restrictions {
    /// Fails with [`Error::Restriction`] if one of `list` is out of range or contradicts another,
    /// or if a shock has too many zeros or nothing that sets its sign.
    pub fn new(history: &History, list: &[Restriction]) -> Result<Self, Error> {
        require(!list.is_empty(), "the restrictions", "at least one")?;
        let refuse = |index, other, reason| {
            Err(Error::Restriction {
                index,
                other,
                reason,
            })
        };
        for (index, new) in list.iter().enumerate() {
            if let Some(reason) = new.fault(history) {
                return refuse(index, None, reason);
            }
            for (other, old) in list[..index].iter().enumerate() {
                if let Some(reason) = new.contradicts(old).or(old.contradicts(new)) {
                    return refuse(index, Some(other), reason);
                }
            }
        }
        let shocks = list.iter().map(|r| r.shock() + 1).max().unwrap_or(0);
        let mut restrictions = Self {
            list: copied(list)?,
            order: Vec::new(),
            shape: shape(history),
        };
        let mut order = generated(shocks, |shock| shock)?;
        order.sort_unstable_by_key(|&k| (usize::MAX - restrictions.zeros(k).count(), k));
        for (earlier, &shock) in order.iter().enumerate() {
            let Some(last) = list.iter().rposition(|r| r.shock() == shock) else {
                return Err(Error::Setting {
                    name: "the restricted shocks",
                    rule: "numbered from zero, without gaps",
                });
            };
            let is_signed = |r: &Restriction| {
                r.shock() == shock
                    && matches!(
                        r,
                        Restriction::Response { .. } | Restriction::Episode { .. }
                    )
            };
            if earlier + restrictions.zeros(shock).count() >= history.series() {
                let zero = list.iter().rposition(|r| r.shock() == shock && r.is_zero());
                let reason = "too many zeros: with M series, one shock may have M - 1, the next M - 2, and so on";
                return refuse(zero.unwrap_or(last), None, reason);
            } else if !list.iter().any(is_signed) {
                let reason = "the shock needs a sign as well, to tell it from its opposite";
                return refuse(last, None, reason);
            }
        }
        restrictions.order = order;
        Ok(restrictions)
    }

    /// The restrictions, as given.
    pub fn list(&self) -> &[Restriction] {
        &self.list
    }

    /// The number of restricted shocks.
    pub(super) fn shocks(&self) -> usize {
        self.order.len()
    }

    /// Whether any is about a date, so that a search needs the [`Residuals`](crate::Residuals).
    pub fn is_narrative(&self) -> bool {
        self.list.iter().any(|r| r.row().is_some())
    }

    /// The last horizon with a sign; 0 if there is none after the impact.
    pub fn last_horizon(&self) -> usize {
        let horizons = self.list.iter().map(Restriction::last_horizon);
        horizons.max().unwrap_or(0)
    }

    pub(super) fn are_for(&self, history: &History) -> bool {
        self.shape == shape(history)
    }

    pub(super) fn order(&self) -> &[usize] {
        &self.order
    }

    /// The outputs that `shock` does not move on impact, each once.
    pub(super) fn zeros(&self, shock: usize) -> impl Iterator<Item = usize> {
        let zeros = self.list.iter().enumerate().filter(move |&(i, r)| {
            r.is_zero() && r.shock() == shock && !self.list[..i].contains(r)
        });
        zeros.filter_map(|(_, r)| r.output())
    }

    /// The first output whose impact from `shock` has a sign.
    pub(super) fn anchor(&self, shock: usize) -> Option<usize> {
        let own = self.list.iter().filter(|r| r.shock() == shock);
        own.filter_map(Restriction::impact_sign)
            .map(|(output, _)| output)
            .next()
    }
}
