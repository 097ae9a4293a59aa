//! The Cortex-M4's heap, console and exit, and the measurement of its memory.

use crate::Failure;
use core::alloc::{GlobalAlloc, Layout};
use core::fmt::Write;
use core::mem::MaybeUninit;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use cortex_m_semihosting::{debug, heprintln, hio};
use embedded_alloc::LlffHeap;

/// The size of the heap. The stack has the rest of the RAM.
pub const HEAP_BYTES: usize = 208 * 1024;

static mut ARENA: [MaybeUninit<u8>; HEAP_BYTES] = [MaybeUninit::uninit(); HEAP_BYTES];

/// A heap that remembers the highest address it has handed out, so that gaps count as used.
struct Heap {
    inner: LlffHeap,
    top: AtomicUsize,
}

#[global_allocator]
static HEAP: Heap = Heap {
    inner: LlffHeap::empty(),
    top: AtomicUsize::new(0),
};

// SAFETY: both methods pass their arguments to an allocator unchanged.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = unsafe { self.inner.alloc(layout) };
        self.top.fetch_max(block.addr() + layout.size(), Relaxed);
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { self.inner.dealloc(block, layout) }
    }
}

// The linker script of cortex-m-rt defines these.
unsafe extern "C" {
    static __sidata: u32;
    static __sdata: u32;
    static __edata: u32;
    static _stack_end: u32;
    static _stack_start: u32;
}

/// Sets up the heap, runs `program` with the host's console, and exits with its outcome.
pub fn run(program: fn(&mut dyn Write) -> Result<(), Failure>) -> ! {
    // SAFETY: nothing else uses the arena, and `init` panics if it is called twice.
    unsafe { HEAP.inner.init(&raw mut ARENA as usize, HEAP_BYTES) };
    let mut console = hio::hstdout().expect("a debugger or an emulator provides the console");
    if let Err(error) = program(&mut console) {
        panic!("{error}");
    }
    exit(debug::EXIT_SUCCESS)
}

/// Prints the bytes of flash, and the most RAM that has been in use since reset.
pub fn print_usage(out: &mut dyn Write) -> Result<(), Failure> {
    let (bottom, top) = (&raw const _stack_end, &raw const _stack_start);
    // The stack is painted at reset, and grows down.
    let mut deepest = bottom;
    // SAFETY: the words lie in RAM, and the search ends below the frames that are in use.
    while unsafe { deepest.read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE {
        deepest = deepest.wrapping_add(1);
    }
    if deepest == bottom {
        return Err("the stack overflowed".into());
    }
    let (data_start, data_end) = (&raw const __sdata as usize, &raw const __edata as usize);
    // The initial values of the statics are the last thing in flash, which starts at zero.
    let flash = &raw const __sidata as usize + (data_end - data_start);
    let statics = bottom.addr() - data_start - HEAP_BYTES;
    let heap = HEAP.top.load(Relaxed) - &raw const ARENA as usize;
    let stack = top.addr() - deepest.addr();
    for (name, bytes) in [
        ("flash", flash),
        ("statics", statics),
        ("heap", heap),
        ("stack", stack),
        ("ram", statics + heap + stack),
    ] {
        writeln!(out, "bytes {name} {bytes}")?;
    }
    Ok(())
}

fn exit(status: debug::ExitStatus) -> ! {
    debug::exit(status);
    loop {
        cortex_m::asm::wfi();
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    heprintln!("{}", info);
    exit(debug::EXIT_FAILURE)
}
