//! `rexamine check`, on a small suite of each format. Each has one case that is wrong on purpose.

use std::path::Path;

use rexamine_differential::suites::{Regression, write_cases};
use rexamine_oracle::{Answer, Case, Dialect, Match, Mode, Span};
use serde_json::Value;

use crate::common::{self, Output, has_engine, json, rexamine, rexamine_with_input};

/// The file, its format, how many cases pass, are unsupported, skipped and waived, and the line
/// that fails.
const FIXTURES: [(&str, &str, [u64; 4], u64); 7] = [
    ("testregex.dat", "testregex", [13, 4, 1, 0], 14),
    ("kuklewicz.txt", "kuklewicz", [5, 0, 0, 0], 6),
    ("rust.toml", "rust-toml", [6, 1, 0, 0], 47),
    ("re2.txt", "re2-log", [15, 0, 0, 0], 12),
    ("re_tests", "perl", [8, 1, 1, 0], 12),
    ("testoutput", "pcre2test", [10, 1, 0, 1], 53),
    ("cases.toml", "rexamine", [3, 0, 0, 0], 25),
];

fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/check/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn check_input(input: &[u8]) -> Output {
    rexamine_with_input(&["check", "--json", "-"], input)
}

fn failed_lines(report: &Value) -> Vec<u64> {
    let cases = report["not_passed"].as_array().unwrap().iter();
    cases
        .filter(|case| case["status"] == "failed")
        .map(|case| case["line"].as_u64().unwrap())
        .collect()
}

fn write(folder: &Path, name: &str, text: &str) -> String {
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name).to_str().unwrap().to_owned()
}

#[test]
fn each_format_is_known_by_its_content_however_it_was_saved() {
    for (name, format, counts, wrong) in FIXTURES {
        let text = std::fs::read_to_string(fixture(name)).unwrap();
        let marked = format!("\u{feff}{text}");
        let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let (windows, unended) = (text.replace('\n', "\r\n"), text.trim_end_matches('\n'));
        for saved in
            [text.as_bytes(), marked.as_bytes(), windows.as_bytes(), unended.as_bytes(), &utf16]
        {
            let output = check_input(saved);
            let report = output.json();
            assert_eq!(report["files"][0]["format"], format, "{output:?}");
            let found = ["passed", "unsupported", "skipped", "waived"].map(|key| &report[key]);
            assert_eq!(found.map(|count| count.as_u64().unwrap()), counts, "{report:#}");
            assert_eq!((output.status, failed_lines(&report)), (1, vec![wrong]), "{report:#}");
        }
    }
}

#[test]
fn a_failure_is_shown_with_its_place_and_both_answers() {
    let shown = rexamine(&["check", &fixture("testregex.dat")]).stdout;
    let failure = "testregex.dat:14: failed: posix `p|pq` on \"pq\"\n  expected 0..1; got 0..2\n";
    assert!(shown.contains(failure), "{shown}");
    assert!(shown.contains("1 unsupported: AT&T's syntax `A`"), "{shown}");
}

#[test]
fn a_pcre2test_script_stands_for_its_transcript_once() {
    let (script, transcript) = (fixture("testinput"), fixture("testoutput"));
    let alone = json(&["check", &transcript]);
    assert_eq!(json(&["check", &script]), alone);
    assert_eq!(json(&["check", &script, &transcript]), alone);

    let folder = tempfile::tempdir().unwrap();
    let script = write(folder.path(), "testinput", "/p/\n    p\n");
    assert!(rexamine(&["check", &script]).stderr.contains("holds no answers"));
    write(folder.path(), "testoutput", "/q/\n    p\nNo match\n");
    assert!(rexamine(&["check", &script]).stderr.contains("is not the transcript"));
}

#[test]
fn what_else_pcre2test_prints_is_not_taken_for_a_subject() {
    let rule = "-".repeat(66);
    let transcript = format!(
        "PCRE2 version 10.42\n/ (p)/B\n{rule}\n        Bra\n         \n        Ket\n{rule}\n\
         \\x20p\n 0:  p\n 1: p\n\
         \\x20p\\=find_limits\nMinimum heap limit = 0\n 0:  p\n 1: p\n\n\
         /(?<=q)(p)/\nqp\\=allusedtext\n 0: qp\n    < \n 1: p\n\n\
         #pop\n    p\n 0: p\n"
    );
    let report = check_input(transcript.as_bytes()).json();
    let counts = ["passed", "failed", "unsupported"].map(|key| report[key].as_u64().unwrap());
    assert_eq!(counts, [1, 0, 3], "{report:#}");
}

