//! Whether a translation has the matches and groups of its original.

use itertools::{Itertools, iproduct};
use rexamine_automata::equivalence::{Decision, decide_in_all_modes};
use rexamine_automata::rewrite::check_carries_over;
use rexamine_oracle::Oracle;
use rexamine_oracle::generate::every_subject;
use rexamine_syntax::{Expr, Kind, Mode, Options, Pattern, RefusalKind, Units};

use super::{Checked, Difference, units};
use crate::sample::{Sampler, letters, neighbours};

const SAMPLES: usize = 60;
/// The most subjects that are made from one sample.
const NEIGHBOURS: usize = 150;
const STEPS_EACH: u64 = 50_000;
/// Pairs that only some dialects take for one letter in two cases.
const ODD_CASES: [(char, char); 5] =
    [('s', 'ſ'), ('k', '\u{212a}'), ('i', 'ı'), ('i', 'İ'), ('é', 'É')];

pub(super) enum Verdict {
    /// With what the check does not cover.
    Same(Checked, Vec<String>),
    /// With the rule on which the dialects differ, if that is the cause. Without a subject they may be
    /// the same, but that could not be shown.
    Different(Option<String>, Option<Difference>),
}

fn has_the_same_tree(original: &Pattern, other: &Pattern) -> bool {
    let [ours, theirs] = [original, other].map(|it| it.expr().plain(it.rules().units));
    ours == theirs
}

fn names_half_a_character(pattern: &Pattern) -> bool {
    let is_half = |node: &Expr| matches!(&node.kind, Kind::Chars(set) if !set.is_empty() && set.chars().next().is_none());
    pattern.expr().nodes().any(is_half)
}

/// Why there is no proof.
#[derive(PartialEq)]
enum Doubt {
    /// They differ on this subject.
    Witness(String),
    /// They are proved to agree only on subjects without a character above U+FFFF.
    Astral,
    Undecided,
}

fn prove(original: &Pattern, other: &Pattern) -> Result<(), Doubt> {
    if original.group_count() != other.group_count() {
        return Err(Doubt::Undecided);
    }
    if has_the_same_tree(original, other) && check_carries_over(original, other.rules()).is_ok() {
        return Ok(());
    }
    // Between other units, the proof is of the subjects without a character above U+FFFF.
    let is_mixed = original.rules().units != other.rules().units;
    let [first, second] = [original, other].map(|it| {
        let mut rules = *it.rules();
        if is_mixed {
            rules.units = Units::CodePoints;
        }
        // A bare tree has no subjects that it is not supported on. The notes name those.
        Pattern::from_expr(
            if is_mixed { units::basic(it.expr()) } else { it.expr().clone() },
            rules,
        )
    });
    match decide_in_all_modes(&first, &second) {
        Ok(Decision::Equivalent) if units::differ(original, other) => Err(Doubt::Astral),
        Ok(Decision::Equivalent) => Ok(()),
        Ok(Decision::Different(subject)) => Err(Doubt::Witness(subject)),
        _ => Err(Doubt::Undecided),
    }
}

pub(super) fn is_proved(original: &Pattern, other: &Pattern) -> bool {
    prove(original, other).is_ok()
}

/// Tests alone are trusted only if the other `is_exact`, part by part.
pub(super) fn check(original: &Pattern, other: &Pattern, is_exact: bool) -> Verdict {
    let proof = prove(original, other);
    let suspect = if let Err(Doubt::Witness(subject)) = &proof { Some(subject) } else { None };
    let mut comparison = Comparison::new(original, other);
    let at_any_offset = |subject: &String| {
        let starts = 0..=subject.chars().count();
        starts.into_iter().find_map(|start| comparison.on(subject, start))
    };
    let difference = suspect.and_then(at_any_offset).or_else(|| comparison.on_samples());
    let rule = || {
        let mut rules = *other.rules();
        if proof != Err(Doubt::Astral) {
            rules.units = original.rules().units;
        }
        let why = check_carries_over(original, &rules).err()?.message;
        Some(why.split(", and ").next()?.to_owned())
    };
    // Half a character has no counterpart among code points, and samples seldom show that.
    let is_exact =
        is_exact && !(units::differ(original, other) && names_half_a_character(original));
    let is_trusted = proof.is_ok() || (is_exact && suspect.is_none());
    if difference.is_some() || !is_trusted || original.group_count() != other.group_count() {
        return Verdict::Different(rule(), difference);
    }
    comparison
        .refusals
        .extend([original, other].into_iter().filter_map(Pattern::unsupported_subjects));
    let unchecked = comparison.refusals.iter().unique().map(|why| format!("Not checked: {why}."));
    let mut notes = unchecked.collect_vec();
    if proof.is_err() {
        notes.extend(rule().map(|why| format!("No difference was found, although {why}.")));
    }
    let [ours, theirs] = [original, other].map(|it| it.rules().after_empty_match);
    if ours != theirs && original.expr().is_nullable() {
        let why = "After an empty match the dialects search on in different ways, which no pattern can change.";
        notes.push(why.into());
    }
    let is_proved = proof.is_ok() && comparison.refusals.is_empty();
    Verdict::Same(if is_proved { Checked::Proved } else { Checked::Tested }, notes)
}

