//! The probes for the constructs and flags that an engine lacks, or reads in another way.

use std::rc::Rc;

use itertools::Itertools;
use rexamine_oracle::{Batch, Dialect, Flags, Pattern};
use rexamine_syntax::{CONSTRUCTS, Kind};

use super::fitting::Fitting;
use super::meanings::short_subjects;
use super::probe::{self, Fit, Probe};
use crate::Error;

/// On each line a spelling, and patterns that have it. Escapes of one character are added to these.
const SPELLINGS: &str = r"
    (?: (?:a)
    (?= (?=a)
    (?! a(?!a)
    (?<= (?<=a)
    (?<! (?<!a)b
    (?<name> (?<n>a) (?<n>a)(b)
    (?P<name> (?P<n>a)
    (?'name' (?'n'a)
    (?P= (?P<n>a)(?P=n)
    (?P> (?P<n>a|b)(?P>n)
    (?& (?<n>a|b)(?&n)
    (?1) (a|b)(?1)
    (?-1) (a|b)(?-1)
    (?R) a(?R)?b
    (?| (?|(a)|(b))
    (?# a(?#b)
    (?^ (?^:a)
    (?(? (?(?=a)a|b) (?(?<=a)a|b)
    (?(< (?<n>a)?(?(<n>)a|b)
    (?(R (?(R)a|b)
    (?(DEFINE) (?(DEFINE)(a))b
    (?s) (?s)^b⁄m
    (?[ (?[[a]+[b]])
    (*UCP) (*UCP)a
    [: [:alpha:]
    {, a{,2}
    { a{ a{x} a{e} a{1,2 a{1,␣2}
    \0 \0 \011 \0141 \08
    \b{ \b{start}a
    \c \cI \ci
    \g{ (a)\g{1} (a)\g{-1}
    \g< (a|b)\g<1>
    \g (a)\g1
    \k< (?<n>a)\k<n> (?P<n>a)\k<n>
    \k{ (?<n>a)\k{n}
    \k' (?<n>a)\k'n'
    \N \N
    \o{ \o{141}
    \p{Greek} \p{Greek}
    \p{Is \p{IsGreek}
    \p{sc= \p{sc=Greek}
    \p{Alphabetic} \p{Alphabetic}
    \Q \Q+\E a\Q
    \u{ \u{61}
    \u \u0061 \u0061b
    \U \U00000061
    \x{ \x{61}
    \x \x61 \x61b \x9
    [\0] [\011]
    [\c] [\cI]
    [\p] [\p{L}]
    [\Q] [\Q]\E]
    [\u] [\u0061]
    [\x] [\x61]
    [[:^] [[:^alpha:]]
    [[:word:]] [[:word:]]
    [[:^word:]] [[:^word:]]
    [[:ascii:]] [[:ascii:]]
    [[:^ascii:]] [[:^ascii:]]
    [[:<:]] [[:<:]]a
    [[.] [[.a.]]
    [[=] [[=a=]]
    [-[] [a-c-[b]]
    [--] [+--] [--a]";

/// For each flag, a pattern whose answers it changes.
const CHANGED_BY: [(char, &str); 6] =
    [('m', "^b|."), ('s', "."), ('x', "a␣b"), ('U', "a+"), ('n', "(a)"), ('u', r"\u{61}")];

/// Pairs of a probe and a pattern that means what some engines take the probe for, where no named
/// dialect reads it so.
const READINGS: [(&str, &str); 7] = [
    ("(?=(ab))(a)", "(?=ab)(a)"),
    ("a(?i)b", "[aA][bB]"),
    ("((?i)a)b", "([aA])[bB]"),
    ("[:alpha:]", "[[:alpha:]]"),
    ("[[=a=]]", "[aA]"),
    (r"\011", r"\x{0}11"),
    (r"[\011]", r"[\x{0}1]"),
];

/// The key of a line, and the patterns that decide it.
type Question = (String, Vec<String>);

fn constructs() -> impl DoubleEndedIterator<Item = Question> {
    CONSTRUCTS.iter().map(|it| question(it.name, it.examples.split(' ')))
}

fn spellings() -> impl Iterator<Item = Question> {
    let listed = SPELLINGS.lines().filter_map(|line| line.trim().split_once(' '));
    let listed = listed.map(|(spelling, patterns)| question(spelling, patterns.split(' ')));
    let single = (' '..='~').filter(|&c| !c.is_ascii_digit() && !"cgkNopPQuUx".contains(c));
    let escapes = single.clone().flat_map(|c| [format!(r"\{c}"), format!(r"[\{c}]")]);
    let escapes = escapes.map(|escape| question(&escape, [escape.as_str()]));
    let literals = single.filter(|&c| !c.is_ascii_alphabetic() && !r"\^$.*+?([|".contains(c));
    let literals = literals.map(|c| question(&c.to_string(), [format!("a{c}b").as_str()]));
    listed.chain(escapes).chain(literals)
}

fn question<'p>(construct: &str, patterns: impl IntoIterator<Item = &'p str>) -> Question {
    (format!("constructs.{construct}"), patterns.into_iter().map(String::from).collect())
}

fn batch(text: &str) -> Batch {
    let mut batch = probe::batch(text, &short_subjects());
    let as_text = [batch.pattern.clone(), batch.pattern.replace('\\', "")];
    batch
        .subjects
        .extend(["aB", "Ab", "AB", "a b", "a]", "b]"].map(String::from).into_iter().chain(as_text));
    batch.subjects.extend(('\x01'..='\x7f').map(String::from));
    if batch.pattern.contains("{Lu}") {
        // A small letter without a capital tells "has a capital" from "is a letter with case".
        batch.subjects.push("ƺ".to_owned());
    }
    batch.subjects = batch.subjects.into_iter().unique().collect();
    batch
}

pub(super) fn probes_without_flags() -> impl Iterator<Item = Batch> {
    let texts = constructs().chain(spellings()).flat_map(|(_, patterns)| patterns);
    texts.map(|text| batch(&text)).filter(|batch| batch.flags == Flags::NONE)
}

impl Fitting<'_, '_> {
    /// A whole construct is left out if the engine differs on all of its examples. If it differs
    /// only on some, a single spelling or the narrowest construct is.
    pub fn settle_syntax(&mut self) -> Result<(), Error> {
        let letters = self.dialect.flag_letters().chars().map(|letter| {
            let changed = CHANGED_BY.iter().filter(move |it| it.0 == letter).map(|it| it.1);
            (letter, changed.chain(["a"]))
        });
        let beside = letters.clone().map(|(letter, patterns)| {
            (format!("flags.{letter}"), patterns.map(|it| format!("{it}⁄{letter}")).collect())
        });
        let inline = letters.map(|(letter, patterns)| {
            let forms = |it| [format!("(?{letter}){it}"), format!("(?{letter}:{it})")];
            (format!("constructs.(?{letter})"), patterns.flat_map(forms).collect())
        });
        beside.into_iter().try_for_each(|it| self.leave_out(it, false))?;
        constructs().try_for_each(|it| self.leave_out(it, true))?;
        spellings()
            .chain(constructs().rev())
            .chain(inline)
            .try_for_each(|it| self.leave_out(it, false))
    }

    fn leave_out(&mut self, (key, patterns): Question, needs_all: bool) -> Result<(), Error> {
        let Some(without) = self.with(&key, "lacks") else { return Ok(()) };
        let parses = |it: &Batch, dialect| Pattern::parse(&it.pattern, it.flags, dialect).is_ok();
        let batches = patterns.iter().map(|text| batch(text));
        let batches = batches.filter(|it| parses(it, &self.dialect) && !parses(it, &without));
        let probes = self.prober.ask_all(batches.collect_vec())?;
        let value = |probe: &Rc<Probe>| match probe.fit(&self.dialect) {
            Fit::Rejected | Fit::Declined => Some("lacks"),
            Fit::Wrong if self.has_another_reading(probe) => Some("differs"),
            _ => None,
        };
        let differing = probes.iter().filter_map(|it| Some((it, value(it)?))).collect_vec();
        if let Some(&(probe, value)) = differing.first()
            && (!needs_all || differing.len() == probes.len())
            && let Some(shown) = probe.observation(&self.dialect, |_, fit| fit >= Fit::Declined)
        {
            self.add(&key, value, shown);
        }
        Ok(())
    }

    /// Whether the engine's answers are those of some known way to read the probe: as another
    /// dialect does, without its flags, as plain text, or as the escape of one character. Where
    /// it is plain text to the dialect, any reading is syntax that the engine has added.
    fn has_another_reading(&self, probe: &Probe) -> bool {
        let Batch { pattern, flags, .. } = &probe.batch;
        let reads_as = |pattern: &str, flags, dialect: &Dialect| {
            let dialect = dialect.clone().with_rules(*self.dialect.rules());
            probe.fit_as(pattern, flags, &dialect) == Fit::Right
        };
        let texts = [pattern.clone(), pattern.replace('\\', "")].map(|text| {
            text.chars().map(|c| format!(r"\x{{{:x}}}", u32::from(c))).collect::<String>()
        });
        let listed = READINGS.iter().filter(|it| it.0 == pattern).map(|it| it.1.to_owned());
        let is_escape =
            pattern.trim_matches(['[', ']']).strip_prefix('\\').is_some_and(|it| it.len() == 1);
        Dialect::all().iter().any(|dialect| reads_as(pattern, *flags, dialect))
            || reads_as(pattern, Flags::NONE, &self.dialect)
            || texts.into_iter().chain(listed).any(|it| reads_as(&it, Flags::NONE, &Dialect::PCRE2))
            || is_plain_text(pattern, *flags, &self.dialect)
            || (is_escape && probe.matched().filter(|subject| subject.len() == 1).count() == 1)
    }
}

/// Whether `dialect` reads each character of `pattern` but its backslashes as that character.
fn is_plain_text(pattern: &str, flags: Flags, dialect: &Dialect) -> bool {
    let Ok(parsed) = Pattern::parse(pattern, flags, dialect) else { return false };
    let leaves = parsed.expr().nodes().filter(|node| !matches!(node.kind, Kind::Concat(_)));
    let read = leaves.map(|node| match &node.kind {
        Kind::Chars(set) => set.only_member(),
        _ => None,
    });
    read.eq(pattern.chars().filter(|&c| c != '\\').map(|c| Some(c.into())))
}
