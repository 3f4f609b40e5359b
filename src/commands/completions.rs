//! `completions`: a script that completes commands and flags in a shell.

use anyhow::Result;
use clap::CommandFactory;

use crate::cli::{self, Cli};
use crate::{Status, output};

pub fn run(arguments: cli::Completions) -> Result<Status> {
    // The generator panics if it cannot write, as on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "unitlint", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Clean)
}
