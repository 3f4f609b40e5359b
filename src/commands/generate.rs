//! `generate`: writes a reader for the data files that a description describes.

use anyhow::{Result, bail};
use clap::Args;

use crate::Status;

#[derive(Args)]
pub struct Generate {}

pub fn run(_: Generate) -> Result<Status> {
    bail!("readers are not generated yet")
}
