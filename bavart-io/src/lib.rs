//! From a table to forecasts, impulse responses and reports: all that the `bavart` command does.
//!
//! Data flows one way. A [`Table`] is read from a file or built in memory; with [`FitOptions`] it
//! gives a [`Posterior`]; and each question to that gives an [`Answer`]: a table of [`Results`],
//! and typed [`Notice`]s. A [`Run`] holds threads, progress and cancellation.
//!
//! ```
//! use bavart_io::{FitOptions, ForecastOptions, Format, Posterior, Run, Table};
//! # let dates: Vec<String> = (0..80).map(|t| format!("{}-Q{}", 2000 + t / 4, t % 4 + 1)).collect();
//! # let gdp: Vec<f64> = (0..80).map(|t| 100.0 + f64::from(t) + f64::from(t * t % 37).sin()).collect();
//! # let rate: Vec<f64> = (0..80).map(|t| 3.0 + f64::from(t * t % 41).cos()).collect();
//!
//! let table = Table::from_columns(&dates, [("GDP", gdp), ("RATE", rate)])?;
//! let mut options = FitOptions::default();
//! options.selection.transforms = "GDP=logdiff".parse()?;
//! # (options.trees, options.draws) = (Some(20), Some(200));
//! let posterior = Posterior::fit(&table, &options, &Run::default())?;
//! let forecast = posterior.forecast(&ForecastOptions::new(8))?;
//! forecast.notices().iter().for_each(|notice| eprintln!("{notice}"));
//! forecast.write(Format::Csv, std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Race`] compares models out of sample. Beneath all this, a [`Sample`] and a
//! [`Specification`] lead to the core's chains, and [`ModelWriter`] and [`ModelFile`] write and
//! read their draws. The default `cli` feature builds the command; without it the crate has no
//! command-line dependencies.

mod analysis;
mod backtest;
mod data_error;
mod date;
mod extended;
mod fit;
mod message;
mod notice;
mod posterior;
mod read;
pub mod report;
mod results;
mod run_error;
mod sample;
mod store;
mod table;
mod text;

pub use analysis::{
    DecomposeOptions, FevdOptions, ForecastOptions, Given, IdentificationOptions, IrfOptions,
    MethodOptions, NamedShock, Narrative, NowcastOptions, Relation, ReportOptions, ResponseMethod,
    ScenarioOptions, ShocksOptions, TreeExport,
};
pub use backtest::{BacktestOptions, Race};
pub use data_error::{DataError, DataErrorKind};
pub use date::{Date, DateOrder, Frequency};
pub use fit::{FitError, ModelName, Specification};
pub use message::{Message, Reference};
pub use notice::{Notice, Topic};
pub use posterior::{Activity, Answer, Assessment, FitOptions, Keep, Posterior, Progress, Run};
pub use read::{DecimalMark, Layout, ReadOptions};
pub use results::{Cell, Format, Results};
pub use run_error::{RunError, RunErrorKind};
pub use sample::{Mixed, Sample, Selection, Transform, Transforms};
pub use store::{
    Destination, DrawSpool, ModelFile, ModelWriter, StoreError, StoreErrorKind, WorkDirectory,
};
pub use table::{Aggregate, Table};
pub use text::printable;
