//! From a user's restrictions or instrument to a sample of identified shocks.

mod instrument;
mod options;
mod restrictions;
mod scheme;
mod search;
mod shocks;
mod syntax;

pub use options::IdentificationOptions;
pub(super) use scheme::{BASELINE, Identification, OTHER, equation};
pub(super) use shocks::{Shocks, respond};
pub use syntax::{NamedShock, Narrative};
