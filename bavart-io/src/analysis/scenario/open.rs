//! Conditions that depend on filled cells: on a level after a ragged end, or on a quarter.

use bavart_core::History;

use crate::sample::{Sample, View};

/// Small enough for twice-summed logarithms not to overflow.
const NUDGE: f64 = 1.0 / 64.0;
/// The last rows whose filled cells are searched for a part in a figure.
const RECENT: usize = 24;
/// The share of the squared weights from which those cells matter.
const NOTABLE_SHARE: f64 = 0.1;

/// A figure at one step of the forecast that is, or whose logarithm is, linear in the modelled values.
#[derive(Clone, Debug)]
pub(super) struct Open {
    view: View,
    /// One for each step up to the figure's.
    pub weights: Vec<f64>,
}

impl Open {
    pub fn new(sample: &Sample, view: View, step: usize) -> Self {
        let mut open = Self {
            view,
            weights: vec![0.0; step + 1],
        };
        let rows = sample.dates().len();
        let mut values = vec![0.0; rows + step + 1];
        let still = open.figure(sample, &values);
        for at in 0..=step {
            values[rows + at] = NUDGE;
            let weight = (open.figure(sample, &values) - still) / NUDGE;
            values[rows + at] = 0.0;
            // Each weight is a multiple of a three-hundredth, so its rounding error can go.
            open.weights[at] = (300.0 * weight).round() / 300.0;
        }
        open
    }

    pub fn takes_logs(&self, sample: &Sample) -> bool {
        self.view.levels && sample.transforms()[self.view.series].takes_logs()
    }

    fn figure(&self, sample: &Sample, values: &[f64]) -> f64 {
        let figure = sample.seen(self.view, values)[values.len() - 1];
        if self.takes_logs(sample) {
            libm::log(figure)
        } else {
            figure
        }
    }

    /// The figure if all future values are zero.
    pub fn still(&self, sample: &Sample, history: &History) -> f64 {
        let past = (0..history.rows()).map(|row| history.value(row, self.view.series));
        let values: Vec<_> = past.chain(self.weights.iter().map(|_| 0.0)).collect();
        self.figure(sample, &values)
    }

    /// Whether filled cells have a notable part in the figure, beside the future ones.
    pub fn rests_on_filled_cells(&self, sample: &Sample) -> bool {
        let (rows, count) = (sample.dates().len(), sample.names().len());
        let mut values = vec![0.0; rows + self.weights.len()];
        let still = self.figure(sample, &values);
        let is_filled = |row: &usize| sample.values()[row * count + self.view.series].is_nan();
        let square = |row: usize| {
            values[row] = NUDGE;
            let weight = (self.figure(sample, &values) - still) / NUDGE;
            values[row] = 0.0;
            weight * weight
        };
        let recent = (rows.saturating_sub(RECENT)..rows).filter(is_filled);
        let filled: f64 = recent.map(square).sum();
        let future: f64 = self.weights.iter().map(|weight| weight * weight).sum();
        filled > NOTABLE_SHARE * (filled + future)
    }
}
