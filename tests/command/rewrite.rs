//! `rexamine rewrite`

use rexamine_oracle::generate::every_subject;
use serde_json::{Value, json};

use crate::common::{has_engine, json, rexamine, rexamine_with_input};

fn to_lookahead(pattern: &str, more: &[&str]) -> Value {
    json(&[&["rewrite", "atomic-to-lookahead", pattern], more].concat())
}

#[test]
fn node_matches_the_result_as_java_matches_the_original() {
    if !has_engine("java") || !has_engine("node") {
        return;
    }
    let subjects: Vec<String> = every_subject("ab", 5).chain(every_subject("a😀\n", 3)).collect();
    let (mut originals, mut results) = (String::new(), String::new());
    for pattern in [
        "(?>(?:a|b)*a)b?",
        "(?>a*(?>ab|b)|a)b",
        "(a|ab)++b",
        "(?>(?!ab)[ab]+?b|a)a",
        "(?:a|ab){2,3}+$",
        "(?>.{1,2})(.)",
    ] {
        let result = to_lookahead(pattern, &["--dialect", "java", "--to", "javascript"]);
        originals += &format!("{}\n", json!({"pattern": pattern, "subjects": subjects}));
        let (pattern, flags) = (&result["pattern"], &result["flags"]);
        results +=
            &format!("{}\n", json!({"pattern": pattern, "flags": flags, "subjects": subjects}));
    }
    let serve = |engine, input: &str| {
        rexamine_with_input(&["serve", "--engine", engine], input.as_bytes()).stdout
    };
    let expected = serve("java", &originals);
    assert_eq!(expected.matches("results").count(), 6, "{expected}");
    assert_eq!(serve("node", &results), expected);
}

#[test]
fn a_dialect_without_atomic_groups_is_the_one_to_write_in() {
    let result = to_lookahead("(?<x>a++)b", &["--dialect", "javascript"]);
    assert_eq!(result["pattern"], "(?<x>a+(?!a))b");
    assert_eq!(result["flags"], "");
    assert!(result["notes"][0].as_str().unwrap().contains("read as pcre2"));
}

#[test]
fn the_flags_of_the_result_are_named() {
    assert_eq!(to_lookahead("a++", &["--flags", "i"])["flags"], "i");
    assert_eq!(to_lookahead("[^a]++", &["--to", "javascript"])["flags"], "u");
}

#[test]
fn a_result_that_the_other_dialect_would_match_otherwise_is_refused() {
    for (pattern, target, cause) in [
        ("(?>(?:(a)|b)+)", "javascript", r#"clears the groups in it, and a match in "ab""#),
        (r"(a)?\1b++", "javascript", "a reference to an unset group"),
        ("a++", "go", "go cannot express this"),
    ] {
        let output = rexamine(&["rewrite", "atomic-to-lookahead", pattern, "--to", target]);
        assert!(output.status == 2 && output.stderr.contains(cause), "{output:?}");
    }
}

#[test]
fn make_atomic_says_why_a_loop_stays() {
    assert_eq!(rexamine(&["rewrite", "make-atomic", "a*b*c"]).stdout, "(?>a*)(?>b*)c\n");
    let result = json(&["rewrite", "make-atomic", "a*a*a"]);
    assert_eq!(result["pattern"], "a*a*a");
    assert_eq!(result["loops"][1], json!({"bytes": [2, 4], "atomic": false, "witness": "a"}));
}
