//! Self-contained HTML reports, and their plots as SVG files.
//!
//! A [`FitReport`] shows one fitted model and a [`BacktestReport`] a forecast comparison. Both
//! take plain text and numbers and compute no statistics. The pages have no scripts and load
//! nothing. Names are treated as text, never as markup, and a number that is not finite is shown
//! as a gap in a chart and as a dash in a table.
//!
//! ```
//! use bavart_io::report::{Volatility, FitReport, Period, Preamble};
//!
//! let mut preamble = Preamble::new("Inflation");
//! preamble.add_setting("Lags", "2");
//! let mut report = FitReport::new(preamble);
//! let periods = [Period::new(2020.0, "2020-Q1"), Period::new(2020.25, "2020-Q2")];
//! report.add_volatility(Volatility::new("CPI", &periods, &[[0.2, 0.3, 0.5], [0.6, 0.9, 1.4]])?);
//!
//! assert!(report.html().contains("<h2>Volatility</h2>"));
//! assert_eq!(report.plots()[0].stem, "volatility");
//! # Ok::<(), bavart_io::report::ReportError>(())
//! ```

mod backtest;
mod draw;
mod error;
mod figure;
mod fit;
mod grouping;
mod page;
mod period;
mod plot;
mod table;
mod text;

pub use backtest::{BacktestReport, CumulativeScores, RelativeScore, ScoreTable};
pub use error::ReportError;
pub(crate) use fit::Captions;
pub use fit::{
    Decomposition, Diagnostic, Fan, FitReport, Response, ScenarioFan, SeriesSummary, Trace,
    Verdict, Volatility,
};
pub use page::Preamble;
pub use period::Period;
pub use plot::Plot;
