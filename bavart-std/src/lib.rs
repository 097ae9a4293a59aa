//! Runs `bavart-core` on threads and on the CPU's vector unit, with the same draws as without.
//!
//! ```
//! use bavart_core::{Forecast, Matrix, Model, Schedule, Settings, Stream};
//! use bavart_std::{Runner, fastest_kernel};
//! # let values: Vec<f64> = (0..240).map(|i| f64::from(i * i % 37).sin()).collect();
//! let model = Model::new(Matrix::by_row(&values, 3)?, &Settings::default())?.with_kernel(fastest_kernel());
//! let mut chains = Vec::new();
//! for number in 0..4 {
//!     let sink = (Forecast::new(model.history(), 12)?, Stream::new(2, number));
//!     chains.push((model.chain(Stream::new(1, number))?, sink));
//! }
//! Runner::new(0)?.run(&mut chains, &Schedule::new(200, 200, 1)?, |(forecast, rng), _, draw| {
//!     forecast.add(&mut model.fitted(draw)?, 4, rng)
//! })?;
//! assert!(chains.iter().all(|(_, (forecast, _))| forecast.path_count() == 800));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![deny(unsafe_code)]

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
mod runner;
mod team;

use bavart_core::{Kernel, PortableKernel};
pub use runner::{Cancel, Outcome, Runner, ThreadError};

/// The fastest kernel that this CPU can run. It needs no special build flags.
pub fn fastest_kernel() -> &'static dyn Kernel {
    kernels().next().unwrap_or(&PortableKernel)
}

/// Every kernel that this CPU can run, from the fastest to the portable one.
pub fn kernels() -> impl Iterator<Item = &'static dyn Kernel> {
    #[cfg(target_arch = "x86_64")]
    let wide = [avx512::detect(), avx2::detect()];
    #[cfg(not(target_arch = "x86_64"))]
    let wide = [None];
    let portable: &dyn Kernel = &PortableKernel;
    wide.into_iter().flatten().chain([portable])
}
