//! The characters of one case. They are drawn from the Unicode data, and are all
//! [settled](repertoire::settled), so that an engine's version of Unicode makes no difference.

use std::sync::LazyLock;

use itertools::Itertools;
use rexamine_syntax::repertoire::{self, PropertyKind};
use rexamine_syntax::{CaseFold, CharSet};

use super::random::Random;

/// The characters that a pattern and its subjects are made of.
#[derive(Default)]
pub(super) struct Letters {
    /// The characters of the pattern's literals.
    pub main: Vec<char>,
    /// Further characters that matter to the pattern's features, such as a line break for anchors.
    pub others: Vec<char>,
    /// The property at whose edges they lie, if there is one.
    pub property: Option<(PropertyKind, &'static str)>,
}

/// The last character before each change in how UTF-8 or UTF-16 writes one, and the ends of planes.
const EDGES_OF_ENCODINGS: [u32; 22] = [
    0, 0x7f, 0x7f, 0xbf, 0xff, 0xff, 0xff, 0x7ff, 0x7ff, 0xfff, 0x7fff, 0xd7ff, 0xdfff, 0xfeff,
    0xfffd, 0xffff, 0xffff, 0x103ff, 0x1ffff, 0x3ffff, 0xfffff, 0x10ffff,
];

pub(super) fn settled(code: u32) -> Option<char> {
    char::from_u32(code).filter(|&c| repertoire::settled().contains(c))
}

impl Letters {
    /// These letters and sometimes an ASCII one, with the characters that could be taken for them.
    fn around(codes: impl IntoIterator<Item = u32>, random: &mut Random) -> Letters {
        let mut main = codes.into_iter().filter_map(settled).unique().collect_vec();
        random.shuffle(&mut main);
        if main.is_empty() || random.chance(1, 2) {
            main.insert(random.within(0..=main.len()), 'a');
        }
        let others = main.iter().filter_map(|&c| lookalike(c, random)).collect();
        Letters { main, others, property: None }
    }
}

/// A character that shares a byte, a half or most bits with `c`, or is its neighbour.
pub(super) fn lookalike(c: char, random: &mut Random) -> Option<char> {
    let code = u32::from(c);
    let flipped = [0x20, 0x20, 0x40, 0x80, 0x100, 0x400, 0x1000, 0x10000].map(|bit| code ^ bit);
    let others = [code & 0x7f, code & 0xff, code & 0xffff, code + 1, code.wrapping_sub(1)];
    let all = flipped.into_iter().chain(others).filter(|&other| other != code).collect_vec();
    random.choice(&all).copied().and_then(settled)
}

/// One of the cases of `c`, which may be `c` itself.
pub(super) fn any_case(c: char, random: &mut Random) -> char {
    let orbit = CaseFold::Widest.close(&CharSet::single(c));
    let cases = orbit.chars().filter_map(|it| settled(it.into())).collect_vec();
    random.choice(&cases).copied().unwrap_or(c)
}

/// The cases of one letter, or of two. The odd kinds of letter are few, and are drawn as often as
/// all the plain ones.
pub(super) fn of_case_orbits(random: &mut Random) -> Letters {
    static KINDS: LazyLock<Vec<Vec<&[char]>>> = LazyLock::new(|| {
        let kinds: [fn(&[char]) -> bool; 6] = [
            |orbit| orbit.len() > 2,
            |orbit| orbit.len() > 3 || (orbit.len() > 2 && orbit[0].is_ascii()),
            |orbit| !orbit.iter().map(|c| c.len_utf8()).all_equal(),
            |orbit| orbit[0] > '\u{ffff}' || !orbit.iter().any(|c| c.is_alphabetic()),
            |orbit| orbit[0] <= '\u{ff}',
            |_| true,
        ];
        let orbits = repertoire::case_orbits().iter().map(Vec::as_slice);
        let usable = orbits.filter(|it| it.iter().filter_map(|&c| settled(c.into())).count() > 1);
        kinds.map(|is_of_kind| usable.clone().filter(|it| is_of_kind(it)).collect()).into()
    });
    let mut codes = Vec::new();
    for _ in 0..[1, 1, 1, 2][random.below(4)] {
        let orbit = random.choice(&KINDS).and_then(|kind| random.choice(kind));
        codes.extend(orbit.into_iter().copied().flatten().map(|&c| u32::from(c)));
    }
    Letters::around(codes, random)
}

/// The characters on both sides of one or two edges.
pub(super) fn at_edges_of_encodings(random: &mut Random) -> Letters {
    let edges = (0..random.within(1..=2)).map(|_| edge_of_an_encoding(random)).collect_vec();
    Letters::around(edges.into_iter().flat_map(|last| [last, last + 1]), random)
}

pub(super) fn edge_of_an_encoding(random: &mut Random) -> u32 {
    EDGES_OF_ENCODINGS[random.below(EDGES_OF_ENCODINGS.len())]
}

pub(super) fn at_edges_of_a_property(random: &mut Random) -> Letters {
    let kind = PropertyKind::ALL[[0, 0, 1, 2][random.below(4)]];
    let name = property_name(kind, random);
    Letters { property: Some((kind, name)), ..at_edges_of(&kind.set(name), random) }
}

pub(super) fn property_name(kind: PropertyKind, random: &mut Random) -> &'static str {
    random.choice(kind.names()).copied().unwrap_or_default()
}

/// Characters at the edges of the properties that `\w`, `\d`, `\s` and their like are made of.
pub(super) fn at_edges_of_a_named_set(random: &mut Random) -> Letters {
    const JOINERS: &str = "a\u{200c}\u{200d}";
    let categories =
        ["Z", "Zs", "Cc", "Cf", "Nd", "Nd", "Nl", "No", "Pc", "Mn", "Mc", "Me", "L", "P"];
    // Many engines have a table of their own for Latin-1.
    if random.below(4) == 3 {
        let latin = [(); 6].map(|()| random.within(0x80..=0xff) as u32);
        return Letters::around(latin, random);
    }
    match categories.get(random.below(categories.len() + 3)) {
        Some(name) => at_edges_of(&PropertyKind::Category.set(name), random),
        None if random.chance(1, 3) => {
            Letters { main: JOINERS.chars().collect(), ..Letters::default() }
        }
        None => at_edges_of(&PropertyKind::Binary.set("White_Space"), random),
    }
}

/// The ends of one range of `set`, a character in it, and one beside it.
fn at_edges_of(set: &CharSet, random: &mut Random) -> Letters {
    let &(first, last) = random.choice(set.ranges()).unwrap_or(&(0, 0));
    let inside = random.within(first as usize..=last as usize) as u32;
    let beside = if random.chance(1, 2) { first.wrapping_sub(1) } else { last + 1 };
    Letters::around([first, last, inside, beside], random)
}

pub(super) fn at_edges_of_any_set(random: &mut Random) -> Letters {
    [at_edges_of_a_property, at_edges_of_a_property, from_anywhere][random.below(3)](random)
}

pub(super) fn from_anywhere(random: &mut Random) -> Letters {
    let kinds = [of_case_orbits, at_edges_of_encodings, at_edges_of_a_named_set, of_punctuation];
    kinds[random.below(kinds.len())](random)
}

/// Printable ASCII that is no letter. `%` is not among it, since it marks the holes of a piece.
pub(super) fn of_punctuation(random: &mut Random) -> Letters {
    let marks = (' '..='~').filter(|&c| !c.is_ascii_alphabetic() && c != '%').collect_vec();
    let drawn = (0..random.within(1..=3)).filter_map(|_| random.choice(&marks).copied());
    Letters::around(drawn.map(u32::from).collect_vec(), random)
}
