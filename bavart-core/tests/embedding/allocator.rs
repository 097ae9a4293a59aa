//! An allocator that counts the requests of one thread, and can refuse one of them.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What a thread has asked for since it began to be watched.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub requests: usize,
    /// The most bytes held at once.
    pub peak: i64,
    pub held: i64,
    refused: Option<usize>,
}

impl Usage {
    const fn new(refused: Option<usize>) -> Self {
        Self {
            requests: 0,
            peak: 0,
            held: 0,
            refused,
        }
    }
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage::new(None)) };
}

/// Runs `work`, refusing the request with the number `refused`, counted from 0.
pub fn watch<T>(refused: Option<usize>, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage::new(refused));
    let result = work();
    (result, USAGE.replace(Usage::new(None)))
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: every block comes from the system's allocator and goes back to it. The provided
// `realloc` and `alloc_zeroed` go through these two methods.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let mut usage = USAGE.get();
        let block = if usage.refused == Some(usage.requests) {
            std::ptr::null_mut()
        } else {
            unsafe { System.alloc(layout) }
        };
        usage.requests += 1;
        if !block.is_null() {
            usage.held += layout.size() as i64;
            usage.peak = usage.peak.max(usage.held);
        }
        USAGE.set(usage);
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let mut usage = USAGE.get();
        usage.held -= layout.size() as i64;
        USAGE.set(usage);
        unsafe { System.dealloc(block, layout) }
    }
}
