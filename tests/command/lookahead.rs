//! The engines `lookahead-dfa` and `lookahead-lockstep`, through the command.

use serde_json::json;

use crate::common::{clean_campaign, json};

const ENGINES: [&str; 2] = ["lookahead-dfa", "lookahead-lockstep"];

#[test]
fn a_short_exhaustive_campaign_finds_nothing() {
    for engine in ENGINES {
        clean_campaign(&["--engine", engine, "--dialect", "java", "--exhaustive", "3"]);
    }
}

#[test]
fn the_dfa_reports_the_whole_match_and_the_lockstep_matcher_the_groups_too() {
    let result = |engine| json(&["match", "(?:(?=(b*))[ab])+?c", "xabbc", "--engine", engine]);
    assert_eq!(result("lookahead-dfa")["result"], json!([[1, 5]]));
    assert_eq!(result("lookahead-lockstep")["result"], json!([[1, 5], [3, 4]]));
}

#[test]
fn a_backreference_is_unsupported() {
    for engine in ENGINES {
        assert_eq!(json(&["match", r"(a)\1", "aa", "--engine", engine])["error"], "unsupported");
    }
}
