//! Many rows through one forest at once.

use super::grid::CutGrid;
use super::tree::MOST_LEAVES;
use super::trees::Trees;
use crate::buffer::filled;
use crate::error::{Error, require_length};
use crate::linalg::Matrix;
use alloc::vec::Vec;

/// Up to [`Bins::ROWS`] rows, each value replaced by the number of cuts below it. Rows are binned
/// once for all equations, and a rule then compares many small integers at a time.
#[derive(Clone, Debug)]
pub(crate) struct Bins {
    predictors: Vec<[u16; Self::ROWS]>,
    rows: usize,
}

impl Bins {
    pub const ROWS: usize = 64;

    pub fn new(predictors: usize) -> Result<Self, Error> {
        Ok(Self {
            predictors: filled(predictors, [0; Self::ROWS])?,
            rows: 0,
        })
    }

    pub fn load(&mut self, grid: &CutGrid, rows: Matrix<'_>) {
        self.rows = rows.rows();
        for (p, bins) in self.predictors.iter_mut().enumerate() {
            let bin = grid.binner(p);
            bins.iter_mut()
                .zip(rows.column(p))
                .for_each(|(out, value)| *out = bin(value));
        }
    }

    /// The sum of the trees at each loaded row. The trees lie on the loaded grid.
    pub fn sum(&self, trees: &Trees) -> [f64; Self::ROWS] {
        match self.rows {
            0..=2 => self.sum_first::<2>(trees),
            3..=8 => self.sum_first::<8>(trees),
            9..=32 => self.sum_first::<32>(trees),
            _ => self.sum_first::<{ Self::ROWS }>(trees),
        }
    }

    fn sum_first<const N: usize>(&self, trees: &Trees) -> [f64; Self::ROWS] {
        // Four trees go into each pass over the sums. Tables of a fixed size let the lookups go
        // without a bounds check.
        let (mut sums, mut remaining) = ([0.0; N], trees.parts());
        let mut tables = [[0.0; MOST_LEAVES]; 4];
        for _ in 0..trees.len().div_ceil(4) {
            let mut leaves = [[0u16; N]; 4];
            for (table, leaves) in tables.iter_mut().zip(&mut leaves) {
                let (splits, values) = remaining.next().unwrap_or((&[], &[0.0]));
                table[0] = values[0];
                for (k, split) in splits.iter().enumerate() {
                    let new = (k + 1) % MOST_LEAVES;
                    table[new] = values[k + 1];
                    let bins = &self.predictors[usize::from(split.predictor)];
                    for (leaf, &bin) in leaves.iter_mut().zip(bins) {
                        let moves =
                            (*leaf == split.leaf.into()) & ((bin > split.cut) == split.above);
                        *leaf = if moves { new as u16 } else { *leaf };
                    }
                }
            }
            for (row, sum) in sums.iter_mut().enumerate() {
                let value =
                    |tree: usize| tables[tree][usize::from(leaves[tree][row]) % MOST_LEAVES];
                *sum += (value(0) + value(1)) + (value(2) + value(3));
            }
        }
        let mut all = [0.0; Self::ROWS];
        all[..N].copy_from_slice(&sums);
        all
    }
}

impl Trees {
    /// Writes the sum of the trees at each row of `predictors` to `out`.
    pub fn predict(
        &self,
        grid: &CutGrid,
        predictors: Matrix<'_>,
        out: &mut [f64],
    ) -> Result<(), Error> {
        require_length(
            predictors.columns(),
            grid.predictors(),
            "a row of predictors",
        )?;
        require_length(out.len(), predictors.rows(), "the predictions")?;
        predictors.require_finite()?;
        self.require_on(grid)?;
        let mut bins = Bins::new(grid.predictors())?;
        for (i, out) in out.chunks_mut(Bins::ROWS).enumerate() {
            bins.load(
                grid,
                predictors.window(i * Bins::ROWS..i * Bins::ROWS + out.len()),
            );
            out.copy_from_slice(&bins.sum(self)[..out.len()]);
        }
        Ok(())
    }
}
