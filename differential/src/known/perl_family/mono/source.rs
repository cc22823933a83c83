//! What the parser of .NET Framework and Mono sees in the source, and our tree does not keep.

use rexamine_oracle::Pattern;
use rexamine_syntax::{Condition, Expr, Kind};

/// For each byte of the source, whether case is ignored there.
pub(super) fn caseless_offsets(pattern: &Pattern, mut caseless: bool) -> Vec<bool> {
    let mut punctuation = pattern.source().to_ascii_lowercase().into_bytes();
    for unit in pattern.expr().nodes().filter(|node| matches!(node.kind, Kind::Chars(_))) {
        punctuation.get_mut(unit.span.range()).unwrap_or_default().fill(b'_');
    }
    let (mut offsets, mut outer, mut comment_end) = (Vec::new(), Vec::new(), None);
    for (at, &byte) in punctuation.iter().enumerate() {
        match &punctuation[at..] {
            _ if comment_end.is_some() => comment_end.take_if(|end| *end == byte).map_or((), drop),
            [b'(', b'?', b'#', ..] => comment_end = Some(b')'),
            [b'#', ..] => comment_end = Some(b'\n'),
            [b'(', b'?', rest @ ..] => {
                let (before, mut on) = (caseless, true);
                let letters = rest.iter().take_while(|letter| b"+-imnsx".contains(letter));
                for letter in letters.clone() {
                    on = (on || *letter == b'+') && *letter != b'-';
                    caseless = if *letter == b'i' { on } else { caseless };
                }
                // Flags on their own outlast their parenthesis.
                outer.push(if rest.get(letters.count()) == Some(&b')') {
                    caseless
                } else {
                    before
                });
            }
            [b'(', ..] => outer.push(caseless),
            [b')', ..] => caseless = outer.pop().unwrap_or(caseless),
            _ => {}
        }
        offsets.push(caseless);
    }
    offsets
}

/// The source, in which the first plain group after a condition that starts with `(?` captures
/// nothing. Its number goes to a group at the end that is never set.
pub(super) fn with_lost_groups(pattern: &Pattern) -> String {
    let source = pattern.source();
    let (mut is_due, mut lost) = (false, Vec::new());
    for node in pattern.expr().nodes() {
        let is_plain = |node: &Expr| !source[node.span.range()].starts_with("(?");
        match &node.kind {
            Kind::Conditional(Condition::Holds(test), ..) => is_due = !is_plain(test),
            Kind::Group(..) if is_plain(node) && std::mem::take(&mut is_due) => {
                lost.push(node.span.start)
            }
            Kind::NonCapturing(_) if is_plain(node) => is_due = false,
            _ => {}
        }
    }
    let mut source = source.to_owned();
    lost.iter().rev().for_each(|start| source.insert_str(start + 1, "?:"));
    // A line break ends a comment at the end, and is never matched.
    source + &"(?:\n(?-n:())){0}".repeat(lost.len())
}
