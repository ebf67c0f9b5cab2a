//! The `maxcover` command.
//!
//! Data flows one way: `read` makes a `model` of the user's files, `scaled` turns it into the library's integers, a
//! `command` calls the library for an `answer`, and `write` presents that.

#![forbid(unsafe_code)]

mod answer;
mod command;
mod model;
mod number;
mod output;
mod read;
mod rules;
mod scaled;
mod values;
mod watch;
mod words;
mod workspace;
mod write;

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
