//! Bringing a large case down in few steps.
//!
//! A long word, a row of groups or a count can only shrink together with the subject that matches
//! it. So each cut in the pattern comes with the subjects that lack as much, at the same place.

use std::ops::Range;

use itertools::Itertools;
use rexamine_syntax::{Dialect, Expr, Kind};

use crate::{Batch, Case};

/// A node with more parts than this, a longer class, a deeper nest or a higher count is large.
const FEW: usize = 12;
/// A subject of more bytes than this is long.
const LONG_SUBJECT: usize = 300;

impl Case {
    /// Whether an engine may rightly need time or memory for its size alone.
    #[doc(hidden)]
    pub fn is_large(&self) -> bool {
        is_large(&self.pattern) || self.has_long_subject()
    }

    /// Whether its subject is too long for all small changes to be tried.
    #[doc(hidden)]
    pub fn has_long_subject(&self) -> bool {
        self.subject.len() > LONG_SUBJECT
    }

    /// Much smaller cases, the smallest of each kind first. There are none if nothing in it is large.
    #[doc(hidden)]
    pub fn scaled_down(&self, dialect: &Dialect) -> impl Iterator<Item = Batch> + use<> {
        let (case, subject) = (self.clone(), self.subject.chars().collect_vec());
        let shorter = case.has_long_subject().then(|| case.on(shorter_or_plainer(&subject)));
        let mut cuts = Vec::new();
        if let Ok(pattern) = case.parse(dialect) {
            collect_cuts(pattern.expr(), &case.pattern, 0, false, &mut cuts);
        }
        cuts.sort_by_key(|cut| std::cmp::Reverse(cut.bytes.len() - cut.kept.len() + cut.lost));
        shorter.into_iter().chain(cuts.into_iter().flat_map(move |cut| {
            let subjects = cut.subjects(&subject);
            let patterns = cut.patterns(&case.pattern).into_iter();
            patterns.map(|pattern| case.about(pattern, "").on(subjects.clone())).collect_vec()
        }))
    }
}

impl Batch {
    /// Whether one of its cases is [large](Case::is_large).
    #[doc(hidden)]
    pub fn is_large(&self) -> bool {
        is_large(&self.pattern) || self.subjects.iter().any(|it| it.len() > LONG_SUBJECT)
    }
}

fn is_large(pattern: &str) -> bool {
    let counts = pattern.split(['{', ',']).tuple_windows().filter(|(before, _)| {
        !before.ends_with(r"\x") && !before.ends_with(r"\u") && !before.ends_with(r"\o")
    });
    let mut counts = counts.filter_map(|(_, after)| after.split('}').next()?.parse::<u32>().ok());
    pattern.len() > 200 || counts.any(|count| count > 30)
}

/// Stretches of `0..length` to leave out, the longest first: all halves, quarters and eighths, and
/// of each smaller size the first, a middle and the last one. Those find a threshold by bisection.
fn stretches(length: usize) -> impl Iterator<Item = Range<usize>> {
    let sizes = std::iter::successors(Some(length), |&size| (size > 1).then(|| size.div_ceil(2)));
    sizes.enumerate().skip(1).flat_map(move |(level, size)| {
        let starts = match level {
            ..=3 => (0..length).step_by(size).collect_vec(),
            _ => vec![0, (length - size) / 2, length - size],
        };
        starts.into_iter().map(move |start| start..length.min(start + size))
    })
}

/// `subject` without a stretch, and then with a stretch turned into its commonest character.
fn shorter_or_plainer(subject: &[char]) -> Vec<String> {
    let commonest =
        subject.iter().copied().counts().into_iter().max_by_key(|&(c, count)| (count, c));
    let commonest = commonest.map_or('a', |it| it.0);
    let with = |range: Range<usize>, copies| {
        let filler = std::iter::repeat_n(&commonest, copies);
        String::from_iter(subject[..range.start].iter().chain(filler).chain(&subject[range.end..]))
    };
    let mixed =
        stretches(subject.len()).filter(|it| subject[it.clone()].iter().any(|&c| c != commonest));
    let plainer = mixed.filter(|it| it.len() >= 8).take(16).map(|it| with(it.clone(), it.len()));
    stretches(subject.len()).map(|it| with(it, 0)).unique().chain(plainer).collect()
}

/// A change to the pattern, and what a match loses by it.
struct Cut {
    bytes: Range<usize>,
    /// The text that takes their place.
    kept: String,
    /// How many groups go.
    groups: usize,
    /// A match has at least `before` characters before the place, and `lost` fewer there.
    before: usize,
    lost: usize,
}

