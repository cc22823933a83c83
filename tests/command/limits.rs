//! Past a limit the command names it and the flag that raises it, and the flag does.

use crate::common::{rexamine, rexamine_with_input};

#[test]
fn fifty_thousand_nested_groups_are_refused_and_then_answered() {
    let nested = "(".repeat(50_000) + "a" + &")".repeat(50_000);
    let arguments = ["match", "--json", "--pattern-file", "-", "a"];
    let refused = rexamine_with_input(&arguments, nested.as_bytes());
    assert_eq!(refused.status, 2);
    assert!(
        refused.stderr.contains("more than 250 levels deep; --raise-limits"),
        "{}",
        refused.stdout
    );
    let raised = [&arguments[..], &["--raise-limits", "200"]].concat();
    let result = &rexamine_with_input(&raised, nested.as_bytes()).json()["result"];
    assert_eq!(*result, serde_json::json!(vec![[0, 1]; 50_001]));
}

#[test]
fn a_budget_that_is_given_is_not_raised() {
    for factor in ["1", "100"] {
        let output =
            rexamine(&["match", "a*b", "aaaaaaaa", "--budget", "5", "--raise-limits", factor]);
        assert_eq!(output.status, 2);
        assert!(output.stderr.contains("budget of 5 steps ran out"), "{}", output.stderr);
        assert!(!output.stderr.contains("--raise-limits"), "{}", output.stderr);
    }
}

#[test]
fn a_campaign_hands_the_factor_to_its_threads_and_engines() {
    let nested = "(".repeat(2000) + "a" + &")".repeat(2000);
    let arguments = ["diff", "--json", "--engine", "ptr", "--patterns", "-", "--max-len", "1"];
    let pairs = |more: &[&str]| {
        let output = rexamine_with_input(&[&arguments[..], more].concat(), nested.as_bytes());
        output.json()["runs"][0]["pairs"].clone()
    };
    assert_eq!([pairs(&[]), pairs(&["--raise-limits", "8"])], [0, 3]);
}

#[test]
fn choosing_subjects_for_nested_counts_around_nothing_ends() {
    let pattern = "(?:".repeat(12) + &"){20}".repeat(12);
    let arguments = ["diff", "--json", "--engine", "regex", "--patterns", "-"];
    let run = &rexamine_with_input(&arguments, pattern.as_bytes()).json()["runs"][0];
    let skipped = run["skipped"].as_object().unwrap().values().map(|n| n.as_u64().unwrap());
    assert!(skipped.sum::<u64>() + run["pairs"].as_u64().unwrap() > 20, "{run:#}");
}
