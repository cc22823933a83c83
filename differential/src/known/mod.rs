//! The catalogue of known deviations: where an engine departs from its dialect.
//!
//! The catalogue is data, with one file for each engine in `differential/catalogue/`. An entry is
//! recognised by a *switch*, with which the oracle gives the engine's very answer, or else by its
//! [triggers](Trigger).
//!
//! ```
//! use rexamine_differential::{Engine, known};
//! use rexamine_oracle::Case;
//!
//! let java = Engine::named("java")?;
//! let foreseen = known::foresee(java.dialect(), &Case::new("()*", ""));
//! assert_eq!(foreseen[0].0.name, "java-choiceless-empty-iteration");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod derive;
mod file;
mod recogniser;
mod switches;
mod unicode;

use std::sync::LazyLock;

use itertools::Itertools;
use rexamine_oracle::{Answer, Case, Dialect, Mode, Options, Oracle, Verdict};

use crate::protocol::Outcome;
use crate::triage::{Detector, Failure, Occurrence};
use crate::{Engine, Origin, Trigger};
pub use derive::{Derived, derive};
pub use file::{Catalogue, text_of_findings};
#[doc(hidden)]
pub use recogniser::{Recogniser, Recognition};
use switches::Switch;
pub(crate) use switches::Switches;

/// One way in which some engines are known to depart from their dialect.
#[derive(Debug)]
#[non_exhaustive]
pub struct Deviation {
    /// Its name in reports.
    pub name: &'static str,
    /// The engines that have it.
    pub engines: &'static [&'static str],
    /// The first version with it, if older ones are known to lack it.
    pub introduced_in: Option<&'static str>,
    /// The first version without it. It is never recognised in that or a later one.
    pub fixed_in: Option<&'static str>,
    /// What the engine does, in a sentence.
    pub summary: &'static str,
    /// Why that is a deviation and not a rule of the dialect.
    pub evidence: &'static str,
    /// Its smallest case.
    pub example: Example,
    other_examples: Vec<Example>,
    switch: Option<Switch>,
    pub(crate) detectors: Vec<Detector>,
}

/// A case that shows a [`Deviation`]. Answers are written as [`Answer`] displays them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Example {
    /// The pattern.
    pub pattern: &'static str,
    /// Its flags.
    pub flags: &'static str,
    /// The mode.
    pub mode: Mode,
    /// Its further arguments.
    pub options: Options,
    /// The subjects that the same compiled pattern must have been asked about first.
    pub after: &'static [&'static str],
    /// The subject.
    pub subject: &'static str,
    /// The right answer, or `invalid`.
    pub right: &'static str,
    /// The engine's answer, or `invalid`, `hang` or `crash`.
    pub gives: &'static str,
}

impl Deviation {
    /// The versions that have it, in words, unless all do.
    pub fn versions(&self) -> Option<String> {
        let bounds = [("since", self.introduced_in), ("before", self.fixed_in)];
        let words = bounds.iter().filter_map(|(word, at)| Some(format!("{word} {}", (*at)?)));
        Some(words.format(" and ").to_string()).filter(|words| !words.is_empty())
    }

    /// All its examples, from [`example`](Self::example) on.
    pub fn examples(&self) -> impl Iterator<Item = &Example> {
        std::iter::once(&self.example).chain(&self.other_examples)
    }

    /// What brings it about. An entry with a switch needs none.
    pub fn triggers(&self) -> impl Iterator<Item = &Trigger> {
        self.detectors.iter().map(|detector| &detector.trigger)
    }

    pub(crate) fn has_switch(&self) -> bool {
        self.switch.is_some()
    }

    /// Its switch, if that is a way to read patterns.
    pub(crate) fn quirk(&self) -> Option<rexamine_syntax::Quirk> {
        match self.switch {
            Some(Switch::Quirk(quirk)) => Some(quirk),
            _ => None,
        }
    }

