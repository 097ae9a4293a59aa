//! The `bavart` command.

mod commands;
mod failure;
mod input;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;
use output::Output;

/// Forecasts and impulse responses from Bayesian additive vector autoregressive trees
#[derive(Debug, Parser)]
#[command(name = "bavart", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Subcommand)]
enum Command {
    Data(commands::data::Args),
}

fn run(cli: &Cli) -> Result<(), Failure> {
    match &cli.command {
        Command::Data(args) => commands::data::run(args, &cli.output),
    }
}

fn main() -> ExitCode {
    match run(&Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
