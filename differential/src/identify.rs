//! Finding out which dialect an unknown engine follows.

use itertools::Itertools;
use rexamine_oracle::generate::{Generator, every_subject};
use rexamine_oracle::{Batch, Dialect, Mode, Oracle, RefusalKind};
use rexamine_syntax::Rules;
use rexamine_syntax::limits;

use crate::comparison::same_answer;
use crate::dialect_file::with_rule;
use crate::protocol::{Outcome, Reply};
use crate::{Engine, Error, Origin, Session, known};

/// What probing an engine showed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identity {
    /// The named dialect that explains most of its answers.
    pub nearest: Dialect,
    /// The rules that explain most, under that dialect's syntax.
    pub rules: Rules,
    /// The rules, by name, that no answer decided. They are those of `nearest`.
    pub undecided: Vec<&'static str>,
    /// How many patterns the engine answered or rejected as invalid.
    pub probes: usize,
    /// The patterns on which the engine's answers differ even from those under `rules`.
    pub unexplained: Vec<String>,
}

/// Each rule's name, its possible values, and patterns that tell the values apart. Blanks separate
/// the items of both lists.
const RULES: [(&str, &str, &str); 11] = [
    ("order", "first-match posix boost", "a|ab (a|ab)(b*) a*(a*) (a|ab|ba)*"),
    (
        "empty_iteration",
        "fails-if-optional ends-if-optional ends-unbounded-loop ends-at-minimum ends-always no-revisit ends-if-groups-unchanged",
        "(a*)* (a?b??)* (|a){0,2}b (|a){1,2}b (|a){2}b (|a)* (|a)+b (?:(a)|()|b)*$ (a|)+?b ((a)|()){1,}?b",
    ),
    ("groups_in_loop", "kept cleared kept-unless-skipped", "((a)|(b))* ^(a(b)?)+$"),
    ("possessive", "whole-loop each-iteration", "(?:a+){2}+"),
    ("unset_reference", "fails matches-empty", r"(a)?\1b"),
    (
        "lookbehind",
        "backward shortest-first longest-first branch-by-branch",
        "(?<=(a{1,3}))b (?<=(a)|(aa))b (?<=(aa)|(a))b (?<=(a{1,2}?))b",
    ),
    ("groups_after_call", "restored kept", r"(a|b)\g<1> (a|b)(?1)"),
    ("open_group", "kept unset", r"(a\1?)+"),
    ("units", "code-points utf16", "^.$ ^..$"),
    // These two show only in successive matches, which a plain driver is not asked for.
    ("after_empty_match", "retry step step-and-drop-adjacent", "a?|b"),
    ("search_anchor", "stays steps", r"\G"),
];

/// Patterns on which the syntaxes, sets and anchors of close dialects differ.
const SYNTAX: &str = r"a$ ^b . \w \d \s \b \h \Z \z \C \Q+\E [[:alpha:]] [a[b]] [a&&b] [a-z-[b]] a{,1} a{1}+ a** \< (?P<n>a) (?<n>a)(b)
    (?'n'a) a(?i)b (?m). (?U)a+ (?=a) (?<=a+) \K \R (?|a) (?(1)a)() \p{Greek} \p{IsGreek} \p{Letter} \u0061 \x{61} \y \(a\) a\{2\} a|";

