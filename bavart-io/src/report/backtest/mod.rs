//! The report on a forecast comparison.

mod cumulative;
mod relative;
mod report;
mod scores;

pub use cumulative::CumulativeScores;
pub use relative::RelativeScore;
pub use report::BacktestReport;
pub use scores::ScoreTable;
