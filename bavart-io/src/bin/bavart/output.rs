//! Results on standard output, and messages on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use bavart_io::{Destination, Format, Results, printable};

use crate::failure::Failure;
use crate::input::choice;

#[derive(Debug, clap::Args)]
pub struct Output {
    /// How to write results [default: table on a terminal, else csv]
    #[arg(long, global = true, help_heading = "Output", value_parser = choice(&[
        ("table", Format::Table), ("csv", Format::Csv), ("json", Format::Json),
    ]))]
    format: Option<Format>,
}

impl Output {
    pub fn format(&self) -> Format {
        self.format.unwrap_or(if io::stdout().is_terminal() {
            Format::Table
        } else {
            Format::Csv
        })
    }

    pub fn print(&self, results: &Results) -> Result<(), Failure> {
        results
            .write(self.format(), io::stdout().lock())
            .map_err(write_failure)
    }
}

/// A file to write later, checked now. It may not be one of the `inputs`.
pub fn destination(path: &Path, inputs: &[PathBuf]) -> Result<Destination, Failure> {
    let target = path.canonicalize().ok();
    if target.is_some()
        && inputs
            .iter()
            .any(|input| input.canonicalize().ok() == target)
    {
        return Err(Failure::Usage(format!(
            "{} is an input, and would be overwritten",
            path.display()
        )));
    }
    Ok(Destination::new(path)?)
}

/// What an error in writing to standard output means for the command.
pub fn write_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Run(format!("cannot write the results: {error}")),
    }
}

fn say(level: &str, message: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{level}: {}", printable(&message.to_string()));
}

pub fn error(message: impl Display) {
    say("error", message);
}

pub fn warning(message: impl Display) {
    say("warning", message);
}

pub fn note(message: impl Display) {
    say("note", message);
}