    /// Whether this version of an engine has it. A command does not tell its version, and has all.
    fn is_in(&self, version: &str) -> bool {
        let numbers = |version: &str| -> Vec<u64> {
            version.split(|c: char| !c.is_ascii_digit()).map_while(|n| n.parse().ok()).collect()
        };
        version == "unknown"
            || (self.fixed_in.is_none_or(|fixed| numbers(version) < numbers(fixed))
                && self.introduced_in.is_none_or(|first| numbers(version) >= numbers(first)))
    }
}

impl Example {
    /// The case.
    pub fn case(&self) -> Case {
        let flags = self.flags.parse().unwrap_or_default();
        Case::new(self.pattern, self.subject)
            .with_flags(flags)
            .with_mode(self.mode)
            .with_options(self.options.clone())
    }
}

/// What [`foresee`] gives in place of an answer, where the case only holds a trigger: the engine may
/// depart, and only running it can tell.
pub const MAY_DEPART: &str = "unknown";

/// A generated case that takes the oracle longer than this is not worth the wait. The catalogue
/// must allow as much as a campaign does, or it could not explain all that one finds.
pub(crate) fn oracle_budget() -> u64 {
    rexamine_syntax::limits::steps(3_000_000)
}

macro_rules! files {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!("../../catalogue/", $name, ".toml")))),*]
    };
}

static BUILT_IN: LazyLock<Vec<Catalogue>> = LazyLock::new(|| {
    let files = files!(
        "pcre2" "pcre2-jit" "java" "node" "regress" "python" "perl" "ruby" "mono" "go" "re2" "regex"
        "regex-lite" "fancy-regex" "boost" "glibc" "tre" "dotnet" "bun" "dotnet-non-backtracking"
    );
    let read = |(name, text)| {
        Catalogue::parse(text).unwrap_or_else(|why| panic!("catalogue/{name}.toml: {why}"))
    };
    files.into_iter().map(read).collect()
});

/// The whole catalogue.
pub fn all() -> impl Iterator<Item = &'static Deviation> {
    BUILT_IN.iter().flat_map(Catalogue::deviations)
}

/// The deviations that this version of an engine has.
pub fn of(engine: &Engine, version: &str) -> Vec<&'static Deviation> {
    if engine.origin() == Origin::Own || engine.origin().is_foreign() {
        return Vec::new();
    }
    // A driver that may find any of several engines names the one that it found, as in `glibc 2.36`.
    let found = version.split_once(' ').filter(|(name, _)| name.starts_with(char::is_alphabetic));
    let (name, version) = found.unwrap_or((engine.name(), version));
    let names = [name, engine.door_to().unwrap_or(name)];
    all()
        .filter(|known| known.engines.iter().any(|it| names.contains(it)) && known.is_in(version))
        .collect()
}

/// The catalogued deviations that may show on `case` in some version of an engine of `dialect`,
/// each with what that engine would do. No engine is run, so that is known only for a switch and
/// for the very case of an example. For a trigger it is [`MAY_DEPART`].
pub fn foresee(dialect: &Dialect, case: &Case) -> Vec<(&'static Deviation, String)> {
    let right = verdict(case, dialect);
    let occurrence = Occurrence::new(case, dialect);
    let (mut certain, mut possible) = (Vec::new(), Vec::new());
    for engine in
        Engine::all().filter(|engine| engine.origin() != Origin::Own && engine.dialect() == dialect)
    {
        for known in all().filter(|known| known.engines.contains(&engine.name())) {
            let example = known.examples().find(|it| it.case() == *case && it.after.is_empty());
            let switched = known.switch.as_ref().map(|it| verdict(case, &it.set(dialect.clone())));
            let switched = switched.and_then(|other| switches::if_another(&right, other));
            certain
                .extend(example.map(|it| it.gives.to_owned()).or(switched).map(|it| (known, it)));
            if let Ok(right) = &right
                && known.detectors.iter().any(|detector| detector.may_show(&occurrence, right))
            {
                possible.push((known, MAY_DEPART.to_owned()));
            }
        }
    }
    // What an engine is known to answer leaves nothing to guess about it.
    possible.retain(|(maybe, _)| certain.iter().all(|(known, _)| known.engines != maybe.engines));
    certain.into_iter().chain(possible).unique_by(|(known, _)| known.name).collect()
}