/// Puts about a hundred patterns to the engine, and sees which dialect and rules explain its answers.
pub fn identify(session: &mut Session) -> Result<Identity, Error> {
    let subjects: Vec<String> = every_subject("ab", 3)
        .chain(
            [
                "aaab", "abab", "a\n", "a\nb", "\r", "\x0b", "\u{a0}", "é", "α", "٣", "😀", "+",
                "&", "aB",
            ]
            .map(String::from),
        )
        .collect();
    let knows_modes = session.engine().origin() != Origin::Command;
    let mut ask = |pattern: &str, mode| {
        let mut batch = Batch::new(pattern, subjects.clone());
        batch.mode = mode;
        session.ask(&batch).map(|reply| Probe { batch, reply })
    };
    let mut by_rule = Vec::new();
    for (index, (_, _, patterns)) in RULES.iter().enumerate() {
        let mode = if index < RULES.len() - 2 { Mode::Search } else { Mode::All };
        let patterns = patterns.split(' ').filter(|_| mode == Mode::Search || knows_modes);
        by_rule.push(patterns.map(|pattern| ask(pattern, mode)).collect::<Result<Vec<_>, _>>()?);
    }
    let core = Generator::with_features(&Dialect::PCRE2, &[])
        .map_err(|e| Error::Settings(e.to_string()))?
        .with_max_nodes(6);
    let others = SYNTAX
        .split_whitespace()
        .map(String::from)
        .chain((0..20).map(|index| core.batch(1, index).pattern));
    let others =
        others.map(|pattern| ask(&pattern, Mode::Search)).collect::<Result<Vec<_>, _>>()?;
    let probes: Vec<&Probe> =
        by_rule.iter().flatten().chain(&others).filter(|probe| probe.is_informative()).collect();
    if !probes.iter().any(|probe| matches!(probe.reply, Reply::Results { .. })) {
        return Err(Error::Settings(format!(
            "{} answered none of the probes",
            session.engine().label()
        )));
    }

    let score = |dialect: &Dialect, probes: &mut dyn Iterator<Item = &Probe>| {
        probes.map(|p| p.fit(dialect)).sum::<u32>()
    };
    let candidates = Dialect::all().iter().chain(Dialect::variants()).rev();
    let nearest = candidates
        .max_by_key(|dialect| score(dialect, &mut probes.iter().copied()))
        .cloned()
        .unwrap_or_default();
    let (mut rules, mut undecided) = (*nearest.rules(), Vec::new());
    for ((name, values, _), probes) in RULES.iter().zip(&by_rule) {
        let options =
            values.split(' ').filter_map(|value| with_rule(rules, name, value.into()).ok());
        let fit = |rules: &Rules| score(&nearest.clone().with_rules(*rules), &mut probes.iter());
        let best = options.max_set_by_key(fit);
        if best.len() == values.split(' ').count() {
            undecided.push(*name);
        }
        rules = best.first().copied().filter(|_| !best.contains(&rules)).unwrap_or(rules);
    }
    let tuned = nearest.clone().with_rules(rules);
    let unexplained = probes
        .iter()
        .filter(|probe| probe.fit(&tuned) == WRONG)
        .map(|probe| probe.batch.pattern.clone());
    Ok(Identity {
        unexplained: unexplained.collect(),
        nearest,
        rules,
        undecided,
        probes: probes.len(),
    })
}

/// A pattern with its subjects, and the engine's reply.
struct Probe {
    batch: Batch,
    reply: Reply,
}

/// The score of an answer that is the dialect's.
const RIGHT: u32 = 4;
/// The score of an answer that an older release of the dialect gives, or that the oracle cannot judge.
const EXCUSED: u32 = 3;
const WRONG: u32 = 0;

impl Probe {
    fn is_informative(&self) -> bool {
        !matches!(&self.reply, Reply::Refused(refusal) if refusal.kind != RefusalKind::Invalid)
    }

    /// How well the reply fits the dialect: the lowest score of any subject.
    fn fit(&self, dialect: &Dialect) -> u32 {
        let engines = Engine::all()
            .filter(|e| e.origin() != Origin::Own && e.dialect().name() == dialect.name());
        let deviations: Vec<_> = engines.flat_map(|engine| known::of(&engine, "0")).collect();
        let older = known::as_read_with(&deviations, dialect);
        let [ours, as_older] = [dialect, &older].map(|dialect| self.agreement(dialect));
        let fits = ours
            .into_iter()
            .zip(as_older)
            .map(|(ours, older)| if older == RIGHT { ours.max(EXCUSED) } else { ours });
        fits.min().unwrap_or(EXCUSED)
    }

    /// The score of each subject that the engine answered or rejected.
    fn agreement(&self, dialect: &Dialect) -> Vec<u32> {
        let mut oracle = Oracle::new(&self.batch.pattern, self.batch.flags, dialect)
            .map(|o| o.with_budget(limits::steps(200_000)));
        let fits = self.batch.cases().enumerate().filter_map(|(index, case)| {
            let expected = oracle
                .as_mut()
                .map_err(|r| r.clone())
                .and_then(|o| o.answer(&case.subject, case.mode));
            Some(match (expected, self.reply.outcome(index)?) {
                (Ok(ours), Outcome::Answered(theirs))
                    if same_answer(&ours, &theirs, self.reply.has_groups()) =>
                {
                    RIGHT
                }
                (_, Outcome::Refused(theirs)) if theirs.kind != RefusalKind::Invalid => {
                    return None;
                }
                (Err(ours), _) if ours.kind != RefusalKind::Invalid => EXCUSED,
                (Err(_), Outcome::Refused(_)) => RIGHT,
                _ => WRONG,
            })
        });
        fits.collect()
    }
}
