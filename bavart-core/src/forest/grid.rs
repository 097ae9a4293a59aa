//! The values at which each predictor may be cut.

use crate::buffer::{copied, generated, try_generated};
use crate::error::{Error, all_finite, require};
use crate::linalg::{Matrix, range};
use alloc::vec::Vec;

/// The candidate cuts of each predictor. A rule sends a row left if its value is at most the cut.
#[derive(Clone, Debug, PartialEq)]
pub struct CutGrid {
    cuts: Vec<Vec<f64>>,
}

/// Rules hold predictors and cuts as 16-bit numbers.
const MOST: usize = u16::MAX as usize;

impl CutGrid {
    /// `count` evenly spaced cuts strictly inside each predictor's range. A constant predictor
    /// gets none.
    pub fn even(predictors: Matrix<'_>, count: usize) -> Result<Self, Error> {
        require(
            (1..=MOST).contains(&count),
            "the number of cuts",
            "between 1 and 65535",
        )?;
        predictors.require_finite()?;
        Self::checked(try_generated(predictors.columns(), |p| {
            let (low, high) = range(predictors.column(p));
            // Rounded data often fall exactly on an even grid. The nudge keeps their side of the
            // cut from depending on the units.
            let cut = |i: usize| low + (high - low) * ((i + 1) as f64 + 1e-6) / (count + 1) as f64;
            generated(if high > low { count } else { 0 }, cut)
        })?)
    }

    /// The caller's own cuts: one rising list per predictor, which may be empty.
    pub fn new(cuts: &[&[f64]]) -> Result<Self, Error> {
        Self::checked(try_generated(cuts.len(), |p| copied(cuts[p]))?)
    }

    fn checked(cuts: Vec<Vec<f64>>) -> Result<Self, Error> {
        require(
            (1..=MOST).contains(&cuts.len()),
            "the number of predictors",
            "between 1 and 65535",
        )?;
        let usable = |list: &Vec<f64>| list.len() <= MOST && all_finite(list) && list.is_sorted();
        require(
            cuts.iter().all(usable),
            "a predictor's cuts",
            "finite, rising and at most 65535",
        )?;
        Ok(Self { cuts })
    }

    /// The number of predictors.
    pub fn predictors(&self) -> usize {
        self.cuts.len()
    }

    /// The cuts of one predictor; none if there is no such predictor.
    #[inline]
    pub fn cuts(&self, predictor: usize) -> &[f64] {
        self.cuts.get(predictor).map_or(&[], Vec::as_slice)
    }

    /// A function that counts the predictor's cuts below a value. The value is above cut `c` if
    /// that count exceeds `c`.
    #[inline]
    pub(super) fn binner(&self, predictor: usize) -> impl Fn(f64) -> u16 {
        let cuts = self.cuts(predictor);
        let (first, density) = match cuts {
            [first, .., last] => (*first, (cuts.len() - 1) as f64 / (last - first)),
            _ => (0.0, 0.0),
        };
        move |value| {
            // On an even grid the guess is nearly always right, and saves the search.
            let guess = usize::from(((value - first) * density + 1.0) as u16).min(cuts.len());
            let right = cuts[..guess].last().is_none_or(|&cut| cut < value)
                && cuts.get(guess).is_none_or(|&cut| cut >= value);
            (if right {
                guess
            } else {
                cuts.partition_point(|&cut| cut < value)
            }) as u16
        }
    }
}
