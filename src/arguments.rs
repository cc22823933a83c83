//! The arguments that several commands share.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use rexamine_differential::dialect_file::named_or_read;
use rexamine_differential::{Engine, Launcher, Origin, quote, text_file};
use rexamine_oracle::{Case, Dialect, Flags, Mode, Options, Pattern};

use crate::output::{hint_at_delimiters, in_pattern};

/// How a pattern is to be read.
#[derive(clap::Args)]
pub struct Reading {
    /// pcre2 (the default), java, javascript, python, perl, ruby, dotnet, go, rust, re2, posix,
    /// posix-basic, posix-boost, gnu, gnu-basic, or a dialect file
    #[arg(long, short, value_parser = named_or_read)]
    pub dialect: Option<Dialect>,
    /// Flag letters: i ignore case, m line anchors, s dot matches newline, x free spacing
    #[arg(long, short, default_value = "", hide_default_value = true)]
    pub flags: Flags,
}

impl Reading {
    pub fn dialect(&self) -> Dialect {
        self.dialect.clone().unwrap_or_default()
    }

    pub fn parse(&self, pattern: &str) -> Result<Pattern> {
        hint_at_pasted_flags(pattern);
        Ok(Pattern::parse(pattern, self.flags, &self.dialect()).map_err(in_pattern(pattern))?)
    }
}

/// `/usr/` may well be meant as it stands, so without flags the hint waits for a failure to match.
pub fn hint_at_pasted_flags(pattern: &str) {
    if !pattern.ends_with('/') {
        hint_at_delimiters(pattern);
    }
}

/// What is asked about a pattern and a subject.
#[derive(clap::Args)]
pub struct Asking {
    /// search (the default), prefix, full, all (successive matches), split, or replace
    #[arg(long, short)]
    mode: Option<Mode>,
    /// Replace every match by this template, in the dialect's syntax
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    replace: Option<String>,
    /// Start the search at this offset, as the dialect's own call does
    #[arg(long, value_name = "N")]
    start: Option<usize>,
    /// End the searched part at this offset
    #[arg(long, value_name = "N")]
    end: Option<usize>,
    /// Take each character of the subject, or each byte of its file, for one byte
    #[arg(long)]
    pub bytes: bool,
}

impl Asking {
    /// The question about `pattern`, on the empty subject.
    pub fn case(&self, pattern: impl Into<String>, flags: Flags) -> Result<Case> {
        let mode = match (self.mode, &self.replace) {
            (None | Some(Mode::Replace), Some(_)) => Mode::Replace,
            (Some(Mode::Replace), None) => bail!("the mode replace needs --replace TEMPLATE"),
            (Some(mode), Some(_)) => bail!("--replace does not go with the mode {mode}"),
            (mode, None) => mode.unwrap_or_default(),
        };
        let mut options = Options::NONE.with_bounds(self.start, self.end).with_bytes(self.bytes);
        options.template.clone_from(&self.replace);
        Ok(Case::new(pattern, "").with_flags(flags).with_mode(mode).with_options(options))
    }
}

/// A file of subjects. As `bytes`, each of its bytes becomes one character.
pub fn read_subjects(path: &Path, bytes: bool) -> Result<String> {
    if !bytes {
        return Ok(text_file::read(path)?);
    }
    let mut read = Vec::new();
    match path == Path::new("-") {
        true => std::io::stdin().read_to_end(&mut read),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut read)),
    }
    .with_context(|| path.display().to_string())?;
    Ok(read.into_iter().map(char::from).collect())
}

/// A pattern and a subject, each from the command line or from a file.
#[derive(clap::Args)]
pub struct Texts {
    /// The regular expression, without delimiters
    #[arg(allow_hyphen_values = true)]
    pattern: Option<String>,
    /// The text to match in
    #[arg(allow_hyphen_values = true)]
    subject: Option<String>,
    /// Read the pattern from a file, or standard input for -, less its final line breaks
    #[arg(long, value_name = "FILE")]
    pattern_file: Option<PathBuf>,
    /// Read the subject from a file, or standard input for -, whole
    #[arg(long, value_name = "FILE")]
    subject_file: Option<PathBuf>,
    /// Read \n \r \t \0 \\ \xHH \u{H..} in the subject as escapes
    #[arg(long, short)]
    escaped: bool,
    /// Read those escapes in the pattern, before the dialect reads it
    #[arg(long)]
    escaped_pattern: bool,
}

