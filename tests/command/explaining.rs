//! `explain` and `compare`. Their text is held by the snapshots that `manual.rs` runs.

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::common::{self, json, rexamine};

#[test]
fn the_json_has_the_result_and_each_rival_with_its_rule() {
    let found = json(&["explain", "(a|ab)(c|bcd)(d*)", "abcd", "--against", "posix"]);
    assert_eq!(found["result"], json!([[0, 4], [0, 1], [1, 4], [4, 4]]));
    let rivals: Vec<_> = found["rivals"]
        .as_array()
        .unwrap()
        .iter()
        .map(|r| json!([r["groups"], r["rule"]]))
        .collect();
    assert_eq!(
        rivals,
        [
            json!([[[0, 4], [0, 2], [2, 3], [3, 4]], "left-branch-first"]),
            json!([[[0, 3], [0, 2], [2, 3], [3, 3]], "left-branch-first"]),
        ]
    );
    assert_eq!(found["against"]["result"], rivals[0][0]);
    assert_eq!(found["against"]["reasons"][0]["rule"], "longest-subexpression");
}

#[test]
fn why_not_tells_a_loser_from_what_is_no_match_at_all() {
    let why_not = |wish| {
        json(&["explain", r"(?<head>.*)(\d+)", "ab12", "--why-not", wish])["why_not"].clone()
    };
    let verdict = |wish| json!([why_not(wish)["exists"], why_not(wish)["rule"]]);
    assert_eq!(verdict("2=3..4"), json!([true, null]));
    assert_eq!(verdict("2=2..4"), json!([true, "greedy-repeats-first"]));
    assert_eq!(verdict("head=1..2"), json!([true, "leftmost-start"]));
    assert_eq!(verdict("2=1..4"), json!([false, "no-such-match"]));
    for (wish, complaint) in
        [("3=0..1", "no group 3"), ("1=0..9", "no span of a subject"), ("1:0", "as in 1=0..2")]
    {
        let output = rexamine(&["explain", "(a)", "a", "--why-not", wish]);
        assert!(output.status == 2 && output.stderr.contains(complaint), "{output:?}");
    }
}

#[test]
fn marks_stay_under_wide_combining_and_control_characters() {
    let output = rexamine(&["explain", "^日本.{3}(x|y)", "日本e\u{301}\x1bz"]).stdout;
    assert!(!output.contains('\x1b'));
    let lines: Vec<&str> = output.lines().skip_while(|line| !line.starts_with("  ^日本")).collect();
    let column = |wanted| lines[0][..lines[0].rfind(wanted).unwrap()].width();
    let marked: Vec<usize> = lines[1].match_indices('^').map(|(column, _)| column).collect();
    assert_eq!(marked, [column('x'), column('y'), column('z')], "{output}");
}

#[test]
fn colour_is_for_terminals_and_those_who_force_it() {
    let coloured = |variables: &[&str]| {
        let mut command = std::process::Command::new(common::BINARY);
        command
            .args(["explain", "a|ab", "ab"])
            .env_remove("NO_COLOR")
            .envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert_eq!(
        [coloured(&[]), coloured(&["CLICOLOR_FORCE"]), coloured(&["CLICOLOR_FORCE", "NO_COLOR"])],
        [false, true, false]
    );
}

#[test]
fn astronomically_many_ways_still_fit_one_screen() {
    let pattern = r"(\w*)(a|b|ab)*\w*?".repeat(27) + "c";
    for (subject, matches) in [("ab".repeat(5000) + "c", true), ("ab".repeat(5000), false)] {
        let output = rexamine(&["explain", &pattern, &subject]);
        assert_eq!(output.status, i32::from(!matches), "{output:?}");
        assert!(output.stdout.lines().count() <= 30, "{}", output.stdout);
        assert!(output.stdout.lines().all(|line| line.width() <= 100), "{}", output.stdout);
    }
}

#[test]
fn compare_groups_the_dialects_and_finds_a_witness() {
    let found = json(&["compare", "(a*)*", "aa", "--dialects", "go,python,javascript,java"]);
    assert_eq!(found["agree"], false);
    assert_eq!(found["answers"][0]["dialects"], json!(["go", "javascript"]));
    assert_eq!(
        json(&["compare", "a+", "aa"])["answers"].as_array().unwrap().len(),
        2,
        "`+` is text in basic syntax"
    );

    let witness =
        |pattern, dialects| json(&["compare", pattern, "--dialects", dialects])["witness"].clone();
    assert!(witness(r"^\d{3}-\d{4}$", "java,javascript").as_str().unwrap().ends_with('\n'));
    assert!(!witness(r"^id=\d+;", "python,go").as_str().unwrap().is_ascii());
    assert!(witness(r"<b>.</b>", "java,python").as_str().unwrap().contains('\r'));

    let output = rexamine(&["compare", "[0-9]+x", "--dialects", "java,go"]);
    assert!(output.status == 0 && output.stdout.contains("no proof"), "{output:?}");
    assert_eq!(rexamine(&["compare", "a*+", "--dialects", "java,go"]).status, 1);
    assert_eq!(rexamine(&["compare", "(*sr:a)", "a", "--dialects", "perl,pcre2"]).status, 2);
}

#[test]
fn compare_live_shows_where_an_engine_leaves_its_dialect() {
    let found = json(&["compare", "(a+?)*", "aa", "--dialects", "rust,rust-fancy", "--live"]);
    assert_eq!(found["answers"][0]["engines"], json!(["regex 1.13.2"]));
    assert_eq!(found["answers"][1]["engines"], json!(["fancy-regex 0.21.0"]));
}

#[test]
fn compare_keeps_to_the_budget_and_says_how_to_get_further() {
    let output = rexamine(&["compare", "(a|b)*c", &"ab".repeat(99), "--budget", "20"]);
    assert_eq!(output.status, 2);
    assert!(output.stdout.contains("budget of 20 steps ran out"), "{}", output.stdout);
    assert!(!output.stdout.contains("--raise-limits"), "{}", output.stdout);

    let nested = "(".repeat(300) + &")".repeat(300);
    let output = rexamine(&["compare", &nested, "", "--dialects", "java"]);
    assert_eq!(output.status, 2);
    assert!(output.stdout.contains("--raise-limits"), "{}", output.stdout);
}
