//! Faults that only a large pattern, a large count or a long subject shows.

use std::collections::BTreeSet;

use rexamine_syntax::{Expr, Greed, Kind, Look, Pattern, Quantifier};

use crate::Fault;
use crate::reported::{Reported, literal, never, parts};

/// The count that old versions of Perl also used to mean "no bound".
const PERL_INFINITY: u32 = 32_767;
/// The greatest minimum length that PCRE2 can record.
const LONGEST_MINIMUM: usize = 65_535;

pub const FAULTS: &[Reported] = &[
    // regex issue 999: words that begin with 26 or more different bytes and end with fewer match
    // the empty string everywhere.
    Reported {
        name: "many-initials-match-empty",
        fault: Fault::Tree(|pattern| {
            let words = words(pattern.expr())?;
            let firsts: BTreeSet<_> = words.iter().map(|word| word.bytes().next()).collect();
            let lasts: BTreeSet<_> = words.iter().map(|word| word.bytes().next_back()).collect();
            (firsts.len() >= 26 && lasts.len() < 26).then(|| Kind::Empty.into())
        }),
        witness: || {
            let words: Vec<_> = ('a'..='z').map(|initial| format!("{initial}ing")).collect();
            (words.join("|"), "", "none".into())
        },
    },
    // regex issue 191: the search looks only for the beginnings of the first ten words.
    Reported {
        name: "eleventh-word-is-not-sought",
        fault: Fault::Tree(|pattern| {
            let words = words(pattern.expr()).filter(|words| words.len() > 10)?;
            let is_sought = |word: &&String| {
                words[..10].iter().any(|it| it.bytes().next() == word.bytes().next())
            };
            let branches = words.iter().zip(branches(pattern.expr())?);
            let kept = branches.filter(|(word, _)| is_sought(word)).map(|(_, it)| it.clone());
            Some(Kind::Alt(kept.collect()).into())
        }),
        witness: || ("ax|bx|cx|dx|ex|fx|gx|hx|ix|jx|key".into(), "", "key".into()),
    },
    // ripgrep issue 1319: between a literal of 13 characters or more and another literal, a small
    // class with a count goes into the prefilter only once, so the match is passed over.
    Reported {
        name: "long-literal-forgets-count",
        fault: Fault::Tree(long_literal_forgets_count),
        witness: || ("GATTACAGATTACA[ACGT]{2}C".into(), "", "GATTACAGATTACATTC".into()),
    },
    // Boost.Regex issue 75: a reference to a group past the 31st disables the whole pattern.
    Reported {
        name: "reference-past-31-fails",
        fault: Fault::Tree(|pattern| {
            let mut nodes = pattern.expr().nodes();
            nodes.any(|node| matches!(node.kind, Kind::Backref(32.., _))).then(|| never().into())
        }),
        witness: || ("(a)".repeat(32) + r"\g{32}|b", "", "b".into()),
    },
    // PCRE2 change log, 10.34 item 26: a branch longer than 65535 makes that the minimum length of
    // its group, however short the other branches are.
    Reported {
        name: "huge-branch-sets-minimum",
        fault: Fault::Answer(|pattern, subject, found| {
            let is_too_short = subject.len() < LONGEST_MINIMUM
                && recorded_minimum(pattern.expr()) >= LONGEST_MINIMUM
                && pattern.expr().control().is_none();
            (!is_too_short).then(|| found.clone())
        }),
        witness: || ("((?:a{300}){300}|b)".into(), "", "b".into()),
    },
    // Perl issue 6063: an unbounded loop whose body varies in length stops after 32767 iterations.
    Reported {
        name: "uneven-loop-stops-at-32767",
        fault: Fault::LongSubject(PERL_INFINITY as usize, |kind, _| match kind {
            Kind::Repeat(q @ Quantifier { min: ..=PERL_INFINITY, max: None, .. }, body)
                if !body.is_nullable() && !body.width().is_fixed() =>
            {
                Some(Kind::Repeat(Quantifier { max: Some(PERL_INFINITY), ..*q }, body.clone()))
            }
            _ => None,
        }),
        witness: || ("<(?:a|bc)*>".into(), "", format!("<{}>", "a".repeat(32_768))),
    },
    // Perl issue 7786: a lazy loop over single characters does not stop after exactly 32767.
    Reported {
        name: "lazy-loop-skips-32767",
        fault: Fault::LongSubject(PERL_INFINITY as usize, |kind, _| match kind {
            Kind::Repeat(q @ Quantifier { min: 0 | 1, max: None, greed: Greed::Lazy }, body)
                if matches!(body.kind, Kind::Chars(_)) =>
            {
                let fewer = Quantifier { max: Some(PERL_INFINITY - 1), ..*q };
                let more = Quantifier { min: PERL_INFINITY + 1, ..*q };
                Some(Kind::Alt([fewer, more].map(|q| Kind::Repeat(q, body.clone()).into()).into()))
            }
            _ => None,
        }),
        witness: || ("(.*?);".into(), "", "a".repeat(32_767) + ";a;"),
    },
];

fn branches(expr: &Expr) -> Option<&[Expr]> {
    match &expr.kind {
        Kind::Alt(branches) => Some(branches),
        Kind::NonCapturing(body) => branches(body),
        _ => None,
    }
}

/// The words of an alternation that has nothing but words.
fn words(expr: &Expr) -> Option<Vec<String>> {
    let word = |branch| parts(branch).iter().map(|it| char::from_u32(literal(it)?)).collect();
    branches(expr)?.iter().map(word).collect()
}

fn long_literal_forgets_count(pattern: &Pattern) -> Option<Expr> {
    let parts = parts(pattern.expr());
    let length = parts.iter().map_while(literal).count();
    let [counted, next, ..] = &parts[length..] else { return None };
    let Kind::Repeat(count, body) = &counted.kind else { return None };
    let Kind::Chars(class) = &body.kind else { return None };
    let is_small = (2..=10).contains(&class.chars().take(11).count());
    let is_exact = count.min > 1 && count.max == Some(count.min);
    if length < 13 || !is_small || !is_exact || literal(next).is_none() {
        return None;
    }
    let after = parts[length + 1..].iter().take_while(|part| literal(part).is_some());
    let sought = parts[..length].iter().chain([&**body]).chain(after).cloned().collect();
    let ahead = Look { behind: false, negated: false };
    let filter = Kind::Look(ahead, Box::new(Kind::Concat(sought).into()));
    Some(Kind::Concat(vec![filter.into(), pattern.expr().clone()]).into())
}

fn recorded_minimum(expr: &Expr) -> usize {
    match &expr.kind {
        Kind::Chars(_) => 1,
        Kind::Concat(parts) => parts.iter().map(recorded_minimum).fold(0, usize::saturating_add),
        Kind::Alt(branches) => {
            let minima: Vec<_> = branches.iter().map(recorded_minimum).collect();
            let overflows = minima.iter().any(|&minimum| minimum > LONGEST_MINIMUM);
            if overflows { LONGEST_MINIMUM } else { minima.into_iter().min().unwrap_or(0) }
        }
        Kind::Repeat(q, body) => recorded_minimum(body).saturating_mul(q.min as usize),
        Kind::Group(_, body) | Kind::NonCapturing(body) | Kind::Atomic(body) => {
            recorded_minimum(body)
        }
        _ => 0,
    }
}
