//! Random patterns.
//!
//! Each pattern draws a few features, a few pieces of each, and its own odds for the operators
//! (swarm testing). A fault that needs three particular pieces together is then met far more often
//! than if every pattern drew from everything.

use rexamine_syntax::Flags;

use super::dice::Dice;
use super::features::{POSIX_CLASSES, RAW, RAW_TOKENS};
use super::vocabulary::{Fragment, Notation, Pieces, Usable, Vocabulary};

pub(super) struct Drawn {
    pub pattern: String,
    pub flags: Flags,
    pub letters: Letters,
    pub raw: bool,
}

/// The characters that subjects are made of.
pub(super) struct Letters {
    /// Those of the pattern's literals.
    pub main: Vec<char>,
    /// Those that its features react to.
    pub others: Vec<char>,
}

pub(super) fn draw(vocabulary: &Vocabulary, max_nodes: usize, dice: &mut Dice) -> Drawn {
    let (core, optional) = vocabulary.features.split_at(1);
    let mut features: Vec<&Usable> = vec![&core[0]];
    for _ in 0..[0, 1, 1, 1, 2, 2, 2, 3, 3, 5][dice.below(10)] {
        features.extend(dice.choice(optional));
    }
    let special: Vec<_> = features[1..].iter().flat_map(|f| f.feature.alphabets).copied().collect();
    let alphabet = dice.choice(&special).filter(|_| dice.below(4) > 0);
    let alphabet = alphabet.or_else(|| dice.choice(core[0].feature.alphabets)).unwrap_or(&"ab");
    let others = features.iter().flat_map(|f| f.feature.others.chars()).collect();
    let letters = Letters { main: alphabet.chars().collect(), others };
    let flags = features.iter().flat_map(|usable| &usable.flags).filter(|_| dice.below(5) < 2);
    let flags = flags.fold(Flags::NONE, |flags, &letter| flags.with(letter, true));

    let raw = features.iter().any(|usable| usable.feature.name == RAW);
    let mut builder = Builder::new(vocabulary.notation, &features, &letters.main, dice);
    let pattern = if raw {
        builder.token_string()
    } else {
        let nodes = builder.dice.within(max_nodes.min(2)..=max_nodes);
        builder.tree(nodes).text
    };
    Drawn { pattern, flags, letters, raw }
}

struct Builder<'b, 'd> {
    notation: Notation,
    pieces: Pieces,
    letters: &'b [char],
    /// The odds of a quantifier, a wrapper, a sequence and an alternation.
    odds: [usize; 4],
    /// Out of 8 leaves, how many are plain letters.
    plain: usize,
    dice: &'b mut Dice<'d>,
}

impl<'b, 'd> Builder<'b, 'd> {
    fn new(
        notation: Notation,
        features: &[&Usable],
        letters: &'b [char],
        dice: &'b mut Dice<'d>,
    ) -> Self {
        let mut pieces = Pieces::default();
        for usable in features {
            let mut some = |of: &[String]| -> Vec<String> {
                (0..dice.within(1..=4)).filter_map(|_| dice.choice(of).cloned()).collect()
            };
            pieces.atoms.extend(some(&usable.pieces.atoms));
            pieces.wrappers.extend(some(&usable.pieces.wrappers));
            pieces.quantifiers.extend(some(&usable.pieces.quantifiers));
        }
        if dice.chance(1, 2) {
            pieces.atoms.push(String::new());
        }
        let mut odds =
            [[0, 2, 3, 6], [1, 2, 3, 4], [2, 3, 6, 12], [0, 1, 2, 4]].map(|o| o[dice.below(4)]);
        odds[3] *= usize::from(notation.has_alternation);
        Builder { notation, pieces, letters, odds, plain: dice.within(2..=6), dice }
    }

    fn tree(&mut self, nodes: usize) -> Fragment {
        if nodes <= 1 {
            let piece =
                self.dice.choice(&self.pieces.atoms).filter(|_| self.dice.below(8) >= self.plain);
            let piece = piece.map_or("@".to_owned(), String::clone);
            return Fragment::atom(&self.filled(&piece));
        }
        let mut roll = self.dice.below(self.odds.iter().sum());
        let operator = self.odds.iter().position(|&odds| {
            let chosen = roll < odds;
            roll = roll.saturating_sub(odds);
            chosen
        });
        match operator {
            Some(0) => {
                let body = self.tree(nodes - 1);
                let quantifier =
                    self.dice.choice(&self.pieces.quantifiers).map_or("", String::as_str);
                self.notation.quantified(&body, quantifier)
            }
            Some(1) => {
                let wrapper =
                    self.dice.choice(&self.pieces.wrappers).map_or("%".into(), String::clone);
                let wrapper = self.filled(&wrapper);
                let holes = wrapper.matches('%').count();
                let parts: Vec<_> = (0..holes).map(|_| self.tree((nodes - 1) / holes)).collect();
                self.notation.wrapped(&wrapper, &parts)
            }
            _ if nodes == 2 => self.tree(1),
            operator => {
                let left_nodes = self.dice.within(1..=nodes - 2);
                let (left, right) = (self.tree(left_nodes), self.tree(nodes - 1 - left_nodes));
                let join =
                    if operator == Some(2) { Notation::sequence } else { Notation::alternation };
                join(self.notation, &left, &right)
            }
        }
    }

    fn token_string(&mut self) -> String {
        let tokens: Vec<&str> = RAW_TOKENS.split_whitespace().collect();
        let count = self.dice.within(1..=7);
        let text: String = (0..count).filter_map(|_| self.dice.choice(&tokens).copied()).collect();
        self.filled(&text.replace('␣', " "))
    }

    /// `piece` with a letter, a group's name or a class's name for each of its marks.
    fn filled(&mut self, piece: &str) -> String {
        let name = if self.dice.below(4) > 0 { "n" } else { "m" };
        let mut text = String::new();
        for c in piece.chars() {
            match c {
                '@' => text.extend(self.dice.choice(self.letters)),
                '§' => text += name,
                '¶' => text.extend(
                    self.dice.choice(&POSIX_CLASSES.split(' ').collect::<Vec<_>>()).copied(),
                ),
                c => text.push(c),
            }
        }
        text
    }
}
