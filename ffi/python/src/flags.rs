//! Options arrive as the command's flags, so that both have the same names, defaults and checks.

use std::ffi::OsString;

use anyhow::{Result, anyhow};
use clap::{Args, Parser};

pub type Flags = Vec<OsString>;

#[derive(Args)]
pub struct Both<A: Args, B: Args> {
    #[command(flatten)]
    pub first: A,
    #[command(flatten)]
    pub second: B,
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Line<A: Args> {
    #[command(flatten)]
    options: A,
}

pub fn parse<A: Args>(flags: Flags) -> Result<A> {
    Line::try_parse_from(flags).map(|line| line.options).map_err(|error| {
        // What follows the first paragraph is the command's usage.
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        anyhow!("{}", cause.lines().map(str::trim).collect::<Vec<_>>().join(" "))
    })
}
