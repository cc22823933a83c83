//! Rewritten patterns against the originals, under the direct definition.

use itertools::iproduct;
use rexamine_automata::equivalence::Decision;
use rexamine_automata::rewrite::{atomic_to_lookahead, check_carries_over, make_atomic};
use rexamine_oracle::generate::every_subject;
use rexamine_semantics::Definition;
use rexamine_syntax::{Dialect, Expr, Greed, Kind, Mode, Pattern, Quantifier, RefusalKind, Span};

use crate::lookahead_cases::{RULE_SETS, parse, random_patterns, small_patterns};

fn agree_on(first: &Pattern, second: &Pattern, subject: &str, modes: &[Mode]) -> bool {
    let answer = |pattern, mode| Definition::new(pattern).answer(subject, mode).unwrap();
    modes.iter().all(|&mode| answer(first, mode) == answer(second, mode))
}

fn assert_alike(original: &Pattern, rewritten: &Pattern, modes: &[Mode]) {
    let mut subjects = every_subject("ab", 4).chain(every_subject("ac\n", 2));
    let witness = subjects.find(|subject| !agree_on(original, rewritten, subject, modes));
    assert_eq!(witness, None, "{} {:?} as {rewritten:#?}", original.source(), original.rules());
}

fn commits(node: &Expr) -> bool {
    matches!(
        node.kind,
        Kind::Atomic(_) | Kind::Repeat(Quantifier { greed: Greed::Possessive, .. }, _)
    )
}

fn atomic(expr: &Expr) -> Expr {
    Kind::Atomic(Box::new(expr.clone())).into()
}

/// Translates the pattern made atomic, and says whether that was done. Only a nullable loop body or
/// a group in a loop excuses a refusal.
fn check_translation(pattern: &Pattern) -> bool {
    let pattern = pattern.with_expr(atomic(pattern.expr()));
    match atomic_to_lookahead(&pattern) {
        Ok(translated) => {
            assert!(!translated.expr().nodes().any(commits));
            assert!(translated.expr().group_numbers().eq(pattern.expr().group_numbers()));
            assert_alike(&pattern, &translated, &[Mode::Prefix]);
            true
        }
        Err(refusal) => {
            let excuse = |node: &Expr| match &node.kind {
                Kind::Repeat(_, body) => body.is_nullable() || body.group_numbers().count() > 0,
                _ => false,
            };
            assert!(pattern.expr().nodes().any(excuse), "{refusal} for {pattern:#?}");
            let causes = [
                "a loop can match the empty string in an atomic group",
                "a loop unsets its group if it makes no iteration",
                "a counted loop in an atomic group that may skip a group",
                "a group with several ways to match",
                "the translation copies more than",
            ];
            assert!(causes.iter().any(|cause| refusal.message.starts_with(cause)), "{refusal}");
            false
        }
    }
}

fn check_translations(patterns: impl Iterator<Item = Pattern>) {
    let outcomes: Vec<bool> = patterns.map(|pattern| check_translation(&pattern)).collect();
    let translated = outcomes.iter().filter(|&&done| done).count();
    println!("{translated} of {} translated", outcomes.len());
    assert!(translated * 10 > outcomes.len() * 8);
}

#[test]
fn all_small_atomic_groups_are_translated_exactly() {
    check_translations(small_patterns(3));
}

#[test]
fn random_nested_atomic_groups_are_translated_exactly() {
    check_translations(random_patterns(&["anchors", "counts"], 1000).map(|case| case.0));
}

#[test]
#[ignore = "takes about half a minute"]
fn all_patterns_of_4_nodes_are_rewritten_both_ways() {
    check_translations(small_patterns(4));
    check_atomic_loops(small_patterns(4));
}

#[test]
fn counts_groups_and_references_survive_translation() {
    for source in [
        "(?>(a|ab){2}b?)",
        "(?>(a|ab){2,}b)",
        "(?>(a|ab)+?b)",
        "(?>([ab]){1,3}b)a",
        "(?>(?:a|ab){1,3}?bb)",
        "(a){0,3}+a",
        r"(a|b)(?>\1b*|a)\1",
        r"(?>(a*))b\1",
        "(?>(?:a*)*)b",
        "(?>(|a)*)a",
    ] {
        let pattern = parse(source, &Dialect::PCRE2);
        let translated =
            atomic_to_lookahead(&pattern).unwrap_or_else(|why| panic!("{source}: {why}"));
        assert_alike(&pattern, &translated, Mode::EVERY);
    }
}

