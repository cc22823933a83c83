//! The tagged automata as engines of the command.

use crate::common::{clean_campaign, json, rexamine_with_input};

const ENGINES: [&str; 4] = ["tnfa", "tdfa0", "tdfa1", "tunnel"];

#[test]
fn short_campaigns_find_nothing_and_skip_nothing() {
    for engine in ENGINES {
        for dialect in ["go", "posix"] {
            let arguments = ["--engine", engine, "--dialect", dialect, "--exhaustive", "3"];
            let run = clean_campaign(&arguments);
            assert_eq!(run["skipped"], serde_json::json!({}), "{run:#}");
        }
    }
}

#[test]
fn seeded_random_campaigns_find_nothing() {
    let dialects = ["go", "posix", "perl", "ruby", "rust", "dotnet"];
    for (engine, dialect) in ENGINES.into_iter().cycle().zip(dialects) {
        clean_campaign(&["--engine", engine, "--dialect", dialect, "--cases", "150"]);
    }
}

/// Only a subject made from the automaton is long enough to match.
#[test]
fn campaigns_add_subjects_that_cover_the_transitions() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "x{20}\n").unwrap();
    let pairs = |engine| {
        let patterns = file.path().to_str().unwrap();
        let run = clean_campaign(&["--engine", engine, "--patterns", patterns, "--mode", "search"]);
        run["pairs"].as_u64().unwrap()
    };
    assert!(pairs("tdfa1") >= pairs("definition") + 40);
}

#[test]
fn rules_peculiar_to_perl_and_ruby_are_followed() {
    for (dialect, pattern, subject) in
        [("perl", "^(a(b)?)+$", "aba"), ("ruby", r"\Ga?", "ba"), ("ruby", "(?:|a)*(b)", "ab")]
    {
        let answer = |engine| {
            json(&["match", pattern, subject, "-d", dialect, "-m", "all", "--engine", engine])
        };
        assert!(answer("oracle")["result"].is_array());
        assert!(ENGINES.iter().all(|engine| answer(engine) == answer("oracle")), "{pattern}");
    }
}

#[test]
fn the_fast_summary_is_the_oracles() {
    let lines = "k=1\nnothing\né→key=23 and x=4\n\n";
    for mode in ["search", "full", "all"] {
        let summary = |engine| {
            let arguments = ["match", r"(\w+)=(\d+)", "--lines", "-", "--summary", "--json"];
            let arguments = [&arguments[..], &["--mode", mode, "--engine", engine]].concat();
            rexamine_with_input(&arguments, lines.as_bytes()).json()
        };
        assert!(summary("oracle")["matched"].as_u64().unwrap() > 0);
        assert!(ENGINES.iter().all(|engine| summary(engine) == summary("oracle")), "{mode}");
    }
}
