//! Campaigns beyond small random patterns: large cases, sweeps, mutated patterns and other doors.

use rexamine_differential::Engine;
use serde_json::Value;

use crate::common::{clean_campaign, has_engine, json, rexamine, shell};

/// Runs `diff` on the regex crate, with a fault planted by a `sed` script on its requests, and gives
/// the run and the folder that it ran in.
fn with_fault(script: &str, arguments: &str) -> (Value, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("fault.sed"), script).unwrap();
    std::fs::write(folder.path().join("patterns"), "a(b|c)d\nx+y\n").unwrap();
    let driver = "sed -u -E -f fault.sed | rexamine serve --engine regex";
    let command = format!("rexamine diff --json -j1 -d rust --command '{driver}' {arguments}");
    let output = shell(&command, folder.path());
    assert!(output.status < 2, "{output:?}");
    (output.json()["runs"][0].clone(), folder)
}

#[test]
fn a_fault_past_a_threshold_is_found_shrunk_and_printed_as_a_count() {
    // A run of 100 times `a` is broken.
    let script = "s/a{100}/a/g";
    let arguments = "--features long-loops --cases 400 --fail-fast --report r.json --html r.html";
    let (run, folder) = with_fault(script, arguments);
    let [finding] = &run["findings"].as_array().unwrap()[..] else { panic!("{run:#}") };
    assert!(run["patterns"].as_u64().unwrap() < 400, "{run:#}");
    assert!((100..110).contains(&finding["subject"].as_str().unwrap().len()), "{finding:#}");
    let text = shell("rexamine merge r.json", folder.path()).stdout;
    assert!(text.contains(" × 10") && text.contains(r"\){10"), "{text}");
    assert!(std::fs::read_to_string(folder.path().join("r.html")).unwrap().contains("</html>"));
}

#[test]
fn a_count_on_the_command_line_is_written_out() {
    assert_eq!(json(&["match", "a+b", r"x\(a\){300}b", "--escaped"])["result"][0][1], 302);
}

#[test]
fn a_sweep_finds_one_wrong_code_point() {
    let (run, _) = with_fault("s/\u{966}/z/g", "--sweep --fail-fast --cases 30");
    assert_eq!(run["findings"][0]["subject"], "\u{966}", "{run:#}");
}

#[test]
fn mutations_reach_what_the_given_patterns_lack() {
    let script = r#"s/("pattern":"[^"]*)\*/\1+/"#;
    let findings =
        |more| with_fault(script, &format!("--patterns patterns {more}")).0["findings"].clone();
    assert_eq!(findings("").as_array().unwrap().len(), 0);
    assert!(findings("--mutate --cases 500")[0]["pattern"].as_str().unwrap().contains('*'));
}

#[test]
fn a_suite_gives_its_patterns() {
    let suite = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/check/rust.toml");
    let output = rexamine(&["diff", "--engine", "regex", "--patterns", suite]);
    assert!(output.status == 0 && output.stderr.contains("is a suite"), "{output:?}");
}

#[test]
fn each_door_agrees_with_the_oracle_on_plain_words() {
    for door in Engine::doors().filter(|door| has_engine(door.name())) {
        clean_campaign(&[
            "--engine",
            door.name(),
            "--exhaustive",
            "2",
            "--alphabet",
            "ab",
            "--max-len",
            "3",
        ]);
    }
}

#[test]
fn a_counted_campaign_passes_over_nothing() {
    let run = clean_campaign(&["--engine", "regex", "--cases", "160", "--features", "long-words"]);
    assert_eq!(run["patterns"], 160);
    assert!(!run["skipped"].to_string().contains("not tried"), "{run:#}");
}
