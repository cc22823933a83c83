//! What `papers/ERRATA.md` says of real engines, asked of those engines.

use serde_json::json;

use crate::common::{has_engine, json};

#[test]
fn the_engines_give_the_answers_that_the_errata_claim() {
    for (place, engine, mode, pattern, subject, result) in [
        ("BM17, Thm. 1", "boost", "full", "a*b*(a*b*)a*b*", "baa", json!([[0, 3], [0, 1]])),
        ("vL22, Def. 5.2", "java", "prefix", "(?:(?!a)|a)*", "a", json!([[0, 1]])),
        ("vL22, Def. 5.2", "java", "prefix", "(?>(?!a)|a)", "a", json!([[0, 1]])),
        ("vL22, Def. 5.2", "java", "prefix", "(?!(?>a*)a)", "a", json!([[0, 0]])),
        (
            "vL22, Ex. 5.2",
            "pcre2",
            "full",
            "(a*)(ab)*(b)",
            "aab",
            json!([[0, 3], [0, 2], null, [2, 3]]),
        ),
        ("vL22, Section 5.3", "java", "all", "a*", "ba", json!([[[0, 0]], [[1, 2]], [[2, 2]]])),
        ("vL22, Ex. 5.3", "pcre2", "prefix", "(aba|a*b)*", "ababa", json!([[0, 4], [3, 4]])),
    ] {
        if has_engine(engine) {
            let answer = json(&["match", "--engine", engine, "--mode", mode, pattern, subject]);
            assert_eq!(answer["result"], result, "{place}");
        }
    }
}
