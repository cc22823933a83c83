//! The notions of "the same letter" that engines use when they ignore case.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use icu_casemap::CaseMapper;
use icu_properties::CodePointSetData;
use icu_properties::props::ChangesWhenCasemapped;

use crate::CharSet;

/// An equivalence on characters, given by a canonical form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CaseFold {
    /// A to Z only.
    Ascii,
    /// Unicode's simple case folding.
    Simple,
    /// The same lowercase form.
    Lower,
    /// The same lowercase form of the uppercase form, which joins `i`, `I`, `İ` and `ı`.
    LowerOfUpper,
    /// What [`LowerOfUpper`](Self::LowerOfUpper) or [`Simple`](Self::Simple) joins.
    Widest,
    /// The same uppercase form, where that is one UTF-16 unit and does not enter ASCII.
    UpperOutsideAscii,
    /// The same simple uppercase form.
    Upper,
    /// As [`Simple`](Self::Simple), but no ASCII letter has a case outside ASCII.
    SimpleWithAsciiApart,
}

impl CaseFold {
    /// The form that `unit` shares with exactly the characters equivalent to it.
    pub fn canonical(self, unit: u32) -> u32 {
        let Some(c) = char::from_u32(unit) else { return unit };
        let mapper = CaseMapper::new();
        let lower_of_upper = |c| mapper.simple_lowercase(mapper.simple_uppercase(c));
        u32::from(match self {
            CaseFold::Ascii => c.to_ascii_lowercase(),
            CaseFold::Simple => mapper.simple_fold(c),
            CaseFold::SimpleWithAsciiApart => {
                Some(mapper.simple_fold(c)).filter(|to| to.is_ascii() == c.is_ascii()).unwrap_or(c)
            }
            CaseFold::Lower => mapper.simple_lowercase(c),
            CaseFold::Upper => mapper.simple_uppercase(c),
            CaseFold::LowerOfUpper => lower_of_upper(c),
            CaseFold::Widest => mapper.simple_fold(lower_of_upper(c)),
            CaseFold::UpperOutsideAscii => {
                let mut upper = c.to_uppercase();
                match (upper.next(), upper.next()) {
                    (Some(u), None) if u.len_utf16() == 1 && u.is_ascii() == c.is_ascii() => u,
                    _ => c,
                }
            }
        })
    }

    /// The characters equivalent to some member of `set`.
    pub fn close(self, set: &CharSet) -> CharSet {
        let partners = self.partners();
        let mut ranges = set.ranges().to_vec();
        for &(first, last) in set.ranges() {
            let from = partners.partition_point(|&(member, _)| member < first);
            let inside = partners[from..].iter().take_while(|&&(member, _)| member <= last);
            let outside = inside.filter(|(_, partner)| !(first..=last).contains(partner));
            ranges.extend(outside.map(|&(_, partner)| (partner, partner)));
        }
        CharSet::from_ranges(ranges)
    }

    /// `set`, and the characters whose uppercase form, or the lowercase form of that, is in it.
    pub(crate) fn by_upper_or_its_lower(set: &CharSet) -> CharSet {
        let mapper = CaseMapper::new();
        let related = CaseFold::LowerOfUpper.close(set).difference(set);
        let added = related.chars().filter(|&c| {
            let upper = mapper.simple_uppercase(c);
            set.contains(upper) || set.contains(mapper.simple_lowercase(upper))
        });
        set.union(&added.map(u32::from).collect())
    }

    /// Every ordered pair of distinct equivalent characters, sorted.
    fn partners(self) -> &'static [(u32, u32)] {
        static TABLES: [OnceLock<Vec<(u32, u32)>>; 8] = [const { OnceLock::new() }; 8];
        TABLES[self as usize].get_or_init(|| {
            let mut classes: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
            for unit in CodePointSetData::new::<ChangesWhenCasemapped>().iter_ranges().flatten() {
                classes.entry(self.canonical(unit)).or_default().push(unit);
            }
            let mut pairs = Vec::new();
            for class in classes.values() {
                for &a in class {
                    pairs.extend(class.iter().filter(|&&b| b != a).map(|&b| (a, b)));
                }
            }
            pairs.sort_unstable();
            pairs
        })
    }
}
