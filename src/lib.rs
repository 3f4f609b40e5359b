//! The `unitlint` command: configuration, files, watching and reports.
//!
//! Use it from the command line. This library has no stable interface but [`main`].

mod baseline;
mod cache;
mod cli;
mod codes;
mod commands;
mod config;
mod disk;
mod edits;
mod frontends;
mod output;
mod progress;
mod report;
mod server;
mod session;
mod watch;

use std::process::ExitCode;

use clap::Parser;

#[doc(hidden)]
pub use crate::{
    config::Options,
    report::{Report, Timings},
    session::Session,
};

/// How a run ends, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    Findings = 1,
    BadInput = 2,
    Bug = 101,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    cli.color.apply();
    let status = commands::run(cli.command).unwrap_or_else(|error| {
        output::error(&error);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}
