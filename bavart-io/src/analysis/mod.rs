//! The questions that a [`Posterior`](crate::Posterior) answers, one to a file: options in, a table
//! and notices out.

mod caveats;
mod data;
mod decompose;
mod diagnose;
mod fevd;
mod filled;
mod forecast;
mod futures;
mod identification;
mod irf;
mod irf_options;
mod method;
mod nonlinearity;
mod nowcast;
mod one_path;
pub(crate) mod preamble;
mod report;
mod report_gaps;
mod response_checks;
mod runaways;
mod scenario;
mod shocks;
mod splits;
mod summary;
mod trees;
mod units;
mod volatility;

pub use decompose::DecomposeOptions;
pub use fevd::FevdOptions;
pub(crate) use filled::Unknowns;
pub use forecast::ForecastOptions;
pub(crate) use forecast::default_paths;
pub use identification::{IdentificationOptions, NamedShock, Narrative};
pub use irf_options::IrfOptions;
pub use method::{MethodOptions, ResponseMethod};
pub use nowcast::NowcastOptions;
pub use report::ReportOptions;
pub use scenario::{Given, Relation, ScenarioOptions};
pub use shocks::ShocksOptions;
pub use trees::TreeExport;
