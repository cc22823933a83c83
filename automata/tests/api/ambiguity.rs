//! The ambiguity analysis against the direct definition of runs, and against the backtracker.

use itertools::{Itertools, iproduct};
use num_bigint::BigUint;
use rexamine_automata::ambiguity::{
    Analysis, Growth, Role, count_parses, iar_marks, smallest_marks,
};
use rexamine_automata::backtrack::{Backtracker, Marks, Options};
use rexamine_oracle::Oracle;
use rexamine_oracle::generate::Generator;
use rexamine_semantics::memoized::{Memoized, Runs};
use rexamine_syntax::{Dialect, Expr, Flags, Kind, Mode, Pattern, Refusal, RefusalKind};

use crate::ptr_depth::depth;

fn read(text: &str) -> (Pattern, Marks) {
    Marks::read(text, Flags::NONE, &Dialect::PCRE2).unwrap()
}

fn analyse(text: &str, mode: Mode) -> Analysis {
    let (pattern, marks) = read(text);
    Analysis::new(&pattern, &marks, mode).unwrap()
}

fn definition(text: &str) -> Memoized {
    Memoized::new(&Pattern::parse(text, Flags::NONE, &Dialect::PCRE2).unwrap()).unwrap()
}

/// Every pattern of exactly `size` nodes, where a postfix operator is a node.
fn of_size(size: usize, atoms: &[&str], postfixes: &[&str]) -> Vec<String> {
    if size == 1 {
        return atoms.iter().map(|atom| atom.to_string()).collect();
    }
    let smaller = |size| of_size(size, atoms, postfixes);
    let unary = iproduct!(smaller(size - 1), postfixes).map(|(e, op)| format!("(?:{e}){op}"));
    let pairs = (1..size - 1).flat_map(|left| iproduct!(smaller(left), smaller(size - 1 - left)));
    unary.chain(pairs.flat_map(|(e, f)| [format!("{e}{f}"), format!("(?:{e}|{f})")])).collect()
}

fn up_to(size: usize, atoms: &[&str], postfixes: &[&str]) -> Vec<String> {
    (1..=size).flat_map(|size| of_size(size, atoms, postfixes)).unique().collect()
}

/// `None` if the work passed a limit. Any other refusal fails the test.
fn unless_too_large<T>(outcome: Result<T, Refusal>) -> Option<T> {
    outcome.inspect_err(|refusal| assert_eq!(refusal.kind, RefusalKind::GaveUp, "{refusal}")).ok()
}

fn has_empty_iterations(pattern: &Pattern) -> bool {
    pattern.expr().nodes().any(|n| matches!(&n.kind, Kind::Repeat(_, body) if body.is_nullable()))
}

/// The growth of `count`, from what doubling n does to it. The maximum over a window hides periods.
fn observed(count: impl Fn(usize) -> BigUint) -> Growth {
    let near = |n: usize| (n..n + 3).map(&count).max().unwrap().to_string().parse::<f64>().unwrap();
    match (near(64) / near(32).max(1.0)).log2().round() as usize {
        0 => Growth::Finite,
        degree @ ..6 => Growth::Polynomial(degree),
        _ => Growth::Exponential,
    }
}

#[test]
fn parses_are_the_accepting_runs_of_the_definition() {
    let stars = up_to(6 + depth(), &["a", "b", "(?:)"], &["*"]);
    let counts = up_to(4 + depth(), &["a", "(?:)"], &["*", "+", "?", "{2}", "{0,2}", "{1,3}"]);
    let (mut compared, mut too_large) = (0, 0);
    for text in stars.iter().chain(&counts) {
        let (pattern, definition) = (read(text).0, Memoized::new(&read(text).0));
        for subject in ["", "a", "aa", "ab", "aba"] {
            let count = definition.as_ref().map_err(Refusal::clone);
            let count = count.and_then(|definition| definition.ambiguity(subject, Runs::Accepting));
            let Some(expected) = unless_too_large(count) else {
                too_large += 1;
                break;
            };
            assert_eq!(count_parses(&pattern, subject).unwrap(), expected, "{text} on {subject:?}");
            compared += 1;
        }
    }
    println!("{compared} counts compared, {too_large} patterns too large for the definition");
    assert!(compared > 100 * too_large.max(50));
}

