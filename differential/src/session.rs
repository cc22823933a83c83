//! A running engine.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use rexamine_oracle::{Batch, Case, Mode, Options};
use rexamine_syntax::limits;

use crate::engines::Invocation;
use crate::process::{Allowance, Failure, Process};
use crate::protocol::{Incoming, Outcome, Outgoing, Reply, read_reply};
use crate::{Engine, Error, Origin, interrupted, quote};

/// How engines are started, and what they may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Launcher {
    /// A `rexamine` executable, in which the linked-in engines run.
    pub host: PathBuf,
    /// How long an engine may compute or sleep over one subject. Waiting for a processor is free.
    pub deadline: Duration,
    /// How many bytes of memory its processes may hold together.
    pub memory: u64,
    /// The steps that `oracle` and `definition` may take on one subject, if not their default.
    pub budget: Option<u64>,
}

/// A running engine that can be asked for matches.
///
/// [`Launcher::start`] makes one, and [`ask`](Session::ask) puts a [`Batch`] to it: one pattern and
/// any number of subjects. Our own engines answer in this process. Every other engine runs in a
/// child process and speaks the line [protocol](crate::protocol), under the launcher's deadline and
/// memory cap.
///
/// A hang or a crash is not an [`Error`]. It is the [`Outcome`] of the subject that caused it, and
/// the engine is restarted for the next request. An error means that the engine cannot be used at
/// all: it is not installed, cannot start, or writes something that is not a reply.
///
/// Dropping the session kills the engine's process group. So does the end of this process, however
/// that comes about.
///
/// ```
/// use rexamine_differential::protocol::Outcome;
/// use rexamine_differential::{Engine, Launcher};
/// use rexamine_oracle::{Answer, Batch, Dialect};
///
/// // The path is that of the `rexamine` command, which only the linked-in engines need.
/// let launcher = Launcher::new("rexamine");
///
/// let mut oracle = launcher.start(&Engine::named("oracle")?)?;
/// let reply = oracle.ask(&Batch::new("(a)|b", vec!["xa".into()]))?;
/// let Some(Outcome::Answered(answer)) = reply.outcome(0) else { panic!("{reply:?}") };
/// assert_eq!(answer.to_string(), "1..2 1..2");
///
/// // This driver never finds a match, and exits when it is asked about "boom".
/// let driver = r#"while read -r request; do
///     case $request in *boom*) exit 1;; esac
///     echo '{"results": [null]}'
/// done"#;
/// let mut session = launcher.start(&Engine::command(driver, Dialect::PCRE2))?;
/// let reply = session.ask(&Batch::new("a", vec!["boom".into(), "b".into()]))?;
/// assert!(matches!(reply.outcome(0), Some(Outcome::Crashed(_))));
/// assert_eq!(reply.outcome(1), Some(Outcome::Answered(Answer::NoMatch)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Session {
    engine: Engine,
    launcher: Launcher,
    /// `None` for an engine that runs in this process.
    invocation: Option<Invocation>,
    process: Option<Process>,
    version: String,
    /// The subjects that the driver still has from an earlier request, and need not be sent again.
    remembered: Option<Arc<[String]>>,
    /// For each option that a foreign engine has been probed for, whether it heeds it.
    pub(crate) heeded: BTreeMap<&'static str, bool>,
}

/// A request that has been sent, and whose reply has not been read.
pub(crate) struct Pending<'b> {
    batch: &'b Batch,
    digest: bool,
}

/// An interpreter may take long to start, and a `--command` may build its engine first.
const START_ALLOWANCE: Duration = Duration::from_secs(120);
/// What each subject of a batch adds to the deadline.
const PER_SUBJECT: Duration = Duration::from_micros(200);
/// What each byte of them adds, which is enough for the slowest reader of JSON.
const PER_BYTE: Duration = Duration::from_micros(5);

impl Launcher {
    /// A deadline of one second and a memory cap of 1 GiB.
    pub fn new(host: impl Into<PathBuf>) -> Launcher {
        Launcher {
            host: host.into(),
            deadline: Duration::from_secs(1),
            memory: 1 << 30,
            budget: None,
        }
    }

    /// Starts `engine`: one of ours in this process, any other in a child process.
    pub fn start(&self, engine: &Engine) -> Result<Session, Error> {
        let invocation =
            (engine.origin() != Origin::Own).then(|| engine.invocation(self)).transpose()?;
        self.start_as(engine, invocation)
    }

    pub(crate) fn start_as(
        &self,
        engine: &Engine,
        invocation: Option<Invocation>,
    ) -> Result<Session, Error> {
        let mut session = Session {
            engine: engine.clone(),
            launcher: self.clone(),
            invocation,
            process: None,
            version: engine.built_in_version().unwrap_or("unknown").to_owned(),
            remembered: None,
            heeded: BTreeMap::new(),
        };
        match session.ensure_running() {
            Err(Error::CannotStart { .. } | Error::Nonsense { .. })
                if session.invocation.as_ref().is_some_and(Invocation::repair) =>
            {
                session.process = None;
                session.ensure_running()?;
            }
            started => started?,
        }
        Ok(session)
    }
}

