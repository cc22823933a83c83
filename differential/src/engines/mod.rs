//! The engines that can be asked, and how each is run.

mod build;
mod host;
mod installed;
mod linked;
mod own;

use std::ffi::OsString;
use std::process::Command;
use std::sync::Arc;

use rexamine_oracle::{Answer, Batch, Dialect, Match, Mode, Pattern, Refusal};
use rexamine_syntax::{UnknownName, limits};

use crate::protocol::Reply;
use crate::{Error, Launcher, quote};
use installed::Installed;
use linked::Linked;
use own::Own;

/// A matcher, and the dialect that it is held to.
#[derive(Clone)]
pub struct Engine {
    source: Source,
    dialect: Dialect,
}

#[derive(Clone)]
enum Source {
    Own(&'static Own),
    Linked(&'static Linked),
    Installed(&'static Installed),
    Command(String),
}

/// Where an engine comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// It is part of Rexamine, and follows whichever dialect it is given.
    Own,
    /// It is a crate that is linked into Rexamine.
    Linked,
    /// It is looked for on the machine, and run through a driver of ours.
    Installed,
    /// It is the user's shell command.
    Command,
}

/// What the answers to many subjects add up to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct Totals {
    /// How many subjects there were.
    pub subjects: u64,
    /// How many of them matched.
    pub matched: u64,
    /// The sum of start and end over all set groups of all matches.
    pub span_sum: u64,
}

impl Totals {
    /// Counts one more answer.
    pub fn add(&mut self, answer: &Answer) {
        let spans = answer.matches().iter().flat_map(Match::groups).flatten();
        self.subjects += 1;
        self.matched += u64::from(answer.is_match());
        self.span_sum += spans.map(|span| (span.start + span.end) as u64).sum::<u64>();
    }
}

/// The program and arguments of an engine's process.
#[derive(Clone)]
pub(crate) struct Invocation {
    words: Vec<OsString>,
    /// Holds the driver, if it could not be built in the cache.
    _scratch: Option<Arc<tempfile::TempDir>>,
}

impl Invocation {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }
}

impl Engine {
    /// Every engine that has a name: ours, the linked-in ones, and those that may be installed.
    pub fn all() -> impl Iterator<Item = Engine> {
        let engine = |source, dialect| Engine { source, dialect };
        let own = own::all().map(move |own| engine(Source::Own(own), Dialect::default()));
        let linked = linked::ALL.iter().map(move |l| engine(Source::Linked(l), l.dialect.clone()));
        let installed =
            installed::all().map(move |i| engine(Source::Installed(i), i.dialect.clone()));
        own.chain(linked).chain(installed)
    }

    /// The engine with this name.
    pub fn named(name: &str) -> Result<Engine, UnknownName> {
        let all: Vec<Engine> = Engine::all().collect();
        UnknownName::look_up("engine", name, all.iter().map(|engine| (engine.name(), engine)))
            .cloned()
    }

    /// A shell command that speaks the line protocol.
    pub fn command(command: impl Into<String>, dialect: Dialect) -> Engine {
        Engine { source: Source::Command(command.into()), dialect }
    }

    /// The same engine, held to another dialect.
    pub fn with_dialect(self, dialect: Dialect) -> Engine {
        Engine { dialect, ..self }
    }

    /// Its name, or the command.
    pub fn name(&self) -> &str {
        match &self.source {
            Source::Own(own) => own.name,
            Source::Linked(linked) => linked.name,
            Source::Installed(installed) => installed.name,
            Source::Command(command) => command,
        }
    }

    /// The dialect that it is held to.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// Where it comes from.
    pub fn origin(&self) -> Origin {
        match self.source {
            Source::Own(_) => Origin::Own,
            Source::Linked(_) => Origin::Linked,
            Source::Installed(_) => Origin::Installed,
            Source::Command(_) => Origin::Command,
        }
    }

    /// The arguments that select it in a `rexamine` command, for a POSIX shell.
    #[doc(hidden)]
    pub fn arguments(&self) -> String {
        let (name, dialect) = (quote::shell(self.name()), quote::shell(self.dialect.name()));
        match self.origin() {
            Origin::Own => format!("--engine {name} --dialect {dialect}"),
            Origin::Command => format!("--command {name} --dialect {dialect}"),
            Origin::Linked | Origin::Installed => format!("--engine {name}"),
        }
    }

    /// Answers the line protocol on standard input and output, in this very process and without
    /// limits. This is what [`Launcher::host`] must do for
    /// `host ENGINE DIALECT [BUDGET] --raise-limits=FACTOR`.
    #[doc(hidden)]
    pub fn host(&self, budget: Option<u64>) -> std::io::Result<()> {
        host::serve(self, budget)
    }

    /// The totals over `subjects`, if the engine has a faster way to them than answering each.
    #[doc(hidden)]
    pub fn totals<'s>(
        &self,
        pattern: &Pattern,
        mode: Mode,
        mut subjects: impl Iterator<Item = &'s str>,
    ) -> Option<Result<Totals, Refusal>> {
        (self.origin() == Origin::Own)
            .then(|| own::extras::totals(self.name(), pattern, mode, &mut subjects))?
    }

    pub(crate) fn probing_subjects(&self, pattern: &Pattern) -> Vec<String> {
        match self.source {
            Source::Own(own) => own::extras::probing_subjects(own.name, pattern),
            _ => Vec::new(),
        }
    }

    pub(crate) fn label(&self) -> String {
        match &self.source {
            Source::Command(command) => format!("the command `{}`", quote::visible(command)),
            _ => self.name().to_owned(),
        }
    }

    /// Its version, if it is one of ours or linked in.
    pub fn built_in_version(&self) -> Option<&'static str> {
        match self.source {
            Source::Own(_) => Some(env!("CARGO_PKG_VERSION")),
            Source::Linked(linked) => Some(linked.version),
            Source::Installed(_) | Source::Command(_) => None,
        }
    }

    /// How to run it as a child process. This builds its driver on first use.
    pub(crate) fn invocation(&self, launcher: &Launcher) -> Result<Invocation, Error> {
        let words = match &self.source {
            Source::Installed(installed) => return build::prepare(installed),
            Source::Command(command) => vec!["sh".into(), "-c".into(), command.into()],
            Source::Own(_) | Source::Linked(_) => {
                let words = [launcher.host.as_os_str(), "host".as_ref(), self.name().as_ref()];
                let rest = [self.dialect.to_string()]
                    .into_iter()
                    .chain(launcher.budget.map(|b| b.to_string()))
                    .chain([format!("--raise-limits={}", limits::factor())]);
                words.map(OsString::from).into_iter().chain(rest.map(OsString::from)).collect()
            }
        };
        Ok(Invocation { words, _scratch: None })
    }

    /// The reply of an engine that is one of ours or linked in, from this very process: a hang or
    /// a panic of the engine is the caller's. `budget` is as [`Launcher::budget`].
    pub fn reply_in_process(&self, batch: &Batch, budget: Option<u64>) -> Result<Reply, Error> {
        match &self.source {
            Source::Own(own) => Ok(own.reply(batch, &self.dialect, budget)),
            Source::Linked(linked) => Ok(linked.reply(batch)),
            _ => Err(Error::Settings(format!("{} is not part of this program", self.label()))),
        }
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({})", self.label(), self.dialect)
    }
}
