//! A point on a time axis.

/// A point in time: where it lies on the axis, and what it is called.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub(super) position: f64,
    pub(super) label: String,
}

impl Period {
    /// `position` is a decimal year (2006.5 for `2006-07`) or a row number, and should rise from
    /// one period to the next.
    ///
    /// If every label starts with the whole part of its position, a long axis is marked at round
    /// years or rows. Otherwise it is marked with the labels.
    pub fn new(position: f64, label: impl Into<String>) -> Self {
        Self {
            position,
            label: label.into(),
        }
    }
}

pub(super) fn positions(periods: &[Period]) -> Vec<f64> {
    periods.iter().map(|period| period.position).collect()
}
