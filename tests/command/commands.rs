//! `match`, `serve` and `engines`, and the settings of `diff`.

use serde_json::{Value, json};

use crate::common::{self, json, rexamine, rexamine_with_input};

#[test]
fn match_answers_in_each_mode_in_code_points() {
    for engine in ["oracle", "definition", "regex"] {
        for (mode, result) in [
            ("search", json!([[1, 2], null])),
            ("prefix", json!(null)),
            ("full", json!(null)),
            ("all", json!([[[1, 2], null], [[2, 3], [2, 3]]])),
        ] {
            let arguments = ["match", "a|(😀)", "éa😀", "--mode", mode, "--engine", engine];
            assert_eq!(json(&arguments)["result"], result, "{engine} {mode}");
        }
        assert_eq!(
            json(&["match", "a|ab", "ab", "--mode", "full", "--engine", engine])["result"],
            json!([[0, 2]])
        );
    }
}

#[test]
fn the_five_outcomes_stay_apart() {
    let outcome = |arguments: &[&str]| {
        let output = rexamine(&[&["match", "--json"], arguments].concat());
        (output.status, output.json()["error"].clone())
    };
    assert_eq!(outcome(&["a", "a"]), (0, Value::Null));
    assert_eq!(outcome(&["a", "b"]), (1, Value::Null));
    assert_eq!(outcome(&["(", "a"]), (2, json!("invalid")));
    assert_eq!(outcome(&[r"\C", "a"]), (2, json!("unsupported")));
    assert_eq!(outcome(&["a*b", "aaaaaaaa", "--budget", "5"]), (2, json!("gave_up")));
}

#[test]
fn texts_may_start_with_a_hyphen_hold_escapes_or_come_from_input() {
    assert_eq!(json(&["match", "-+1", "--1"])["result"], json!([[0, 3]]));
    assert_eq!(json(&["match", "--", "-f", "-f"])["result"], json!([[0, 2]]));
    assert_eq!(json(&["match", r"\n", r"a\n", "--escaped"])["result"], json!([[1, 2]]));
    let output = rexamine_with_input(
        &["match", "--json", "--pattern-file", "-", "a b"],
        b"\xef\xbb\xbf b\r\n\r\n",
    );
    assert_eq!(output.json()["result"], json!([[1, 3]]));
}

#[test]
fn mistakes_get_hints() {
    assert!(rexamine(&["match", "/a/gi", "A"]).stderr.contains("did you mean a --flags i?"));
    assert!(
        rexamine(&["match", "a", "a", "--dialect", "pyton"])
            .stderr
            .contains("did you mean `python`?")
    );
    assert!(rexamine(&["diff", "--engine", "jaav"]).stderr.contains("did you mean `java`?"));
}

#[test]
fn lines_are_read_as_people_save_them() {
    let text = "1-22\n\nnone\n é 3-4";
    let utf16 = ["\u{feff}", text].concat().encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        text.into(),
        text.replace('\n', "\r\n").into_bytes(),
        format!("\u{feff}{text}\n").into(),
        utf16,
    ] {
        let output = rexamine_with_input(
            &["match", r"(\d+)-\d+$", "--lines", "-", "--summary", "--json"],
            &bytes,
        );
        assert_eq!(output.json(), json!({"matched": 2, "span_sum": (4 + 1) + (9 + 7), "lines": 4}));
    }
    let output = rexamine_with_input(&["match", "a", "--lines", "-"], b"a\n\xe9\n");
    assert!(output.status == 2 && output.stderr.contains("line 2 is not UTF-8"), "{output:?}");
}

