//! Shares the equations of a step among the threads that have no chain of their own.
//!
//! A step takes about a millisecond, and on a virtual machine so can waking a thread. So threads
//! that wait within a run poll instead of sleeping.

use bavart_core::{Equation, Executor};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How long a thread polls in vain before it leaves the waiting to the pool. Beside a longer wait,
/// waking costs nothing; and no thread polls for ever after another has panicked.
const PATIENCE: Duration = Duration::from_millis(50);

/// Items that any thread may take, in order.
pub struct Queue<I>(Mutex<I>);

impl<I: Iterator> Queue<I> {
    pub fn new(items: I) -> Self {
        Self(Mutex::new(items))
    }

    pub fn take(&self) -> Option<I::Item> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).next()
    }
}

/// Runs the current pool's jobs until `left` is zero, or none has come for [`PATIENCE`].
pub fn help_until_none(left: &AtomicUsize) {
    let mut last_job = Instant::now();
    while left.load(Relaxed) > 0 && last_job.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_job = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
}

/// The calling thread, and up to `helpers` others of the pool that it is in.
pub struct Team {
    pub helpers: usize,
}

impl Executor for Team {
    fn for_each(&self, equations: &mut [Equation], update: &(dyn Fn(&mut Equation) + Sync)) {
        let helpers = self.helpers.min(equations.len().saturating_sub(1));
        let left = AtomicUsize::new(helpers);
        let queue = Queue::new(equations.iter_mut());
        let drain = || std::iter::from_fn(|| queue.take()).for_each(update);
        rayon::in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| {
                    drain();
                    left.fetch_sub(1, Relaxed);
                });
            }
            drain();
            help_until_none(&left);
        });
    }
}
