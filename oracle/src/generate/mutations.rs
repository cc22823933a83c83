//! Changes to given patterns: real ones, and those on which an engine has failed.

use itertools::Itertools;
use rexamine_syntax::{Expr, Kind, Pattern};

use super::features::Tier;
use super::filling::Filler;
use super::letters::Letters;
use super::notation::{Binding, Fragment};
use super::random::Random;
use super::vocabulary::Vocabulary;

/// The text of `pattern` with one node changed. A node of `donor` may take its place or join it.
pub(super) fn mutated(
    pattern: &Pattern,
    donor: &Pattern,
    vocabulary: &Vocabulary,
    letters: &Letters,
    random: &mut Random,
) -> Option<String> {
    let notation = vocabulary.notation;
    let (node, given) = (any_node(pattern, random)?, any_node(donor, random)?);
    let (old, given) = (fragment(node, pattern)?, fragment(given, donor)?);
    let usual = vocabulary.of_tier(Tier::Usual).collect_vec();
    let usable = random.choice(&usual).copied().filter(|_| random.below(3) > 0);
    let usable = usable.unwrap_or(&vocabulary.features[0]);
    let pieces = &usable.pieces;
    let mut filler = Filler::new(notation, letters, ["n", "m"]);
    let mut one_of = |list: &[String], random: &mut Random| {
        Some(filler.fill(random.choice(list)?, usable, random))
    };
    let body = match &node.kind {
        Kind::Repeat(_, body) => fragment(body, pattern)?,
        _ => old.clone(),
    };
    let new = match random.below(10) {
        0 => Fragment::atom(""),
        1 => fragment(random.choice(&node.children())?, pattern)?,
        2 => given,
        3 => notation.sequence(&old, &given),
        4 => notation.alternation(&given, &old),
        5 => Fragment::atom(&one_of(&pieces.atoms, random)?),
        6 => notation.sequence(&Fragment::atom(&one_of(&pieces.atoms, random)?), &old),
        7 => {
            let wrapper = one_of(&pieces.wrappers, random)?;
            let parts = [old, given].into_iter().cycle().take(wrapper.matches('%').count());
            notation.wrapped(&wrapper, &parts.collect_vec())
        }
        _ => notation.quantified(&body, &one_of(&pieces.quantifiers, random)?),
    };
    let is_whole = node.span == pattern.expr().span;
    let text =
        notation.bound(&new, if is_whole { Binding::Alternation } else { Binding::Sequence });
    let source = pattern.source();
    Some([source.get(..node.span.start)?, &text, source.get(node.span.end..)?].concat())
}

fn any_node<'p>(pattern: &'p Pattern, random: &mut Random) -> Option<&'p Expr> {
    // The nodes that one piece of syntax expands to share its span.
    let written = pattern.expr().nodes().dedup_by(|a, b| a.span == b.span).collect_vec();
    random.choice(&written).copied()
}

fn fragment(node: &Expr, pattern: &Pattern) -> Option<Fragment> {
    let binding = match node.kind {
        Kind::Alt(_) => Binding::Alternation,
        Kind::Concat(_) | Kind::Empty | Kind::Assert(_) => Binding::Sequence,
        Kind::Repeat(..) => Binding::Quantified,
        _ => Binding::Atom,
    };
    Some(Fragment::new(pattern.source().get(node.span.range())?.to_owned(), binding))
}