#[test]
fn over_one_letter_the_growth_is_that_of_the_definition() {
    let plain = up_to(5 + depth(), &["a", "(?:)"], &["*", "?"]);
    let marked = up_to(5 + depth(), &["a", "a*", "↦a*", "↦a"], &["*", "↤"]);
    let mut seen = Vec::new();
    for text in plain.iter().chain(&marked) {
        let (pattern, marks) = read(text);
        // The definition must list all runs when a memoized state is on an ε-loop.
        let empty_iterations = has_empty_iterations(&pattern);
        if empty_iterations && !marks.is_empty() {
            continue;
        }
        let (analysis, definition) = (analyse(text, Mode::Full), definition(text));
        let growth = |runs| observed(|n| definition.ambiguity(&"a".repeat(n), runs).unwrap());
        assert_eq!(analysis.parses(), growth(Runs::Accepting), "{text}");
        if !empty_iterations {
            assert_eq!(analysis.backtracking(), growth(Runs::Prefix), "{text}");
        }
        seen.push(analysis.growth());
    }
    assert!(seen.iter().unique().count() >= 4 && seen.len() > 500, "{:?}", seen.iter().counts());
}

#[test]
fn over_two_letters_the_family_has_the_growth_and_no_other_has_more() {
    let mut infinite = 0;
    for text in up_to(3 + 2 * depth(), &["a", "b", "a*", "[ab]*", "(?:ab)+", "(?:ba|b)+"], &["*"]) {
        let (analysis, definition) = (analyse(&text, Mode::Full), definition(&text));
        let count = |subject: String, runs| definition.ambiguity(&subject, runs).unwrap();
        for (lead, pump) in iproduct!(["", "b"], ["a", "b", "ab"]) {
            let growth = observed(|n| count(lead.to_owned() + &pump.repeat(n), Runs::Accepting));
            assert!(growth <= analysis.parses(), "{text} on {lead}({pump})*");
        }
        if let Some(evidence) = analysis.evidence().unwrap()
            && !has_empty_iterations(analysis.pattern())
        {
            let pieces = evidence.family.pieces();
            let ending =
                pieces.last().filter(|piece| !piece.pumped).map_or("", |piece| &piece.text);
            let pumped = |n| evidence.family.subject(n).strip_suffix(ending).unwrap().to_owned();
            assert_eq!(observed(|n| count(pumped(n), Runs::Prefix)), analysis.growth(), "{text}");
            infinite += 1;
        }
    }
    assert!(infinite > 5);
}

/// Random patterns with classes, counts and assertions, in dialects whose loops differ.
fn realistic(count: u64) -> impl Iterator<Item = (Pattern, Vec<String>)> {
    let features = ["counts", "anchors", "boundaries", "classes", "newlines"];
    [Dialect::PCRE2, Dialect::JAVA, Dialect::JAVASCRIPT, Dialect::GO].into_iter().flat_map(
        move |dialect| {
            let generator =
                Generator::with_features(&dialect, &features).unwrap().with_max_nodes(9);
            (0..count).filter_map(move |index| {
                let batch = generator.batch(7, index);
                let pattern = Pattern::parse(&batch.pattern, batch.flags, &dialect).ok()?;
                let is_atomic = pattern.expr().nodes().any(|n| matches!(n.kind, Kind::Atomic(_)));
                (!is_atomic).then_some((pattern, batch.subjects))
            })
        },
    )
}

