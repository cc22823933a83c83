//! The catalogue recognises an engine's very answer on cases beyond its examples, and no answer
//! next to it.

mod common;

use common::{BINARY, has_engine};
use rexamine_differential::protocol::Outcome;
use rexamine_differential::{Engine, Launcher, known};
use rexamine_oracle::{Answer, Case, Span};

/// An engine, a deviation, a pattern, its flags and a subject.
const CASES: &[[&str; 5]] = &[
    ["re2", "re2-flattened-loops", "((?:(?:(?:a(?:){0,2})*)*?)*)", "", "a"],
    ["re2", "re2-gained-case", "(x(?:a|[kK]))+", "", "xax\u{212a}"],
    ["re2", "re2-merged-case", "(xa|x[Aa])+", "", "xaxA"],
    ["re2", "re2-merged-case", "a|[Aa]|(?:a|A)a", "", "A"],
    ["re2", "older-unicode", r"(\P{L})+", "", "-\u{a7dc}a"],
    ["go", "older-unicode", "(ƛ)+", "i", "ƛ\u{a7dc}"],
    ["node", "node-factored-case", "\u{212a}|\\k|k", "i", "k"],
    ["python", "python-possessive-groups", r"(?:(a)|\1){2}+", "", "ab"],
    ["regress", "regress-inner-loop-count", "((a+)+){2}", "", "aaa"],
    ["regress", "regress-stale-open-group", r"(a\1*?)1", "", "aa1"],
    ["regress", "regress-stale-open-group", r"(?<=b(\1*?a))$", "", "baa"],
    ["fancy-regex", "fancy-reference-by-bytes", r"(....)\1", "i", "\u{212a}\u{212a}kkkkkk\u{212a}"],
    ["ruby", "ruby-counted-loops", "((?:(?:((-*)*){2,}?){2,}?.){2,}?)*", "", "--"],
    ["ruby", "ruby-loop-before-caseless-letter", "(?i)a*(?-i)([AB])", "", "aAA"],
    ["ruby", "ruby-dot-star-anchor", r"(\b).*a", "", "-a\na"],
    ["ruby", "ruby-stays-closed", r"^((é\1)*{2,}?)$", "i", "é"],
    ["ruby", "ruby-longer-case", "(k?)a", "i", "\u{212a}a"],
    ["ruby", "ruby-spellings-by-encoding", "(?i:[[^a]])a", "", "FIa"],
    ["mono", "mono-stray-mark", "(?:(((aa)*?)*?){1,2})*?$", "", "aaa"],
    ["mono", "mono-stray-mark", "b(a()+?)", "", "ba"],
    ["mono", "mono-missing-branch", r"((?(0)\1a))", "", ""],
    ["ruby", "ruby-unsaved-groups", "(a|(?<![aß])){2}", "i", "a"],
    ["ruby", "ruby-short-lookbehind", "a(?<![bﬁ])", "i", "ﬁa"],
    ["ruby", "ruby-latin1-classes", r"\p{Lu}", "i", "éß"],
    ["ruby", "ruby-latin1-classes", r"(?<=\p{Lu})", "i", "ß"],
    ["perl", "perl-zero-count", "^a?é{0}$", "", "aé"],
    ["perl", "perl-zero-count", r"\Aé{0}\z", "", "é"],
    ["mono", "mono-missing-branch", "(?(a)[^b])$", "i", "b"],
    ["mono", "mono-lost-group", "[^a]*?(?(a)a)(?(?=)())", "", ""],
    ["mono", "mono-missing-branch", "(?(0)a)|[-[::]]", "", ""],
    ["mono", "mono-missing-branch", "(?(a)a)[😀[:b:]]", "", "😀b]"],
    ["python", "python-possessive-groups", "(?:(a)|b)++(c)", "", "aabc"],
    ["pcre2", "pcre2-lookahead-counted-twice", "(?=a)a*a", "", "ab"],
    ["pcre2", "pcre2-own-reference-counted", r"(aa|\1*)a", "", "ab"],
    ["pcre2", "pcre2-own-reference-counted", r"(?<a>aa|(?<a>)a\k<a>)", "J", "a"],
    ["pcre2", "pcre2-anchored-by-possessive", "(.*?)++a", "", "ba\na"],
    ["java", "java-caseless-astral-reference", r"(?:(.).\1.){2}", "i", "aaaa😀a😀b😀"],
    ["java", "java-leaked-group", "(((.))+){2}a", "", "aa😀a"],
    ["pcre2", "pcre2-skipped-branch", "(b|(?=c)){0}.", "", "bc"],
    ["pcre2-jit", "pcre2-skipped-branch", "(b|.*){0}a", "", "ba\na"],
    ["mono", "mono-lost-group", r"\W?(?(a)a)(?(?=)())", "", ""],
    ["pcre2", "pcre2-group-left-by-call", "(a(?1)*(?(R)()|()))", "", "aaa"],
    ["pcre2-jit", "pcre2-possessive-at-end-of-recursion", "(a(?R)|)aa*", "", "aaa"],
    ["pcre2-jit", "pcre2-jit-loop-in-atomic", "(?>a+|a){2}", "", "aaa"],
    ["pcre2-jit", "pcre2-jit-loop-in-atomic", "(a+?a){1,2}+a", "", "aaaa"],
    ["pcre2-jit", "pcre2-jit-group-left-by-possessive", "(a(?0)a)*+", "", "aaa"],
    ["pcre2-jit", "pcre2-jit-group-left-by-possessive", "(a)*+b|c", "", "aaxc"],
];

