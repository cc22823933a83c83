//! Explanations are true: checked against the direct definitions, in every dialect.

use std::ops::ControlFlow;

use rexamine_oracle::explain::{against, explain, why_not};
use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Case, Dialect, Flags, Match, Mode, Pattern, Span};
use rexamine_semantics::ordered::{self, Observer, Step};
use rexamine_semantics::{longest, modes};
use rexamine_syntax::{Greed, Kind, Order};

/// Every match from the winner's start by the definition, in order, with the rule that it loses by.
fn ranking(pattern: &Pattern, case: &Case) -> Option<Vec<(Match, &'static str)>> {
    struct Ways(Vec<(Match, Vec<Step>)>);
    impl Observer for Ways {
        fn step(&mut self, _: Step) {}
        fn matched(&mut self, found: Match, way: &[Step]) -> ControlFlow<()> {
            self.0.push((found, way.to_vec()));
            ControlFlow::Continue(())
        }
    }
    let (mut text, mut ranked) = (Vec::new(), Vec::new());
    pattern.read_subject(&case.subject, &mut text).ok()?;
    let nodes: Vec<_> = pattern.expr().nodes().collect();
    let rank = |search: &modes::Search| {
        if pattern.rules().order != Order::FirstMatch {
            let all = longest::ranking(pattern, &text, search, usize::MAX, 50_000)?.into_iter();
            ranked.extend(all.map(|one| (one.found, one.loss.map_or("", |loss| loss.rule.name()))));
            return Ok(None);
        }
        let mut ways = Ways(Vec::new());
        ordered::observe(pattern, &text, search, 50_000, &mut ways)?;
        for (found, way) in &ways.0 {
            // The node in which the two part is the innermost one that is open there.
            let mut open = Vec::new();
            for (step, _) in way.iter().zip(&ways.0[0].1).take_while(|(a, b)| a == b) {
                if step.begins { open.push(step.node) } else { open.truncate(open.len() - 1) }
            }
            ranked.push((
                found.clone(),
                match open.last().map(|&node| &nodes[node].kind) {
                    Some(Kind::Alt(_)) => "left-branch-first",
                    Some(Kind::Repeat(counts, _)) if counts.greed == Greed::Greedy => {
                        "greedy-repeats-first"
                    }
                    Some(Kind::Repeat(counts, _)) if counts.greed == Greed::Lazy => {
                        "lazy-stops-first"
                    }
                    _ => "",
                },
            ));
        }
        Ok(None)
    };
    modes::answer(pattern.rules(), &text, case.mode, rank).ok()?;
    Some(ranked)
}

fn cases(dialect: &Dialect, patterns: u64) -> impl Iterator<Item = (Pattern, Case)> {
    let generator = Generator::new(dialect).with_modes(&[Mode::Search, Mode::Prefix, Mode::Full]);
    (0..patterns).flat_map(move |index| {
        let batch = generator.batch(11, index);
        let pattern = Pattern::parse(&batch.pattern, batch.flags, dialect).ok();
        let cases = batch
            .cases()
            .filter(|case| case.subject.len() <= 8 && case.subject.is_ascii())
            .step_by(4);
        cases.filter_map(|case| Some((pattern.clone()?, case))).collect::<Vec<_>>()
    })
}

#[test]
fn every_rival_is_a_true_match_that_loses_by_the_rule_named() {
    for dialect in Dialect::all() {
        let mut rivals = 0;
        for (pattern, case) in cases(dialect, 400) {
            let Some(ranked) = ranking(&pattern, &case) else { continue };
            let explanation = explain(&pattern, &case.subject, case.mode)
                .unwrap_or_else(|refusal| panic!("{dialect} {case:?}: {refusal}"));
            assert_eq!(
                explanation.result.matches().first(),
                ranked.first().map(|(found, _)| found),
                "{dialect} {case:?}"
            );
            assert!(!ranked.is_empty() || !explanation.notes.is_empty(), "{dialect} {case:?}");
            for rival in &explanation.rivals {
                assert_ne!(rival.groups, ranked[0].0, "{dialect} {case:?}");
                let claimed = (rival.groups.clone(), rival.reason.rule.name);
                assert!(
                    ranked[1..].contains(&claimed),
                    "{dialect} {case:?}: {claimed:?} is not in {ranked:?}"
                );
                rivals += 1;
            }
            if explanation.all_ways {
                let distinct: std::collections::HashSet<_> =
                    ranked.iter().map(|(found, _)| found).collect();
                assert_eq!(explanation.ways, distinct.len(), "{dialect} {case:?}");
            }
        }
        assert!(rivals > 300, "{dialect}: only {rivals} rivals");
    }
}

