//! The catalogue of known deviations: where an engine departs from its dialect.
//!
//! A deviation is recognised as narrowly as can be, best by a switch with which the oracle gives
//! the engine's very answer, so that it cannot hide the next fault.

mod clusters;
mod go;
mod java;
mod javascript;
mod pcre2;
mod perl_family;
mod posix;
mod python;
mod rust;
mod unicode;

use itertools::Itertools;
use rexamine_oracle::{Answer, Case, Dialect, Mode, Oracle, Pattern, RefusalKind, Verdict};
use rexamine_syntax::{Expr, Kind};

use crate::comparison::same_answer;
use crate::protocol::Outcome;
use crate::{Engine, Origin};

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
    recogniser: Recogniser,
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
    /// The subjects that the same compiled pattern must have been asked about first.
    pub after: &'static [&'static str],
    /// The subject.
    pub subject: &'static str,
    /// The right answer, or `invalid`.
    pub right: &'static str,
    /// The engine's answer, or `invalid`, `hang` or `crash`.
    pub gives: &'static str,
}

#[derive(Debug)]
enum Recogniser {
    /// With this change to the dialect, the oracle does just what the engine does.
    Switch(fn(Dialect) -> Dialect),
    /// The engine changes the text of the pattern like this before it reads it.
    Rewrite(fn(&Case) -> Case),
    /// For what no switch can express.
    Test(fn(&Disagreement) -> bool),
    /// This function, the same for all such entries of an engine, gives the entry's name.
    Blamed(fn(&Disagreement) -> Option<&'static str>),
    /// On such a pattern, an answer that the engine does not give when it is asked alone.
    AfterOthers(fn(&Pattern) -> bool),
}

/// A case on which an engine is wrong even when all the switches of its version are set.
struct Disagreement<'d> {
    case: &'d Case,
    /// The dialect with those switches set.
    dialect: &'d Dialect,
    /// The case's pattern in that dialect.
    pattern: &'d Pattern,
    /// The oracle's answer in that dialect, or where it has none, in the true one.
    expected: &'d Answer,
    actual: &'d Outcome,
}

impl Deviation {
    /// The versions that have it, in words, unless all do.
    pub fn versions(&self) -> Option<String> {
        let bounds = [("since", self.introduced_in), ("before", self.fixed_in)];
        let words = bounds.iter().filter_map(|(word, at)| Some(format!("{word} {}", (*at)?)));
        Some(words.format(" and ").to_string()).filter(|words| !words.is_empty())
    }
}

impl Example {
    /// A search without flags.
    const fn search(
        pattern: &'static str,
        subject: &'static str,
        right: &'static str,
        gives: &'static str,
    ) -> Example {
        Example { pattern, flags: "", mode: Mode::Search, after: &[], subject, right, gives }
    }

    /// The case.
    pub fn case(&self) -> Case {
        let flags = self.flags.parse().unwrap_or_default();
        Case::new(self.pattern, self.subject).with_flags(flags).with_mode(self.mode)
    }
}

impl Disagreement<'_> {
    /// Whether the pattern has a node of this kind.
    fn has(&self, wanted: impl Fn(&Kind) -> bool) -> bool {
        self.pattern.expr().nodes().any(|node| wanted(&node.kind))
    }

    /// The engine's answer, if it gave one.
    fn answer(&self) -> Option<&Answer> {
        match self.actual {
            Outcome::Answered(answer) => Some(answer),
            _ => None,
        }
    }

    /// Whether the engine's answer is this one.
    fn answers(&self, imitation: Option<Answer>) -> bool {
        self.answer().zip(imitation).is_some_and(|(actual, ours)| same_answer(&ours, actual, true))
    }

    /// Whether the engine answers as the oracle does once some of the `changes` are made, each of
    /// which replaces one node of the pattern. Only the first few are tried in every combination.
    fn answers_with_some(&self, changes: Vec<(&Expr, Kind)>) -> bool {
        fn changed(expr: &Expr, changes: &[&(&Expr, Kind)]) -> Expr {
            match changes.iter().find(|(node, _)| std::ptr::eq(*node, expr)) {
                Some((_, kind)) => Expr::new(kind.clone(), expr.span),
                None => expr.map_children(|child| changed(child, changes)),
            }
        }
        let some = changes.iter().take(MOST_CHANGES).powerset().skip(1);
        let others = changes.iter().skip(MOST_CHANGES).map(|change| vec![change]);
        some.chain(others).chain([changes.iter().collect()]).any(|changes| {
            !changes.is_empty()
                && self.answers_as(self.pattern.with_expr(changed(self.pattern.expr(), &changes)))
        })
    }

    /// The source text of a node.
    fn text(&self, node: &Expr) -> &str {
        self.case.pattern.get(node.span.range()).unwrap_or_default()
    }

    /// Whether the engine answers as the oracle does for `other`, such as a changed tree.
    fn answers_as(&self, other: Pattern) -> bool {
        self.answers(self.answer_of(other))
    }

    fn answer_of(&self, other: Pattern) -> Option<Answer> {
        Oracle::from(other)
            .with_budget(ORACLE_BUDGET)
            .answer(&self.case.subject, self.case.mode)
            .ok()
    }
}

