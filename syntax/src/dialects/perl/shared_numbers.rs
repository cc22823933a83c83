//! Groups that share a number through `(?|...)`.
//!
//! Since 5.38 a name or a distance means one such group and not the others. A tree has only their
//! number, so it is refused where that makes a difference.

use crate::parse::Parsed;
use crate::{Condition, Expr, Kind, Refusal, unicode};

pub(super) fn check(source: &str, root: &Expr) -> Parsed<()> {
    let text = |node: &Expr| source.get(node.span.range()).unwrap_or_default();
    let groups: Vec<(usize, &Expr)> = (root.nodes())
        .filter_map(|node| match node.kind {
            Kind::Group(number, _) => Some((number, node)),
            _ => None,
        })
        .collect();
    if groups.iter().zip(1..).all(|(&(number, _), place)| number == place) {
        return Ok(());
    }
    let is_named = |group: &Expr, wanted: &str| name(text(group)) == Some(wanted);
    for node in root.nodes() {
        let all_are_named = |number: &usize| {
            let mut sharing = groups.iter().filter(|(other, _)| other == number);
            name(text(node)).is_none_or(|name| sharing.all(|(_, group)| is_named(group, name)))
        };
        let is_plain = match &node.kind {
            Kind::Backref(number, _) if text(node).contains('-') => {
                let sharing = groups.iter().filter(|(other, _)| other == number).count();
                sharing == 1
                    && groups
                        .iter()
                        .rfind(|it| it.1.span.start < node.span.start)
                        .is_some_and(|it| it.0 >= *number)
            }
            Kind::Backref(number, _) => all_are_named(number),
            Kind::Conditional(Condition::GroupSet(numbers), ..) => {
                numbers.iter().all(all_are_named)
            }
            Kind::Call(number) => {
                let first = groups.iter().position(|(other, _)| other == number);
                let before = groups.partition_point(|(_, it)| it.span.start < node.span.start);
                let distance = text(node).trim_matches(['(', '?', ')']);
                match (name(text(node)), distance.split_at_checked(1)) {
                    (Some(name), _) => {
                        groups.iter().position(|(_, it)| is_named(it, name)) == first
                    }
                    (_, Some(("-", n))) => {
                        n.parse().ok().and_then(|n| before.checked_sub(n)) == first
                    }
                    (_, Some(("+", n))) => {
                        n.parse().ok().and_then(|n| before.checked_add(n)) == first.map(|i| i + 1)
                    }
                    _ => true,
                }
            }
            _ => true,
        };
        if !is_plain {
            let what = "a name or a distance that picks one of several groups with one number";
            return Err(Refusal::unsupported(what).at(node.span));
        }
    }
    Ok(())
}

/// The name with which a group, a reference, a condition or a call starts.
fn name(text: &str) -> Option<&str> {
    let openers = r"(?< (?' (?P< \k< \k' \k{ \g{ (?P= (?(< (?(' (?& (?P>";
    let rest = openers.split(' ').find_map(|opener| text.strip_prefix(opener))?.trim_start();
    let word = unicode::word();
    let name = rest.split(|c| !word.contains(c)).next()?;
    name.starts_with(|c: char| !c.is_ascii_digit()).then_some(name)
}
