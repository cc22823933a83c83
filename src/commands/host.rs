//! `rexamine host`: the child process in which a built-in engine runs.

use rexamine_differential::Engine;
use rexamine_differential::dialect_file::named_or_read;
use rexamine_oracle::Dialect;

use crate::output::Status;

#[derive(clap::Args)]
pub struct Args {
    #[arg(value_parser = Engine::named)]
    engine: Engine,
    #[arg(value_parser = named_or_read)]
    dialect: Dialect,
    budget: Option<u64>,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.engine.with_dialect(args.dialect).host(args.budget)?;
    Ok(Status::Yes)
}
