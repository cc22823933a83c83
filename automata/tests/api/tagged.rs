//! The tagged automata against the oracle, with each algorithm and pass on its own.

use fastrand::Rng;
use itertools::{Itertools, repeat_n};
use rexamine_automata::tagged::{Captures, Closure, Options, Pass, Policy, Tdfa, Tnfa, Tunnel};
use rexamine_oracle::Oracle;
use rexamine_syntax::{Answer, Dialect, Flags, Mode, Pattern, Refusal, RefusalKind, Span, Verdict};

/// What random patterns are made of.
struct Pieces {
    atoms: &'static [&'static str],
    quantifiers: &'static [&'static str],
    opener: &'static str,
    letters: &'static str,
}

const FIRST_MATCH: Pieces = Pieces {
    atoms: &["a", "a", "b", "b", ".", "", "()", "[ab]", "é", "^", "$", r"\b"],
    quantifiers: &[
        "*", "*", "+", "?", "*?", "+?", "??", "{2}", "{0}", "{0,2}", "{1,2}?", "{2,}", "{2,3}",
    ],
    opener: "(?:",
    letters: "abé",
};

const POSIX: Pieces = Pieces {
    atoms: &["a", "a", "a", "b", "b", ".", "a*", "a?", "ab", "()", "[ab]", "^", "$"],
    quantifiers: &["*", "*", "+", "?", "{2}", "{0}", "{0,2}", "{1,2}", "{2,}", "{2,3}"],
    opener: "(",
    letters: "ab",
};

const ANCHORS: Pieces = Pieces {
    atoms: &["a", r"\r", r"\n", r"\s", "^", "$", "(?m:^)", "(?m:$)", r"\B", r"\G", r"\z"],
    letters: "a\r\n",
    ..FIRST_MATCH
};

impl Pieces {
    fn source(&self, rng: &mut Rng, size: usize) -> String {
        if size <= 1 {
            return rng.choice(self.atoms).unwrap().to_string();
        }
        let (opener, left) = (if rng.bool() { "(" } else { self.opener }, rng.usize(1..size));
        match rng.usize(..6) {
            0 | 1 => self.source(rng, left) + &self.source(rng, size - left),
            2 => format!("{opener}{}|{})", self.source(rng, left), self.source(rng, size - left)),
            _ => {
                let body = match rng.bool() && size > 2 {
                    true => self.source(rng, left) + "|" + &self.source(rng, size - left - 1),
                    false => self.source(rng, size - 1),
                };
                format!("{opener}{body}){}", rng.choice(self.quantifiers).unwrap())
            }
        }
    }

    /// `TAGGED_SCALE` multiplies the count, for a longer run by hand.
    fn patterns(&self, dialect: &Dialect, count: usize) -> impl Iterator<Item = (Pattern, Mode)> {
        let scale = std::env::var("TAGGED_SCALE").map_or(1, |it| it.parse().unwrap());
        let mut rng = Rng::with_seed(count as u64);
        (0..count * scale).map(move |index| {
            let source = self.source(&mut rng, 2 + index % 9);
            (parse(&source, dialect), *rng.choice(Mode::EVERY).unwrap())
        })
    }

    fn subjects(&self) -> Vec<String> {
        let longest = if self.letters.len() == 2 { 5 } else { 3 };
        let words = |length| repeat_n(self.letters.chars(), length).multi_cartesian_product();
        (0..=longest).flat_map(words).map(String::from_iter).collect()
    }
}