#[test]
fn a_subject_has_a_parse_exactly_if_the_oracle_matches_it() {
    for (pattern, subjects) in realistic(100 << (6 * depth())) {
        // Java alone loses matches by ending a loop below its minimum.
        let mut oracle = Oracle::from(pattern.with_rules(*read("").0.rules()));
        for subject in subjects.iter().filter(|subject| subject.is_ascii()).step_by(3) {
            let matches = oracle.answer(subject, Mode::Full).unwrap().is_match();
            let parses = count_parses(&pattern, subject).unwrap();
            assert_eq!(parses != BigUint::ZERO, matches, "{:?} on {subject:?}", pattern.source());
        }
    }
}

/// The product of all counts.
fn copies(pattern: &Pattern) -> u64 {
    let count = |node: &Expr| match node.kind {
        Kind::Repeat(quantifier, _) => quantifier.max.unwrap_or(quantifier.min).max(1).into(),
        _ => 1,
    };
    pattern.expr().nodes().map(count).fold(1, u64::saturating_mul)
}

#[test]
fn the_backtracker_never_outgrows_the_analysis() {
    let (mut measured, mut tamed, mut too_large) = (0, 0, 0);
    for (pattern, _) in realistic(100 << (6 * depth())) {
        let remedies =
            [iar_marks, smallest_marks].map(|find| unless_too_large(find(&pattern, Mode::Full)));
        let [Some(iar), Some(smallest)] = remedies else {
            too_large += 1;
            continue;
        };
        assert!(smallest.len() <= iar.len());
        tamed += usize::from(!iar.is_empty());
        for (marks, is_remedy) in [(Marks::default(), false), (iar, true), (smallest, true)] {
            let source = marks.show(&pattern);
            let Some(analysis) = unless_too_large(Analysis::new(&pattern, &marks, Mode::Full))
            else {
                too_large += 1;
                continue;
            };
            assert!(!is_remedy || analysis.backtracking() == Growth::Finite, "{source}");
            let degree = match analysis.backtracking() {
                Growth::Finite => 0,
                Growth::Polynomial(degree) => degree,
                Growth::Exponential => continue,
            };
            // On subjects this short, large counts have not yet settled into their growth.
            if copies(&pattern) > 16 {
                continue;
            }
            // Where the steps must be linear and no count multiplies them, giving up is a failure.
            let must_finish = degree == 0 && copies(&pattern) == 1;
            let budget = if must_finish { Backtracker::DEFAULT_BUDGET } else { 200_000 };
            let options = Options::default().with_marks(marks).with_budget(budget);
            let mut backtracker = Backtracker::with_options(&pattern, options).unwrap();
            for pump in ["a", "b", "ab", "a-", "\n"] {
                let steps = [60, 120].map(|n| {
                    let answer = backtracker.answer(&(pump.repeat(n) + "\0"), Mode::Full);
                    unless_too_large(answer).map(|_| backtracker.cost().steps)
                });
                let [Some(few), Some(many)] = steps else {
                    assert!(!must_finish, "{source} on {pump:?}");
                    continue;
                };
                assert!(many <= few * (3 << degree), "{source} on {pump:?}");
                measured += 1;
            }
        }
    }
    println!("{measured} families measured, {tamed} patterns memoized, {too_large} too large");
    assert!(measured > 2000 && tamed > 20 && 1000 * too_large < measured);
}

#[test]
fn the_smallest_set_is_the_best_of_all_sets_of_states() {
    for template in ["<(<a>*>)>*>", "<a>*><a>*><a>*>", "<(<a>*>|<b>*>)>*>", "<a>+><(<a>|<a>)>*>"] {
        let slots = template.match_indices(['<', '>']).map(|(at, _)| at).collect_vec();
        let with_marks = |chosen: Vec<&usize>| -> String {
            let shown = |(at, c): (usize, char)| match c {
                '<' | '>' => chosen.contains(&&at).then_some(if c == '<' { '↦' } else { '↤' }),
                _ => Some(c),
            };
            template.char_indices().filter_map(shown).collect()
        };
        let is_finite = |text: &String| analyse(text, Mode::Full).backtracking() == Growth::Finite;
        let (pattern, best) =
            read(&slots.iter().powerset().map(with_marks).find(is_finite).unwrap());
        assert_eq!(smallest_marks(&pattern, Mode::Full).unwrap().len(), best.len(), "{template}");
    }
}

