//! The probes for what an engine means by a pattern: its rules, characters, lines and cases.

use itertools::Itertools;
use rexamine_oracle::generate::every_subject;
use rexamine_oracle::{Batch, Mode};

use super::fitting::{Demand, Fitting};
use super::probe::{self, Fit};
use crate::{Engine, Error, known};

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
        "(?<=(a{1,3}))b (?<=(a)|(aa))b (?<=(aa)|(a))b (?<=(a{1,2}?))b (?<=(.){2})",
    ),
    ("groups_after_call", "restored kept", r"(a|b)\g<1> (a|b)(?1)"),
    ("open_group", "kept unset", r"(a\1?)+"),
    ("units", "code-points utf16", "^.$ ^..$"),
    ("after_empty_match", "retry step step-and-drop-adjacent", "a?|b"),
    ("search_anchor", "stays steps", r"\G"),
];

/// A key, its values, the patterns that tell them apart, and their subjects.
type Question = (&'static str, &'static str, &'static str, &'static [&'static str], Demand);

/// These come first, since every other probe depends on them.
const CHARACTERS_AND_FLAGS: [Question; 5] = [
    ("characters", "latin-1 ascii", "^.$ ^[^a]$ ^[éα]$", &["é", "α"], Demand::LeaveOutWrong),
    ("flags.i", "always", "a [a]", &["A"], Demand::MendAll),
    ("flags.m", "always", "^b a$", &["a\nb"], Demand::MendAll),
    ("flags.s", "always", ".", &["\n", "\r"], Demand::MendAll),
    ("flags.x", "always", "a␣b", &["ab", "a b"], Demand::MendAll),
];

const CRLF_PROBES: &str = "\r^⁄m \r$\n⁄m ^..⁄s";
const CASED: &[&str] = &[
    "k", "K", "\u{212a}", "s", "S", "ſ", "σ", "ς", "Σ", "i", "I", "İ", "ı", "é", "É", "𐐀", "𐐨", "ß",
];
const CASE_PROBES: &str = "k⁄i \u{212a}⁄i s⁄i ſ⁄i σ⁄i ς⁄i Σ⁄i i⁄i I⁄i İ⁄i ı⁄i é⁄i 𐐀⁄i ss⁄i";

const LINES_AND_CASES: [Question; 10] = [
    ("characters", "bmp", "^.$ ^[^a]$ ^[😀]$", &["😀"], Demand::LeaveOutWrong),
    // The rule `units` is about subjects, and most syntaxes still read a pattern by code points.
    ("characters", "bmp", "^😀$", &["😀"], Demand::LeaveOutWrong),
    ("boundary_marks", "ignored", r"^.\b", &["a\u{301}", "-\u{301}"], Demand::LeaveOutAny),
    ("lines.dollar", "end before-final-break", "a$", &["a\n"], Demand::MendAll),
    ("lines.crlf", "one-break two-breaks", CRLF_PROBES, &["\r\n"], Demand::MendAll),
    ("lines.crlf", "differs", CRLF_PROBES, &["\r\n"], Demand::LeaveOutAny),
    (
        "lines.caret_at_end",
        "allowed only-if-empty never",
        "^$⁄m \n^⁄m",
        &["", "a\n"],
        Demand::MendAll,
    ),
    (
        "case_folding",
        "ascii simple lower upper lower-of-upper widest upper-outside-ascii simple-with-ascii-apart",
        CASE_PROBES,
        CASED,
        Demand::MendAll,
    ),
    ("case_folding", "full plain-pairs", CASE_PROBES, CASED, Demand::LeaveOutAny),
    // A letter of each version.
    (
        "unicode",
        "17.0 16.0 15.1 15.0 14.0 13.0",
        r"\w \p{L}",
        &["\u{870}", "\u{11f04}", "\u{2ebf0}", "\u{1c89}", "\u{88f}"],
        Demand::LeaveOutAny,
    ),
];

pub(super) fn short_subjects() -> Vec<String> {
    every_subject("ab", 3).chain(["aaab", "abab", "a\n", "a\nb"].map(String::from)).collect()
}

pub(super) fn rule_probes() -> impl Iterator<Item = Batch> {
    RULES.iter().flat_map(|(name, _, patterns)| probes_of_rule(name, patterns))
}

fn probes_of_rule(name: &str, patterns: &'static str) -> impl Iterator<Item = Batch> {
    let subjects = if name == "units" { vec!["😀".to_owned()] } else { short_subjects() };
    let shows_in_successive_matches = ["after_empty_match", "search_anchor"].contains(&name);
    patterns.split(' ').map(move |pattern| {
        let mut batch = probe::batch(pattern, &subjects);
        batch.mode = if shows_in_successive_matches { Mode::All } else { Mode::Search };
        batch
    })
}

impl Fitting<'_, '_> {
    pub fn settle_meanings(&mut self) -> Result<(), Error> {
        CHARACTERS_AND_FLAGS.iter().try_for_each(|question| self.settle(question))?;
        self.settle_rules()?;
        self.settle_switches()?;
        self.settle_sets()?;
        LINES_AND_CASES.iter().try_for_each(|question| self.settle(question))
    }

    fn settle(
        &mut self,
        &(key, values, patterns, subjects, demand): &Question,
    ) -> Result<(), Error> {
        let subjects = subjects.iter().map(|&it| it.to_owned()).collect_vec();
        let probes =
            self.prober.ask_all(patterns.split(' ').map(|it| probe::batch(it, &subjects)))?;
        self.choose(key, values.split(' '), &probes, demand);
        Ok(())
    }

    fn settle_rules(&mut self) -> Result<(), Error> {
        for (name, values, patterns) in RULES {
            let (key, probes) = (format!("rules.{name}"), probes_of_rule(name, patterns));
            let probes = self.prober.ask_all(probes)?;
            let dialects = values.split(' ').filter_map(|value| self.with(&key, value));
            let fits = |dialect| probes.iter().flat_map(|it| it.fits(&dialect)).collect_vec();
            if dialects.map(fits).all_equal() {
                self.undecided.push(name);
            }
            self.choose(&key, values.split(' '), &probes, Demand::MendHalf);
        }
        Ok(())
    }

    /// Tries the ways in which older releases read the dialect. Other switches describe faults.
    fn settle_switches(&mut self) -> Result<(), Error> {
        let engines = Engine::all().filter(|it| it.dialect().syntax() == self.dialect.syntax());
        let older = engines.flat_map(|engine| known::of(&engine, "0")).collect_vec();
        for known in older.into_iter().filter(|it| it.fixed_in.is_some()) {
            let Some(key) = known.quirk().map(|it| format!("switches.{}", it.name())) else {
                continue;
            };
            let Some(probe) = self.prober.ask((&known.example.case()).into())? else { continue };
            let is_mended = |it| matches!(probe.fit(&it), Fit::Right | Fit::BothRefuse);
            if let Some(shown) = probe.mismatch(&self.dialect)
                && self.with(&key, "true").is_some_and(is_mended)
            {
                self.add(&key, "true", shown);
            }
        }
        Ok(())
    }
}
