//! How a finding without a trigger is compared with others.
//!
//! Stored reports may hold such findings. They were grouped by the kinds of construct in their
//! smallest case, and they keep waiving and merging by that rule. It is broad: `a+` and `a*?` are alike.

use std::collections::BTreeSet;

use rexamine_oracle::{Dialect, Mode, Pattern};
use rexamine_syntax::{Assertion, Expr, Greed, Kind};

use crate::{Finding, FindingKind};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cause {
    Known(String),
    /// Such cases are not shrunk, so their constructs say nothing.
    AfterOtherSubjects,
    New {
        kind: FindingKind,
        only_groups: bool,
        constructs: BTreeSet<String>,
    },
}

impl Cause {
    pub fn of(finding: &Finding, dialect: &Dialect) -> Cause {
        if let Some(name) = &finding.known {
            return Cause::Known(name.clone());
        }
        if !finding.after.is_empty() {
            return Cause::AfterOtherSubjects;
        }
        let case = &finding.case;
        let mut constructs = BTreeSet::new();
        let about_syntax =
            matches!(finding.kind, FindingKind::RejectsValid | FindingKind::AcceptsInvalid);
        match Pattern::parse(&case.pattern, case.flags, dialect) {
            Ok(pattern) if !about_syntax => {
                constructs.extend(
                    pattern
                        .expr()
                        .nodes()
                        .filter_map(|n| construct(n, &case.pattern))
                        .map(String::from),
                );
            }
            // What a parser says names the cause better than the many ways to provoke it.
            _ => constructs.extend(finding.detail.as_deref().map(gist)),
        }
        let inline_flags = case
            .pattern
            .split("(?")
            .skip(1)
            .any(|after| after.starts_with(['i', 'm', 's', 'x', '-']));
        let traits = [
            (inline_flags, "inline flags"),
            (case.flags.has('i'), "ignoring case"),
            (case.flags.has('x'), "free spacing"),
            (case.mode == Mode::All, "successive matches"),
            (!case.pattern.is_ascii() || !case.subject.is_ascii(), "not ASCII"),
        ];
        constructs.extend(
            traits
                .iter()
                .filter(|(has, _)| *has && !about_syntax)
                .map(|(_, name)| name.to_string()),
        );
        let only_groups = finding.expected.without_groups() == finding.actual.without_groups();
        Cause::New { kind: finding.kind, only_groups, constructs }
    }
}

/// A message without the parts that quote the pattern.
fn gist(message: &str) -> String {
    let is_word = |word: &&str| word.len() > 2 && word.chars().all(|c| c.is_ascii_alphabetic());
    message.split([' ', ':', ';', ',']).filter(is_word).take(8).collect::<Vec<_>>().join(" ")
}

fn construct(node: &Expr, source: &str) -> Option<&'static str> {
    let text = source.get(node.span.range()).unwrap_or_default();
    Some(match &node.kind {
        Kind::Chars(_) if text.contains("[:^") => "negated POSIX class",
        Kind::Chars(_) if text.contains("[:") => "POSIX class",
        Kind::Chars(_) if text.contains(r"\p") || text.contains(r"\P") => "property",
        Kind::Chars(_) if text.starts_with('[') => "class",
        Kind::Chars(set) if text.starts_with('\\') && set.only_member().is_none() => "named class",
        Kind::Alt(_) => "alternation",
        Kind::Repeat(quantifier, _) if quantifier.greed == Greed::Possessive => "possessive",
        Kind::Repeat(_, body) if body.is_nullable() => "repetition of what may be empty",
        Kind::Repeat(..) if text.trim_end_matches('?').ends_with('}') => "count",
        Kind::Repeat(..) => "repetition",
        Kind::Atomic(_) => "atomic",
        Kind::Look(look, _) if look.behind => "lookbehind",
        Kind::Look(..) => "lookahead",
        Kind::Assert(Assertion::Word(..)) => "word boundary",
        Kind::Assert(Assertion::LineStart(..) | Assertion::LineEnd(_)) => "line anchor",
        Kind::Assert(_) => "anchor",
        Kind::Backref(..) => "reference",
        Kind::Conditional(..) => "conditional",
        Kind::Call(_) => "call",
        Kind::ResetStart => "reset",
        _ => return None,
    })
}
