//! Chapter 4.

use itertools::Itertools;
use quickcheck::{Gen, QuickCheck, Testable};
use rexamine_oracle::RefusalKind;
use rexamine_papers::{Operator, Re, for_all, java, words};
use rexamine_semantics::lookahead::{Encoding, Language, Lookahead, Universe};

use super::b;

const OPERATORS: &[Operator] = &[Operator::STAR, Operator::NOT];

/// All strings of up to three letters, which hold 49 lookahead words.
fn universe() -> Universe<'static> {
    Universe::new(["aaa", "aab", "aba", "abb", "baa", "bab", "bba", "bbb"])
}

/// The language that has the words whose bits are set.
fn chosen(mut bits: u64) -> Language<'static> {
    universe().language(|_, _| {
        bits = bits.rotate_right(1);
        bits & 1 == 1
    })
}

fn of(source: impl ToString) -> Language<'static> {
    Lookahead::new(&java(source)).unwrap().language(&universe()).unwrap()
}

fn holds(law: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 2022)).tests(300).quickcheck(law);
}

#[test]
fn section_4_1_lookaheads_say_what_follows() {
    assert_eq!(["123", "123U", "123U12"].map(|w| b("[0-9]+(?=U)", w)), [vec![], vec![3], vec![3]]);
    for w in words("abc", 3) {
        assert!(b("^(?=ab)a$", &w).is_empty() && b("^(?=ac)a$", &w).is_empty());
        assert_eq!(b("^(?=ab)a", &w) == [1], w.starts_with("ab"));
        assert_eq!(b("^(?=ac)a", &w) == [1], w.starts_with("ac"));
    }
}

#[test]
fn section_4_2_concatenation_is_a_monoid() {
    fn law(r: u64, s: u64, t: u64) -> bool {
        let (unit, [r, s, t]) = (universe().unit(), [r, s, t].map(chosen));
        r.concat(&s).concat(&t) == r.concat(&s.concat(&t))
            && unit.concat(&r) == r
            && r.concat(&unit) == r
    }
    holds(law as fn(_, _, _) -> _);
}

#[test]
fn section_4_2_below_the_unit_concatenation_is_intersection() {
    fn law(r: u64, s: u64) -> bool {
        let [r, s] = [r, s].map(|bits| chosen(bits).positive());
        let both = r.words().filter(|word| s.words().contains(word));
        r.concat(&s) == s.concat(&r) && r.concat(&r) == r && r.concat(&s).words().eq(both)
    }
    holds(law as fn(_, _) -> _);
}

#[test]
fn section_4_2_the_laws_of_lookahead() {
    fn law(r: u64, s: u64) -> bool {
        let (all, [r, s]) = (universe(), [r, s].map(chosen));
        let test = r.positive();
        test.positive() == test
            && r.union(&s).positive() == test.union(&s.positive())
            && test.concat(&s).positive() == test.concat(&s.positive())
            && all.negative(&all.negative(&r)) == test
    }
    holds(law as fn(_, _) -> _);
}

#[test]
fn section_4_2_the_star_is_the_union_of_the_powers() {
    fn law(r: u64) -> bool {
        let r = chosen(r);
        let powers = std::iter::successors(Some(universe().unit()), |power| Some(power.concat(&r)));
        powers.take(5).reduce(|all, power| all.union(&power)) == Some(universe().star(&r))
    }
    holds(law as fn(_) -> _);
}

#[test]
fn definition_4_2_on_the_atoms() {
    assert_eq!(of("[a&&b]"), universe().language(|_, _| false));
    assert_eq!(of(""), universe().language(|x, _| x.is_empty()));
    assert_eq!(of("a"), universe().language(|x, _| x == "a"));
    assert_eq!(of("(?!ab)"), universe().language(|x, y| x.is_empty() && !y.starts_with("ab")));
    assert_eq!(b("é*(?=😀)", "éé😀"), [2]);
}

#[test]
fn example_4_1_passwords() {
    let password = r"(?=.*[a-zA-Z])(?=.*\d)(?=.*[!@#$(),:;]).{8,}$";
    assert_eq!(b(password, "1:aaaaaa"), [8]);
    for w in ["1:aaaaa", "1aaaaaaa", ":aaaaaaa", "1:111111"] {
        assert!(b(password, w).is_empty(), "{w}");
    }
}

#[test]
fn example_4_1_intersection_and_complement() {
    for_all(60, (Re::random(OPERATORS), Re::random(OPERATORS)), |(r1, r2)| {
        let member = |source: String, w: &str| b(source, w).contains(&w.len());
        for w in words("ab", 2) {
            let [in_1, in_2] = [&r1, &r2].map(|r| member(r.to_string(), &w));
            assert_eq!(member(format!("(?=(?:{r1})$)(?=(?:{r2})$).*$"), &w), in_1 && in_2);
            assert_eq!(member(format!("(?!(?:{r1})$).*$"), &w), !in_1);
        }
    });
}

#[test]
fn lemma_4_3_and_remark_2_on_positive_lookahead_and_the_end() {
    assert_eq!(of("$"), universe().language(|x, y| x.is_empty() && y.is_empty()));
    for_all(200, Re::random(OPERATORS), |r| {
        assert_eq!(of(format!("(?={r})")), of(&r).positive());
        assert!(of(format!("(?:{r})$")).words().eq(of(&r).words().filter(|(_, y)| y.is_empty())));
    });
    // Java's `$` also holds before a last line break, which the thesis's does not.
    let refusal = Lookahead::new(&java("a$")).unwrap().ends("a\n").unwrap_err();
    assert_eq!(refusal.kind, RefusalKind::Unsupported);
}

#[test]
fn definition_4_4_equal_languages_need_not_be_equal_lookahead_languages() {
    assert_eq!(super::language("a"), super::language("a(?!b)"));
    assert_ne!(of("a"), of("a(?!b)"));
}

#[test]
fn example_4_2_the_three_encodings() {
    let encodings = [Encoding::Hash, Encoding::Tilde, Encoding::Null];
    let strings = encodings.map(|encoding| encoding.encode("aab", "bacb").unwrap());
    assert_eq!(strings, ["aab#bacb", "aabb\u{303}a\u{303}c\u{303}b\u{303}", "aabbacb"]);
    assert_eq!(Encoding::Hash.encode("#", ""), None);
}
