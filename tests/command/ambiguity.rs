//! `rexamine ambiguity`

use serde_json::{Value, json};

use crate::common::{self, json, rexamine};

#[test]
fn growth_and_degree_set_the_exit_status() {
    for (pattern, growth, degree, status) in [
        ("a*b*", "finite", json!(0), 0),
        ("a*a*", "polynomial", json!(1), 1),
        ("a*a*a*", "polynomial", json!(2), 1),
        ("(a|a)*", "exponential", Value::Null, 1),
        ("↦(a|a)*", "finite", json!(0), 0),
    ] {
        let output = rexamine(&["ambiguity", "--json", pattern]);
        let report = output.json();
        assert_eq!((&report["growth"], &report["degree"]), (&json!(growth), &degree), "{pattern}");
        assert_eq!(output.status, status);
    }
}

#[test]
fn parses_are_a_decimal_string() {
    let parses =
        |subject: &str| json(&["ambiguity", "(a|a)*", "--subject", subject])["parses"].clone();
    assert_eq!(parses(&"a".repeat(100)), "1267650600228229401496703205376");
    assert_eq!((parses(""), parses("-b")), (json!("1"), json!("0")));
}

#[test]
fn the_report_has_parts_subjects_and_states() {
    let report = json(&["ambiguity", "x[ab]*a*", "--dialect", "posix"]);
    assert_eq!(report["parts"][0], json!({"bytes": [1, 6], "role": "sharer"}));
    assert_eq!(report["evidence"]["family"][1], json!({"text": "a", "pumped": true}));
    assert_eq!(report["evidence"]["confirmed"], true);
    assert_eq!(report["memoization"]["CN"]["pattern"], "x↦[ab]*↦a*");
    assert_eq!(report["memoization"]["IAR"]["states"], json!([{"bytes": [6, 7], "side": "left"}]));
}

#[test]
fn a_scheme_that_runs_out_of_steps_leaves_the_others_standing() {
    let report = json(&["ambiguity", "(a|a)*b", "--subject", &"a".repeat(40), "--table", "runs"]);
    assert!(report["memoization"]["none"]["steps"]["gave_up"].is_string());
    assert!(report["memoization"]["IAR"]["steps"].as_u64().unwrap() < 1000);
}

#[test]
fn an_unconfirmed_growth_says_why() {
    let text = |pattern: &str| rexamine(&["ambiguity", pattern]).stdout;
    assert!(text("(?s).*|(a*)*").contains("Not confirmed. Ambiguity is an upper bound"));
    assert!(text(&"a*".repeat(20)).contains("attack  \"a\" ×"));
}

#[test]
fn a_search_is_always_judged_too_and_a_bounded_blow_up_counts() {
    let trim = rexamine(&["ambiguity", "--json", r"\s+$"]);
    let report = trim.json();
    assert_eq!(
        (trim.status, &report["growth"], &report["attack"]),
        (0, &json!("finite"), &Value::Null)
    );
    assert_eq!(report["search"]["degree"], 1);
    assert_eq!(report["rewrite"]["pattern"], r"(?<!\s)\s+$");
    for pattern in [r"(\w{1,9}\s?){1,9}", "(a?){30}a{30}"] {
        let output = rexamine(&["ambiguity", "--json", pattern]);
        assert!(output.status == 1 && output.json()["attack"].is_string(), "{pattern}");
    }
}

#[test]
fn an_irregular_pattern_is_decided_or_said_not_to_be() {
    for (pattern, growth, status) in [
        (r"(?:\w++\s?)*", json!("finite"), 0),
        (r"(?=.*\d)(\w+\s?)*", json!("exponential"), 1),
        (r"(a+)+\1b", json!("exponential"), 1),
        ("^(?>(?:ab|ab)*)c", Value::Null, 2),
    ] {
        let output = rexamine(&["ambiguity", "--json", pattern]);
        assert_eq!((&output.json()["growth"], output.status), (&growth, status), "{pattern}");
    }
    assert!(rexamine(&["ambiguity", "^(?>(?:ab|ab)*)c"]).stdout.contains("no proof"));
}

/// Python needs minutes for each of these, so the deadline is not a matter of the machine's speed.
#[test]
fn a_real_engine_does_not_finish_an_attack() {
    for pattern in
        [".*.*=.*", r"^(?=.*\d)(\w+\s?)*$"].into_iter().filter(|_| common::has_engine("python"))
    {
        let report =
            json(&["ambiguity", pattern, "-m", "search", "--engine", "python", "--timeout", "0.3"]);
        assert_eq!(report["timing"]["finished"], false, "{pattern}");
    }
    let cubic = json(&["ambiguity", ".*.*=.*", "-m", "search"]);
    assert_eq!(
        (&cubic["degree"], &cubic["of_attack"]["measured"]["degree"]),
        (&json!(3), &json!(2))
    );
}

#[test]
fn refusals_name_their_cause() {
    for (pattern, error) in
        [("(a", "invalid"), ("(a(?1)?)", "unsupported"), ("↦(?:a?){9000}", "gave_up")]
    {
        let output = rexamine(&["ambiguity", "--json", pattern]);
        assert_eq!((output.status, &output.json()["error"]), (2, &json!(error)));
    }
}
