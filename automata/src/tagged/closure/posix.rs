//! POSIX disambiguation after Kuklewicz (Trofimovich 2017, section 5).
//!
//! A path is judged by one ordinal for each level, which sums up the earlier steps, and by the end
//! tags that this closure added. Unlike the paper's, our lower ordinals are the better ones.

use std::cmp::Ordering;

/// The level and rank of an end tag.
pub(super) type End = (u32, u32);

/// One of the paths under comparison.
#[derive(Clone, Copy)]
pub(super) struct Contender<'a> {
    pub ordinals: &'a [u32],
    /// In the order they were passed.
    pub ends: &'a [End],
}

/// The ε-history at `level`. A tag of higher priority, which ends a subhistory, shows as `None`.
/// Sequences of these compare as subhistories do: having stopped beats another iteration, and an
/// offset beats a negative tag.
fn history(ends: &[End], level: u32) -> impl Iterator<Item = Option<u32>> {
    ends.iter().filter(move |end| end.0 <= level).map(move |end| (end.0 == level).then_some(end.1))
}

/// ≺POSIX on two paths to one state: the first level at which they differ decides.
pub(super) fn compare(left: Contender, right: Contender) -> Ordering {
    let differs = left.ordinals.iter().zip(right.ordinals).position(|(a, b)| a != b);
    let mut bound = differs.map_or(u32::MAX, |level| level as u32);
    let mut order = left.ordinals.cmp(right.ordinals);
    for &(level, _) in left.ends.iter().chain(right.ends) {
        if level < bound {
            let here = history(left.ends, level).cmp(history(right.ends, level));
            if here.is_ne() {
                (bound, order) = (level, here);
            }
        }
    }
    order
}

/// Fills in the ordinals of each path from level 1 on, given those of level 0, by ordering last
/// subhistories (Lemmas 2 to 4).
///
/// Only paths that are comparable (Definition 25) are ordered against each other. The paper orders
/// them all, which tells apart states that behave alike.
pub(super) fn rank(paths: &[Contender], ordinals: &mut [&mut [u32]]) {
    let mut order: Vec<usize> = (0..paths.len()).collect();
    order.sort_by_key(|&path| ordinals[path][0]);
    let starts = order.chunk_by(|&a, &b| ordinals[a][0] == ordinals[b][0]);
    let mut tied: Vec<(u32, Vec<usize>)> = starts.map(|class| (1, class.to_vec())).collect();
    while let Some((level, mut class)) = tied.pop() {
        if class.len() < 2 || level as usize == ordinals[class[0]].len() {
            continue;
        }
        let last_subhistory = |path: usize| {
            let Contender { ordinals, ends } = paths[path];
            match ends.iter().rposition(|end| end.0 < level) {
                Some(cut) => (0, &ends[cut + 1..]),
                None => (ordinals[level as usize], ends),
            }
        };
        let compare = |&a: &usize, &b: &usize| {
            let (a, b) = (last_subhistory(a), last_subhistory(b));
            a.0.cmp(&b.0).then_with(|| history(a.1, level).cmp(history(b.1, level)))
        };
        class.sort_by(compare);
        for (equals, ordinal) in class.chunk_by(|a, b| compare(a, b).is_eq()).zip(0..) {
            equals.iter().for_each(|&path| ordinals[path][level as usize] = ordinal);
            tied.extend((equals.len() > 1).then(|| (level + 1, equals.to_vec())));
        }
    }
}
