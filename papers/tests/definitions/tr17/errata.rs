//! Where the printed text fails. `ERRATA.md` explains each.

use itertools::Itertools;
use rexamine_papers::{Operator, Re, java};
use rexamine_semantics::Wording::{Mended, Printed};
use rexamine_semantics::tagged::Tagging::{Digits, Subexpressions};
use rexamine_semantics::tagged::{Symbol, Tagged};

use super::{posix_groups, tagged};

#[test]
fn the_indexing_operator_skips_a_number() {
    /// The indices in preorder, and the next free one.
    fn printed(e: &Re, i: usize) -> (Vec<usize>, usize) {
        let (inside, next) = match e {
            Re::Empty | Re::Letter(_) => (vec![], i + 1),
            Re::Alt(e1, e2) | Re::Concat(e1, e2) => {
                let (first, j) = printed(e1, i + 1);
                let (second, k) = printed(e2, j + 1);
                ([first, second].concat(), k)
            }
            Re::Unary(_, e) => printed(e, i + 1),
        };
        ([vec![i], inside].concat(), next)
    }
    let example = Operator::STAR.on(Re::Letter('a')).then(Re::Letter('b').or(Re::Empty));
    assert_eq!(printed(&example, 1).0, [1, 2, 3, 5, 6, 8]);
    // Written out with its printed indices, the example is not well-formed. With 1 to 6, it is.
    let with_tags = |tags: &[usize]| Tagged::new(&java(tags.iter().join("")), Digits);
    assert!(with_tags(&printed(&example, 1).0).unwrap_err().message.contains("1, 2, 3"));
    let count = tagged(example, Subexpressions).tag_count() / 2;
    assert_eq!(with_tags(&Vec::from_iter(1..=count)).unwrap().tag_count(), 6);
}

#[test]
fn the_first_posix_comparison_prefers_a_group_that_did_not_match() {
    let strings = tagged("(a)|(a)", Subexpressions).t_strings("a").unwrap();
    let [left, right] = &strings[..] else { panic!("two branches match") };
    assert!(left.symbols().contains(&Symbol::Tag(3)));
    assert!(right.unsimplified_posix_order(left, Printed).is_lt());
    assert!(left.unsimplified_posix_order(right, Mended).is_lt());
    assert_eq!(posix_groups("(a)|(a)", "a"), "0..1 0..1 -");
}
