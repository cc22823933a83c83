//! What Perl's optimizer concludes about a pattern.

use std::ptr;

use rexamine_oracle::Pattern;
use rexamine_syntax::{CharSet, Condition, Expr, Kind, Look};

use super::super::shapes::{can_start_with, leading, ungrouped};

/// What the optimizer believes of the groups in a loop's body.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Groupings {
    None,
    /// One, which is all of it.
    Whole,
    Several,
}

impl Groupings {
    /// The groups of an inner loop are counted only when the next loop comes. Those of the last one
    /// are taken for the body's own, if it has none.
    pub fn of(body: &Expr) -> Groupings {
        fn scan(node: &Expr, count: &mut usize, of_last_loop: &mut Groupings) {
            let grouped = |part: &&Expr| Groupings::of(part) != Groupings::None;
            match &node.kind {
                Kind::Repeat(_, body) => {
                    *count += usize::from(*of_last_loop != Groupings::None);
                    *of_last_loop = Groupings::of(body);
                }
                Kind::Alt(_) | Kind::Look(..) | Kind::Conditional(..) => {
                    *count += node.children().into_iter().filter(grouped).count();
                }
                kind => {
                    *count += usize::from(matches!(kind, Kind::Group(..)));
                    node.children().into_iter().for_each(|part| scan(part, count, of_last_loop));
                }
            }
        }
        let (mut count, mut of_last_loop) = (0, Groupings::None);
        scan(body, &mut count, &mut of_last_loop);
        match count {
            0 => of_last_loop,
            1 if matches!(ungrouped(body).kind, Kind::Group(..)) => Groupings::Whole,
            _ => Groupings::Several,
        }
    }
}

/// Where case is ignored, `ss` and its like may also be one character.
pub(super) fn has_one_positive_width(body: &Expr) -> bool {
    let is = |node: &Expr, letter: char| {
        let cases = [letter, letter.to_ascii_uppercase()];
        matches!(&node.kind, Kind::Chars(set) if is_literal(set) && cases.iter().all(|&c| set.contains(c)))
    };
    let may_shrink = body.nodes().any(|node| {
        let Kind::Concat(parts) = &node.kind else { return false };
        let spellings = [('s', 's'), ('s', 't'), ('f', 'f'), ('f', 'i'), ('f', 'l')];
        parts.windows(2).any(|two| spellings.iter().any(|&(a, b)| is(&two[0], a) && is(&two[1], b)))
    });
    body.width().is_fixed() && body.width().min > 0 && !may_shrink
}

/// One character, perhaps in all its cases.
fn is_literal(set: &CharSet) -> bool {
    (1..=4).contains(&set.chars().take(5).count())
}

pub(super) fn is_text(branch: &Expr) -> bool {
    branch.nodes().all(|node| match &node.kind {
        Kind::Chars(set) => is_literal(set),
        // A character and its spelling.
        Kind::Alt(branches) => branches.iter().all(|branch| branch.span == node.span),
        kind => matches!(kind, Kind::Empty | Kind::Concat(_) | Kind::NonCapturing(_)),
    })
}

/// The number of the group that closes last before `node`, or 0.
pub(super) fn last_closed_before(root: &Expr, node: &Expr) -> usize {
    let closed = root.nodes().filter_map(|group| match group.kind {
        Kind::Group(number, _) if group.span.end <= node.span.start => {
            Some((group.span.end, number))
        }
        _ => None,
    });
    closed.max().map_or(0, |(_, number)| number)
}

/// The literal that must come right after `node`, if the optimizer sees one.
pub(super) fn follower<'t>(pattern: &'t Pattern, node: &Expr) -> Option<&'t CharSet> {
    let holds = |parent: &&Expr| parent.children().into_iter().any(|child| ptr::eq(child, node));
    let parent = pattern.expr().nodes().find(holds)?;
    let after = parent.children().into_iter().skip_while(|&child| !ptr::eq(child, node)).skip(1);
    match &parent.kind {
        Kind::Concat(_) => {
            after.filter_map(first_literal).next().unwrap_or_else(|| follower(pattern, parent))
        }
        Kind::Repeat(..) | Kind::Atomic(_) | Kind::Look(..) => None,
        _ => follower(pattern, parent),
    }
}

