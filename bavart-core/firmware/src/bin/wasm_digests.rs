//! Prints the digests in WebAssembly; `run-wasm.mjs` is its host.

#![no_std]
#![no_main]

use bavart_core::{Block, Kernel, PortableKernel};
use bavart_firmware::digests;
use core::fmt::{self, Write};

#[global_allocator]
static HEAP: dlmalloc::GlobalDlmalloc = dlmalloc::GlobalDlmalloc;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    fn print(start: *const u8, length: usize);
}

struct Console;

impl Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: the host only reads the bytes.
        unsafe { print(text.as_ptr(), text.len()) };
        Ok(())
    }
}

/// Gets one sum wrong in its last bit, to show that the comparison of digests can fail.
#[derive(Debug)]
struct AlteredKernel;

impl Kernel for AlteredKernel {
    fn masked_sums(&self, mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
        let [weight, total] = PortableKernel.masked_sums(mask, precision, residual);
        [weight, total.next_up()]
    }
}

#[unsafe(no_mangle)]
extern "C" fn print_digests(altered: bool) {
    let kernel: &dyn Kernel = if altered {
        &AlteredKernel
    } else {
        &PortableKernel
    };
    if let Err(error) = digests::print(kernel, &mut Console) {
        panic!("{error}");
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    let _ = writeln!(Console, "{info}");
    core::arch::wasm32::unreachable()
}