#[test]
fn serve_answers_every_line_and_survives_bad_ones() {
    let requests = [
        r#"{"pattern": "(a)|b", "flags": "", "mode": "search", "subjects": ["a", "b", "c"]}"#,
        r#"{"pattern": "(", "subjects": []}"#,
        r#"{"pattern": "\\C", "subjects": ["a"]}"#,
        r#"{"pattern": "a", "mode": "longest", "subjects": []}"#,
        r#"{"pattern": "a"}"#,
        "not JSON",
        r#"{"pattern": "A", "flags": "i", "mode": "all", "subjects": ["aa", ""]}"#,
    ];
    let output = rexamine_with_input(&["serve"], requests.join("\r\n").as_bytes());
    let replies: Vec<Value> =
        output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(replies[0], json!({"results": [[[0, 1], [0, 1]], [[0, 1], null], null]}));
    let errors: Vec<_> =
        replies[1..6].iter().map(|reply| reply["error"].as_str().unwrap()).collect();
    assert_eq!(errors, ["invalid", "unsupported", "unsupported", "malformed", "malformed"]);
    assert_eq!(replies[6], json!({"results": [[[[0, 1]], [[1, 2]]], []]}));
}

#[test]
fn without_any_tool_the_linked_engines_are_tested_and_the_others_named() {
    let bare = |arguments: &[&str]| {
        let output = std::process::Command::new(common::BINARY)
            .args(arguments)
            .env("PATH", "/nowhere")
            .output();
        common::Output::from(output.unwrap())
    };
    let report = bare(&["diff", "--json", "--cases", "20"]).json();
    let tested: Vec<_> =
        report["runs"].as_array().unwrap().iter().map(|run| &run["engine"]).collect();
    assert_eq!(tested, ["regex", "regex-lite", "fancy-regex", "regress"]);
    assert!(report["not_installed"]["java"].as_str().unwrap().contains("JDK"));
    assert!(bare(&["engines"]).stdout.contains("not found: install Go"));
    let named = bare(&["diff", "--engine", "java"]);
    assert!(named.status == 2 && named.stderr.contains("java is not installed"), "{named:?}");
}

#[test]
fn shards_split_a_campaign_exactly_and_jobs_do_not_change_it() {
    for cases in [["--exhaustive", "3"], ["--cases", "300"]] {
        let pairs = |more: &[&str]| {
            json(&[&["diff", "--engine", "regex-lite"], &cases[..], more].concat())["runs"][0]["pairs"].as_u64().unwrap()
        };
        let whole = pairs(&["--jobs", "1"]);
        assert_eq!(
            ["1/3", "2/3", "3/3"].map(|shard| pairs(&["--shard", shard])).iter().sum::<u64>(),
            whole
        );
        assert_eq!(pairs(&["--jobs", "3"]), whole);
    }
}

#[test]
fn bad_settings_are_refused_before_the_campaign() {
    for (arguments, complaint) in [
        (["--shard", "0/2"], "K counts from 1"),
        (["--seconds", "soon"], "number of seconds"),
        (["--report", "/no/such/folder/report.json"], "its folder does not exist"),
        (["--max-len", "40"], "over 2000000 subjects"),
        (["--patterns", "/dev/null"], "holds no pattern"),
    ] {
        let output = rexamine(&[&["diff", "--engine", "regex"], &arguments[..]].concat());
        assert!(output.status == 2 && output.stderr.contains(complaint), "{output:?}");
    }
    let output = rexamine_with_input(&["diff", "--baseline", "-"], br#"{"format": 2, "runs": 0}"#);
    assert!(output.stderr.contains("this report has format 2"), "{output:?}");
}

#[test]
fn every_command_has_an_example_a_man_page_and_completions() {
    let overview = rexamine(&["--help"]).stdout;
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    let completions = rexamine(&["completions", "bash"]).stdout;
    assert!(names.len() > 15);
    for name in names.into_iter().filter(|name| *name != "help") {
        assert!(rexamine(&[name, "--help"]).stdout.contains("Example"), "{name}");
        assert!(
            rexamine(&["man", name]).stdout.contains(&format!(".TH rexamine-{name} ")),
            "{name}"
        );
        assert!(completions.contains(&format!("rexamine,{name})")), "{name}");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let script = r#"yes a | head -200000 | "$0" match a --lines - | head -1"#;
    let output = common::Output::from(
        std::process::Command::new("sh").args(["-c", script, common::BINARY]).output().unwrap(),
    );
    assert_eq!((output.stdout.as_str(), output.stderr.as_str()), ("1: 0..1\n", ""));
}
