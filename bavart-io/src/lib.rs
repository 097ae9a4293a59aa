//! Files in and out for bavart.
//!
//! Data flows one way: a file becomes a [`Table`], a [`Selection`] turns that into the [`Sample`]
//! that a model is fitted to, and [`Results`] or a [`report`] show what comes out.

mod data_error;
mod date;
mod read;
pub mod report;
mod results;
mod sample;
mod table;
mod text;

pub use data_error::{DataError, DataErrorKind};
pub use date::{Date, DateOrder, Frequency};
pub use read::{DecimalMark, Layout, ReadOptions};
pub use results::{Cell, Format, Results};
pub use sample::{Sample, Selection, Transform, Transforms};
pub use table::{Aggregate, Table};
pub use text::printable;
