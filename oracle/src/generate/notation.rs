//! How a dialect writes characters, and how it joins the parts of a pattern.

use itertools::Itertools;
use rexamine_syntax::{CharSet, Dialect, Flags, Kind, Pattern};

use super::random::Random;

/// How tightly a text holds together, from loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Alternation,
    Sequence,
    Quantified,
    Atom,
}

/// A pattern under construction.
#[derive(Clone, Debug)]
pub(super) struct Fragment {
    pub text: String,
    pub binding: Binding,
    /// Whether it was made by concatenating two fragments.
    pub is_concatenation: bool,
}

/// The escapes that give a character by its number.
const NUMBERS: [fn(char) -> String; 6] = [
    |c| format!(r"\x{{{:x}}}", u32::from(c)),
    |c| format!(r"\u{{{:X}}}", u32::from(c)),
    |c| c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!(r"\u{unit:04X}")).join(""),
    |c| format!(r"\U{:08x}", u32::from(c)),
    |c| format!(r"\N{{U+{:X}}}", u32::from(c)),
    |c| format!(r"\o{{{:o}}}", u32::from(c)),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Notation {
    /// Whether operators take a backslash, as in POSIX basic syntax.
    backslashed: bool,
    pub has_non_capturing: bool,
    pub has_alternation: bool,
    /// For each of [`NUMBERS`], whether the dialect reads it.
    numbers: [bool; NUMBERS.len()],
}

impl Notation {
    pub fn of(dialect: &Dialect) -> Notation {
        let parse = |text: &str| Pattern::parse(text, Flags::NONE, dialect).ok();
        let backslashed = parse("(a)").is_some_and(|pattern| pattern.group_count() == 0);
        let has_non_capturing =
            !backslashed && parse("(?:a)").is_some_and(|p| p.group_count() == 0);
        let choice = parse(if backslashed { r"a\|b" } else { "a|b" });
        let has_alternation = choice.is_some_and(|it| matches!(it.expr().kind, Kind::Alt(_)));
        let reads = |number: fn(char) -> String| {
            let is_letter = |it: Pattern| it.expr().kind == Kind::Chars(CharSet::single('a'));
            let flags = [Flags::NONE, Flags::NONE.with('u', true)];
            flags
                .into_iter()
                .flat_map(|it| Pattern::parse(&number('a'), it, dialect))
                .any(is_letter)
        };
        Notation { backslashed, has_non_capturing, has_alternation, numbers: NUMBERS.map(reads) }
    }

    pub fn once_or_more(self) -> &'static str {
        if self.backslashed { r"\{1,\}" } else { "+" }
    }

    pub fn write_letter(self, letter: char, text: &mut String) {
        let operators = if self.backslashed { r"\^$.*[" } else { r"\^$.*[]+?(){}|" };
        text.extend(operators.contains(letter).then_some('\\').into_iter().chain([letter]));
    }

    pub fn write_word(self, word: &[char], text: &mut String) {
        word.iter().for_each(|&letter| self.write_letter(letter, text));
    }

    /// Writes the members of a class from `first` to `last`.
    pub fn write_members(self, first: char, last: char, text: &mut String) {
        for (index, end) in [first, last].into_iter().dedup().enumerate() {
            text.extend((index > 0).then_some('-'));
            text.extend(r"\^-[](){}/|".contains(end).then_some('\\').into_iter().chain([end]));
        }
    }

    /// Writes `letter` as one of the dialect's escapes for a number, if it has any.
    pub fn write_by_number(self, letter: char, random: &mut Random, text: &mut String) {
        let usable = NUMBERS.iter().zip(self.numbers).filter(|it| it.1).collect_vec();
        match random.choice(&usable) {
            Some((number, _)) => *text += &number(letter),
            None => self.write_letter(letter, text),
        }
    }

    /// `piece`, with a backslash before each operator if the dialect needs that.
    pub fn spell(self, piece: &str) -> String {
        if !self.backslashed || piece.starts_with(['[', '\\']) {
            return piece.to_owned();
        }
        let escaped = |c| "(){}|+?".contains(c).then_some('\\').into_iter().chain([c]);
        piece.chars().flat_map(escaped).collect()
    }

    /// The text of `fragment`, in parentheses if it binds less tightly than `needed`.
    pub fn bound(self, fragment: &Fragment, needed: Binding) -> String {
        if fragment.binding >= needed {
            return fragment.text.clone();
        }
        let group = if self.has_non_capturing { "(?:%)" } else { "(%)" };
        self.spell(group).replacen('%', &fragment.text, 1)
    }

    pub fn quantified(self, body: &Fragment, quantifier: &str) -> Fragment {
        Fragment::new(self.bound(body, Binding::Atom) + quantifier, Binding::Quantified)
    }

    pub fn sequence(self, left: &Fragment, right: &Fragment) -> Fragment {
        let text = self.bound(left, Binding::Sequence) + &self.bound(right, Binding::Sequence);
        Fragment { text, binding: Binding::Sequence, is_concatenation: true }
    }

    pub fn alternation(self, left: &Fragment, right: &Fragment) -> Fragment {
        let text = format!("{}{}{}", left.text, self.spell("|"), right.text);
        Fragment::new(text, Binding::Alternation)
    }

    /// `wrapper` with its holes filled by `parts`.
    pub fn wrapped(self, wrapper: &str, parts: &[Fragment]) -> Fragment {
        let encloses = wrapper.ends_with(')') && !wrapper.contains(")%");
        let needed = if parts.len() == 1 && !wrapper.starts_with("(?(") {
            Binding::Alternation
        } else {
            Binding::Sequence
        };
        let mut parts = parts.iter();
        let mut text = String::new();
        for between in wrapper.split('%') {
            text += between;
            text.extend(parts.next().map(|part| self.bound(part, needed)));
        }
        let loose = if needed == Binding::Alternation { needed } else { Binding::Sequence };
        Fragment::new(text, if encloses { Binding::Atom } else { loose })
    }
}

impl Fragment {
    pub fn new(text: String, binding: Binding) -> Fragment {
        Fragment { text, binding, is_concatenation: false }
    }

    /// The `text` that a piece without holes has become.
    pub fn of_piece(piece: &str, text: String) -> Fragment {
        let binding = match piece {
            "@" => Binding::Atom,
            _ if piece.starts_with(['@', '⟨', '⟦']) => Binding::Sequence,
            _ => Fragment::atom(&text).binding,
        };
        let is_choice = piece == "⟨words⟩" || (piece.starts_with('⟦') && piece.contains("|⟧"));
        Fragment::new(text, if is_choice { Binding::Alternation } else { binding })
    }

    /// A piece without holes. One that is not a single repeatable item counts as a sequence.
    pub fn atom(text: &str) -> Fragment {
        let mut chars = text.chars();
        let single = match (chars.next(), chars.next(), chars.next()) {
            (Some(c), None, _) => !"^$ ".contains(c),
            (Some('\\'), Some(c), None) => !"bBAzZGK<>".contains(c),
            (Some('\\'), Some(c), Some(_)) => !"Qbr".contains(c),
            (Some('['), ..) => true,
            (Some('('), _, third) => third != Some('#'),
            _ => false,
        };
        Fragment::new(text.to_owned(), if single { Binding::Atom } else { Binding::Sequence })
    }
}