#[test]
fn why_not_finds_a_span_exactly_when_some_way_has_it() {
    for dialect in [Dialect::PCRE2, Dialect::GO, Dialect::POSIX] {
        let mut found = 0;
        for (pattern, case) in
            cases(&dialect, 150).filter(|(p, case)| p.group_count() > 0 && case.subject.len() < 4)
        {
            let case = case.with_mode(Mode::Prefix);
            let Some(ranked) = ranking(&pattern, &case) else { continue };
            let length = case.subject.len();
            for span in (0..=length)
                .flat_map(|start| (start..=length).map(move |end| Span::new(start, end)))
            {
                let best = ranked
                    .iter()
                    .map(|(found, _)| found)
                    .find(|found| found.group(1) == Some(span));
                let answer = why_not(&pattern, &case.subject, case.mode, 1, span).unwrap();
                assert_eq!(
                    (answer.exists, answer.groups.as_ref()),
                    (Some(best.is_some()), best),
                    "{dialect} {case:?} {span}"
                );
                found += usize::from(best.is_some());
            }
        }
        assert!(found > 30, "{dialect}: {found}");
    }
}

#[test]
fn a_different_answer_always_has_a_reason() {
    let mut differences = 0;
    for (ours, theirs) in Dialect::all().iter().zip(Dialect::all().iter().cycle().skip(2)) {
        for (pattern, case) in cases(ours, 120) {
            let (Ok(contrast), Ok(explanation)) =
                (against(&case, ours, theirs), explain(&pattern, &case.subject, case.mode))
            else {
                continue;
            };
            let differs = contrast.result != Some(explanation.result);
            assert_eq!(differs, !contrast.reasons.is_empty(), "{ours} {theirs} {case:?}");
            differences += usize::from(differs && contrast.result.is_some());
        }
    }
    assert!(differences > 100);
}

#[test]
fn why_not_tries_every_start_that_can_give_the_span_and_no_other() {
    let far = "-".repeat(50_000) + "aaa";
    for (source, subject, group, (start, end), found, rule) in [
        ("(a+)", &*far, 1, (50_001, 50_003), "50001..50003 50001..50003", "leftmost-start"),
        ("a+", &far, 0, (50_000, 50_001), "50000..50001", "greedy-repeats-first"),
        ("a+", "aaa", 0, (1, 3), "1..3", "leftmost-start"),
        ("(?<=(.))a", "baa", 1, (1, 2), "2..3 1..2", "leftmost-start"),
        (r"a+?\Kb?", "aab", 0, (2, 3), "2..3", "lazy-stops-first"),
    ] {
        let pattern = Pattern::parse(source, Flags::NONE, &Dialect::PCRE2).unwrap();
        let answer =
            why_not(&pattern, subject, Mode::Search, group, Span::new(start, end)).unwrap();
        assert_eq!(answer.groups.unwrap().to_string(), found, "{source}");
        assert_eq!(answer.reason.unwrap().rule.name, rule, "{source}");
    }
}

#[test]
fn one_reason_is_found_among_thousands_of_differences() {
    let case = Case::new(r"x\w|".repeat(3_000) + r"y\w", "yé");
    let reasons = against(&case, &Dialect::PYTHON, &Dialect::JAVA).unwrap().reasons;
    let [reason] = &reasons[..] else { panic!("{reasons:?}") };
    assert_eq!(reason.in_pattern, [Span::new(12_001, 12_003)]);
}

#[test]
fn a_trial_that_runs_out_names_no_rule_as_the_reason() {
    let case = Case::new(r"(a*)*\1b|\w$", "a".repeat(19) + "é");
    let reasons = against(&case, &Dialect::PYTHON, &Dialect::JAVA).unwrap().reasons;
    let names: Vec<_> = reasons.iter().map(|reason| reason.rule.name).collect();
    assert!(names == ["too-many-ways"] || names == ["different-set"], "{names:?}");
}