/// `is_in_nest` says that the cuts of the deep nest around `node` have been made.
fn collect_cuts(node: &Expr, source: &str, before: usize, is_in_nest: bool, cuts: &mut Vec<Cut>) {
    let parts = node.children();
    let Some(text) = source.get(node.span.range()) else { return };
    let cut = |bytes, kept: &str| Cut { bytes, kept: kept.to_owned(), groups: 0, before, lost: 0 };
    let width =
        |parts: &[&Expr]| parts.iter().map(|it| it.width().min).fold(0, usize::saturating_add);
    match &node.kind {
        Kind::Concat(_) | Kind::Alt(_) if parts.len() > FEW => {
            let is_row = matches!(node.kind, Kind::Concat(_));
            for Range { start, end } in stretches(parts.len()) {
                // A `|` goes with the branch before it, and the last one with the branch after it.
                let bytes = match parts.get(end) {
                    Some(next) => parts[start].span.start..next.span.start,
                    None => parts[start - 1].span.end..node.span.end,
                };
                let groups = parts[start..end].iter().flat_map(|it| it.group_numbers()).count();
                let [ahead, lost] =
                    [0..start, start..end].map(|it| if is_row { width(&parts[it]) } else { 0 });
                cuts.push(Cut {
                    groups,
                    before: before.saturating_add(ahead),
                    lost,
                    ..cut(bytes, "")
                });
            }
        }
        Kind::Chars(_) if text.starts_with('[') && text.chars().count() > FEW => {
            let edges =
                text.char_indices().skip(1).map(|(at, _)| node.span.start + at).collect_vec();
            cuts.extend(
                stretches(edges.len() - 1).map(|it| cut(edges[it.start]..edges[it.end], "")),
            );
        }
        Kind::Repeat(counts, body) if body.span.end < node.span.end => {
            let written = &source[body.span.end..node.span.end];
            for count in [Some(counts.min), counts.max].into_iter().flatten().dedup() {
                let less = stretches(count as usize).map(|it| it.len()).dedup();
                for less in less.filter(|_| count as usize > FEW) {
                    let lower =
                        written.replace(&count.to_string(), &(count as usize - less).to_string());
                    let lost = less.saturating_mul(body.width().min.max(1));
                    cuts.push(Cut { lost, ..cut(body.span.end..node.span.end, &lower) });
                }
            }
        }
        _ => {}
    }
    let inward = std::iter::successors(Some(node), |outer| {
        outer
            .children()
            .into_iter()
            .filter(|it| it.span.len() < outer.span.len())
            .max_by_key(|it| it.span.len())
    });
    let nest =
        inward.filter(|it| source[it.span.range()].starts_with(['(', '\\']) && it.span.len() > 2);
    let nest = if is_in_nest { Vec::new() } else { nest.collect_vec() };
    if nest.len() > FEW {
        let levels = stretches(nest.len() - 1).map(|it| [nest[it.start].span, nest[it.end].span]);
        cuts.extend(levels.map(|[outer, inner]| cut(outer.range(), &source[inner.range()])));
    }
    cuts.retain(|cut| {
        cut.bytes.len() >= cut.kept.len()
            && source.get(cut.bytes.clone()).is_some_and(|it| it != cut.kept)
    });
    let mut before = before;
    for part in parts
        .into_iter()
        .filter(|part| part.span != node.span || part.nodes().any(|it| it.span != node.span))
    {
        collect_cuts(part, source, before, is_in_nest || nest.len() > FEW, cuts);
        if matches!(node.kind, Kind::Concat(_)) {
            before = before.saturating_add(part.width().min);
        }
    }
}

impl Cut {
    /// The pattern after the cut, and the same with the numbers of later groups lowered.
    fn patterns(&self, source: &str) -> Vec<String> {
        let (start, rest) =
            ([&source[..self.bytes.start], &self.kept].concat(), &source[self.bytes.end..]);
        let lowered = |(_, run): (bool, itertools::Group<_, _, _>)| {
            let run = String::from_iter(run);
            let lower = run.parse::<usize>().ok().filter(|&it| it > self.groups);
            lower.map_or(run, |number| (number - self.groups).to_string())
        };
        let renumbered =
            String::from_iter(rest.chars().chunk_by(char::is_ascii_digit).into_iter().map(lowered));
        let rests = [rest, &renumbered].into_iter().take(if self.groups > 0 { 2 } else { 1 });
        rests.dedup().map(|rest| [&start, rest].concat()).collect()
    }

    /// The subjects without what the match loses, and at last the subject itself. Where the match
    /// starts is not known, so a few places are tried.
    fn subjects(&self, subject: &[char]) -> Vec<String> {
        let last = subject.len().checked_sub(self.lost).filter(|_| self.lost > 0);
        let near = (0..4).map(|more| self.before.saturating_add(more));
        let places = last.map(|last| {
            near.chain((0..=4).map(move |fourths| last * fourths / 4)).map(move |it| it.min(last))
        });
        let without =
            |at: usize| String::from_iter(subject[..at].iter().chain(&subject[at + self.lost..]));
        places
            .into_iter()
            .flatten()
            .map(without)
            .chain([String::from_iter(subject)])
            .unique()
            .collect()
    }
}
