//! The reports, read back from their HTML and SVG.

mod awkward;
mod backtest;
mod fit;
mod reading;
