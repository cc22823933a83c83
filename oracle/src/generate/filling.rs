//! The placeholders of a piece, and what takes their place.
//!
//! | Placeholder | Becomes |
//! | --- | --- |
//! | `@` | A letter of the case |
//! | `§`, `¤` | The name of a group: mostly the case's first, and always its second |
//! | `¶` | The name of a POSIX class |
//! | `⟨escape⟩` | A letter of the case, by its number |
//! | `⟨range⟩`, `⟨members⟩` | One range of a class, or many members and ranges |
//! | `⟨category⟩`, `⟨script⟩`, `⟨binary⟩` | The name of a Unicode property |
//! | `⟨part⟩` | One of the feature's parts |
//! | `⟨n⟩`, `⟨k⟩` | The piece's size, which is drawn once for the piece, and a number up to that |
//! | `⟨word⟩`, `⟨words⟩` | A word of that many letters, or a choice of that many words |
//! | `⟦…⟧`, `⟨i⟩` | That many copies of `…`, each filled anew, and the number of the copy |

use itertools::Itertools;
use rexamine_syntax::repertoire::PropertyKind;
use rexamine_syntax::{CaseFold, CharSet};

use super::features::POSIX_CLASSES;
use super::letters::{self, Letters};
use super::notation::Notation;
use super::random::Random;
use super::vocabulary::UsableFeature;
use super::words;

/// The sizes of one pattern's pieces add up to no more than this, beyond the first.
const ROOM: usize = 300;

pub(super) struct Filler<'f> {
    notation: Notation,
    letters: &'f Letters,
    names: [&'f str; 2],
    /// What is left of [`ROOM`], or `None` before the first piece with a size.
    room: Option<usize>,
}

/// What is drawn once for a whole piece.
#[derive(Clone, Copy)]
struct Drawn<'f> {
    name: &'f str,
    size: usize,
    copy: usize,
    parts: &'f [String],
    /// How many parts it lies in.
    depth: usize,
}

fn has_size(piece: &str) -> bool {
    ["⟦", "⟨n⟩", "⟨word", "⟨members⟩", "⟨part⟩"].iter().any(|it| piece.contains(it))
}

/// The plainest text that `piece` of a feature with these `parts` can become, with `a` in each hole.
pub(super) fn plainest(piece: &str, parts: &[String], notation: Notation) -> String {
    let letters = Letters { main: vec!['a'], ..Letters::default() };
    let mut text = String::new();
    let drawn = Drawn { name: "n", size: 1, copy: 1, parts, depth: 0 };
    let filler = Filler::new(notation, &letters, ["n", "m"]);
    filler.write(&piece.replace('¶', "alpha"), drawn, &mut Random::Bytes(&[]), &mut text);
    text.replace('%', "a")
}

