//! `rexamine eval`

use crate::output::Status;

/// Not implemented
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _json: bool) -> anyhow::Result<Status> {
    anyhow::bail!("`eval` is not implemented")
}