#[test]
fn perl_keeps_unsetting_a_skipped_group_or_the_translation_is_refused() {
    let kept = parse("(?:a(b)*+)+", &Dialect::PERL);
    assert_alike(&kept, &atomic_to_lookahead(&kept).unwrap(), Mode::EVERY);
    let refusal = atomic_to_lookahead(&parse("(?:a(?>(b))?)+", &Dialect::PERL)).unwrap_err();
    assert!(refusal.message.contains(r#"a match in "aba" would change"#), "{refusal}");
}

#[test]
fn what_has_no_exact_translation_is_refused() {
    for (source, kind, cause) in [
        (r"(?>(a|ab)\1)", RefusalKind::Unsupported, "a reference"),
        ("(?<=(?>a))", RefusalKind::Unsupported, "lookbehind"),
        ("(?>(a|ab){1,3})", RefusalKind::Unsupported, "several ways"),
        ("(?>(?:a|ab){60000})", RefusalKind::GaveUp, "500000 nodes"),
    ] {
        let refusal = atomic_to_lookahead(&parse(source, &Dialect::PCRE2)).unwrap_err();
        assert!(refusal.kind == kind && refusal.message.contains(cause), "{source}: {refusal}");
    }
}

#[test]
fn a_tree_that_carries_over_matches_alike_under_the_other_rules() {
    let (mut carried, mut refused) = (0, 0);
    let patterns = random_patterns(&["references", "lookbehind"], 200);
    for ((pattern, _), dialect) in iproduct!(patterns, RULE_SETS.iter().step_by(2)) {
        let mut rules = *dialect.rules();
        rules.units = pattern.rules().units;
        match check_carries_over(&pattern, &rules) {
            Ok(()) => {
                assert_alike(&pattern, &pattern.with_rules(rules), &[Mode::Search]);
                carried += 1;
            }
            Err(refusal) => {
                assert!(refusal.message.starts_with("the dialects differ on"), "{refusal}");
                refused += 1;
            }
        }
    }
    assert!(carried > 200 && refused > 20, "{carried} carried over, {refused} refused");
}

/// `expr` with an atomic group around the loops at these spans.
fn with_atomic(expr: &Expr, loops: &[Span]) -> Expr {
    let copy = expr.map_children(|child| with_atomic(child, loops));
    let chosen = matches!(expr.kind, Kind::Repeat(..)) && loops.contains(&expr.span);
    if chosen { atomic(&copy) } else { copy }
}

#[test]
fn a_loop_is_made_atomic_exactly_if_no_subject_notices() {
    check_atomic_loops(random_patterns(&["boundaries"], 400).map(|case| case.0));
}

fn check_atomic_loops(patterns: impl Iterator<Item = Pattern>) {
    let (mut made, mut kept) = (0, 0);
    for pattern in patterns {
        let result = match make_atomic(&pattern) {
            Ok(result) => result,
            Err(refusal) => {
                assert!(refusal.message.contains("a group inside a lookaround"), "{refusal}");
                continue;
            }
        };
        assert_alike(&pattern, &result.pattern, Mode::EVERY);
        let mut loops = Vec::new();
        for (span, outcome) in result.loops {
            loops.push(span);
            if let Ok(Decision::Different(witness)) = &outcome {
                let attempt = pattern.with_expr(with_atomic(pattern.expr(), &loops));
                assert!(shows_in_some_search(&pattern, &attempt, witness), "{pattern:#?} {span}");
                kept += 1;
            }
            match outcome {
                Ok(Decision::Equivalent) => made += 1,
                Ok(Decision::Different(_)) => _ = loops.pop(),
                Err(refusal) => {
                    assert_eq!(refusal.kind, RefusalKind::GaveUp, "{refusal} for {pattern:#?}");
                    loops.pop();
                }
            }
        }
    }
    println!("{made} loops made atomic, {kept} kept");
    assert!(made > 100 && kept > 100);
}

/// Whether the two differ in a full match, or from some offset, with or without empty matches.
fn shows_in_some_search(first: &Pattern, second: &Pattern, subject: &str) -> bool {
    let text: Vec<u32> = subject.chars().map(u32::from).collect();
    let mut searches = (0..=text.len()).flat_map(|at| [(at, at), (at, at + 1), (at, text.len())]);
    searches.any(|(start, first_end)| {
        // Only `modes::answer` hands out a `Search`, which is then narrowed.
        let answer = |pattern: &Pattern| {
            rexamine_semantics::modes::answer(pattern.rules(), &text, Mode::Search, |search| {
                let mut search = search.clone();
                (search.starts, search.ends) = (start..=start, first_end..=text.len());
                let best =
                    rexamine_semantics::ordered::ranking(pattern, &text, &search, 1, 1 << 24);
                Ok(best?.pop())
            })
        };
        answer(first) != answer(second)
    })
}
