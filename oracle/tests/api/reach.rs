//! Whatever a dialect reads, its generator writes.
//!
//! What a dialect reads is found by asking its parser, so that new syntax fails these tests until a
//! feature has it.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;
use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Batch, Dialect, Flags, Pattern};
use rexamine_syntax::{CONSTRUCTS, CharSet, Kind};

/// The valid random patterns of `dialect`, but for the large ones.
fn drawn(dialect: &Dialect) -> Vec<Batch> {
    let generator = Generator::new(dialect);
    // Only the rare features need many cases, and they have every fourth.
    let indices = (0..6000).chain((6001..40_000).step_by(4));
    let drafts = indices.map(|index| generator.draft(1, index));
    drafts.filter(|it| it.parsed.is_some()).map(|it| it.batch).collect()
}

fn readings(text: &str, dialect: &Dialect) -> Vec<Pattern> {
    let flags = ["", "u", "v"].map(|it| it.parse::<Flags>().unwrap());
    let contexts = ["", "(?<n>a)", "(?P<n>a)", "(a)"];
    let tries = contexts.into_iter().cartesian_product(flags);
    tries
        .flat_map(|(before, flags)| Pattern::parse(&format!("{before}{text}"), flags, dialect))
        .collect()
}

/// The escapes of a letter that mean more than the letter.
fn escapes(dialect: &Dialect) -> Vec<String> {
    let is_read = |letter: &char| {
        let itself = Kind::Chars(CharSet::single(*letter));
        ["", "A", "-a", "0061", "00000061", "{1}", "{61}", "{L}", "<n>"].iter().any(|argument| {
            let means_more = |it: &Pattern| it.expr().nodes().all(|node| node.kind != itself);
            readings(&format!(r"\{letter}{argument}"), dialect).iter().any(means_more)
        })
    };
    ('a'..='z').chain('A'..='Z').filter(is_read).map(|letter| format!(r"\{letter}")).collect()
}

/// The first characters of each kind of group.
fn openers(dialect: &Dialect) -> Vec<String> {
    let endings =
        [")", "a)", ":a)", "n)", "1)", "1)a)", "n>a)", "n'a)", "<n>a)", "[a]])", "1)(a)", "i)"];
    let is_read = |opener: &String| {
        // Where a dialect has no such groups, the `?` is a character or a quantifier.
        !readings("(?:a)", dialect).iter().all(|it| it.expr().nodes().count() > 2)
            && endings.iter().any(|it| !readings(&format!("{opener}{it}"), dialect).is_empty())
    };
    let marks = ('!'..='~').filter(|c| !c.is_ascii_digit() && *c != ')');
    marks.map(|mark| format!("(?{mark}")).filter(is_read).collect()
}

/// Each `(*WORD` that the dialect reads, where the word stands anywhere in the parsers' source.
fn verbs(dialect: &Dialect) -> Vec<String> {
    fn sources(folder: &Path) -> String {
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        paths
            .map(|it| if it.is_dir() { sources(&it) } else { std::fs::read_to_string(it).unwrap() })
            .join(" ")
    }
    if !readings("(*no_such_verb)", dialect).is_empty() || readings("(*FAIL)", dialect).is_empty() {
        return Vec::new();
    }
    let source = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../syntax/src"));
    let words = BTreeSet::from_iter(source.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    let is_read = |verb: &String| {
        [")", ":a)"]
            .iter()
            .any(|it| Pattern::parse(&format!("{verb}{it}"), Flags::NONE, dialect).is_ok())
    };
    words.into_iter().map(|word| format!("(*{word}")).filter(is_read).collect()
}

#[test]
fn every_escape_group_verb_flag_and_construct_is_generated() {
    let mut missing = Vec::new();
    for dialect in Dialect::all().iter().chain(Dialect::variants()) {
        let batches = drawn(dialect);
        let text = batches.iter().map(|it| &it.pattern).join("\n");
        let spellings = [escapes(dialect), openers(dialect), verbs(dialect)].concat();
        let mut lacking = spellings.into_iter().filter(|it| !text.contains(it)).collect_vec();

        let has_flag = |&letter: &char| batches.iter().any(|it| it.flags.has(letter));
        lacking.extend(dialect.flag_letters().chars().filter(|it| !has_flag(it)).map(String::from));

        for construct in CONSTRUCTS {
            let key = format!("constructs.{}", construct.name);
            let without = dialect.clone().with_setting(&key, "lacks").unwrap();
            let has_it = |batch: &Batch| batch.parse(&without).is_err_and(|it| it.is_left_out());
            let mut examples = construct.examples.split(' ').map(|example| {
                let (pattern, flags) = example.split_once('⁄').unwrap_or((example, ""));
                let mut batch = Batch::new(pattern.replace('␣', " "), Vec::new());
                batch.flags = flags.parse().unwrap();
                batch
            });
            // Basic syntax reads `(?i:a)` as so many characters.
            let is_text = construct.name.ends_with("-flags") && dialect.name().ends_with("-basic");
            if !is_text && examples.any(|it| has_it(&it)) && !batches.iter().any(has_it) {
                lacking.push(construct.name.to_owned());
            }
        }
        missing.extend((!lacking.is_empty()).then(|| format!("{dialect}: {}", lacking.join(" "))));
    }
    assert!(missing.is_empty(), "no generator writes these:\n{}", missing.join("\n"));
}

#[test]
fn large_cases_pass_the_usual_thresholds() {
    let generator = Generator::with_large(&Dialect::PCRE2);
    let large = (0..12_000).filter(|&index| generator.is_large(index));
    let drafts = large.map(|index| generator.draft(1, index)).collect_vec();
    let patterns = || drafts.iter().flat_map(|it| &it.parsed);
    let widest = |is_wanted: fn(&Kind) -> bool| {
        let nodes = patterns().flat_map(|it| it.expr().nodes()).filter(|it| is_wanted(&it.kind));
        nodes.map(|node| node.children().len()).max()
    };
    assert!(widest(|it| matches!(it, Kind::Alt(_))) > Some(512));
    assert!(widest(|it| matches!(it, Kind::Concat(_))) > Some(1024));
    assert!(patterns().any(|it| it.group_count() > 255));
    assert!(patterns().any(|it| it.source().contains(&")".repeat(100))));
    assert!(patterns().any(|it| it.expr().width().min > 4096));
    assert!(drafts.iter().flat_map(|it| &it.batch.subjects).any(|it| it.len() > 65_536));
}