/// `None` if the optimizer looks past `node`, or else the literal that it finds there, if any.
fn first_literal(node: &Expr) -> Option<Option<&CharSet>> {
    match &node.kind {
        Kind::Chars(set) => Some(Some(set).filter(|set| is_literal(set))),
        Kind::Empty | Kind::ResetStart | Kind::Look(Look { behind: true, negated: false }, _) => {
            None
        }
        Kind::Concat(parts) => parts.iter().find_map(first_literal),
        Kind::Group(_, body) | Kind::NonCapturing(body) => first_literal(body),
        Kind::Atomic(body) | Kind::Look(Look { behind: false, negated: false }, body) => {
            Some(first_literal(body).flatten())
        }
        Kind::Repeat(quantifier, body) if quantifier.min > 0 => Some(first_literal(body).flatten()),
        _ => Some(None),
    }
}

/// Whether a lookahead at the start that need not consume `unit` is held against it all the same.
pub(super) fn lookahead_bars(root: &Expr, unit: Option<&u32>) -> bool {
    let bars = |node: &Expr, is_condition: bool| match &node.kind {
        Kind::Look(Look { behind: false, negated: false }, body) => {
            (is_condition || body.is_nullable()) && !can_start_with(body, unit)
        }
        _ => false,
    };
    leading(root).into_iter().any(|node| match &node.kind {
        Kind::Conditional(Condition::Holds(test), ..) => bars(test, true),
        _ => bars(node, false),
    })
}

/// Whether a loop with a minimum above 1, over text that holds a loop, comes after a loop of no
/// fixed length. The text that must occur is then worked out wrongly.
pub(super) fn miscounts_literal(root: &Expr) -> bool {
    let is_loop = |node: &Expr| matches!(node.kind, Kind::Repeat(..));
    let varies = |node: &Expr| is_loop(node) && !node.is_nullable() && !node.width().is_fixed();
    root.nodes().any(|node| {
        let Kind::Repeat(quantifier, body) = &node.kind else { return false };
        quantifier.min > 1
            && body.width().is_fixed()
            && body.nodes().any(is_loop)
            && root.nodes().any(|earlier| earlier.span.end <= node.span.start && varies(earlier))
    })
}

/// The first of the characters that `unit` folds to, if they are several.
pub(super) fn first_of_long_fold(unit: u32) -> Option<char> {
    let mut folded = char::from_u32(unit)?.to_uppercase().flat_map(char::to_lowercase);
    folded.next().filter(|_| folded.next().is_some())
}

/// Whether `node` is the last of the literals with which a branch starts.
pub(super) fn ends_word_of_trie(root: &Expr, node: &Expr) -> bool {
    let choices = root.nodes().filter(|choice| matches!(choice.kind, Kind::Alt(_)));
    choices.flat_map(Expr::children).map(ungrouped).any(|branch| match &branch.kind {
        Kind::Concat(parts) => {
            let word = parts.iter().take_while(|part| is_text(part)).flat_map(Expr::nodes);
            word.last().is_some_and(|last| ptr::eq(last, node))
        }
        _ => ptr::eq(branch, node),
    })
}

/// Whether `body` is `(?!)`, in a pattern that seems to match just one text.
pub(super) fn is_failure_beside_text(root: &Expr, body: &Expr) -> bool {
    let is_text = |node: &Expr| !matches!(&node.kind, Kind::Chars(set) if !is_literal(set));
    matches!(&ungrouped(body).kind, Kind::Look(look, inner) if look.negated && inner.kind == Kind::Empty)
        && root.width().is_fixed()
        && root.nodes().all(is_text)
}