struct Comparison<'p> {
    patterns: [&'p Pattern; 2],
    oracles: [Oracle; 2],
    /// Why some subjects had no answer.
    refusals: Vec<String>,
}

impl<'p> Comparison<'p> {
    fn new(original: &'p Pattern, other: &'p Pattern) -> Self {
        let patterns = [original, other];
        let oracles = patterns.map(|it| Oracle::from(it.clone()).with_budget(STEPS_EACH));
        Comparison { patterns, oracles, refusals: Vec::new() }
    }

    fn on(&mut self, subject: &str, start: usize) -> Option<Difference> {
        let options = Options::NONE.with_bounds((start > 0).then_some(start), None);
        let modes: &[Mode] = if start > 0 { &[Mode::Search] } else { &[Mode::Search, Mode::Full] };
        modes.iter().find_map(|&mode| {
            let [ours, theirs] =
                self.oracles.each_mut().map(|it| it.answer_with(subject, mode, &options));
            let splits = self.patterns.map(|it| it.rules().units == Units::Utf16) == [false, true];
            let (original, nearest) = match (ours, theirs) {
                (Ok(ours), Ok(theirs)) if ours.agrees_with(&theirs) => return None,
                (Ok(ours), Ok(theirs)) => (ours, Some(theirs)),
                (Ok(ours), Err(refusal))
                    if splits
                        && refusal.kind == RefusalKind::Unsupported
                        && subject.chars().any(|c| c.len_utf16() > 1) =>
                {
                    (ours, None)
                }
                (Err(refusal), _) | (_, Err(refusal)) => {
                    if refusal.kind == RefusalKind::Unsupported
                        && !self.refusals.contains(&refusal.message)
                    {
                        self.refusals.push(refusal.message);
                    }
                    return None;
                }
            };
            Some(Difference { subject: subject.into(), mode, start, original, nearest })
        })
    }

    /// Tries all very short subjects, and likely matches of both patterns with one character changed.
    fn on_samples(&mut self) -> Option<Difference> {
        let kinds = letters(&self.patterns);
        let always = ['\n', '😀'];
        let letters = always.into_iter().chain(kinds.iter().copied()).unique().collect_vec();
        let mut subjects =
            every_subject(&String::from_iter(letters.iter().take(24)), 2).collect_vec();
        subjects.extend(every_subject(&String::from_iter(kinds.iter().take(3)), 5));
        let mut samplers = self.patterns.map(|it| Sampler::new(it, kinds.clone()));
        for (round, side) in iproduct!(0..SAMPLES / 2, 0..2) {
            let sampler = &mut samplers[side];
            let mut text = sampler.sample().text;
            if round % 4 == 3 {
                text.extend(sampler.sample().text);
            }
            let mut near = neighbours(&text, &letters).collect_vec();
            sampler.random.shuffle(&mut near);
            subjects.extend([String::from_iter(&text)].into_iter().chain(near).take(NEIGHBOURS));
            let (front, back) = text.split_at(sampler.random.usize(..=text.len()));
            subjects.push(String::from_iter(front) + &String::from_iter(back).to_uppercase());
            subjects.extend(neighbours(&text, &always).take(NEIGHBOURS / 2));
        }
        let ignores_case = |node: &Expr| matches!(node.kind, Kind::Backref(_, Some(_)));
        for (letter, other) in
            ODD_CASES.into_iter().filter(|_| self.patterns[0].expr().nodes().any(ignores_case))
        {
            samplers[0].favourite = Some(letter);
            samplers[0].extra = 0;
            subjects.extend(neighbours(&samplers[0].sample().text, &[other]).take(NEIGHBOURS));
        }
        subjects.sort_by_key(|subject| subject.chars().count());
        subjects.iter().unique().find_map(|subject| self.on(subject, 0))
    }
}