/// The switches by which some release of the dialect's own engine reads the pattern of `case` otherwise
/// or rejects it, and `dialect` with those set.
#[doc(hidden)]
pub fn other_readings(dialect: &Dialect, case: &Case) -> (Vec<&'static Deviation>, Dialect) {
    let tree = |dialect: &Dialect| case.parse(dialect).ok().map(|it| it.expr().clone());
    let (engine, usual) = (engine_of(dialect), tree(dialect));
    let of_engine = all().filter(|known| engine.is_some_and(|name| known.engines[0] == name));
    let differs = |known: &&Deviation| tree(&as_read_with(&[known], dialect)) != usual;
    let switches = of_engine.filter(|known| known.has_switch()).filter(differs).collect_vec();
    let switched = as_read_with(&switches, dialect);
    (switches, switched)
}

/// The name of the engine that `dialect` is the dialect of in the first place.
#[doc(hidden)]
pub fn engine_of(dialect: &Dialect) -> Option<&'static str> {
    let is_its = |engine: &Engine| {
        engine.origin() != Origin::Own && engine.dialect().name() == dialect.name()
    };
    let engine = Engine::all().filter(is_its).min_by_key(|it| it.origin() == Origin::Linked)?;
    all().flat_map(|known| known.engines).copied().find(|&name| name == engine.name())
}

/// What an engine's own suite may expect of `case` if it was written for an older Unicode.
pub(crate) fn answers_of_other_releases(
    case: &Case,
    dialect: &Dialect,
) -> impl Iterator<Item = (&'static Deviation, Answer)> {
    let known = all().find(|known| matches!(known.switch, Some(Switch::OlderUnicode)));
    unicode::older_answers(case, dialect).filter_map(move |answer| Some((known?, answer)))
}

pub(crate) fn verdict(case: &Case, dialect: &Dialect) -> Verdict {
    let mut oracle = Oracle::for_case(case, dialect)?.with_budget(oracle_budget());
    oracle.answer_with(&case.subject, case.mode, &case.options)
}

/// `dialect` with the switches of all these deviations set.
pub(crate) fn as_read_with(deviations: &[&Deviation], dialect: &Dialect) -> Dialect {
    let switches = deviations.iter().filter_map(|known| known.switch.as_ref());
    switches.fold(dialect.clone(), |dialect, switch| switch.set(dialect))
}

/// The one among `deviations` that explains why an engine of `dialect` had this wrong outcome: a
/// switch or an example that has the same outcome, or else a trigger that the case holds, with this symptom.
///
/// No engine is asked. A campaign is more exact, since it shrinks the case first and tries the
/// trigger's cures on it.
pub fn recognise(
    deviations: &[&'static Deviation],
    dialect: &Dialect,
    case: &Case,
    actual: &Outcome,
) -> Option<&'static Deviation> {
    let right = deviations.first().map(|_| verdict(case, dialect))?;
    let failure = Failure::new(case.clone(), [right.into(), actual.clone()], true)?;
    let switches = Switches::new(deviations, dialect);
    let is_example = |known: &&Deviation| {
        let Outcome::Answered(answer) = actual else { return false };
        known.examples().any(|it| it.case() == *case && it.gives == answer.to_string())
    };
    let exact = || deviations.iter().copied().find(is_example);
    switches.explaining(case, actual).or_else(exact).or_else(|| {
        let failure = switches.rejudged(failure);
        let occurrence = Occurrence::new(case, dialect);
        let detectors = deviations.iter().flat_map(|it| it.detectors.iter().map(move |d| (*it, d)));
        let held = detectors.filter(|(_, detector)| detector.detects(&failure, &occurrence));
        held.min_by_key(|(known, detector)| {
            (known.examples().all(|example| example.case() != *case), detector.rank())
        })
        .map(|(known, _)| known)
    })
}
