//! Every pattern up to a size, without holding any of them in memory.

use std::sync::Arc;

use super::notation::{Binding, Fragment, Notation};
use super::vocabulary::Basics;

type Fragments = Box<dyn Iterator<Item = Fragment> + Send>;

pub(super) fn every_pattern(
    basics: Basics,
    max_nodes: usize,
) -> impl Iterator<Item = String> + Send {
    let basics = Arc::new(basics);
    (1..=max_nodes).flat_map(move |nodes| of_size(basics.clone(), nodes)).map(|found| found.text)
}

fn of_size(basics: Arc<Basics>, nodes: usize) -> Fragments {
    if nodes == 1 {
        let atoms = basics.pieces.atoms.clone();
        return Box::new(atoms.into_iter().map(|atom| Fragment::atom(&atom)));
    }
    let (notation, shared) = (basics.notation, basics.clone());
    let unary = of_size(basics.clone(), nodes - 1).flat_map(move |body| {
        // A `(?:...)` is listed only around an atom or a quantified part. Around a sequence or an
        // alternation it is added anyway, wherever it is needed.
        let useful = |wrapper: &&String| *wrapper != "(?:%)" || body.binding >= Binding::Quantified;
        let wrapped = shared.pieces.wrappers.iter().filter(useful);
        let wrapped = wrapped.map(|wrapper| notation.wrapped(wrapper, std::slice::from_ref(&body)));
        // A quantifier on a quantifier needs a group between them, which is a node of its own.
        let quantifiers =
            shared.pieces.quantifiers.iter().filter(|_| body.binding != Binding::Quantified);
        let quantified = quantifiers.map(|quantifier| notation.quantified(&body, quantifier));
        wrapped.chain(quantified).collect::<Vec<_>>()
    });
    let binary = (1..nodes - 1).flat_map(move |left_nodes| {
        let basics = basics.clone();
        of_size(basics.clone(), left_nodes).flat_map(move |left| {
            of_size(basics.clone(), nodes - 1 - left_nodes)
                .flat_map(move |right| joined(notation, &left, &right))
        })
    });
    Box::new(unary.chain(binary))
}

/// The concatenation and the alternation of two fragments. So that no text is made twice, `left`
/// may not itself be a join of the same kind, and no part of a concatenation may be empty.
fn joined(
    notation: Notation,
    left: &Fragment,
    right: &Fragment,
) -> impl Iterator<Item = Fragment> + use<> {
    let sequence = (!left.is_concatenation && !left.text.is_empty() && !right.text.is_empty())
        .then(|| notation.sequence(left, right));
    let alternation = (notation.has_alternation && left.binding != Binding::Alternation)
        .then(|| notation.alternation(left, right));
    sequence.into_iter().chain(alternation)
}
