//! V8 keeps the flags in force in one variable while it walks the graph of a pattern, and does not
//! always put them back. Which nodes that hits depends on the order of the walk.

use rexamine_oracle::Pattern;
use rexamine_syntax::{Assertion, CaseFold, CharSet, Expr, Kind};

use crate::known::Disagreement;

/// Whether the answer is right once some nodes take the other setting of `i`.
pub(super) fn leak(found: &Disagreement) -> bool {
    let is_modifier = |node: &Expr| {
        let opener = found.text(node).strip_prefix("(?").and_then(|text| text.split_once(':'));
        matches!(node.kind, Kind::NonCapturing(_))
            && opener.is_some_and(|(flags, _)| flags.contains('i'))
    };
    let nodes = || found.pattern.expr().nodes();
    nodes().any(is_modifier)
        && found.answers_with_some(
            nodes().filter_map(|node| Some((node, with_other_setting(found, node)?))).collect(),
        )
}

/// The node under the other setting, if the subject can tell the two apart.
fn with_other_setting(found: &Disagreement, node: &Expr) -> Option<Kind> {
    let (subject, flags) = (CharSet::of(&found.case.subject), found.case.flags);
    let seen = |kind: &Kind| match kind {
        Kind::Chars(set) | Kind::Assert(Assertion::Word(_, set)) => {
            Some(set.intersection(&subject))
        }
        _ => None,
    };
    if let Kind::Backref(group, fold) = node.kind {
        let is_unicode = flags.has('u') || flags.has('v');
        let folded = if is_unicode { CaseFold::Simple } else { CaseFold::UpperOutsideAscii };
        return Some(Kind::Backref(group, fold.xor(Some(folded))));
    }
    let own = seen(&node.kind)?;
    let read =
        |any_case| Pattern::parse(found.text(node), flags.with('i', any_case), found.dialect);
    let readings = [false, true].into_iter().flat_map(read).map(|other| other.expr().kind.clone());
    readings
        .filter(|_| found.text(node) != ".")
        .find(|other| seen(other).is_some_and(|other| other != own))
}
