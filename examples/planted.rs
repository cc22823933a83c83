//! A right engine of the dialect `pcre2` with one fault planted in it, to measure what `diff` finds.
//!
//! `planted` lists the faults; `planted NAME` is a driver that has that one. See `targets/measure`.

use std::io::{self, BufRead};

use rexamine_differential::protocol::Reply;
use rexamine_oracle::{Answer, Batch, Dialect, Match, Oracle, Pattern, Refusal, Span, Verdict};
use rexamine_syntax::{
    Assertion, CaseFold, CharSet, EmptyIteration, Expr, Greed, GroupsInLoop, Kind, Quantifier,
    Rules, WordEdge,
};

enum Fault {
    /// A node, with its text, is read as another.
    Node(fn(&Kind, &str) -> Option<Kind>),
    Rule(fn(&mut Rules)),
    /// The right match in a subject is spoiled.
    Answer(fn(&Pattern, &str, &Match) -> Option<Match>),
}

const FAULTS: [(&str, Fault); 20] = [
    (
        "lazy-class-is-greedy",
        Fault::Node(|kind, text| match kind {
            Kind::Repeat(q, body)
                if q.greed == Greed::Lazy && q.min == 1 && text.starts_with("[^") =>
            {
                Some(Kind::Repeat(Quantifier { greed: Greed::Greedy, ..*q }, body.clone()))
            }
            _ => None,
        }),
    ),
    (
        "maximum-off-by-one",
        Fault::Node(|kind, _| match kind {
            Kind::Repeat(q @ Quantifier { min: 1, max: Some(max @ 4..), .. }, body) => {
                Some(Kind::Repeat(Quantifier { max: Some(max - 1), ..*q }, body.clone()))
            }
            _ => None,
        }),
    ),
    (
        "zero-count-is-optional",
        Fault::Node(|kind, _| match kind {
            Kind::Repeat(q, body) if q.max == Some(0) && body.group_numbers().count() > 0 => {
                Some(Kind::Repeat(Quantifier { max: Some(1), ..*q }, body.clone()))
            }
            _ => None,
        }),
    ),
    (
        "line-starts-after-final-break",
        Fault::Node(|kind, _| match kind {
            Kind::Assert(Assertion::LineStart(newline, _)) => Some(Kind::Assert(
                Assertion::LineStart(newline.clone(), rexamine_syntax::AtTextEnd::Allowed),
            )),
            _ => None,
        }),
    ),
    (
        "underscore-is-no-word",
        Fault::Node(|kind, _| match kind {
            Kind::Assert(Assertion::Word(WordEdge::NotBoundary, word)) => Some(Kind::Assert(
                Assertion::Word(WordEdge::NotBoundary, word.difference(&CharSet::of("_"))),
            )),
            _ => None,
        }),
    ),
    (
        "negated-class-lacks-newline",
        Fault::Node(|kind, text| without(kind, text.starts_with("[^"), CharSet::of("\n"))),
    ),
    (
        "dot-lacks-astral",
        Fault::Node(|kind, text| {
            without(kind, text == ".", CharSet::range('\u{10000}', char::MAX))
        }),
    ),
    (
        "space-lacks-vertical-tab",
        Fault::Node(|kind, text| without(kind, text == r"\s", CharSet::of("\x0b"))),
    ),
    (
        "kelvin-is-no-k",
        Fault::Node(|kind, text| without(kind, text == "k", CharSet::of("\u{212a}"))),
    ),
    (
        "range-minds-case",
        Fault::Node(|kind, text| without(kind, text.starts_with("[a-"), CharSet::range('A', 'Z'))),
    ),
    (
        "reference-folds-ascii-only",
        Fault::Node(|kind, _| match kind {
            Kind::Backref(group, Some(_)) => Some(Kind::Backref(*group, Some(CaseFold::Ascii))),
            _ => None,
        }),
    ),
    (
        "longest-word-first",
        Fault::Node(|kind, text| match kind {
            Kind::Alt(branches)
                if branches.len() > 2 && text.chars().all(|c| c.is_alphabetic() || c == '|') =>
            {
                let mut branches = branches.clone();
                branches.sort_by_key(|branch| std::cmp::Reverse(branch.span.len()));
                Some(Kind::Alt(branches))
            }
            _ => None,
        }),
    ),
    (
        "long-literal-ends-unchecked",
        Fault::Node(|kind, text| match kind {
            Kind::Concat(parts) if parts.len() > 16 && text.chars().all(char::is_alphabetic) => {
                let any = std::iter::repeat_n(Kind::Chars(CharSet::all()).into(), parts.len() - 16);
                Some(Kind::Concat(parts[..16].iter().cloned().chain(any).collect()))
            }
            _ => None,
        }),
    ),
    (
        "lookbehind-captures-nothing",
        Fault::Node(|kind, _| match kind {
            Kind::Look(look, body) if look.behind => {
                Some(Kind::Look(*look, Box::new(uncaptured(body))))
            }
            _ => None,
        }),
    ),
    (
        "repeated-atomic-backtracks",
        Fault::Node(|kind, _| match kind {
            Kind::Repeat(q, body) if q.min > 1 => match &body.kind {
                Kind::Atomic(inner) => Some(Kind::Repeat(*q, inner.clone())),
                _ => None,
            },
            _ => None,
        }),
    ),
    ("groups-cleared", Fault::Rule(|rules| rules.groups_in_loop = GroupsInLoop::Cleared)),
    (
        "bounded-loop-stops-when-empty",
        Fault::Rule(|rules| rules.empty_iteration = EmptyIteration::EndsAtMinimum),
    ),
    (
        "nothing-starts-past-64",
        Fault::Answer(|_, _, found| found.group(0).filter(|w| w.start < 64).map(|_| found.clone())),
    ),
    (
        "second-group-in-bytes",
        Fault::Answer(|_, subject, found| {
            let bytes = |at| subject.chars().take(at).map(char::len_utf8).sum();
            let convert = |(n, group): (usize, &Option<Span>)| {
                group.map(|g| if n == 2 { Span::new(bytes(g.start), bytes(g.end)) } else { g })
            };
            Some(found.groups().iter().enumerate().map(convert).collect())
        }),
    ),
    (
        "overlapping-prefix-skipped",
        Fault::Answer(|pattern, subject, found| {
            let prefix: String =
                pattern.source().chars().take(3).take_while(char::is_ascii_alphabetic).collect();
            let before: String =
                subject.chars().skip(found.group(0)?.start.wrapping_sub(1)).collect();
            (prefix.len() < 3 || !before.starts_with(&prefix)).then(|| found.clone())
        }),
    ),
];

