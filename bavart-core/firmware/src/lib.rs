//! What the Cortex-M4, WebAssembly and desktop programs share.

#![no_std]

extern crate alloc;

#[cfg(target_arch = "arm")]
pub mod board;
#[cfg(any(feature = "digests", unix, windows))]
pub mod digests;
pub mod example;
#[cfg(feature = "serde")]
pub mod posterior;
#[path = "../../examples/sample/mod.rs"]
mod sample;

/// Why a program failed.
pub type Failure = alloc::boxed::Box<dyn core::error::Error>;