#[test]
fn a_waiver_covers_its_line_and_fails_once_it_is_needless() {
    let folder = tempfile::tempdir().unwrap();
    let check = |file: &str, lines: &str, reason: &str| {
        let list = format!(
            "format = 1\n[[waiver]]\nfile = '{file}'\nlines = [{lines}]\nreason = '{reason}'"
        );
        let list = write(folder.path(), "waivers.toml", &list);
        rexamine(&["check", "--json", "--waivers", &list, &fixture("kuklewicz.txt")])
    };
    let waived = check("check/kuklewicz.txt", "6", "on purpose");
    assert_eq!((waived.status, waived.json()["waived"].as_u64()), (0, Some(1)));
    assert_eq!(failed_lines(&check("kuklewicz.txt", "1, 6", "on purpose").json()), [1]);
    assert_eq!(failed_lines(&check("other.txt", "6", "on purpose").json()), [6]);
    assert!(check("kuklewicz.txt", "6", "").stderr.contains("gives no reason"));
}

#[test]
fn bad_files_are_errors_that_name_the_cause() {
    let case = "[[case]]\ndialect = 'go'\npattern = 'p'\nsubject = 'p'\n";
    for (text, cause) in [
        ("", "no line of this is a case"),
        ("E\tp\tp\t(0,1)\nE\tp\n", "line 2 should be flags"),
        ("E\tp\tp\t(0,1)\nE\tp\tp\t(0,\n", "line 2 should be a case with an outcome"),
        ("1 p p (0,1)\n2 p\n", "line 2 should be number"),
        ("p\tp\ty\t$&\tp\np p\n", "line 2 should be pattern"),
        ("strings\n\"p\"\nregexps\n\"p\"\n", "ends before the results"),
        ("/p/\n  p\n 0: p\n\n/q\n", "line 5 never ends"),
        ("[[test]]\nregex = 'p'\n", "missing field `haystack`"),
        (case, "must begin with `rexamine-cases = 2`"),
        ("rexamine-cases = 3", "format 3"),
        (&format!("rexamine-cases = 1\n{case}expect = '0..1'\nflag = 'i'"), "unknown field `flag`"),
        (&format!("rexamine-cases = 1\n{case}expect = '0-1'"), "line 2: `expect` must be"),
    ] {
        let output = check_input(text.as_bytes());
        assert!(output.status == 2 && output.stderr.contains(cause), "{text}: {output:?}");
    }
}

#[test]
fn a_run_in_which_nothing_could_be_asked_is_no_success() {
    let output = check_input(b"S\tp\tp\t(0,1)\n");
    assert_eq!((output.status, output.json()["unsupported"].as_u64()), (2, Some(1)));
    let output = rexamine(&["check", "--json", "--budget", "0", &fixture("kuklewicz.txt")]);
    assert_eq!((output.status, output.json()["gave_up"].as_u64()), (2, Some(6)));
}

#[test]
fn written_cases_are_read_back_whatever_they_hold() {
    let subjects = ["'\"\\", "\\d", "\"\"\"\n[[case]]\r\t", "\0\x1b\u{7f}\u{2028}é😀", ""];
    let mut cases = Vec::from(subjects.map(|subject| {
        let whole = Match::new(vec![Some(Span::new(0, subject.chars().count())), None]);
        let case =
            Case::new("(x)?.*", subject).with_flags("s".parse().unwrap()).with_mode(Mode::Full);
        let mut regression = Regression::new(Dialect::PYTHON, case, Some(Answer::Match(whole)));
        regression.note = Some(subject.to_owned());
        regression
    }));
    cases.push(Regression::new(Dialect::GO, Case::new("(", ""), None));
    let wrong = Case::new("\\\n'", subjects.concat());
    cases.push(Regression::new(Dialect::PYTHON, wrong.clone(), None));
    let report = check_input(write_cases(&cases).as_bytes()).json();
    assert_eq!(report["passed"], 6, "{report:#}");
    assert_eq!(report["not_passed"][0]["case"], serde_json::to_value(wrong).unwrap());
}

/// The engines that the formats come from bear out the fixtures and the readers.
#[test]
fn other_engines_fail_the_same_cases() {
    let engines = ["glibc", "boost", "regex", "re2", "perl", "pcre2", "oracle"];
    for ((name, _, _, wrong), engine) in FIXTURES.into_iter().zip(engines) {
        if has_engine(engine) {
            let report = json(&["check", "--engine", engine, &fixture(name)]);
            assert_eq!(failed_lines(&report), [wrong], "{report:#}");
            assert!(report["passed"].as_u64().unwrap() >= 3, "{report:#}");
        }
    }
}

/// The transcript is that of pcre2test 10.47.
#[test]
fn modifiers_that_a_pattern_can_spell_are_put_into_effect() {
    let report = common::json(&["check", "tests/fixtures/check/options.out"]);
    assert_eq!([&report["passed"], &report["failed"], &report["unsupported"]], [3, 0, 0]);
}

/// The first answer is that of PCRE2 10.42. No release gives the second.
#[test]
fn only_the_very_answer_of_another_release_is_waived() {
    let suite = "/\\p{L}/utf\n \\x{a7ce}\nNo match\n \\x{a7ce}p\nNo match\n";
    let report = check_input(suite.as_bytes()).json();
    assert_eq!((report["waived"].as_u64(), failed_lines(&report)), (Some(1), vec![4]));
    assert!(report["not_passed"][0].to_string().contains("older-unicode"), "{report:#}");
}
