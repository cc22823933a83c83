//! `rexamine equiv`

use serde_json::json;

use crate::common::{json, rexamine};

#[test]
fn each_relation_is_finer_than_language() {
    for (first, second, by, witness) in [
        ("a|ab", "ab?", "submatch", "ab"),
        ("(a*)(a*)", "(a*?)(a*)", "captures", "a"),
        ("(a)+", "a*(a)", "history", "aa"),
    ] {
        let same = rexamine(&["--json", "equiv", first, second, "--by", "language"]);
        assert_eq!((same.status, &same.json()["equivalent"]), (0, &json!(true)));
        let different = rexamine(&["--json", "equiv", first, second, "--by", by]);
        assert_eq!((different.status, &different.json()["equivalent"]), (1, &json!(false)));
        assert_eq!(different.json()["witness"], witness);
    }
}

#[test]
fn a_witness_comes_with_both_matches() {
    let value = json(&["equiv", "(a*)(a*)", "(a*?)(a*)", "--by", "captures"]);
    assert_eq!(value["first"]["result"], json!([[0, 1], [0, 1], [1, 1]]));
    assert_eq!(value["second"]["result"], json!([[0, 1], [0, 0], [0, 1]]));
    let text = rexamine(&["equiv", "a*+a", "a+", "--by", "language"]).stdout;
    assert!(text.contains(r#"full match  no match  0..1 "a""#), "{text}");
}

#[test]
fn the_dialect_and_the_flags_decide() {
    let equivalent = |first, second, more: &[&str]| {
        json(&[&["equiv", first, second], more].concat())["equivalent"].clone()
    };
    assert_eq!(equivalent("(a*)*", "a*()", &["--dialect", "python"]), true);
    assert_eq!(equivalent("(a*)*", "a*()", &["--dialect", "javascript"]), false);
    assert_eq!(equivalent("a", "A", &["--flags", "i"]), true);
    assert_eq!(equivalent("a", "A", &[]), false);
}

#[test]
fn no_verdict_is_status_2_with_its_cause() {
    for (second, by, cause) in [
        (r"(a)\1", "language", "a backreference (in the second pattern"),
        ("(a", "language", "invalid"),
        ("a", "capture", "did you mean `captures`?"),
    ] {
        let output = rexamine(&["equiv", "a", second, "--by", by]);
        assert!(output.status == 2 && output.stderr.contains(cause), "{output:?}");
    }
}
