//! The report on one fitted model.

mod convergence;
mod decomposition;
mod fan;
mod report;
mod response;
mod scenario;
mod splits;
mod summary;
mod tree_share;
mod volatility;

pub use convergence::{Diagnostic, Trace, Verdict};
pub use decomposition::Decomposition;
pub use fan::Fan;
pub(crate) use report::Captions;
pub use report::FitReport;
pub use response::Response;
pub use scenario::ScenarioFan;
pub use summary::SeriesSummary;
pub use volatility::Volatility;
