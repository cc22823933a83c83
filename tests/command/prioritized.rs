//! The engines `ptr` and `backtrack`, through the command.

use serde_json::json;

use crate::common::{clean_campaign, json};

#[test]
fn no_core_pattern_is_wrong_or_unsupported() {
    for (engine, dialect) in [("ptr", "go"), ("backtrack", "go"), ("backtrack", "java")] {
        let chosen = ["--engine", engine, "--dialect", dialect, "--features", "core"];
        let run = clean_campaign(&[&chosen[..], &["--exhaustive", "4"]].concat());
        assert_eq!(run["skipped"], json!({}), "{run:#}");
    }
}

#[test]
fn seeded_random_campaigns_find_nothing() {
    for (engine, dialect) in [("ptr", "go"), ("backtrack", "go"), ("backtrack", "java")] {
        clean_campaign(&[
            "--engine",
            engine,
            "--dialect",
            dialect,
            "--seed",
            "1",
            "--cases",
            "1000",
        ]);
    }
}

#[test]
fn what_an_engine_cannot_do_is_said() {
    let reply = json(&["match", "--engine", "ptr", "a(?=b)", "ab"]);
    assert_eq!((&reply["error"], &reply["bytes"]), (&json!("unsupported"), &json!([1, 6])));
    assert_eq!(
        json(&["match", "--engine", "backtrack", "a(?=b)", "ab"])["result"],
        json!([[0, 1]])
    );
    let starved = json(&["match", "--engine", "backtrack", "--budget", "5", "a*b", "aaaaaa"]);
    assert_eq!(starved["error"], "gave_up");
}
