//! Trees that mean what a POSIX library makes of a pattern, and the ways to compare with them.

use rexamine_oracle::{Answer, Match, Mode, Oracle, Pattern, Refusal};
use rexamine_semantics::modes::{self, Search};
use rexamine_semantics::{longest, ordered};
use rexamine_syntax::{
    Assertion, AtTextEnd, CharSet, EmptyIteration, Expr, GroupsInLoop, Kind, Look, Newline, Order,
    Quantifier, WordEdge,
};

use crate::known::{BUDGET, Disagreement};

/// What becomes of a node whose children have been changed already, if anything.
pub(super) type Change = fn(&Expr, &Disagreement) -> Option<Kind>;

/// The definitions are slow, and a wrong answer may be put to them for several entries in turn.
const LISTING_BUDGET: u64 = 100_000;

type Alike = fn(&Match, &Match) -> bool;

impl Disagreement<'_> {
    pub(super) fn text_of(&self, node: &Expr) -> &str {
        self.case.pattern.get(node.span.range()).unwrap_or_default()
    }

    /// The pattern after `changes`.
    pub(super) fn changed(&self, changes: &[Change]) -> Pattern {
        let change = |expr: Expr, change: &Change| self.everywhere(&expr, *change);
        self.pattern.with_expr(changes.iter().fold(self.pattern.expr().clone(), change))
    }

    fn everywhere(&self, expr: &Expr, change: Change) -> Expr {
        let node = expr.map_children(|child| self.everywhere(child, change));
        change(&node, self).map_or(node, |kind| Expr::new(kind, expr.span))
    }

    /// Whether the engine has the whole matches right.
    pub(super) fn spans_are_right(&self) -> bool {
        self.answer().map(Answer::without_groups) == Some(self.expected.without_groups())
    }

    /// Whether the engine has the whole matches of `other`.
    pub(super) fn has_the_spans_of(&self, other: &Pattern) -> bool {
        let mut oracle = Oracle::from(other.clone()).with_budget(BUDGET);
        let theirs = oracle.answer(&self.case.subject, self.case.mode);
        theirs.is_ok_and(|theirs| {
            self.answer().map(Answer::without_groups) == Some(theirs.without_groups())
        })
    }

    /// Whether each of the engine's matches is the first way in which a backtracking search, which
    /// keeps groups in loops, makes `pattern` cover that text.
    pub(super) fn takes_the_first_path(&self, pattern: &Pattern, rule: EmptyIteration) -> bool {
        let mut rules = *pattern.rules();
        rules.order = Order::FirstMatch;
        (rules.empty_iteration, rules.groups_in_loop) = (rule, GroupsInLoop::Kept);
        let pattern = pattern.with_rules(rules);
        self.each_match_is_among(Match::eq, |text, search| {
            ordered::ranking(&pattern, text, search, 1, LISTING_BUDGET)
        })
    }

    /// Whether the engine matches, and each time with the groups of some parse by `pattern`.
    pub(super) fn takes_some_parse(&self, pattern: &Pattern, groups: GroupsInLoop) -> bool {
        self.takes_a_parse_like(pattern, groups, Match::eq)
    }

    /// As [`takes_some_parse`](Self::takes_some_parse), where `alike` compares a parse with a match.
    pub(super) fn takes_a_parse_like(
        &self,
        pattern: &Pattern,
        groups: GroupsInLoop,
        alike: Alike,
    ) -> bool {
        let mut rules = *pattern.rules();
        rules.groups_in_loop = groups;
        let pattern = pattern.with_rules(rules);
        self.each_match_is_among(alike, |text, search| {
            let ranked = longest::ranking(&pattern, text, search, usize::MAX, LISTING_BUDGET)?;
            Ok(ranked.into_iter().map(|rival| rival.found).collect())
        })
    }

    /// `list` gives the candidates in a search that admits the span of one match alone.
    fn each_match_is_among(
        &self,
        alike: Alike,
        list: impl Fn(&[u32], &Search) -> Result<Vec<Match>, Refusal>,
    ) -> bool {
        let text: Vec<u32> = self.case.subject.chars().map(u32::from).collect();
        let is_listed = |found: &Match| {
            let whole =
                found.group(0).filter(|whole| whole.start <= whole.end && whole.end <= text.len());
            let Some(whole) = whole else { return false };
            let listed = modes::answer(self.pattern.rules(), &text, Mode::Search, |search| {
                let mut search = search.clone();
                (search.starts, search.ends) = (whole.start..=whole.start, whole.end..=whole.end);
                Ok(list(&text, &search)?.into_iter().find(|candidate| alike(candidate, found)))
            });
            listed.is_ok_and(|listed| listed.is_match())
        };
        self.answer()
            .is_some_and(|answer| answer.is_match() && answer.matches().iter().all(is_listed))
    }
}

