//! Sets of code points.

use std::fmt;
use std::sync::Arc;

/// An immutable set of code points, cheap to clone.
///
/// Members are `u32`, not `char`, because a dialect that matches UTF-16 code units needs the
/// surrogates.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CharSet {
    /// Inclusive and ascending, with a gap between neighbours, so equal sets have equal ranges.
    ranges: Arc<[(u32, u32)]>,
}

impl CharSet {
    /// The greatest code point.
    pub const MAX: u32 = char::MAX as u32;

    /// The set with no member.
    pub fn empty() -> Self {
        Self::default()
    }

    /// The set of all code points.
    pub fn all() -> Self {
        Self::range(0u32, Self::MAX)
    }

    /// The set of one code point.
    pub fn single(member: impl Into<u32> + Copy) -> Self {
        Self::range(member, member)
    }

    /// The code points from `first` to `last`, both included.
    pub fn range(first: impl Into<u32>, last: impl Into<u32>) -> Self {
        let (first, last) = (first.into(), last.into().min(Self::MAX));
        if first <= last { Self { ranges: Arc::new([(first, last)]) } } else { Self::empty() }
    }

    /// The characters of a string.
    pub fn of(members: &str) -> Self {
        members.chars().map(u32::from).collect()
    }

    /// The union of inclusive ranges, which may overlap and come in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<_> = ranges
            .into_iter()
            .map(|(first, last)| (first, last.min(Self::MAX)))
            .filter(|(first, last)| first <= last)
            .collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges: ranges.into() }
    }

    /// The members as inclusive ranges: ascending, and none touching the next.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    /// The members that are characters, ascending.
    pub fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges.iter().flat_map(|&(first, last)| first..=last).filter_map(char::from_u32)
    }

    /// Whether `member` is in the set.
    pub fn contains(&self, member: impl Into<u32>) -> bool {
        let member = member.into();
        let index = self.ranges.partition_point(|&(_, last)| last < member);
        self.ranges.get(index).is_some_and(|&(first, _)| first <= member)
    }

    /// Whether the set has no member.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The member, if there is exactly one.
    pub fn only_member(&self) -> Option<u32> {
        match *self.ranges {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }

    /// The code points that are not in the set.
    pub fn complement(&self) -> Self {
        let mut gaps = Vec::with_capacity(self.ranges.len() + 1);
        let mut next = 0;
        for &(first, last) in self.ranges() {
            if first > next {
                gaps.push((next, first - 1));
            }
            next = last + 1;
        }
        gaps.extend((next <= Self::MAX).then_some((next, Self::MAX)));
        Self { ranges: gaps.into() }
    }

    /// The code points in either set.
    pub fn union(&self, other: &Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Self::from_ranges([self.ranges(), other.ranges()].concat()),
        }
    }

    /// The code points in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        self.complement().union(&other.complement()).complement()
    }

    /// The code points in this set and not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub(crate) fn negated_if(self, negated: bool) -> Self {
        if negated { self.complement() } else { self }
    }
}

impl FromIterator<u32> for CharSet {
    fn from_iter<I: IntoIterator<Item = u32>>(members: I) -> Self {
        Self::from_ranges(members.into_iter().map(|member| (member, member)))
    }
}

impl CharSet {
    /// The set as PCRE2 and Java read it: one character, or a class.
    #[doc(hidden)]
    pub fn written(&self) -> String {
        let show = |member: u32| match char::from_u32(member) {
            Some(c) if c.is_ascii_alphanumeric() => c.to_string(),
            Some(c) if c.is_ascii_graphic() => format!("\\{c}"),
            _ => format!("\\x{{{member:x}}}"),
        };
        let listed = |set: &CharSet| -> String {
            let range = |&(first, last): &(u32, u32)| {
                if first == last { show(first) } else { format!("{}-{}", show(first), show(last)) }
            };
            set.ranges().iter().map(range).collect()
        };
        match self.only_member() {
            Some(member) => show(member),
            None if self.is_empty() => r"[^\s\S]".to_owned(),
            None if self.complement().is_empty() => r"[\s\S]".to_owned(),
            None if self.contains(CharSet::MAX) => format!("[^{}]", listed(&self.complement())),
            None => format!("[{}]", listed(self)),
        }
    }
}

impl fmt::Debug for CharSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |member: u32| match char::from_u32(member) {
            Some(c) if c.is_ascii_graphic() => c.to_string(),
            _ => format!("\\u{{{member:x}}}"),
        };
        f.write_str("[")?;
        for &(first, last) in self.ranges() {
            f.write_str(&show(first))?;
            if last > first {
                write!(f, "-{}", show(last))?;
            }
        }
        f.write_str("]")
    }
}
