//! The inner loops, behind a trait so that another crate can run them with wider instructions.
//!
//! Every loop here fixes its order of operations and uses no fused multiply-add, so the result
//! has the same bits however it is compiled.

mod autoregression;
mod columns;
mod dense;
mod elementary;
mod filter;
mod job;
mod masked;
mod square;
mod trees;

pub(crate) use autoregression::{CANDIDATES, NoisyAutoregression};
pub(crate) use columns::add_columns;
pub(crate) use dense::dot;
pub(crate) use elementary::{exp, ln};
pub(crate) use filter::Filter;
pub use job::Job;
pub(crate) use job::Work;
pub use masked::Block;
pub(crate) use masked::set_bits;
pub(crate) use square::OUTER_PRODUCTS;
pub use trees::TreeSum;
pub(crate) use trees::{Keys, MOST_LEAVES, ROWS, Split};

/// An implementation of the sampler's inner loops.
///
/// [`PortableKernel`] runs anywhere; `bavart-std` has ones for AVX2 and AVX-512. An implementation
/// must give the same bits as the provided methods. Row `64 b + i` is bit `i` of `mask[b]`.
pub trait Kernel: core::fmt::Debug + Send + Sync {
    /// The sums of `precision` and of `precision * residual` over the rows in `mask`.
    ///
    /// Row `r` is added, in rising order, to lane `r % 16`. The lanes are then folded in half
    /// four times: lane `i` takes lane `i + 8`, then `i + 4`, `i + 2` and `i + 1`.
    fn masked_sums(&self, mask: &[u64], precision: &[Block], residual: &[Block]) -> [f64; 2] {
        masked::sums(mask, precision, residual)
    }

    /// Subtracts `amount` from the rows in `mask`.
    fn masked_subtract(&self, mask: &[u64], amount: f64, residual: &mut [Block]) {
        masked::subtract(mask, amount, residual);
    }

    /// The sum of the trees at each row. Places past the last row may hold anything.
    ///
    /// A sum starts from zero, and takes `(a + b) + (c + d)` for each four trees in turn.
    fn sum_trees(&self, trees: TreeSum<'_>) -> [f64; 64] {
        trees.run()
    }

    /// Runs a loop that the compiler can vectorise unaided: call [`Job::run`] from a function
    /// that has the CPU's features enabled.
    fn run(&self, job: Job<'_>) {
        job.run();
    }
}

/// The kernel that needs no particular CPU.
#[derive(Clone, Copy, Debug, Default)]
pub struct PortableKernel;

impl Kernel for PortableKernel {}

/// The kernel that a block runs on.
pub(crate) type KernelRef = &'static dyn Kernel;

impl Work<'_> {
    pub(crate) fn run_on(self, kernel: KernelRef) {
        kernel.run(Job(self));
    }
}
