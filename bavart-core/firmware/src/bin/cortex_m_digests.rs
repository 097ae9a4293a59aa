//! Prints the digests on a Cortex-M4, and the memory that they took.

#![no_std]
#![no_main]

use bavart_core::PortableKernel;
use bavart_firmware::{board, digests};

#[cortex_m_rt::entry]
fn main() -> ! {
    board::run(|out| {
        digests::print(&PortableKernel, out)?;
        board::print_usage(out)
    })
}
