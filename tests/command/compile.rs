//! `rexamine compile`

use std::fmt::Write;
use std::process::Command;

use rexamine_automata::tagged::{Options, Tdfa};
use rexamine_oracle::{Dialect, Flags, Mode, Oracle, Pattern};

use crate::common::{json, rexamine};

#[test]
fn every_automaton_is_drawn_with_the_patterns_text_quoted() {
    for engine in [
        "ptr",
        "ptr-flat",
        "backtrack",
        "lookahead-afa",
        "lookahead-boolean",
        "lookahead-dfa",
        "lookahead-lockstep",
        "tnfa",
        "tdfa0",
        "tdfa1",
        "tunnel",
    ] {
        let output = rexamine(&["compile", r#"("|\\)*x"#, "--engine", engine, "--emit", "dot"]);
        assert_eq!(output.status, 0, "{output:?}");
        assert!(output.stdout.starts_with("digraph") && output.stdout.contains("->"), "{engine}");
        for line in output.stdout.lines() {
            let quotes = line.replace(r"\\", "").replace(r#"\""#, "").matches('"').count();
            assert_eq!(quotes % 2, 0, "{line}");
        }
    }
}

/// Example 2 of Trofimovich 2017.
#[test]
fn statistics_give_each_tags_degree() {
    for (engine, degree) in [("tdfa0", 3), ("tdfa1", 2)] {
        let reply = json(&["compile", "a*()a*a", "--engine", engine, "-m", "prefix", "--only"]);
        assert_eq!(reply["statistics"]["tags"][2]["degree"], degree);
    }
}

#[test]
fn tunnels_make_a_lexer_and_its_code_smaller() {
    let lexer =
        ["compile", r"(if|else|for|while|return)\b|(\w+)|(\s+)", "-d", "go", "-m", "prefix"];
    let [plain, tunnel] = ["tdfa1", "tunnel"]
        .map(|it| json(&[&lexer[..], &["--engine", it, "--emit", "rust"]].concat()));
    let sizes = &tunnel["statistics"];
    for size in ["transitions", "cells"] {
        assert!(sizes[size].as_u64() < sizes["before"][size].as_u64(), "{sizes}");
    }
    assert!(tunnel["rust"].as_str().unwrap().len() < plain["rust"].as_str().unwrap().len());
}

/// A start, a state after the `a` and a dead state; with `#`, also one after that.
#[test]
fn each_encoding_has_its_state_counts() {
    let reply = json(&["compile", "a", "--engine", "lookahead-afa", "--emit", "statistics"]);
    assert_eq!(
        ["null", "tilde", "hash"].map(|it| reply["statistics"][it]["dfa"].clone()),
        [3, 3, 4]
    );
    let drawn = |encoding| {
        rexamine(&["compile", "a", "--engine", "lookahead-boolean", "--encoding", encoding]).stdout
    };
    assert!(drawn("hash").contains('#') && !drawn("null").contains('#'));
}

#[test]
fn passes_can_be_switched_off() {
    let states = |switches: &[&str]| {
        json(&[&["compile", "^(?:ac|bc)"], switches].concat())["statistics"]["states"].clone()
    };
    assert_eq!(states(&[]), 3);
    assert_eq!(states(&["--without", "hoisting,minimization"]), 4);
    assert_eq!(states(&["--only", "minimization"]), 3);
}

#[test]
fn bad_requests_name_their_cause() {
    for (arguments, cause) in [
        (&["a", "--engine", "tnfa", "--emit", "rust"][..], "needs --engine tdfa0, tdfa1 or tunnel"),
        (&["a", "--engine", "ptr", "--mode", "full"], "only tnfa"),
        (&["a", "--without", "hoist"], "did you mean `hoisting`"),
        (&["a", "--emit", "rust", "--mode", "all"], "the mode all"),
        (&["a", "--emit", "rust", "--dialect", "javascript"], "surrogate pair"),
        (&["a", "--history", "1"], "no group 1"),
        (&[r"(a)\1"], "backreference"),
        (&["[ab]*a[ab]{20}", "--state-limit", "50"], "over 50 states"),
    ] {
        let output = rexamine(&[&["compile"], arguments].concat());
        assert!(output.status == 2 && output.stderr.contains(cause), "{output:?}");
    }
}

/// A dialect, a mode and a pattern.
const GENERATED: &[(&str, Mode, &str)] = &[
    ("go", Mode::Search, "(a|ab)(c|bcd)(d*)"),
    ("posix", Mode::Search, "(a|ab)(c|bcd)(d*)"),
    ("posix", Mode::Full, "((a)|(b)|aa)+"),
    ("go", Mode::Prefix, "(?:a()bc)+"),
    ("go", Mode::Search, "(a*?)(a{2,3})(é|😀|[^a])?"),
    ("go", Mode::Search, r"(?m)\b(\w+)(.)$"),
    ("go", Mode::Prefix, "(?:(.)(.)|(.))*c"),
    ("go", Mode::Search, r"a\A"),
    ("go", Mode::Prefix, "(if|in|é|éa)|([a-zé]+)|([0-9]+)"),
    ("java", Mode::Search, "(abc|b)(d|e)$"),
    ("go", Mode::Full, "(a{205})(b*)"),
    ("java", Mode::Search, r"([^a]*?)$(\r?)(\n?)"),
    ("pcre2", Mode::Search, "(|a)*(\n*/ é)$"),
];

/// Compiles one program that holds all the matchers, each with the oracle's answers as assertions.
#[test]
fn generated_rust_gives_the_oracles_answers() {
    let (mut modules, mut main) = (String::new(), String::new());
    let cases =
        GENERATED.iter().flat_map(|case| [(case, "tdfa0"), (case, "tdfa1"), (case, "tunnel")]);
    for (index, (&(dialect, mode, source), engine)) in cases.enumerate() {
        let choices = ["--engine", engine, "--dialect", dialect, "--mode", mode.name()];
        let code = rexamine(&[&["compile", source, "--emit", "rust"], &choices[..]].concat());
        assert_eq!(code.status, 0, "{code:?}");
        writeln!(modules, "mod m{index} {{\n{}}}", code.stdout).unwrap();

        let dialect: Dialect = dialect.parse().unwrap();
        let pattern = Pattern::parse(source, Flags::NONE, &dialect).unwrap();
        let mut unoptimized = Options::default();
        unoptimized.passes.clear();
        let covered = Tdfa::new(&pattern, mode, &unoptimized).unwrap();
        let (mut oracle, mut lines) = (Oracle::from(pattern), String::new());
        for subject in covered.covering_subjects().chain(["é😀aa😀b\r\n".into(), "aaaé".into()])
        {
            write!(lines, "{subject}\u{1e}{}\u{1f}", oracle.answer(&subject, mode).unwrap())
                .unwrap();
        }
        writeln!(main, "check({source:?}, m{index}::find, {lines:?});").unwrap();
    }
    let arguments = ["compile", r"(x)(?:(\w+)=(\d)?;)*", "--emit", "rust", "--history", "1,2,3"];
    writeln!(modules, "mod history {{\n{}}}", rexamine(&arguments).stdout).unwrap();

    let directory = tempfile::tempdir().unwrap();
    let (source, binary) = (directory.path().join("main.rs"), directory.path().join("main"));
    std::fs::write(&source, format!("{modules}{HARNESS}fn main() {{ histories();\n{main}}}"))
        .unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2021", "-Dwarnings", "-o"]).args([&binary, &source]);
    for mut command in [rustc, Command::new(&binary)] {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

const HARNESS: &str = r#"
type Group = Option<std::ops::Range<usize>>;

fn check<const N: usize>(source: &str, find: fn(&str) -> Option<[Group; N]>, cases: &str) {
    for case in cases.split_terminator('\u{1f}') {
        let (subject, expected) = case.split_once('\u{1e}').unwrap();
        let count = |bytes: usize| subject[..bytes].chars().count();
        let show = |it: Group| it.map_or("-".into(), |it| format!("{}..{}", count(it.start), count(it.end)));
        let actual = find(subject).map_or("no match".into(), |groups| groups.map(show).join(" "));
        assert_eq!(actual, expected, "{source:?} on {subject:?}");
    }
}

fn histories() {
    let mut histories = history::Histories::default();
    let found = history::find(" xab=1;c=;d=2;e", &mut histories);
    assert_eq!(found, Some([Some(1..14), Some(1..2), Some(10..11), Some(12..13)]));
    let spans = |group| histories.of(group).flatten().collect::<Vec<_>>();
    assert_eq!([1, 2, 3].map(spans), [vec![1..2], vec![10..11, 7..8, 2..4], vec![12..13, 5..6]]);
}
"#;
