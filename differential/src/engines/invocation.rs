//! How an engine is run as a child process.

use std::ffi::OsString;
use std::process::Command;
use std::sync::Arc;

use super::Function;
use super::driver::Driver;
use crate::Error;

/// All that is needed to start an engine's process, any number of times.
#[derive(Clone)]
pub(crate) enum Invocation {
    /// The driver of an installed engine.
    Driver(Arc<Driver>),
    /// A `rexamine` executable, and the arguments that make it the host of a built-in engine.
    Host(OsString, Vec<String>),
    /// The user's shell command, which gets the user's environment as it is.
    Shell(String),
    /// The user's function, which needs no process.
    Function(Function),
}

impl Invocation {
    pub fn command(&self) -> Result<Option<Command>, Error> {
        let mut command;
        match self {
            Invocation::Driver(driver) => return driver.command().map(Some),
            Invocation::Host(program, arguments) => {
                command = Command::new(program);
                // A backtrace would push a panic's message out of what is kept of standard error.
                command.args(arguments).env_remove("RUST_BACKTRACE");
            }
            Invocation::Shell(script) => {
                command = Command::new("sh");
                command.args(["-c", script]);
            }
            Invocation::Function(_) => return Ok(None),
        }
        Ok(Some(command))
    }

    /// Tries to mend whatever kept the process from starting, and returns whether to start it again.
    pub fn repair(&self) -> bool {
        matches!(self, Invocation::Driver(driver) if driver.rebuild())
    }
}
