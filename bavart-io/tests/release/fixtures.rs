//! The model files in `tests/models`. They are never regenerated.

use std::path::{Path, PathBuf};

/// Files of version 1, one for each model, each beside the export of its draws.
pub const EXPORTED: [&str; 8] = [
    "bavart",
    "hybrid",
    "minnesota",
    "tvp",
    "ivar",
    "stvar",
    "tvar",
    "ns-bavart",
];
/// Between them, these files of version 2 use the fields that it added.
pub const VERSION_2: [&str; 3] = ["v2-regressors", "v2-joint", "v2-mixed"];

/// Every finished fit of version 1.
pub fn version_1() -> impl Iterator<Item = &'static str> {
    EXPORTED.into_iter().chain(["paper", "two-chains"])
}

pub fn directory() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/models")
}
