//! What the first release printed, saved and serialised, which must keep working.

mod encodings;
mod fixtures;
#[cfg(feature = "cli")]
mod outputs;
#[cfg(feature = "cli")]
mod pins;
mod resuming;
mod versions;
