//! The `maxcover` command.
//!
//! `maxcover_io` reads the problem and writes the answer. This crate calls the solver between the two, and owns the
//! terminal, the clock and the output files.

#![deny(unsafe_code)]

mod command;
mod memory;
mod output;
mod progress;
mod watch;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match command::Command::parse().run() {
        Ok(code) => code,
        Err(error) => {
            output::complain("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
