//! Large inputs get an answer or a refusal that names the limit, on an ordinary thread's stack.

use rexamine_oracle::{Case, Dialect, Flags, Mode, Oracle, Pattern, RefusalKind, Verdict, shrink};
use rexamine_semantics::Definition;

fn search(pattern: &str, subject: &str, dialect: &Dialect) -> Verdict {
    Oracle::new(pattern, Flags::NONE, dialect)?
        .with_budget(50_000_000)
        .answer(subject, Mode::Search)
}

#[test]
fn long_subjects_and_ambiguous_patterns_are_answered() {
    let words: Vec<String> = (0..5000).map(|number| format!("w{number}x")).collect();
    for dialect in [Dialect::PCRE2, Dialect::JAVASCRIPT, Dialect::GO, Dialect::RUBY, Dialect::POSIX]
    {
        let answer =
            |pattern: &str, subject: &str| search(pattern, subject, &dialect).unwrap().to_string();
        assert_eq!(answer("(a|b)*", &"ab".repeat(500_000)), "0..1000000 999999..1000000");
        assert_eq!(answer("(a*)*b", &"a".repeat(2000)), "no match");
        assert_eq!(answer(&words.join("|"), &("w50 ".repeat(5000) + "w4999x")), "20000..20006");
    }
    let inside_lookahead = search("(?=(a*)*b)|(?>(a|a)*c)", &"a".repeat(2000), &Dialect::PCRE2);
    assert_eq!(inside_lookahead.unwrap().to_string(), "no match");
}

#[test]
fn a_spent_budget_is_never_no_match() {
    let subject = "a".repeat(60);
    for pattern in [r"(a*)*\1b", r"^(?!(a*)*\1b)"] {
        let refusal = search(pattern, &subject, &Dialect::PCRE2).unwrap_err();
        assert_eq!(refusal.kind, RefusalKind::GaveUp);
        let parsed = Pattern::parse(pattern, Flags::NONE, &Dialect::PCRE2).unwrap();
        let refusal = Definition::new(&parsed)
            .with_budget(10_000)
            .answer(&subject, Mode::Search)
            .unwrap_err();
        assert!(refusal.message.contains("budget of 10000"), "{refusal}");
    }
}

#[test]
fn huge_counts_are_not_written_out() {
    let answer = search("((a{1000}){1000}){1000}", "aaaa", &Dialect::PCRE2);
    assert_eq!(answer.unwrap().to_string(), "no match");
}

#[test]
fn deep_nesting_is_answered_up_to_the_limit_and_refused_beyond() {
    for dialect in Dialect::all().iter().filter(|dialect| dialect.name() != "posix-basic") {
        let nested = |depth| "(b|".repeat(depth) + "a" + &")c*".repeat(depth);
        assert_eq!(search(&nested(240), "a", dialect).unwrap().matches()[0].groups().len(), 241);
        let refusal = search(&nested(50_000), "a", dialect).unwrap_err();
        assert!(refusal.message.contains("nests more than"), "{dialect}: {refusal}");
    }
    for pattern in ["[".repeat(50_000), "a".to_owned() + &"{1}".repeat(50_000)] {
        assert_eq!(search(&pattern, "a", &Dialect::RUST).unwrap_err().kind, RefusalKind::GaveUp);
    }
}

#[test]
fn the_definition_walks_a_long_subject() {
    let pattern = Pattern::parse("(a|b)*", Flags::NONE, &Dialect::PCRE2).unwrap();
    let answer = Definition::new(&pattern).answer(&"ab".repeat(10_000), Mode::Full);
    assert_eq!(answer.unwrap().to_string(), "0..20000 19999..20000");
}

#[test]
fn a_name_that_many_groups_share_does_not_nest() {
    let groups = |letter: &str, count| format!("(?<n>{letter})?").repeat(count);
    let pattern = format!("{}(?<n>a)(?<n>b){}\\k<n>", groups("x", 3000), groups("x", 3000));
    let whole = |subject| search(&pattern, subject, &Dialect::PERL).unwrap().without_groups();
    // Perl refers to the leftmost group of the name that is set.
    assert_eq!([whole("aba").to_string(), whole("abb").to_string()], ["0..3", "no match"]);
}

#[test]
fn a_pattern_of_five_thousand_words_is_shrunk() {
    let words: Vec<String> = (0..5000).map(|number| format!("w{number}x")).collect();
    let case = Case::new(format!("^(?:{})$", words.join("|")), "");
    let fails = |case: &Case| ["w1234x", "w4321x"].iter().all(|word| case.pattern.contains(word));
    assert_eq!(shrink(case, &Dialect::PCRE2, fails).pattern, "w1234xw4321x");
}
