//! How much memory a fit needs, before any is taken.

use super::equation::Equation;
use super::settings::{Kind, Settings};

/// Upper bounds on heap use, in bytes, without the allocator's own overhead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// The peak while making a [`Model`](crate::Model), which keeps most of it.
    pub model: u64,
    /// Each [`Chain`](crate::Chain), its current draw included.
    pub chain: u64,
}

impl Memory {
    /// A model with this many chains at once.
    pub fn total(&self, chains: usize) -> u64 {
        self.model
            .saturating_add(self.chain.saturating_mul(chains as u64))
    }
}

impl Settings {
    /// The memory needed for data of this shape. It allocates nothing.
    pub fn memory(&self, rows: usize, columns: usize, exogenous: usize) -> Memory {
        // Floating point cannot overflow here, and its conversion saturates.
        let [n, columns, exogenous, lags, cuts] =
            [rows, columns, exogenous, self.lags, self.cuts].map(|x| x as f64);
        let m = if self.factors.is_some() { 3.0 } else { columns };
        let (k, words) = (m * lags + exogenous, rows.div_ceil(64) as f64);
        let when = |holds: bool, bytes: f64| if holds { bytes } else { 0.0 };
        let (kind, linear) = (
            self.kind,
            (k + 1.0) * self.kind.coefficients_per_feature() as f64,
        );

        let model = 8.0 * n * (3.0 * m + exogenous + k + 1.0)
            + 128.0 * (m + k + columns)
            + self.is_level.len() as f64
            + when(kind.has_trees(), 8.0 * (k * cuts + 1.0) * (words + 1.0))
            + when(kind != Kind::Bavart, 8.0 * n * (k + 1.0))
            + when(kind.has_signal(), 24.0 * n);

        let (trees, leaves) = (self.trees.count as f64, self.trees.max_leaves as f64);
        // The arena and the draw's copy of it, then residuals, masks and the fit.
        let forest = 2.0 * trees * (1.0 + 14.0 * leaves)
            + words * (1024.0 + 16.0 * leaves)
            + 8.0 * n
            + when(self.trees.sparse, 20.0 * k);
        let volatility = 8.0 * (n + 1.0) * (8.0 + when(self.volatility.student_t, 1.0));
        let equation =
            size_of::<Equation>() as f64 + 160.0 + volatility + when(kind.has_trees(), forest);
        let form = if kind == Kind::Bavart {
            8.0 * (n * (2.0 * m + 4.0) + m * (m + 2.0))
        } else {
            // The sum over the equations of the square of their number of coefficients.
            let first = linear + 1.0;
            let grams = m * (first * first + first * m + m * m / 3.0);
            let width = k + 4.0;
            let drift = n * (3.0 * width + k + 2.0) + width * (width + 3.0);
            8.0 * (grams
                + m * (3.0 * n + 7.0 * first + 2.5 * m)
                + when(kind == Kind::Hybrid, m * n)
                + when(kind == Kind::TimeVarying, m * drift)
                + when(kind.has_signal(), n * (k + 5.0)))
        };
        let chain = m * equation + form + 16.0 * m * m;
        Memory {
            model: model as u64,
            chain: chain as u64,
        }
    }
}