/// A generated case that takes the oracle longer than this is not worth the wait. The catalogue
/// must allow as much as a campaign does, or it could not explain all that one finds.
pub(crate) const ORACLE_BUDGET: u64 = 3_000_000;
const MOST_CHANGES: usize = 6;

/// The tree as engines hold it, to whom `(?:...)` is only punctuation.
fn without_plain_groups(expr: &Expr) -> Expr {
    match &expr.kind {
        Kind::NonCapturing(body) => without_plain_groups(body),
        _ => expr.map_children(without_plain_groups),
    }
}

/// The whole catalogue.
pub fn all() -> impl Iterator<Item = &'static Deviation> {
    [
        pcre2::older::KNOWN,
        pcre2::KNOWN,
        java::KNOWN,
        javascript::KNOWN,
        javascript::regress::KNOWN,
        python::KNOWN,
        perl_family::KNOWN,
        go::KNOWN,
        rust::KNOWN,
        posix::boost::KNOWN,
        posix::apart::KNOWN,
        posix::glibc::KNOWN,
        posix::tre::KNOWN,
        clusters::KNOWN,
        unicode::KNOWN,
    ]
    .into_iter()
    .flatten()
}

/// The deviations that this version of an engine has.
pub fn of(engine: &Engine, version: &str) -> Vec<&'static Deviation> {
    let numbers = |version: &str| -> Vec<u64> {
        version.split(|c: char| !c.is_ascii_digit()).map_while(|n| n.parse().ok()).collect()
    };
    all()
        .filter(|known| {
            engine.origin() != Origin::Command && known.engines.contains(&engine.name())
        })
        .filter(|known| known.fixed_in.is_none_or(|fixed| numbers(version) < numbers(fixed)))
        .filter(|known| known.introduced_in.is_none_or(|first| numbers(version) >= numbers(first)))
        .collect()
}

/// The catalogued deviations that would show on `case` in some version of an engine of `dialect`,
/// each with what that engine would do. No engine is run, so this finds only those that the catalogue
/// can reproduce, and those whose very example `case` is.
pub fn foresee(dialect: &Dialect, case: &Case) -> Vec<(&'static Deviation, String)> {
    let right = verdict(case, dialect);
    let mut foreseen = Vec::new();
    for engine in
        Engine::all().filter(|engine| engine.origin() != Origin::Own && engine.dialect() == dialect)
    {
        let deviations = all().filter(|known| known.engines.contains(&engine.name())).collect_vec();
        let switched = deviations.iter().filter_map(|known| match known.recogniser {
            Recogniser::Switch(switch) => Some(verdict(case, &switch(dialect.clone()))),
            Recogniser::Rewrite(rewrite) => Some(verdict(&rewrite(case), dialect)),
            _ => None,
        });
        let imitated = (engine.name() == "java").then(|| java::foreseen(dialect, case));
        for other in switched.chain(imitated).filter(|other| *other != right) {
            let gives = other.as_ref().map_or("invalid".to_owned(), Answer::to_string);
            foreseen.extend(
                recognise(&deviations, dialect, case, &other.into()).map(|known| (known, gives)),
            );
        }
        let examples = deviations
            .iter()
            .filter(|known| known.example.case() == *case && known.example.after.is_empty());
        foreseen.extend(examples.map(|&known| (known, known.example.gives.to_owned())));
    }
    foreseen.into_iter().unique_by(|(known, _)| known.name).collect()
}

/// What an engine's own suite may expect of `case` if it is of another release, in the ways that
/// no switch reproduces.
pub(crate) fn answers_of_other_releases(
    case: &Case,
    dialect: &Dialect,
) -> impl Iterator<Item = (&'static Deviation, Answer)> {
    let perl = (*dialect == Dialect::PERL).then(|| perl_family::answer_of_newer_perl(case));
    unicode::older_answers(case, dialect)
        .map(|answer| (&unicode::OLDER_UNICODE, answer))
        .chain(perl.flatten())
}