impl<'f> Filler<'f> {
    pub fn new(notation: Notation, letters: &'f Letters, names: [&'f str; 2]) -> Self {
        Filler { notation, letters, names, room: None }
    }

    /// `piece` of the feature `of`, with its placeholders filled in. Its holes stay.
    pub fn fill(&mut self, piece: &str, of: &UsableFeature, random: &mut Random) -> String {
        let name = self.names[usize::from(random.below(4) == 0)];
        let (mut size, most) = (1, of.feature.most);
        if !piece.is_ascii() && has_size(piece) {
            size = random.size(self.room.map_or(most, |room| room.min(most)));
            self.room = Some(self.room.unwrap_or(ROOM).saturating_sub(size).max(3));
        }
        let mut text = String::new();
        self.write(
            piece,
            Drawn { name, size, copy: 1, parts: &of.parts, depth: 0 },
            random,
            &mut text,
        );
        text
    }

    fn write(&self, piece: &str, drawn: Drawn, random: &mut Random, text: &mut String) {
        let mut rest = piece.chars();
        while let Some(c) = rest.next() {
            let mut up_to = |close| {
                let (inside, after) = rest.as_str().split_once(close).unwrap_or_default();
                rest = after.chars();
                inside
            };
            match c {
                '@' => self.notation.write_letter(self.letter(random), text),
                '§' => *text += drawn.name,
                '¤' => *text += self.names[1],
                '¶' => {
                    text.extend(random.choice(&POSIX_CLASSES.split(' ').collect_vec()).copied())
                }
                '⟨' => self.write_named(up_to('⟩'), drawn, random, text),
                '⟦' => {
                    let part = up_to('⟧');
                    for copy in 1..=drawn.size {
                        self.write(part, Drawn { copy, ..drawn }, random, text);
                    }
                }
                c => text.push(c),
            }
        }
    }

    fn write_named(&self, name: &str, drawn: Drawn, random: &mut Random, text: &mut String) {
        let (Drawn { size, copy, .. }, notation, main) = (drawn, self.notation, &self.letters.main);
        match name {
            "n" => *text += &size.to_string(),
            "k" => *text += &(size - random.below(size)).to_string(),
            "i" => *text += &copy.to_string(),
            "part" => {
                // The first part has no other inside.
                let choices = if drawn.depth < 3 { drawn.parts } else { &drawn.parts[..1] };
                let part = random.choice(choices).map_or("", String::as_str);
                let size = random.within(1..=size.min(8));
                self.write(part, Drawn { size, depth: drawn.depth + 1, ..drawn }, random, text);
            }
            "category" => *text += self.property(PropertyKind::Category, random),
            "script" => *text += self.property(PropertyKind::Script, random),
            "binary" => *text += self.property(PropertyKind::Binary, random),
            "escape" => notation.write_by_number(self.letter(random), random, text),
            "range" => self.write_range(random, text),
            "members" => self.write_members(size, random, text),
            "word" => notation.write_word(&words::word(size, main, random), text),
            "words" => {
                for (index, word) in words::list(size, main, random).iter().enumerate() {
                    text.extend((index > 0).then(|| notation.spell("|")));
                    notation.write_word(word, text);
                }
            }
            _ => unreachable!("a feature has the unknown placeholder {name}"),
        }
    }

    fn letter(&self, random: &mut Random) -> char {
        random.choice(&self.letters.main).copied().unwrap_or('a')
    }

    fn property(&self, kind: PropertyKind, random: &mut Random) -> &'static str {
        let own = self.letters.property.filter(|it| it.0 == kind && random.below(4) > 0);
        own.map_or_else(|| letters::property_name(kind, random), |(_, name)| name)
    }

    /// A range from a letter of the case to another, to a character nearby, or to an edge of an encoding.
    fn write_range(&self, random: &mut Random, text: &mut String) {
        let letter = self.letter(random);
        let mut near = |reach: usize| {
            (u32::from(letter) + random.below(2 * reach) as u32).saturating_sub(reach as u32)
        };
        let ends = [near(3), near(40), near(400)];
        let other = match random.below(6) {
            0 | 1 => self.letter(random).into(),
            2 => letters::edge_of_an_encoding(random) + random.below(2) as u32,
            index => ends[index - 3],
        };
        let other = letters::settled(other).filter(|&c| c != '%').unwrap_or(letter);
        let range = letter.min(other)..=letter.max(other);
        // Whether such a range has a case of that letter depends on the version of Unicode.
        let is_in_doubt = |&c: &char| {
            letters::settled(c.into()).is_none()
                && !range.contains(&c)
                && CaseFold::Widest.close(&CharSet::single(c)).chars().any(|it| range.contains(&it))
        };
        let has_doubt = self.letters.main.iter().chain(&self.letters.others).any(is_in_doubt);
        let (first, last) = if has_doubt { (letter, letter) } else { range.into_inner() };
        self.notation.write_members(first, last, text);
    }

    /// Members and short ranges, in runs that start near a letter of the case or somewhere in ASCII.
    fn write_members(&self, count: usize, random: &mut Random, text: &mut String) {
        let (gap, width) = ([2, 3, 8, 200][random.below(4)], [1, 1, 3, 12][random.below(4)]);
        let (mut members, mut next) = (Vec::new(), 0);
        for index in 0..count {
            if index == 0 || random.below(12) == 11 {
                next = match random.below(4) {
                    3 => random.within(0x20..=0x7e) as u32,
                    _ => u32::from(self.letter(random))
                        .saturating_sub(random.below(count.min(9)) as u32),
                };
            }
            let last = next + random.below(width) as u32;
            members.extend(letters::settled(next).zip(letters::settled(last)));
            next = last + random.within(1..=gap) as u32;
        }
        members.retain(|ends| ends.0 != '%' && ends.1 != '%');
        if members.is_empty() || random.below(4) == 3 {
            self.write_range(random, text);
        }
        if random.chance(1, 2) {
            random.shuffle(&mut members);
        }
        members
            .into_iter()
            .for_each(|(first, last)| self.notation.write_members(first, last, text));
    }
}
