//! The `bavart` command, run as a user runs it.
#![cfg(feature = "cli")]

mod analyses;
mod backtest;
mod bad_input;
mod data;
mod decompositions;
mod economy;
mod filled;
mod identification;
mod known;
mod least_squares;
mod library;
mod model_files;
mod scenarios;
mod shell;
mod trust;
mod unix;