fn parse(source: &str, dialect: &Dialect) -> Pattern {
    Pattern::parse(source, Flags::NONE, dialect).unwrap_or_else(|why| panic!("{source}: {why}"))
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Holds the TNFA and both TDFAs under each of `variants` to `expected`, on short subjects and on
/// those that cover the unoptimized TDFA. At most one pattern in twenty may be too large.
fn hold_to<E: FnMut(&str) -> Verdict>(
    patterns: impl Iterator<Item = (Pattern, Mode)>,
    short: &[String],
    variants: &[Options],
    expected: impl Fn(&Pattern, Mode) -> E,
) {
    let (mut count, mut too_large) = (0, 0);
    for (pattern, mode) in patterns {
        count += 1;
        let plain = options(|it| {
            (it.passes, it.policy, it.state_limit) = (vec![], variants[0].policy, 400);
        });
        let subjects: Vec<String> = match Tdfa::new(&pattern, mode, &plain) {
            Ok(plain) => plain.covering_subjects().chain(short.iter().cloned()).collect(),
            Err(refusal) => {
                assert_eq!(refusal.kind, RefusalKind::GaveUp, "{}", pattern.source());
                too_large += 1;
                continue;
            }
        };
        let mut expected = expected(&pattern, mode);
        let answers = subjects.iter().map(|subject| expected(subject).unwrap()).collect_vec();
        for variant in variants {
            let check = |engine: &str, answer: &dyn Fn(&str) -> Verdict| {
                for (subject, expected) in subjects.iter().zip(&answers) {
                    let source = pattern.source();
                    let context = || format!("{engine} {source:?} {subject:?} {mode} {variant:?}");
                    assert_eq!(answer(subject).as_ref(), Ok(expected), "{}", context());
                }
            };
            let tnfa = Tnfa::new(&pattern, mode, variant).unwrap();
            check("tnfa", &|subject| tnfa.answer(subject));
            for (engine, lookahead) in [("tdfa0", false), ("tdfa1", true)] {
                let mut variant = variant.clone();
                variant.lookahead = lookahead;
                let tdfa = Tdfa::new(&pattern, mode, &variant).unwrap();
                check(engine, &|subject| tdfa.answer(subject));
            }
            // The other variants differ before tunnels are made.
            if std::ptr::eq(variant, &variants[0]) {
                let tunnel = Tunnel::new(&pattern, mode, variant).unwrap();
                check("tunnel", &|subject| tunnel.answer(subject));
            }
        }
    }
    assert!(too_large * 20 <= count, "{too_large} of {count} patterns were too large");
}

fn hold_to_oracle(pieces: &Pieces, dialect: &Dialect, count: usize, variants: &[Options]) {
    hold_to(pieces.patterns(dialect, count), &pieces.subjects(), variants, |pattern, mode| {
        let mut oracle = Oracle::from(pattern.clone());
        move |subject| oracle.answer(subject, mode)
    });
}

#[test]
fn go_priority() {
    hold_to_oracle(&FIRST_MATCH, &Dialect::GO, 700, &[Options::default()]);
}

#[test]
fn posix_priority() {
    hold_to_oracle(&POSIX, &Dialect::POSIX, 400, &[Options::default()]);
}

#[test]
fn the_other_rules_for_empty_iterations() {
    let dialects = [Dialect::PCRE2, Dialect::JAVA, Dialect::PYTHON, Dialect::JAVASCRIPT];
    for (index, dialect) in dialects.iter().enumerate() {
        hold_to_oracle(&FIRST_MATCH, dialect, 80 + index, &[Options::default()]);
    }
}

#[test]
fn anchors_around_line_breaks() {
    hold_to_oracle(&ANCHORS, &Dialect::PCRE2, 100, &[Options::default()]);
    hold_to_oracle(&ANCHORS, &Dialect::JAVA, 101, &[Options::default()]);
}

#[test]
fn each_closure() {
    let closures = [Closure::Lau, Closure::Lau1, Closure::Gor1];
    let variants = closures.map(|closure| options(|it| it.closure = Some(closure)));
    hold_to_oracle(&FIRST_MATCH, &Dialect::GO, 60, &variants);
    hold_to_oracle(&POSIX, &Dialect::POSIX, 61, &variants);
}

#[test]
fn each_pass_alone_and_each_left_out() {
    let mut variants = vec![options(|it| it.passes.clear())];
    for &pass in Pass::EVERY {
        variants.push(options(|it| it.passes = vec![pass]));
        variants.push(options(|it| it.passes.retain(|&other| other != pass)));
    }
    hold_to_oracle(&FIRST_MATCH, &Dialect::GO, 20, &variants);
    hold_to_oracle(&POSIX, &Dialect::POSIX, 21, &variants);
}

/// By its definition: the first-match parse of the longest of the leftmost stretches that match.
#[test]
fn leftmost_greedy() {
    let pieces = Pieces { atoms: &["a", "b", ".", "", "()", "ab"], letters: "ab", ..FIRST_MATCH };
    let go = Dialect::GO;
    let patterns = pieces.patterns(&go, 100).map(|(pattern, _)| (pattern, Mode::Search));
    let variants = [options(|it| it.policy = Policy::LeftmostGreedy)];
    hold_to(patterns, &pieces.subjects(), &variants, |pattern, _| {
        let mut oracle = Oracle::from(pattern.clone());
        move |subject| {
            for start in 0..=subject.len() {
                for end in (start..=subject.len()).rev() {
                    let answer = oracle.answer(&subject[start..end], Mode::Full)?;
                    if answer.is_match() {
                        let shift = |it: Span| Span::new(it.start + start, it.end + start);
                        return Ok(
                            answer.map(|it| it.groups().iter().map(|g| g.map(shift)).collect())
                        );
                    }
                }
            }
            Ok(Answer::NoMatch)
        }
    });
}

#[test]
fn long_runs_are_skipped_to_the_right_place() {
    let mut rng = Rng::with_seed(5);
    let run = |rng: &mut Rng| {
        rng.choice(["a", "a", "b", " ", "é", "-", "\n"]).unwrap().repeat(rng.usize(..24))
    };
    let subjects = (0..25).map(|_| (0..4).map(|_| run(&mut rng)).collect()).collect_vec();
    hold_to(
        FIRST_MATCH.patterns(&Dialect::PCRE2, 60),
        &subjects,
        &[Options::default()],
        |pattern, mode| {
            let mut oracle = Oracle::from(pattern.clone());
            move |subject| oracle.answer(subject, mode)
        },
    );
}

#[test]
fn without_groups_the_whole_match_is_the_same() {
    for (pieces, dialect) in [(&FIRST_MATCH, &Dialect::GO), (&POSIX, &Dialect::POSIX)] {
        let variants = [options(|it| it.groups = false)];
        hold_to(pieces.patterns(dialect, 60), &pieces.subjects(), &variants, |pattern, mode| {
            let mut oracle = Oracle::from(pattern.clone());
            move |subject| Ok(oracle.answer(subject, mode)?.without_groups())
        });
    }
}

#[test]
fn histories_hold_every_iteration() {
    let (pairs, nested) = (r"x(?:(\w+)=(\d)?;)*", "(a(b)?)*");
    for (source, dialect, subject, group, expected) in [
        (pairs, Dialect::GO, "é xab=1;c=;d=2;e=3", 1, "4..6 9..10 12..13"),
        (pairs, Dialect::GO, "é xab=1;c=;d=2;e=3", 2, "7..8 14..15"),
        (pairs, Dialect::JAVASCRIPT, "é xab=1;c=;d=2;e=3", 2, "7..8 - 14..15"),
        (nested, Dialect::POSIX, "abaab", 2, "1..2 - 4..5"),
        ("(a|aa)*", Dialect::POSIX, "aaaaa", 1, "0..2 2..4 4..5"),
        ("(){3}", Dialect::GO, "", 1, "0..0 0..0 0..0"),
        ("^a(b)c*", Dialect::GO, "abc", 1, "1..2"),
    ] {
        let pattern = parse(source, &dialect);
        let mut captures = Captures::new();
        let check = |captures: &Captures| {
            let show = |span: Option<_>| span.map_or("-".to_owned(), |span| format!("{span:?}"));
            let history = captures.history(group).unwrap().into_iter().map(show).join(" ");
            assert_eq!((history.as_str(), captures.history(0)), (expected, None), "{source}");
        };
        for lookahead in [false, true] {
            let options = options(|it| (it.history, it.lookahead) = (vec![group], lookahead));
            let tdfa = Tdfa::new(&pattern, Mode::Search, &options).unwrap();
            assert_eq!(tdfa.find(subject, &mut captures), Ok(true));
            check(&captures);
            let tnfa = Tnfa::new(&pattern, Mode::Search, &options).unwrap();
            assert_eq!(tnfa.find(subject, &mut captures), Ok(true));
            check(&captures);
        }
    }
}

#[test]
fn tunnels_keep_answers_and_histories_with_and_without_lookahead() {
    let mut with_tunnels = 0;
    for (pattern, mode) in FIRST_MATCH.patterns(&Dialect::GO, 200) {
        for lookahead in [false, true] {
            let mut options = Options::default();
            (options.lookahead, options.history) =
                (lookahead, (1..=pattern.group_count()).collect());
            let Ok(tunnel) = Tunnel::new(&pattern, mode, &options) else { continue };
            let (tnfa, sizes) = (Tnfa::new(&pattern, mode, &options).unwrap(), tunnel.sizes());
            assert!(sizes.transitions_after <= sizes.transitions_before);
            with_tunnels += usize::from(sizes.tunnels > 0);
            for subject in FIRST_MATCH.subjects() {
                let (mut ours, mut theirs) = (Captures::new(), Captures::new());
                assert_eq!(tunnel.find(&subject, &mut ours), tnfa.find(&subject, &mut theirs));
                let spans = |it: &Captures| (it.groups().collect_vec(), it.history(1));
                assert_eq!(spans(&ours), spans(&theirs), "{} on {subject:?}", pattern.source());
            }
        }
    }
    assert!(with_tunnels > 100, "{with_tunnels}");
}

#[test]
fn each_pass_makes_something_smaller() {
    let figures = |source: &str, passes: &[Pass]| {
        let options = options(|it| it.passes = passes.to_vec());
        Tdfa::new(&parse(source, &Dialect::GO), Mode::Prefix, &options).unwrap().statistics()
    };
    for (pass, given, source) in [
        (Pass::FixedTags, &[][..], "(a*)b(c*)"),
        (Pass::SimpleTags, &[], "(?:(a*)b|a*(c))*"),
        (Pass::Fallback, &[], "(a*)"),
        (Pass::DeadCode, &[], "(a*)"),
        (Pass::Allocation, &[], "(a*)(b*)"),
        (Pass::Coalescing, &[Pass::Allocation, Pass::DeadCode], "(?:(a+)b|(a)+c)*"),
        (Pass::Minimization, &[], "ac|bc"),
        (Pass::Hoisting, &[], "a(b|cd)"),
    ] {
        let size =
            |it: rexamine_automata::tagged::Statistics| it.states + it.registers + it.operations;
        let (before, after) = (figures(source, given), figures(source, &[given, &[pass]].concat()));
        assert!(size(after) < size(before), "{pass:?}");
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let refusal = |source: &str, dialect: &Dialect, options: Options| -> Refusal {
        Tdfa::new(&parse(source, dialect), Mode::Search, &options).unwrap_err()
    };
    for source in [r"(a)\1", "(?=a)", "(?>a)", "a*+", "(a)(?1)", r"a\Kb", "(a)?(?(1)b)"] {
        let kind = refusal(source, &Dialect::PCRE2, Options::default()).kind;
        assert_eq!(kind, RefusalKind::Unsupported, "{source}");
    }
    let depth_first = options(|it| it.closure = Some(Closure::DepthFirst));
    assert_eq!(refusal("a", &Dialect::POSIX, depth_first).kind, RefusalKind::Unsupported);
    assert_eq!(
        refusal("a", &Dialect::GO, options(|it| it.history = vec![1])).kind,
        RefusalKind::Invalid
    );
    for (source, limit) in [
        ("[ab]*a[ab]{30}", "over 100 states"),
        ("(?:(?:a{999}){999}){999}", "TNFA would have over 5000 states"),
        ("(?:(?:(?:){999}){999}){999}", "TNFA would have over 5000 states"),
        (&"(a?)".repeat(90), "limit of 200000 steps"),
    ] {
        let refusal = refusal(source, &Dialect::JAVA, options(|it| it.state_limit = 100));
        assert!(
            refusal.kind == RefusalKind::GaveUp && refusal.message.contains(limit),
            "{refusal}"
        );
    }
}