/// Every answer that differs from `answer` in one group, by being unset or by its span.
fn corruptions(answer: &Answer, groups: usize, length: usize) -> Vec<Answer> {
    let given = answer.matches().first().map_or(vec![None; groups], |found| found.groups().into());
    let spans = (0..=length).flat_map(|end| (0..=end).map(move |start| Span::new(start, end)));
    let mut all = vec![Answer::NoMatch];
    for span in spans.map(Some).chain([None]) {
        for number in 0..given.len() {
            let mut groups = given.clone();
            groups[number] = span;
            all.extend(groups[0].map(|_| Some(groups.into_iter().collect()).into()));
        }
    }
    all.retain(|other| other != answer);
    all
}

#[test]
fn only_the_very_answer_is_waived() {
    let mut wrong = Vec::new();
    for &[engine, name, pattern, flags, subject] in CASES.iter().filter(|row| has_engine(row[0])) {
        let engine = Engine::named(engine).unwrap();
        let mut session = Launcher::new(BINARY).start(&engine).unwrap();
        let deviations = known::of(&engine, session.version());
        if deviations.iter().all(|deviation| deviation.name != name) {
            continue;
        }
        let case = Case::new(pattern, subject).with_flags(flags.parse().unwrap());
        let outcome = session.ask(&(&case).into()).unwrap().outcome(0).unwrap();
        let Outcome::Answered(answer) = outcome else { panic!("{pattern}: {outcome:?}") };
        let groups = pattern.matches('(').count() - pattern.matches("(?").count() + 1;
        let others = corruptions(&answer, groups, subject.chars().count());
        let others = others.into_iter().map(|other| (other, None));
        for (answer, expected) in others.chain([(answer, Some(name))]) {
            let outcome = Outcome::Answered(answer);
            let found = known::recognise(&deviations, engine.dialect(), &case, &outcome);
            if found.map(|deviation| deviation.name) != expected {
                wrong.push(format!("{pattern}: {outcome:?} is {:?}", found.map(|d| d.name)));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_hang_of_regress_is_waived_only_where_its_imitation_hangs() {
    let engine = Engine::named("regress").unwrap();
    let deviations = known::of(&engine, engine.built_in_version().unwrap());
    let is_waived = |subject| {
        let (case, hang) = (Case::new("((b*)?)+?b", subject), Outcome::Hung(String::new()));
        known::recognise(&deviations, engine.dialect(), &case, &hang).is_some()
    };
    // regress answers the last two at once.
    assert_eq!(["b", "", "a"].map(is_waived), [true, false, false]);
}