fn without(kind: &Kind, applies: bool, lost: CharSet) -> Option<Kind> {
    match kind {
        Kind::Chars(set) if applies => Some(Kind::Chars(set.difference(&lost))),
        _ => None,
    }
}

fn uncaptured(expr: &Expr) -> Expr {
    match &expr.kind {
        Kind::Group(_, body) => uncaptured(body),
        _ => expr.map_children(uncaptured),
    }
}

fn misread(expr: &Expr, source: &str, fault: fn(&Kind, &str) -> Option<Kind>) -> Expr {
    let expr = expr.map_children(|child| misread(child, source, fault));
    fault(&expr.kind, &source[expr.span.range()])
        .map_or(expr.clone(), |kind| Expr::new(kind, expr.span))
}

fn reply(batch: &Batch, fault: &Fault) -> Result<Reply, Refusal> {
    let mut pattern = Pattern::parse(&batch.pattern, batch.flags, &Dialect::PCRE2)?;
    let mut rules = *pattern.rules();
    match fault {
        Fault::Node(fault) => {
            pattern = pattern.with_expr(misread(pattern.expr(), &batch.pattern, *fault))
        }
        Fault::Rule(fault) => fault(&mut rules),
        Fault::Answer(_) => {}
    }
    let mut oracle = Oracle::from(pattern.with_rules(rules)).with_budget(3_000_000);
    let answer = |subject: &String| -> Verdict {
        Ok(match (oracle.answer(subject, batch.mode)?, fault) {
            (Answer::Match(found), Fault::Answer(spoil)) => spoil(&pattern, subject, &found).into(),
            (answer, _) => answer,
        })
    };
    Ok(Reply::Results {
        outcomes: batch.subjects.iter().map(answer).map(Into::into).collect(),
        has_groups: true,
    })
}

fn main() -> io::Result<()> {
    let name = std::env::args().nth(1);
    let Some((_, fault)) = FAULTS.iter().find(|(known, _)| Some(*known) == name.as_deref()) else {
        FAULTS.iter().for_each(|(name, _)| println!("{name}"));
        return Ok(());
    };
    for line in io::stdin().lock().lines() {
        let reply = reply(&serde_json::from_str(&line?)?, fault).unwrap_or_else(Reply::Refused);
        println!("{}", serde_json::to_string(&reply)?);
    }
    Ok(())
}