impl Session {
    /// The engine that is running.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Its version, or `unknown` for a command.
    pub fn version(&self) -> &str {
        &self.version
    }

    pub(crate) fn deadline(&self) -> Duration {
        self.launcher.deadline
    }

    /// Asks the engine about the batch. If it hangs or crashes, it is asked again about each subject
    /// alone, so that each has an outcome of its own.
    pub fn ask(&mut self, batch: &Batch) -> Result<Reply, Error> {
        let deadline = self.launcher.deadline;
        let mut outcomes = match self.ask_within(batch, deadline)? {
            Ok(reply) => return Ok(reply),
            Err(outcome) if batch.subjects.len() == 1 => vec![outcome],
            Err(_) => Vec::new(),
        };
        let mut has_groups = true;
        for case in batch.cases().skip(outcomes.len()) {
            let (outcome, with_groups) = self.ask_one(&case, deadline)?;
            outcomes.push(outcome);
            has_groups &= with_groups;
        }
        Ok(Reply::Results { outcomes, has_groups })
    }

    /// The outcome of one case, and whether the engine reports groups.
    pub(crate) fn ask_one(
        &mut self,
        case: &Case,
        deadline: Duration,
    ) -> Result<(Outcome, bool), Error> {
        Ok(match self.ask_within(&case.into(), deadline)? {
            Ok(reply) => {
                let outcome = reply.outcome(0).ok_or_else(|| self.nonsense("no result", b""))?;
                (outcome, reply.has_groups())
            }
            Err(outcome) => (outcome, true),
        })
    }

    /// The engine's reply, or the hang or crash that came in its place.
    pub(crate) fn ask_within(
        &mut self,
        batch: &Batch,
        deadline: Duration,
    ) -> Result<Result<Reply, Outcome>, Error> {
        if self.invocation.is_none() {
            return Ok(Ok(self.engine.reply_in_process(batch, self.launcher.budget)?));
        }
        if let Some(lacking) = self.lacking_option(batch)? {
            return Ok(Ok(Reply::Refused(lacking)));
        }
        let pending = self.send(batch, None)?;
        self.receive_in_full(pending, deadline)
    }

    /// As [`ask_within`](Self::ask_within), without a check that the engine heeds the options.
    pub(crate) fn ask_unchecked(&mut self, batch: &Batch) -> Result<Result<Reply, Outcome>, Error> {
        let pending = self.send(batch, None)?;
        // A short deadline must not make the outcome of a probe depend on the machine.
        self.receive_in_full(pending, self.launcher.deadline.max(Duration::from_secs(1)))
    }

    /// Asks for the full answers to `batch`, to which the driver has just replied with a digest.
    pub(crate) fn ask_again_in_full(
        &mut self,
        batch: &Batch,
        deadline: Duration,
    ) -> Result<Result<Reply, Outcome>, Error> {
        let pending = self.write(batch, None, false)?;
        self.receive_in_full(pending, deadline)
    }

    fn receive_in_full(
        &mut self,
        pending: Pending,
        deadline: Duration,
    ) -> Result<Result<Reply, Outcome>, Error> {
        Ok(match self.receive(pending, deadline)? {
            Ok(Incoming::Reply(reply)) => Ok(reply),
            Ok(Incoming::Digest(_)) => return Err(self.nonsense("a digest was not asked for", b"")),
            Err(outcome) => Err(outcome),
        })
    }