/// `^` and `$` as they are under `REG_NEWLINE`.
pub(super) fn line_anchors(node: &Expr, _: &Disagreement) -> Option<Kind> {
    Some(Kind::Assert(match node.kind {
        Kind::Assert(Assertion::TextStart) => {
            Assertion::LineStart(Newline::line_feed(), AtTextEnd::Allowed)
        }
        Kind::Assert(Assertion::TextEnd) => Assertion::LineEnd(Newline::line_feed()),
        _ => return None,
    }))
}

/// `($a)` as `(a)`.
pub(super) fn group_without_anchors(node: &Expr, d: &Disagreement) -> Option<Kind> {
    let drop_anchor: Change = |node, _| matches!(node.kind, Kind::Assert(_)).then_some(Kind::Empty);
    matches!(node.kind, Kind::Group(..)).then(|| d.everywhere(node, drop_anchor).kind)
}

/// `(|a|b)` as `(a||b)`.
pub(super) fn empty_branch_second(node: &Expr, _: &Disagreement) -> Option<Kind> {
    let Kind::Alt(branches) = &node.kind else { return None };
    let is_nothing = |branch: &Expr| {
        matches!(branch.kind, Kind::Empty | Kind::Repeat(Quantifier { max: Some(0), .. }, _))
    };
    let mut branches = branches.clone();
    (branches.len() > 1 && is_nothing(&branches[0])).then(|| {
        branches.swap(0, 1);
        Kind::Alt(branches)
    })
}

/// `(a){0}` as `()`.
pub(super) fn zero_count_as_empty_group(node: &Expr, _: &Disagreement) -> Option<Kind> {
    let Kind::Repeat(Quantifier { max: Some(0), .. }, body) = &node.kind else { return None };
    let Kind::Group(number, _) = body.kind else { return None };
    Some(Kind::Group(number, Box::new(Kind::Empty.into())))
}

/// `[^a]` as it is without `REG_NEWLINE`.
pub(super) fn negated_list_with_newline(node: &Expr, d: &Disagreement) -> Option<Kind> {
    let text = Some(d.text_of(node)).filter(|text| text.starts_with("[^"))?;
    let plain = Pattern::parse(text, d.case.flags.with('m', false), d.dialect).ok()?;
    matches!(node.kind, Kind::Chars(_)).then(|| plain.expr().kind.clone())
}

/// `[[:digit:]]{2}` as `.{2}`, and `[^a[:digit:]]{2}` as `[^a]{2}`.
pub(super) fn counted_without_classes(node: &Expr, d: &Disagreement) -> Option<Kind> {
    let Kind::Repeat(quantifier, body) = &node.kind else { return None };
    let without_classes: Change = |node, d| {
        let (Kind::Chars(_), text) = (&node.kind, d.text_of(node)) else { return None };
        let mut parts = text.split("[:");
        let first = parts.next().filter(|_| text.contains("[:"))?;
        if !text.starts_with("[^") {
            return Some(Kind::Chars(CharSet::all()));
        }
        // NUL, which no subject of a C library holds, keeps the list well formed.
        let rest = parts.map(|part| part.split_once(":]").map_or(part, |(_, after)| after));
        let list = [first].into_iter().chain(rest).collect::<Vec<_>>().join("\0");
        let list = Pattern::parse(&list, d.case.flags.with('m', false), d.dialect).ok()?;
        Some(list.expr().kind.clone())
    };
    let copies = quantifier.max.unwrap_or(quantifier.min);
    (copies > 1).then(|| Kind::Repeat(*quantifier, Box::new(d.everywhere(body, without_classes))))
}

/// `\B` as it is between two characters only.
pub(super) fn non_boundary_inside(node: &Expr, _: &Disagreement) -> Option<Kind> {
    let Kind::Assert(Assertion::Word(WordEdge::NotBoundary, _)) = node.kind else { return None };
    let [before, after] = [true, false].map(|behind| {
        let any = Box::new(Kind::Chars(CharSet::all()).into());
        Expr::from(Kind::Look(Look { behind, negated: false }, any))
    });
    Some(Kind::Concat(vec![before, node.clone(), after]))
}

/// `\1` as `\1|$`.
pub(super) fn reference_or_end(node: &Expr, _: &Disagreement) -> Option<Kind> {
    let end = Kind::Assert(Assertion::TextEnd).into();
    matches!(node.kind, Kind::Backref(..)).then(|| Kind::Alt(vec![node.clone(), end]))
}