impl Texts {
    /// The pattern, and the subject if one was given.
    pub fn read(self) -> Result<(String, Option<String>)> {
        self.read_as(false)
    }

    /// The same, with a subject that may be `bytes`.
    pub fn read_as(self, bytes: bool) -> Result<(String, Option<String>)> {
        if [&self.pattern_file, &self.subject_file]
            .iter()
            .all(|f| f.as_deref() == Some(Path::new("-")))
        {
            bail!("the pattern and the subject cannot both come from standard input");
        }
        let mut words = self.pattern.into_iter().chain(self.subject);
        let pattern = match &self.pattern_file {
            Some(path) => text_file::read_plain(path)?,
            None => words.next().context("a PATTERN is needed; see --help")?,
        };
        hint_at_pasted_flags(&pattern);
        let subject = self.subject_file.as_deref().map(|path| read_subjects(path, bytes));
        let subject = subject.transpose()?.or_else(|| words.next());
        if let Some(extra) = words.next() {
            bail!("`{}` is one argument too many", quote::visible(&extra));
        }
        let read = |text: String, escaped: bool| {
            if let Some(escape) = quote::ambiguous_escape(&text).filter(|_| escaped && !bytes) {
                let digits = &escape[2..];
                bail!(
                    r"`{escape}` could be a byte or a character: give --bytes, or write \u{{{digits}}}"
                );
            }
            if escaped { quote::unescape(&text).map_err(|why| anyhow!(why)) } else { Ok(text) }
        };
        Ok((
            read(pattern, self.escaped_pattern)?,
            subject.map(|s| read(s, self.escaped)).transpose()?,
        ))
    }
}

/// Which one engine answers.
#[derive(clap::Args)]
pub struct EngineChoice {
    /// The engine that answers [default: oracle]; `rexamine engines` lists them
    #[arg(long, value_parser = Engine::named)]
    engine: Option<Engine>,
    /// A shell command that speaks the line protocol, as the engine
    #[arg(long, value_name = "CMD", conflicts_with = "engine")]
    command: Option<String>,
    #[command(flatten)]
    pub limits: Limits,
}

impl EngineChoice {
    pub fn is_given(&self) -> bool {
        self.engine.is_some() || self.command.is_some()
    }

    pub fn engine(&self, dialect: Option<&Dialect>) -> Result<Engine> {
        match (&self.command, &self.engine) {
            (Some(command), _) => {
                Ok(Engine::command(command, dialect.cloned().unwrap_or_default()))
            }
            (None, Some(engine)) => Ok(held_to(engine.clone(), dialect)),
            (None, None) => Ok(held_to(Engine::named("oracle")?, dialect)),
        }
    }
}

/// The engine under the dialect that was asked for, if one was.
pub fn held_to(engine: Engine, dialect: Option<&Dialect>) -> Engine {
    dialect.cloned().into_iter().fold(engine, Engine::with_dialect)
}

/// Whether a bare `rexamine diff` tests the engine.
pub fn is_someone_elses(engine: &Engine) -> bool {
    engine.origin() != Origin::Own
}

/// What an engine may use.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Seconds that an engine in a child process may take on one subject
    #[arg(long, value_name = "S", default_value = "1", value_parser = seconds)]
    timeout: Duration,
    /// Mebibytes of memory that it may hold
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    memory: u32,
    /// Steps that our own engines may take on one subject
    #[arg(long, value_name = "STEPS")]
    budget: Option<u64>,
}

impl Limits {
    pub fn launcher(&self) -> Result<Launcher> {
        let mut launcher = default_launcher()?;
        launcher.deadline = self.timeout;
        launcher.memory = u64::from(self.memory) << 20;
        launcher.budget = self.budget;
        Ok(launcher)
    }
}

pub fn default_launcher() -> Result<Launcher> {
    Ok(Launcher::new(std::env::current_exe().context("cannot find this program's own file")?))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("this must be a number of seconds above 0")
}
