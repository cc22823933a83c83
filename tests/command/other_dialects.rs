//! Someone else's engine, held to a dialect that is not its own.

use serde_json::json;

use crate::common::{has_engine, json, rexamine, rexamine_with_input, shell};

#[test]
fn posix_libraries_switch_to_basic_syntax() {
    for engine in ["glibc", "tre"].into_iter().filter(|engine| has_engine(engine)) {
        let choice = ["--engine", engine, "--dialect", "posix-basic"];
        let answer = json(&[&["match", r"\(a\)+", "aa+"], &choice[..]].concat());
        assert_eq!(answer["result"], json!([[1, 3], [1, 2]]), "{engine}");
        let campaign = [&["diff", "--json", "--patterns", "-"], &choice[..]].concat();
        let output = rexamine_with_input(&campaign, b"\\(a\\)\\{2\\}b\n(a|b)\n");
        let run = &output.json()["runs"][0];
        assert_eq!((&run["patterns"], &run["findings"]), (&json!(2), &json!([])), "{run:#}");
    }
}

#[test]
fn other_engines_refuse_basic_syntax() {
    for engine in ["boost", "java", "regex"] {
        for command in [&["match", "a", "a"][..], &["diff", "--cases", "1"]] {
            let choice = ["--engine", engine, "--dialect", "posix-basic"];
            let output = rexamine(&[command, &choice].concat());
            assert_eq!(output.status, 2);
            assert!(output.stderr.contains("cannot read the basic syntax"), "{output:?}");
        }
    }
}

#[test]
fn a_case_in_extended_syntax_is_not_put_to_an_engine_of_basic_syntax() {
    let folder = tempfile::tempdir().unwrap();
    let script = r"printf 'BE\ta*\taa\t(0,2)\nE\t(a)\ta\t(0,1)(0,1)\n' |
        rexamine check - --json --dialect posix-basic --command 'rexamine serve -d posix-basic'";
    let counts = shell(script, folder.path()).json();
    assert_eq!([&counts["passed"], &counts["failed"], &counts["unsupported"]], [1, 0, 2]);
}

#[test]
fn the_line_that_reproduces_a_finding_keeps_the_dialect() {
    let arguments =
        ["diff", "--json", "--engine", "regex", "--dialect", "pcre2", "--patterns", "-"];
    let report = rexamine_with_input(&arguments, b"(a*)*b\n").json();
    let line = report["runs"][0]["findings"][0]["reproduce"].as_str().unwrap();
    assert!(line.starts_with("rexamine match --engine regex --dialect pcre2 "), "{line}");
}

#[test]
fn the_program_of_a_bug_report_reads_basic_syntax_too() {
    if has_engine("glibc") {
        let folder = tempfile::tempdir().unwrap();
        // glibc keeps the groups of earlier iterations, which POSIX clears.
        let script = r"printf '%s\n' '\(\(a\)*b\)*' |
                rexamine diff --engine glibc -d posix-basic --patterns - --report report >&2
            rexamine export report --finding 1 --as bug-report";
        let output = shell(script, folder.path());
        assert!(output.stdout.contains(r#"*flags = "B""#), "{output:?}");
    }
}
