//! How the work is run, which never changes its results: threads, kernel, progress and Ctrl-C.

use bavart_core::{Kernel, PortableKernel};
use bavart_std::{Runner, fastest_kernel};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::failure::Failure;
use crate::input::choice;

const HEADING: &str = "Running (no effect on the results)";

#[derive(Debug, clap::Args)]
pub struct MachineArgs {
    /// The number of threads [default: one per core]
    #[arg(long, value_name = "N", help_heading = HEADING, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The inner loops: the fastest that the CPU has, or those that run anywhere [default: auto]
    #[arg(long = "kernel", value_name = "KERNEL", help_heading = HEADING, value_parser = choice(&[("auto", false), ("portable", true)]))]
    portable: Option<bool>,
}

impl MachineArgs {
    pub fn kernel(&self) -> &'static dyn Kernel {
        if self.portable == Some(true) {
            &PortableKernel
        } else {
            fastest_kernel()
        }
    }

    /// A runner, and the bar that counts its `total` steps on a terminal.
    pub fn runner(
        &self,
        activity: &'static str,
        total: u64,
    ) -> Result<(Runner, ProgressBar), Failure> {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left");
        let bar = ProgressBar::new(total)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(activity)
            .with_finish(ProgressFinish::AndClear);
        let counter = bar.clone();
        let runner =
            Runner::new(self.threads.map_or(0, usize::from))?.on_progress(move || counter.inc(1));
        Ok((runner, bar))
    }
}

/// Lets Ctrl-C, or a request to terminate, stop `runner` in good order. A second one ends the
/// process at once.
pub fn stop_on_interrupt(runner: &Runner) {
    let cancel = runner.cancel_handle();
    // Without the handler a signal kills the process, which the last checkpoint survives.
    let _ = ctrlc::set_handler(move || {
        if cancel.is_cancelled() {
            std::process::exit(1);
        }
        cancel.cancel();
    });
}