    /// Sends the batch without waiting for the reply, so that the oracle can work meanwhile.
    ///
    /// `shared` holds the batch's subjects if many batches have the same ones. A built-in driver
    /// then gets them only once, and may reply with a digest.
    pub(crate) fn send<'b>(
        &mut self,
        batch: &'b Batch,
        shared: Option<&Arc<[String]>>,
    ) -> Result<Pending<'b>, Error> {
        self.ensure_running()?;
        let has_digest = batch.options == Options::NONE && Mode::EVERY.contains(&batch.mode);
        let shared = shared.filter(|_| has_digest && !self.engine.origin().is_foreign());
        let known = shared.zip(self.remembered.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b));
        self.remembered = shared.cloned();
        self.write(batch, (!known).then_some(&batch.subjects), shared.is_some())
    }

    fn write<'b>(
        &mut self,
        batch: &'b Batch,
        subjects: Option<&[String]>,
        digest: bool,
    ) -> Result<Pending<'b>, Error> {
        let Batch { pattern, flags, mode, options, .. } = batch;
        let flags = self.engine.driver_flags(*flags, self.engine.dialect());
        let request = Outgoing { pattern, flags, mode: *mode, options, subjects, digest };
        let line =
            serde_json::to_vec(&request).map_err(|error| Error::Settings(error.to_string()))?;
        if let Some(process) = &mut self.process {
            process.send(&line);
        }
        Ok(Pending { batch, digest })
    }

    pub(crate) fn receive(
        &mut self,
        pending: Pending,
        deadline: Duration,
    ) -> Result<Result<Incoming, Outcome>, Error> {
        if let Some(Invocation::Function(function)) = &self.invocation {
            let reply = function.reply(pending.batch, self.launcher.deadline.saturating_mul(10))?;
            return Ok(Ok(Incoming::Reply(reply)));
        }
        let Batch { mode, subjects, .. } = pending.batch;
        let bytes = subjects.iter().map(String::len).sum::<usize>().try_into().unwrap_or(u32::MAX);
        let time = deadline + PER_SUBJECT.saturating_mul(subjects.len() as u32) + PER_BYTE * bytes;
        let line = match self.receive_line(time, subjects.len())? {
            Ok(line) => line,
            Err(outcome) => return Ok(Err(outcome)),
        };
        match read_reply(&line, *mode, subjects) {
            Ok(Incoming::Digest(_)) if !pending.digest => {
                Err(self.nonsense("it has no `results`", &line))
            }
            Ok(incoming) => Ok(Ok(incoming)),
            Err(cause) => Err(self.nonsense(&cause, &line)),
        }
    }

    fn receive_line(
        &mut self,
        time: Duration,
        count: usize,
    ) -> Result<Result<Vec<u8>, Outcome>, Error> {
        let reply_bytes = limits::size((64 << 20) + (count << 10));
        let allowance = Allowance { time, memory: self.launcher.memory, reply_bytes };
        let mut process = self.process.take().ok_or(Error::Interrupted)?;
        match process.receive(allowance) {
            Ok(_) if !process.surplus().is_empty() => {
                Err(self.nonsense("that is a second line for one request", process.surplus()))
            }
            Ok(line) => {
                self.process = Some(process);
                Ok(Ok(line))
            }
            Err(Failure::Hung(why)) => Ok(Err(Outcome::Hung(why))),
            Err(Failure::Died(why)) => Ok(Err(Outcome::Crashed(why))),
            Err(Failure::Flooded) => {
                let cause = format!(
                    "the line goes on for over {} MiB, which --raise-limits raises",
                    reply_bytes >> 20
                );
                Err(self.nonsense(&cause, process.surplus()))
            }
            Err(Failure::Interrupted) => Err(Error::Interrupted),
        }
    }

    /// Starts the process if there is none, and waits for a first reply, so that no deadline has to
    /// cover the start. The protocol has no greeting: a plain driver gets an ordinary request.
    fn ensure_running(&mut self) -> Result<(), Error> {
        let invocation = self.invocation.as_ref().filter(|_| self.process.is_none());
        let Some(command) = invocation.and_then(|it| it.command().transpose()) else {
            return Ok(());
        };
        let process = Process::spawn(command?).map_err(|error| {
            if interrupted() { Error::Interrupted } else { self.cannot_start(error.to_string()) }
        })?;
        (self.process, self.remembered) = (Some(process), None);
        if self.engine.origin() == Origin::Installed {
            let line = self.first_reply(r#"{"version":true}"#)?;
            let reply: serde_json::Value = serde_json::from_slice(&line).unwrap_or_default();
            let version = reply["version"].as_str();
            self.version =
                version.ok_or_else(|| self.nonsense("that is no version", &line))?.to_owned();
        }
        // An engine may load or compile its own code on the first match, which is no hang either.
        let line =
            self.first_reply(r#"{"pattern":"a","flags":"","mode":"search","subjects":["a"]}"#)?;
        let reply = read_reply(&line, Mode::Search, &["a".to_owned()]);
        reply.map(drop).map_err(|why| self.nonsense(&why, &line))
    }

    /// The reply of a process that may still be starting.
    fn first_reply(&mut self, request: &str) -> Result<Vec<u8>, Error> {
        self.process.iter_mut().for_each(|process| process.send(request.as_bytes()));
        let allowance = if self.engine.origin() == Origin::Command {
            self.launcher.deadline.saturating_mul(10).max(Duration::from_secs(5))
        } else {
            START_ALLOWANCE
        };
        self.receive_line(allowance, 1)?.map_err(|outcome| match outcome {
            Outcome::Hung(why) => self.cannot_start(format!("{why}; does it flush each reply?")),
            Outcome::Crashed(why) => self.cannot_start(why),
            other => self.cannot_start(format!("{other:?}")),
        })
    }

    fn cannot_start(&self, cause: String) -> Error {
        Error::CannotStart { engine: self.engine.label(), cause }
    }

    /// The error for a `line` that breaks the protocol.
    fn nonsense(&self, cause: &str, line: &[u8]) -> Error {
        let start = String::from_utf8_lossy(line[..line.len().min(120)].trim_ascii());
        let cause = format!("it wrote `{}`, and {cause}", quote::visible(&start));
        Error::Nonsense { engine: self.engine.label(), cause }
    }
}
