//! Random patterns.
//!
//! Each pattern draws a few features, a few pieces of each, and its own odds for the operators
//! (swarm testing). A fault that needs three particular pieces together is then met far more often
//! than if every pattern drew from everything.

use rexamine_syntax::Flags;

use super::features::{POSIX_CLASSES, RAW, RAW_TOKENS};
use super::random::Random;
use super::vocabulary::{Fragment, Notation, Pieces, UsableFeature, Vocabulary};

pub(super) struct RandomPattern {
    pub pattern: String,
    pub flags: Flags,
    pub letters: Letters,
    /// Whether it is a string of arbitrary tokens, which need not parse.
    pub raw: bool,
}

/// The characters that subjects are made of.
pub(super) struct Letters {
    /// The characters of the pattern's literals.
    pub main: Vec<char>,
    /// Further characters that matter to the pattern's features, such as a line break for anchors.
    pub others: Vec<char>,
}

pub(super) fn draw(
    vocabulary: &Vocabulary,
    max_nodes: usize,
    random: &mut Random,
) -> RandomPattern {
    let (core, optional) = vocabulary.features.split_at(1);
    let mut features: Vec<&UsableFeature> = vec![&core[0]];
    for _ in 0..[0, 1, 1, 1, 2, 2, 2, 3, 3, 5][random.below(10)] {
        features.extend(random.choice(optional));
    }
    let special: Vec<_> = features[1..].iter().flat_map(|f| f.feature.alphabets).copied().collect();
    let alphabet = random.choice(&special).filter(|_| random.below(4) > 0);
    let alphabet = alphabet.or_else(|| random.choice(core[0].feature.alphabets)).unwrap_or(&"ab");
    let others = features.iter().flat_map(|f| f.feature.others.chars()).collect();
    let letters = Letters { main: alphabet.chars().collect(), others };
    let flags = features.iter().flat_map(|usable| &usable.flags).filter(|_| random.below(5) < 2);
    let flags = flags.fold(Flags::NONE, |flags, &letter| flags.with(letter, true));

    let raw = features.iter().any(|usable| usable.feature.name == RAW);
    let mut builder = Builder::new(vocabulary.notation, &features, &letters.main, random);
    let pattern = if raw {
        builder.token_string()
    } else {
        let nodes = builder.random.within(max_nodes.min(2)..=max_nodes);
        builder.tree(nodes).text
    };
    RandomPattern { pattern, flags, letters, raw }
}

struct Builder<'b, 'd> {
    notation: Notation,
    pieces: Pieces,
    letters: &'b [char],
    /// The odds of a quantifier, a wrapper, a sequence and an alternation.
    odds: [usize; 4],
    /// Out of 8 leaves, how many are plain letters.
    plain: usize,
    random: &'b mut Random<'d>,
}

impl<'b, 'd> Builder<'b, 'd> {
    fn new(
        notation: Notation,
        features: &[&UsableFeature],
        letters: &'b [char],
        random: &'b mut Random<'d>,
    ) -> Self {
        let mut pieces = Pieces::default();
        for usable in features {
            let mut some = |of: &[String]| -> Vec<String> {
                (0..random.within(1..=4)).filter_map(|_| random.choice(of).cloned()).collect()
            };
            pieces.atoms.extend(some(&usable.pieces.atoms));
            pieces.wrappers.extend(some(&usable.pieces.wrappers));
            pieces.quantifiers.extend(some(&usable.pieces.quantifiers));
        }
        if random.chance(1, 2) {
            pieces.atoms.push(String::new());
        }
        let mut odds =
            [[0, 2, 3, 6], [1, 2, 3, 4], [2, 3, 6, 12], [0, 1, 2, 4]].map(|o| o[random.below(4)]);
        odds[3] *= usize::from(notation.has_alternation);
        Builder { notation, pieces, letters, odds, plain: random.within(2..=6), random }
    }

    fn tree(&mut self, nodes: usize) -> Fragment {
        if nodes <= 1 {
            let piece = self
                .random
                .choice(&self.pieces.atoms)
                .filter(|_| self.random.below(8) >= self.plain);
            let piece = piece.map_or("@".to_owned(), String::clone);
            return Fragment::atom(&self.filled(&piece));
        }
        let mut roll = self.random.below(self.odds.iter().sum());
        let operator = self.odds.iter().position(|&odds| {
            let chosen = roll < odds;
            roll = roll.saturating_sub(odds);
            chosen
        });
        match operator {
            Some(0) => {
                let body = self.tree(nodes - 1);
                let quantifier =
                    self.random.choice(&self.pieces.quantifiers).map_or("", String::as_str);
                self.notation.quantified(&body, quantifier)
            }
            Some(1) => {
                let wrapper =
                    self.random.choice(&self.pieces.wrappers).map_or("%".into(), String::clone);
                let wrapper = self.filled(&wrapper);
                let holes = wrapper.matches('%').count();
                let parts: Vec<_> = (0..holes).map(|_| self.tree((nodes - 1) / holes)).collect();
                self.notation.wrapped(&wrapper, &parts)
            }
            _ if nodes == 2 => self.tree(1),
            operator => {
                let left_nodes = self.random.within(1..=nodes - 2);
                let (left, right) = (self.tree(left_nodes), self.tree(nodes - 1 - left_nodes));
                let join =
                    if operator == Some(2) { Notation::sequence } else { Notation::alternation };
                join(self.notation, &left, &right)
            }
        }
    }

    fn token_string(&mut self) -> String {
        let tokens: Vec<&str> = RAW_TOKENS.split_whitespace().collect();
        let count = self.random.within(1..=7);
        let text: String =
            (0..count).filter_map(|_| self.random.choice(&tokens).copied()).collect();
        self.filled(&text.replace('␣', " "))
    }

    /// `piece` with its placeholders filled in: a letter for `@`, a group's name for `§`, and a
    /// POSIX class's name for `¶`.
    fn filled(&mut self, piece: &str) -> String {
        let name = if self.random.below(4) > 0 { "n" } else { "m" };
        let mut text = String::new();
        for c in piece.chars() {
            match c {
                '@' => text.extend(self.random.choice(self.letters)),
                '§' => text += name,
                '¶' => text.extend(
                    self.random.choice(&POSIX_CLASSES.split(' ').collect::<Vec<_>>()).copied(),
                ),
                c => text.push(c),
            }
        }
        text
    }
}
