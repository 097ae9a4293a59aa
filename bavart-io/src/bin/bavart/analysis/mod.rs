//! What is measured on each draw, and how it is summed up. Commands and the report share these.

pub mod forecast;
pub mod futures;
pub mod quantities;
pub mod responses;
pub mod splits;
pub mod verdict;
pub mod volatility;

use bavart_core::{Error, Summary};
use bavart_io::Cell;

pub const BAND: [f64; 3] = [0.16, 0.5, 0.84];
pub const FAN: [f64; 5] = [0.05, 0.16, 0.5, 0.84, 0.95];
pub const FAN_COLUMNS: [&str; 7] = ["mean", "sd", "q05", "q16", "q50", "q84", "q95"];

/// The distribution over the draws of their entry number `cell`.
pub fn summarise(draws: &[Vec<f64>], cell: usize) -> Result<Summary, Error> {
    Summary::new(draws.iter().map(|draw| draw[cell]).collect())
}

/// The trace in each chain of the draws' entry number `cell`.
pub fn traces(draws: &[Vec<f64>], chains: usize, cell: usize) -> Vec<Vec<f64>> {
    draws
        .chunks(draws.len() / chains)
        .map(|chain| chain.iter().map(|draw| draw[cell]).collect())
        .collect()
}

pub fn quantiles<const N: usize>(summary: &Summary, probabilities: [f64; N]) -> [f64; N] {
    probabilities.map(|probability| summary.quantile(probability))
}

/// The cells under [`FAN_COLUMNS`].
pub fn fan_cells(summary: &Summary) -> impl Iterator<Item = Cell> + use<> {
    [summary.mean(), summary.sd()]
        .into_iter()
        .chain(quantiles(summary, FAN))
        .map(Cell::from)
}

/// The cells under `mean,q16,q50,q84`.
pub fn band_cells(summary: &Summary) -> impl Iterator<Item = Cell> + use<> {
    std::iter::once(summary.mean())
        .chain(quantiles(summary, BAND))
        .map(Cell::from)
}

/// A list for a message, cut short if it is long.
pub fn listed(items: &[String]) -> String {
    match items.split_at_checked(8) {
        Some((shown, rest)) if !rest.is_empty() => {
            format!("{} and {} more", shown.join(", "), rest.len())
        }
        _ => items.join(", "),
    }
}
