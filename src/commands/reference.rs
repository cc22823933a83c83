//! `rexamine completions` and `rexamine man`

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::output::Status;

/// Print a script that completes this command in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(rexamine completions bash)")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

/// Print the man page, or that of one command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rexamine man diff | man -l -")]
pub struct Manual {
    /// The command [default: the overview]
    command: Option<String>,
}

pub fn completions(args: Completions, mut all: Command) -> anyhow::Result<Status> {
    // The generator panics if it cannot write, so it does not get the pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut all, "rexamine", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Yes)
}

pub fn manual(args: Manual, mut all: Command) -> anyhow::Result<Status> {
    all.build();
    let named = |name: String| {
        let commands = all.get_subcommands().map(|command| (command.get_name(), command));
        rexamine_syntax::UnknownName::look_up("command", &name, commands)
    };
    let command = args.command.map(named).transpose()?.unwrap_or(&all);
    Man::new(command.clone()).render(&mut io::stdout())?;
    Ok(Status::Yes)
}