fn verdict(case: &Case, dialect: &Dialect) -> Verdict {
    Oracle::new(&case.pattern, case.flags, dialect)?
        .with_budget(ORACLE_BUDGET)
        .answer(&case.subject, case.mode)
}

/// Whether the engine gave this answer, or like the oracle rejected the pattern.
fn is_outcome(verdict: Verdict, actual: &Outcome) -> bool {
    match (verdict, actual) {
        (Ok(ours), Outcome::Answered(theirs)) => same_answer(&ours, theirs, true),
        (Err(ours), Outcome::Refused(theirs)) => {
            [ours.kind, theirs.kind] == [RefusalKind::Invalid; 2]
        }
        _ => false,
    }
}

/// `dialect` with the switches of all these deviations set.
pub(crate) fn as_read_with(deviations: &[&Deviation], dialect: &Dialect) -> Dialect {
    deviations.iter().fold(dialect.clone(), |dialect, known| match known.recogniser {
        Recogniser::Switch(switch) => switch(dialect),
        _ => dialect,
    })
}

/// The one among `deviations` that explains why an engine of `dialect` had this wrong outcome.
pub fn recognise(
    deviations: &[&'static Deviation],
    dialect: &Dialect,
    case: &Case,
    actual: &Outcome,
) -> Option<&'static Deviation> {
    let is_right =
        |right: &Answer| matches!(actual, Outcome::Answered(given) if given.agrees_with(right));
    let right = deviations.first().map(|_| verdict(case, dialect))?;
    if right.as_ref().is_ok_and(is_right) {
        return None;
    }
    let switches = deviations.iter().filter_map(|&known| match known.recogniser {
        Recogniser::Switch(switch) => Some((known, switch)),
        _ => None,
    });
    let only_accepts = right.as_ref().is_err_and(|why| why.kind == RefusalKind::Invalid)
        && matches!(actual, Outcome::Answered(_));
    let reproduces = |case: &Case, dialect: &Dialect| match verdict(case, dialect) {
        // That the pattern is accepted is explained, even if the oracle then has no answer for it.
        Err(why) if only_accepts => why.kind != RefusalKind::Invalid,
        ours => is_outcome(ours, actual),
    };
    let as_this_version = as_read_with(deviations, dialect);
    if reproduces(case, &as_this_version) {
        // Several switches may be needed together. The name is that of the last one needed.
        let mut so_far = dialect.clone();
        return switches
            .map(|(known, switch)| {
                so_far = switch(so_far.clone());
                (known, reproduces(case, &so_far))
            })
            .find_map(|(known, enough)| enough.then_some(known));
    }
    for &known in deviations {
        let Recogniser::Rewrite(rewrite) = known.recogniser else { continue };
        let other = rewrite(case);
        if other != *case && reproduces(&other, &as_this_version) {
            return Some(known);
        }
    }
    let pattern = Pattern::parse(&case.pattern, case.flags, &as_this_version).ok()?;
    // Under the switches the oracle may refuse the subject, though the engine and its imitation do not.
    let expected = verdict(case, &as_this_version).or(right).ok()?;
    let disagreement = Disagreement {
        case,
        dialect: &as_this_version,
        pattern: &pattern,
        expected: &expected,
        actual,
    };
    let mut blamed = None;
    deviations.iter().copied().find(|known| match known.recogniser {
        Recogniser::Switch(_) | Recogniser::Rewrite(_) | Recogniser::AfterOthers(_) => false,
        Recogniser::Test(test) => test(&disagreement),
        Recogniser::Blamed(blame) => {
            *blamed.get_or_insert_with(|| blame(&disagreement)) == Some(known.name)
        }
    })
}

/// The one among `deviations` that explains a wrong answer which needs earlier subjects. What the
/// engine gives `alone` must be right, or explained too.
pub(crate) fn recognise_after_others(
    deviations: &[&'static Deviation],
    dialect: &Dialect,
    case: &Case,
    alone: &Outcome,
) -> Option<&'static Deviation> {
    let pattern = Pattern::parse(&case.pattern, case.flags, dialect).ok()?;
    let is_explained = *alone == verdict(case, dialect).into()
        || recognise(deviations, dialect, case, alone).is_some();
    let applies = |known: &&Deviation| matches!(known.recogniser, Recogniser::AfterOthers(on) if on(&pattern));
    deviations.iter().copied().find(applies).filter(|_| is_explained)
}
