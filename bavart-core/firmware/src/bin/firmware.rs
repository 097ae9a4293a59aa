//! Forecasts on a Cortex-M4: from a fit of its own, and with `serde` from a posterior in flash.

#![no_std]
#![no_main]

use bavart_firmware::{Failure, board, example};
use core::fmt::Write;

/// The file that `desktop posterior FILE` wrote.
#[cfg(feature = "serde")]
static POSTERIOR: &[u8] = include_bytes!(env!(
    "POSTERIOR",
    "set POSTERIOR to the absolute path of the file that `desktop posterior FILE` wrote"
));

#[cortex_m_rt::entry]
fn main() -> ! {
    board::run(forecast)
}

fn forecast(out: &mut dyn Write) -> Result<(), Failure> {
    let needed = example::memory().total(1);
    writeln!(out, "bytes bound {needed}")?;
    if needed > board::HEAP_BYTES as u64 {
        return Err("the heap is too small for these settings".into());
    }
    let model = example::model()?;
    example::print("fitted", &example::fit_and_forecast(&model)?, out)?;
    #[cfg(feature = "serde")]
    {
        let forecast = bavart_firmware::posterior::forecast(&model, POSTERIOR)?;
        example::print("stored", &forecast, out)?;
        writeln!(out, "bytes posterior {}", POSTERIOR.len())?;
    }
    board::print_usage(out)
}