#[test]
fn classes_counts_and_assertions_decide_the_growth() {
    use Growth::{Exponential, Finite, Polynomial};
    for (text, mode, growth) in [
        (r"(\w+\s?)*", Mode::Full, Exponential),
        (r"(\w+\s)*", Mode::Full, Finite),
        (r"(\w+\b\s?)*", Mode::Full, Finite),
        (r"(\p{Lu}|\p{Ll})*", Mode::Full, Finite),
        (r"(\p{Lu}|\p{Greek})*", Mode::Full, Exponential),
        (r"(a{2,3})*", Mode::Full, Exponential),
        (r"(a{2})*", Mode::Full, Finite),
        (r"(^a|a)*", Mode::Full, Finite),
        (r"(?m)(^\n|\n)*", Mode::Full, Exponential),
        (r"(\n$|\n)*", Mode::Full, Finite),
        (r"\d*\d*-[a-f]*[e-z]*", Mode::Full, Polynomial(2)),
        (r".*,.*,.*,.*;", Mode::Full, Polynomial(3)),
        (r"(aa)*(aaa)*", Mode::Full, Polynomial(1)),
        (r"\s+$", Mode::Full, Finite),
        (r"\s+$", Mode::Search, Polynomial(1)),
        (r"^\s+$", Mode::Search, Finite),
    ] {
        let analysis = analyse(text, mode);
        assert_eq!(analysis.growth(), growth, "{text}");
        let evidence = analysis.evidence().unwrap();
        assert!(
            evidence.as_ref().is_none_or(|evidence| evidence.confirmed),
            "{text}: {evidence:?}"
        );
    }
}

#[test]
fn a_count_that_only_delays_the_bound_is_found_out() {
    for (text, surges) in [("(a|a){0,100}", true), ("(a|a){40}", true), ("(a{10})*", false)] {
        let analysis = analyse(text, Mode::Full);
        assert_eq!((analysis.growth(), analysis.surge().is_some()), (Growth::Finite, surges));
    }
}

#[test]
fn the_parts_at_fault_leave_out_the_innocent() {
    let parts = |text: &'static str| {
        let analysis = analyse(text, Mode::Full);
        analysis.parts().iter().map(|part| (&text[part.span.range()], part.role)).collect_vec()
    };
    let rivals = [(r"(\d|5)*", Role::Loop), (r"\d", Role::Rival), ("5", Role::Rival)];
    assert_eq!(parts(r"x*(\d|5)*y*"), rivals);
    assert_eq!(parts("x*(a+)+"), [("(a+)+", Role::Loop), ("a+", Role::Loop)]);
    assert_eq!(parts("x*a*y?[ab]+z*"), [("a*", Role::Sharer), ("[ab]+", Role::Sharer)]);
}

#[test]
fn counting_is_polynomial_in_the_subject_and_in_the_nesting() {
    let parses = |text: &str, n| count_parses(&read(text).0, &"a".repeat(n)).unwrap();
    assert_eq!(parses("(a|a)*", 5000), BigUint::from(2u8).pow(5000));
    assert!(parses(&format!("{}a{}", "(".repeat(100), ")*".repeat(100)), 10).bits() > 1000);
}

#[test]
fn limits_and_gaps_are_named() {
    let refusal =
        |text: &str| Analysis::new(&read(text).0, &Marks::default(), Mode::Full).unwrap_err();
    assert_eq!(refusal(r"(a*)\1").message, "a backreference in the ambiguity analysis");
    let too_large = refusal("(?:a?){9000}");
    assert!(too_large.kind == RefusalKind::GaveUp && too_large.message.contains("limit of"));
}
