//! The Unicode data that generators draw from.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use icu_properties::props::{ChangesWhenCasemapped, Script};
use icu_properties::{CodePointMapData, PropertyNamesLong};

use crate::unicode::{self, Spelling};
use crate::{CaseFold, CharSet, ages};

/// The characters on whose properties and cases all versions of Unicode from 9.0 on agree. An
/// engine's answers about the others depend on its version. `tools/unicode` makes the list.
pub fn settled() -> &'static CharSet {
    static SETTLED: LazyLock<CharSet> = LazyLock::new(|| {
        let surrogates = CharSet::range(0xd800u32, 0xdfffu32);
        let changed = ages::read_ranges(include_str!("unsettled.txt"));
        CaseFold::Widest.close(&changed).union(&surrogates).complement()
    });
    &SETTLED
}

/// Each set of two or more characters that some engine takes for cases of one letter.
pub fn case_orbits() -> &'static [Vec<char>] {
    static ORBITS: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
        let cased = unicode::property::<ChangesWhenCasemapped>();
        let orbit = |c| Vec::from_iter(CaseFold::Widest.close(&CharSet::single(c)).chars());
        let orbits = BTreeSet::from_iter(cased.chars().map(orbit));
        orbits.into_iter().filter(|orbit| orbit.len() > 1).collect()
    });
    &ORBITS
}

/// A kind of Unicode property. Dialects spell each kind in their own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    /// A general category, or a group of them.
    Category,
    /// A script.
    Script,
    /// A binary property.
    Binary,
}

impl PropertyKind {
    /// All kinds.
    pub const ALL: [PropertyKind; 3] = [Self::Category, Self::Script, Self::Binary];

    /// The names of the properties of this kind that Unicode 9.0 had already.
    pub fn names(self) -> &'static [&'static str] {
        static NAMES: LazyLock<[Vec<&str>; 3]> = LazyLock::new(|| {
            let categories = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po \
                S Sm Sc Sk So Z Zs Zl Zp C Cc Cf Co Cn";
            let runs = CodePointMapData::<Script>::new().iter_ranges();
            let old = runs.filter(|run| run.range.clone().any(|it| settled().contains(it)));
            let scripts = BTreeSet::from_iter(old.map(|run| run.value));
            let scripts = scripts.into_iter().filter(|&script| script != Script::Unknown);
            let long_names = PropertyNamesLong::<Script>::new();
            let binaries = unicode::BINARY_PROPERTIES.iter().map(|it| it.name());
            [
                categories.split_whitespace().collect(),
                scripts.filter_map(|script| long_names.get(script)).collect(),
                binaries.filter(|&name| name != "Extended_Pictographic").collect(),
            ]
        });
        &NAMES[self as usize]
    }

    /// The characters that have the property with this name.
    pub fn set(self, name: &str) -> CharSet {
        let look_up = match self {
            PropertyKind::Category => unicode::category,
            PropertyKind::Script => unicode::script,
            PropertyKind::Binary => unicode::binary,
        };
        look_up(name, Spelling::Exact).unwrap_or_default()
    }
}
