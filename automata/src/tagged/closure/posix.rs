//! POSIX disambiguation after Kuklewicz (Trofimovich 2017, section 5).
//!
//! Each subexpression that needs comparing has a *level*, and a lower level has higher priority. A
//! path is judged by one *ordinal* for each level, which is its rank after the earlier characters,
//! and by the end tags that it passed in this closure. Here the lower ordinal is the better, unlike
//! in the paper.

use std::cmp::Ordering;

/// The level and rank of an end tag.
pub(super) type End = (u32, u32);

/// One of the paths under comparison.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub ordinals: &'a [u32],
    /// The end tags, in the order in which the path passed them.
    pub ends: &'a [End],
}

/// The ε-history at `level`: the ranks of its end tags, with `None` for each tag of higher
/// priority, which ends a subhistory. These sequences compare as the paper's subhistories do.
/// Having stopped beats another iteration, and an offset beats a negative tag.
fn history(ends: &[End], level: u32) -> impl Iterator<Item = Option<u32>> {
    ends.iter().filter(move |end| end.0 <= level).map(move |end| (end.0 == level).then_some(end.1))
}

/// ≺POSIX on two paths to one state: the first level at which they differ decides.
pub(super) fn compare(left: Candidate, right: Candidate) -> Ordering {
    let differs = left.ordinals.iter().zip(right.ordinals).position(|(a, b)| a != b);
    let bound = differs.map_or(u32::MAX, |level| level as u32);
    let levels = left.ends.iter().chain(right.ends).map(|end| end.0);
    let next_after = |done: Option<u32>| levels.clone().filter(|&it| Some(it) > done).min();
    std::iter::successors(next_after(None), |&level| next_after(Some(level)))
        .take_while(|&level| level < bound)
        .map(|level| history(left.ends, level).cmp(history(right.ends, level)))
        .find(|order| order.is_ne())
        .unwrap_or_else(|| left.ordinals.cmp(right.ordinals))
}

/// Keeps the ends that belong to a last subhistory: those that no tag of higher priority follows.
/// Their levels ascend.
pub(super) fn keep_last_subhistories(ends: &mut Vec<End>) {
    let mut highest = u32::MAX;
    ends.reverse();
    ends.retain(|end| {
        highest = highest.min(end.0);
        end.0 == highest
    });
    ends.reverse();
}

/// Fills in the ordinals of each path from level 1 on, given those of level 0, by ordering the last
/// subhistories (Lemmas 2 to 4). The ends of `paths` must have been through
/// [`keep_last_subhistories`].
///
/// Only paths that are comparable (Definition 25) are ordered against each other. The paper orders
/// them all, which tells apart states that behave alike.
pub(super) fn rank(paths: &[Candidate], ordinals: &mut [&mut [u32]]) {
    let mut order: Vec<usize> = (0..paths.len()).collect();
    order.sort_by_key(|&path| ordinals[path][0]);
    let starts = order.chunk_by(|&a, &b| ordinals[a][0] == ordinals[b][0]);
    let mut tied: Vec<(u32, Vec<usize>)> = starts.map(|class| (1, class.to_vec())).collect();
    while let Some((level, mut class)) = tied.pop() {
        if class.len() < 2 || level as usize == ordinals[class[0]].len() {
            continue;
        }
        let last_subhistory = |path: usize| {
            let Candidate { ordinals, ends } = paths[path];
            let first = ends.partition_point(|end| end.0 < level);
            let own = &ends[first..ends.partition_point(|end| end.0 <= level)];
            // After a tag of higher priority, the earlier steps no longer count.
            (if first > 0 { 0 } else { ordinals[level as usize] }, own)
        };
        let compare = |&a: &usize, &b: &usize| last_subhistory(a).cmp(&last_subhistory(b));
        class.sort_by(compare);
        for (equals, ordinal) in class.chunk_by(|a, b| compare(a, b).is_eq()).zip(0..) {
            equals.iter().for_each(|&path| ordinals[path][level as usize] = ordinal);
            tied.extend((equals.len() > 1).then(|| (level + 1, equals.to_vec())));
        }
    }
}
