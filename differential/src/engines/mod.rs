//! The engines that can be asked, and how each is run.

mod cache;
mod dialects;
mod driver;
mod function;
mod host;
mod installed;
mod invocation;
mod linked;
mod own;
#[cfg(feature = "regex")]
mod regex_calls;

use std::sync::Arc;

use rexamine_oracle::{Answer, Batch, Dialect, Match, Mode, Pattern, Refusal};
use rexamine_syntax::{UnknownName, limits};

use crate::protocol::Reply;
use crate::{Error, Launcher, quote};
pub(crate) use dialects::is_basic;
use driver::Driver;
pub(crate) use function::Function;
use installed::Installed;
pub(crate) use invocation::Invocation;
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
    Function(Function),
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
    /// It is the user's function, which [`Conformance`](crate::Conformance) runs in this process.
    Function,
}

impl Origin {
    /// Whether the engine is the user's, of which nothing is known in advance.
    pub(crate) fn is_foreign(self) -> bool {
        matches!(self, Origin::Command | Origin::Function)
    }
}

/// The sums that `match --summary` prints for many subjects.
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
    /// Adds the answer for one more subject.
    pub fn add(&mut self, answer: &Answer) {
        let spans = answer.matches().iter().flat_map(Match::groups).flatten();
        self.subjects += 1;
        self.matched += u64::from(answer.is_match());
        self.span_sum += spans.map(|span| (span.start + span.end) as u64).sum::<u64>();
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

    /// The other ways into some of those engines, such as a call that only says yes or no, or another
    /// tier of a compiler. Each has its engine's name before a hyphen, and its engine's catalogue.
    pub fn doors() -> impl Iterator<Item = Engine> {
        let linked = linked::DOORS.iter().map(|it| (Source::Linked(it), &it.dialect));
        let installed = installed::DOORS.iter().map(|it| (Source::Installed(it), &it.dialect));
        linked.chain(installed).map(|(source, dialect)| Engine { source, dialect: dialect.clone() })
    }

    /// The name of the engine that this is one of the [doors](Self::doors) to.
    pub(crate) fn door_to(&self) -> Option<&str> {
        let is_door =
            !self.origin().is_foreign() && Engine::doors().any(|it| it.name() == self.name());
        self.name().split('-').next().filter(|_| is_door)
    }

    /// Whether it is known to implement each of [`Mode::EVERY`].
    pub(crate) fn has_every_mode(&self) -> bool {
        !self.origin().is_foreign() && self.door_to().is_none()
    }

    /// The engine or the door with this name.
    pub fn named(name: &str) -> Result<Engine, UnknownName> {
        let all: Vec<Engine> = Engine::all().chain(Engine::doors()).collect();
        UnknownName::look_up("engine", name, all.iter().map(|engine| (engine.name(), engine)))
            .cloned()
    }

    /// A shell command that speaks the line protocol.
    pub fn command(command: impl Into<String>, dialect: Dialect) -> Engine {
        Engine { source: Source::Command(command.into()), dialect }
    }

    pub(crate) fn function(function: Function, dialect: Dialect) -> Engine {
        Engine { source: Source::Function(function), dialect }
    }

    /// The same engine, held to another dialect.
    ///
    /// One of ours follows that dialect. Someone else's engine goes on as it is and is judged by the
    /// dialect. POSIX's basic syntax is the exception: `glibc` and `tre` switch to it, and the other
    /// linked and installed engines refuse to start.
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
            Source::Function(_) => "the engine",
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
            Source::Function(_) => Origin::Function,
        }
    }

    /// The arguments that select it in a `rexamine` command, for a POSIX shell.
    #[doc(hidden)]
    pub fn arguments(&self) -> String {
        let (name, dialect) = (quote::shell(self.name()), quote::shell(self.dialect.name()));
        match self.origin() {
            Origin::Command => format!("--command {name} --dialect {dialect}"),
            // The command cannot reach a function, and shows the right answer instead.
            Origin::Function => format!("--dialect {dialect}"),
            _ if self.has_native_dialect() => format!("--engine {name}"),
            _ => format!("--engine {name} --dialect {dialect}"),
        }
    }

    /// Answers the line protocol on standard input and output, in this process and without a
    /// deadline. The executable [`Launcher::host`] must call this when it gets the arguments
    /// `host ENGINE DIALECT [BUDGET] --raise-limits=FACTOR`.
    #[doc(hidden)]
    pub fn host(&self, budget: Option<u64>) -> std::io::Result<()> {
        host::serve(self, budget)
    }

    /// A counter of lines, if the engine has a faster way to their totals than answering each.
    #[doc(hidden)]
    pub fn line_counter(
        &self,
        pattern: &Pattern,
        mode: Mode,
    ) -> Option<Result<own::extras::LineCounter, Refusal>> {
        (self.origin() == Origin::Own)
            .then(|| own::extras::line_counter(self.name(), pattern, mode))?
    }

    /// Extra subjects that exercise the engine's internal states on `pattern`, for campaigns to add.
    pub(crate) fn probing_subjects(&self, pattern: &Pattern) -> Vec<String> {
        match self.source {
            Source::Own(own) => own::extras::probing_subjects(own.name, pattern),
            _ => Vec::new(),
        }
    }

    /// How an error message names the engine.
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
            Source::Installed(_) | Source::Command(_) | Source::Function(_) => None,
        }
    }

    /// How to run it as a child process. This builds its driver on first use.
    pub(crate) fn invocation(&self, launcher: &Launcher) -> Result<Invocation, Error> {
        self.check_dialect()?;
        Ok(match &self.source {
            Source::Installed(installed) => {
                Invocation::Driver(Arc::new(Driver::prepare(installed)?))
            }
            Source::Command(command) => Invocation::Shell(command.clone()),
            Source::Function(function) => Invocation::Function(function.clone()),
            Source::Own(_) | Source::Linked(_) => {
                let arguments =
                    ["host".to_owned(), self.name().to_owned(), self.dialect.to_string()]
                        .into_iter()
                        .chain(launcher.budget.map(|budget| budget.to_string()))
                        .chain([format!("--raise-limits={}", limits::factor())]);
                Invocation::Host(launcher.host.clone().into(), arguments.collect())
            }
        })
    }

    /// Asks one of our engines, or a linked-in one, without a child process. If the engine hangs or
    /// panics, so does the caller. `budget` means what [`Launcher::budget`] does.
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
