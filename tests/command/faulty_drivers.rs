//! Campaigns against drivers that go wrong on purpose. Each is the oracle behind a shell filter.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use rexamine_differential::quote;
use serde_json::{Value, json};

use crate::common::{self, BINARY, Output, rexamine};

/// A driver that runs `action` on each request whose pattern holds `b+`, and is right otherwise.
fn driver(action: &str) -> String {
    let filter = format!(r#"case "$line" in *'b+'*) {action};; esac; printf '%s\n' "$line""#);
    format!("while IFS= read -r line; do {filter}; done | {} serve", quote::shell(BINARY))
}

fn campaign(command: &str, more: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let patterns = folder.path().join("patterns");
    std::fs::write(&patterns, "a\n(a|cb+)c*\nb*\n").unwrap();
    let mut arguments =
        vec!["diff", "--json", "--jobs", "1", "--command", command, "--max-len", "1"];
    arguments.extend(["--patterns", patterns.to_str().unwrap()]);
    rexamine(&[&arguments, more].concat())
}

/// The one finding of a campaign that went on to the last pattern.
fn only_finding(output: &Output) -> Value {
    let run = &output.json()["runs"][0];
    assert_eq!((output.status, &run["pairs"]), (1, &json!(6)), "{output:?}");
    assert_eq!(run["findings"].as_array().unwrap().len(), 1, "{run:#}");
    run["findings"][0].clone()
}

#[test]
fn a_right_driver_passes() {
    let output = campaign(&driver(":"), &[]);
    assert_eq!((output.status, &output.json()["runs"][0]["pairs"]), (0, &json!(9)));
}

#[test]
fn a_hang_is_a_finding_whether_it_sleeps_or_spins() {
    for action in ["sleep 1000", "while :; do :; done"] {
        let finding = only_finding(&campaign(&driver(action), &["--timeout", "0.3"]));
        assert_eq!(finding["kind"], "hang");
        assert!(finding["pattern"].as_str().unwrap().contains("b+"));
    }
}

#[test]
fn a_death_is_a_finding_with_its_last_words() {
    let finding = only_finding(&campaign(&driver("echo farewell >&2; exit"), &[]));
    assert_eq!((&finding["kind"], &finding["pattern"]), (&json!("crash"), &json!("b+")));
    assert!(finding["detail"].as_str().unwrap().contains("farewell"));
}

#[test]
#[cfg(target_os = "linux")]
fn eating_memory_is_a_finding() {
    let finding =
        only_finding(&campaign(&driver("tail /dev/zero"), &["--memory", "60", "--timeout", "20"]));
    assert_eq!(finding["kind"], "crash");
    assert!(finding["detail"].as_str().unwrap().contains("memory cap of 60 MiB"));
}

#[test]
fn a_death_that_does_not_recur_is_still_a_finding() {
    let folder = tempfile::tempdir().unwrap();
    let mark = quote::shell(folder.path().join("died").to_str().unwrap());
    let output = campaign(&driver(&format!("mkdir {mark} 2>/dev/null && exit")), &[]);
    let run = &output.json()["runs"][0];
    assert_eq!(
        (output.status, &run["pairs"], &run["findings"][0]["kind"]),
        (1, &json!(9), &json!("crash"))
    );
}

#[test]
fn rejecting_a_valid_pattern_is_a_finding() {
    let finding = only_finding(&campaign(&driver(r#"line='{"pattern":"(","subjects":[]}'"#), &[]));
    assert_eq!((&finding["kind"], &finding["pattern"]), (&json!("rejects-valid"), &json!("b+")));
}

#[test]
fn a_driver_that_cannot_start_or_talks_nonsense_is_an_error() {
    let always = |reply: &str| format!("while read -r line; do echo '{reply}'; done");
    for (command, complaint) in [
        ("no-such-program-here".to_owned(), "cannot start"),
        ("exit 0".to_owned(), "cannot start"),
        ("cat".to_owned(), "a reply needs `results` or `error`"),
        (always("hello"), "it wrote `hello`"),
        (always(r#"{"results":[null]}"#), "1 results for 2 subjects"),
        (always(r#"{"results":[[[0,-1]]]}"#), "is no answer"),
        (always(r#"{"digest":0}"#), "it has no `results`"),
        (always(r#"{"error":"unsupported"}"#), "no pair was compared"),
        (r#"yes '{"results":[null]}'"#.to_owned(), "a second line"),
        ("cat /dev/zero".to_owned(), "goes on for over 64 MiB"),
    ] {
        let output = campaign(&command, &[]);
        assert_eq!(output.status, 2, "{command}");
        assert!(output.stderr.contains(complaint), "{command}: {}", output.stderr);
        assert!(output.json()["runs"][0]["error"].as_str().unwrap().contains(complaint));
    }
}

#[test]
fn a_driver_without_groups_is_judged_on_the_whole_match() {
    let command = format!("{} serve --engine lookahead-dfa --dialect go", quote::shell(BINARY));
    let arguments = ["diff", "--command", &command, "--alphabet", "a\n", "--patterns", "-"];
    assert_eq!(common::rexamine_with_input(&arguments, b"(a*)()\n").status, 0);
    assert_eq!(common::rexamine_with_input(&arguments, b"(a)$\n").status, 1);
}

#[test]
fn the_command_of_a_finding_reproduces_it_and_a_baseline_silences_it() {
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("report.json");
    let command = format!("{} serve --dialect go", quote::shell(BINARY));
    let arguments = [
        "diff",
        "--command",
        &command,
        "--dialect",
        "python",
        "--cases",
        "300",
        "--features",
        "anchors",
    ];
    let first =
        rexamine(&[&arguments[..], &["--json", "--report", report.to_str().unwrap()]].concat());
    assert_eq!(first.status, 1);
    let findings = first.json()["runs"][0]["findings"].as_array().unwrap().clone();
    assert!(findings.iter().any(|finding| finding["subject"] == "\n"));
    for finding in findings.iter().filter(|finding| finding["kind"] == "wrong-answer") {
        let line = finding["reproduce"].as_str().unwrap().replacen("rexamine", "\"$0\" --json", 1);
        let again = Output::from(Command::new("sh").args(["-c", &line, BINARY]).output().unwrap());
        assert_eq!(again.json()["result"], finding["actual"], "{line}");
    }
    assert_eq!(
        rexamine(&[&arguments[..], &["--baseline", report.to_str().unwrap()]].concat()).status,
        0
    );
}

fn is_alive(pid: &str) -> bool {
    let stat = std::fs::read_to_string(Path::new("/proc").join(pid).join("stat"));
    stat.is_ok_and(|stat| !stat.contains(") Z "))
}

fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        holds()
    })
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_leaves_a_whole_report_and_no_process() {
    let folder = tempfile::tempdir().unwrap();
    let [report, pid_file] = ["report.json", "pid"].map(|name| folder.path().join(name));
    let stuck = driver(&format!(
        "sleep 1000 & echo $! > {}; wait",
        quote::shell(pid_file.to_str().unwrap())
    ));
    let child = Command::new(BINARY)
        .args([
            "diff",
            "--jobs",
            "1",
            "--exhaustive",
            "3",
            "--timeout",
            "1000",
            "--command",
            &stuck,
            "--report",
        ])
        .arg(&report)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let grandchild = || std::fs::read_to_string(&pid_file).unwrap_or_default().trim().to_owned();
    assert!(eventually(|| !grandchild().is_empty() && is_alive(&grandchild())));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(Output::from(child.wait_with_output().unwrap()).status, 130);
    let stored: Value = serde_json::from_slice(&std::fs::read(report).unwrap()).unwrap();
    assert_eq!(stored["runs"][0]["stopped"], "interrupted");
    assert!(stored["runs"][0]["pairs"].as_u64().unwrap() > 0);
    assert!(eventually(|| !is_alive(&grandchild())));
}
