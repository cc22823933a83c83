//! An engine with one fault planted in it, to measure what `diff` finds.
//!
//! `planted` lists the faults. `planted FAULT` is a driver of the dialect `pcre2` that has that one
//! and is right otherwise. `planted FAULT ENGINE` plants it on top of an installed engine, with the
//! faults that this has already; there the fault `none` is the engine as it is.
//!
//! The faults in this file are invented. Those under `planted/` are modelled on public reports.

#[path = "planted/characters.rs"]
mod characters;
#[path = "planted/reported.rs"]
mod reported;
#[path = "planted/sizes.rs"]
mod sizes;
#[path = "planted/syntax.rs"]
mod syntax;

use std::error::Error;
use std::io::{self, BufRead};

use rexamine_differential::protocol::Reply;
use rexamine_differential::{Engine, Launcher};
use rexamine_oracle::{Answer, Batch, Dialect, Match, Oracle, Pattern, Refusal, Span, Verdict};
use rexamine_syntax::{
    Assertion, CaseFold, CharSet, EmptyIteration, Expr, Greed, GroupsInLoop, Kind, Quantifier,
    Rules, WordEdge,
};

enum Fault {
    /// A node, with its text, is read as another.
    Node(fn(&Kind, &str) -> Option<Kind>),
    /// As `Node`, but only for subjects of at least so many bytes.
    LongSubject(usize, fn(&Kind, &str) -> Option<Kind>),
    /// The whole pattern is read as another tree.
    Tree(fn(&Pattern) -> Option<Expr>),
    /// The pattern is read as another text, if that is valid.
    Source(fn(&Pattern) -> Option<String>),
    Rule(fn(&mut Rules)),
    /// The right match in a subject is spoiled.
    Answer(fn(&Pattern, &str, &Match) -> Option<Match>),
}

static FAULTS: [(&str, Fault); 22] = [
    (
        "plus-is-star",
        Fault::Node(|kind, text| match kind {
            Kind::Repeat(q, body) if text.ends_with('+') && q.greed == Greed::Greedy => {
                Some(Kind::Repeat(Quantifier { min: 0, ..*q }, body.clone()))
            }
            _ => None,
        }),
    ),
    (
        "third-group-is-lost",
        Fault::Answer(|_, _, found| {
            let groups = found.groups().iter().enumerate();
            Some(groups.map(|(number, group)| group.filter(|_| number != 3)).collect())
        }),
    ),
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

fn reported() -> impl Iterator<Item = &'static reported::Reported> {
    [characters::FAULTS, sizes::FAULTS, syntax::FAULTS].into_iter().flatten()
}

fn faults() -> impl Iterator<Item = (&'static str, &'static Fault)> {
    let invented = FAULTS.iter().map(|(name, fault)| (*name, fault));
    invented.chain(reported().map(|it| (it.name, &it.fault)))
}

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

/// The oracle's reply, with the fault if there is one.
fn reply(batch: &Batch, dialect: &Dialect, fault: Option<&Fault>) -> Result<Reply, Refusal> {
    let mut pattern = Pattern::parse(&batch.pattern, batch.flags, dialect)?;
    let mut rules = *pattern.rules();
    match fault {
        Some(Fault::Node(fault)) => {
            pattern = pattern.with_expr(misread(pattern.expr(), &batch.pattern, *fault))
        }
        Some(Fault::Tree(fault)) => {
            pattern = fault(&pattern).map(|expr| pattern.with_expr(expr)).unwrap_or(pattern)
        }
        Some(Fault::Source(fault)) => {
            let parse = |source: String| Pattern::parse(&source, batch.flags, dialect).ok();
            pattern = fault(&pattern).and_then(parse).unwrap_or(pattern)
        }
        Some(Fault::Rule(fault)) => fault(&mut rules),
        _ => {}
    }
    let oracle_of = |pattern: Pattern| Oracle::from(pattern).with_budget(3_000_000);
    let (mut oracle, mut for_long) = (oracle_of(pattern.with_rules(rules)), None);
    let answer = |subject: &String| -> Verdict {
        let oracle = match fault {
            Some(Fault::LongSubject(least, fault)) if subject.len() >= *least => {
                let misread = || misread(pattern.expr(), &batch.pattern, *fault);
                for_long.get_or_insert_with(|| oracle_of(pattern.with_expr(misread())))
            }
            _ => &mut oracle,
        };
        Ok(match (oracle.answer(subject, batch.mode)?, fault) {
            (Answer::Match(found), Some(Fault::Answer(spoil))) => {
                spoil(&pattern, subject, &found).into()
            }
            (answer, _) => answer,
        })
    };
    Ok(Reply::Results {
        outcomes: batch.subjects.iter().map(answer).map(Into::into).collect(),
        has_groups: true,
    })
}

/// The engine's reply, with the `planted` answer wherever that is not the `right` one.
fn on_top_of(mut engine: Reply, right: &Reply, planted: &Reply) -> Reply {
    if let Reply::Results { outcomes, .. } = &mut engine {
        for (index, outcome) in outcomes.iter_mut().enumerate() {
            let wrong =
                planted.outcome(index).filter(|it| Some(it) != right.outcome(index).as_ref());
            wrong.into_iter().for_each(|wrong| *outcome = wrong);
        }
    }
    engine
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let Some(name) = arguments.next() else {
        faults().for_each(|(name, _)| println!("{name}"));
        return Ok(());
    };
    let fault = faults().find(|(known, _)| *known == name).map(|(_, fault)| fault);
    if fault.is_none() && name != "none" {
        return Err(format!("there is no fault `{name}`").into());
    }
    // A hang of the engine is for the campaign to notice.
    let mut launcher = Launcher::new("rexamine");
    launcher.deadline *= 1000;
    let engine = arguments.next().map(|name| Engine::named(&name)).transpose()?;
    let mut session = engine.as_ref().map(|engine| launcher.start(engine)).transpose()?;
    let dialect = engine.as_ref().map_or(Dialect::PCRE2, |engine| engine.dialect().clone());
    for line in io::stdin().lock().lines() {
        let batch: Batch = serde_json::from_str(&line?)?;
        let ours = |fault| reply(&batch, &dialect, fault).unwrap_or_else(Reply::Refused);
        let reply = match &mut session {
            Some(session) => on_top_of(session.ask(&batch)?, &ours(None), &ours(fault)),
            None => ours(fault),
        };
        println!("{}", serde_json::to_string(&reply)?);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(pattern: &str, flags: &str, subject: &str, fault: Option<&Fault>) -> String {
        let batch = serde_json::json!({"pattern": pattern, "flags": flags, "subjects": [subject]});
        let batch = serde_json::from_value(batch).unwrap();
        serde_json::to_string(&reply(&batch, &Dialect::PCRE2, fault).unwrap()).unwrap()
    }

    #[test]
    fn each_witness_shows_its_fault_and_no_other() {
        for owner in reported() {
            let (pattern, flags, subject) = (owner.witness)();
            let right = answer(&pattern, flags, &subject, None);
            for it in reported() {
                let planted = answer(&pattern, flags, &subject, Some(&it.fault));
                let (fault, witness) = (it.name, owner.name);
                assert_eq!(
                    planted != right,
                    fault == witness,
                    "{fault} on the witness of {witness}"
                );
            }
        }
    }
}
