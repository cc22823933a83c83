//! The POSIX dialects against glibc, TRE and Boost.

use serde_json::json;

use crate::common::{clean_campaign, has_engine, json, rexamine_with_input};

#[test]
fn the_drivers_answer_in_every_mode_and_count_code_points() {
    for engine in ["glibc", "tre", "boost"].into_iter().filter(|engine| has_engine(engine)) {
        for (mode, flags, pattern, subject, expected) in [
            ("search", "", "(x)?é|é.", "aé😀", json!([[1, 3], null])),
            ("search", "i", "(a)a", "aA", json!([[0, 2], [0, 1]])),
            ("search", "", "^b|a.", "a\nb", json!([[0, 2]])),
            ("search", "m", "^b|a.", "a\nb", json!([[2, 3]])),
            ("prefix", "", "b", "ab", json!(null)),
            ("full", "", "a|ab", "ab", json!([[0, 2]])),
            ("full", "", "a", "ab", json!(null)),
            ("all", "m", "^.", "éa\nb", json!([[[0, 1]], [[3, 4]]])),
            ("all", "", "x*", "é", json!([[[0, 0]], [[1, 1]]])),
        ] {
            let arguments = ["match", "--engine", engine, "--mode", mode, "--flags", flags];
            let reply = json(&[&arguments[..], &[pattern, subject]].concat());
            assert_eq!(reply["result"], expected, "{engine} {mode} {pattern}");
        }
    }
}

#[test]
fn only_boost_takes_a_vertical_tab_for_a_blank() {
    for (engine, dialect, expected) in
        [("boost", "posix-boost", json!([[1, 3]])), ("glibc", "posix", json!([[2, 3]]))]
    {
        let case = ["[[:blank:]]+", "\x0c\x0b\t\n"];
        let ask =
            |side: [&str; 2]| json(&[&["match"], &side[..], &case].concat())["result"].clone();
        assert_eq!(ask(["--dialect", dialect]), expected, "{dialect}");
        if has_engine(engine) {
            assert_eq!(ask(["--engine", engine]), expected, "{engine}");
        }
    }
}

#[test]
fn small_patterns_show_nothing_that_is_not_catalogued() {
    for engine in ["glibc", "tre", "boost"].into_iter().filter(|engine| has_engine(engine)) {
        clean_campaign(&["--engine", engine, "--exhaustive", "4", "--max-len", "3"]);
    }
}

#[test]
fn glibc_reads_basic_syntax_as_we_do() {
    let suite = [
        (r"\(a\)\{2\}\1", "aaa", "(0,3)(1,2)"),
        ("(a|b)+", "a(a|b)+", "(1,7)"),
        (r"^*\(*\)", "**", "(0,2)(1,2)"),
        ("a^$b", "a^$b", "(0,4)"),
        (r"\(^a$\)", "a", "(0,1)(0,1)"),
    ]
    .map(|(pattern, subject, spans)| format!("B\t{pattern}\t{subject}\t{spans}\n"))
    .concat();
    for engine in ["oracle", "glibc"].into_iter().filter(|engine| has_engine(engine)) {
        let output =
            rexamine_with_input(&["check", "--json", "--engine", engine, "-"], suite.as_bytes());
        assert_eq!(output.json()["passed"], 5, "{engine}: {output:?}");
    }
}
