//! Random patterns.
//!
//! Each pattern draws a few features, a few pieces of each, and its own odds for the operators
//! (swarm testing). A fault that needs three particular pieces together is then met far more often
//! than if every pattern drew from everything.

use itertools::Itertools;
use rexamine_syntax::Flags;

use super::features::{Feature, LONG_SUBJECTS, MIXED_CLASSES, PROPERTIES, RAW, RAW_TOKENS, Tier};
use super::filling::Filler;
use super::letters::{Letters, settled};
use super::notation::{Fragment, Notation};
use super::random::Random;
use super::vocabulary::{Pieces, UsableFeature, Vocabulary};

pub(super) struct RandomPattern<'v> {
    pub pattern: String,
    pub flags: Flags,
    pub letters: Letters,
    /// The feature that it is built around, if that is a rare or a large one.
    pub lead: Option<&'static Feature>,
    /// The pieces that it has, each as a whole pattern with placeholders.
    pub pieces: Vec<Piece<'v>>,
    /// Whether it is a string of arbitrary tokens, which need not parse.
    pub raw: bool,
}

/// A piece of syntax that random patterns are made of.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Piece<'v> {
    /// An atom, a group or what starts a pattern, with its placeholders.
    Item(&'v str),
    /// A quantifier.
    Quantifier(&'v str),
    /// A flag beside the pattern.
    Flag(char),
}

/// A pattern around one feature of `tier`, if that is a rare or a large one.
pub(super) fn draw<'v>(
    vocabulary: &'v Vocabulary,
    tier: Tier,
    max_nodes: usize,
    random: &mut Random,
) -> RandomPattern<'v> {
    let (features, lead) = features(vocabulary, tier, random);
    let letters = letters(&features, random);
    let mut flags = flags(&features, random);
    if lead.is_some() && random.below(6) == 5 {
        flags = random.choice(&vocabulary.flags).map_or(flags, |&letter| flags.with(letter, true));
    }
    let names = features.iter().flat_map(|it| it.feature.names.split_whitespace()).collect_vec();
    let names = random.choice(&names).and_then(|it| it.split_once(',')).unwrap_or(("n", "m"));
    let filler = Filler::new(vocabulary.notation, &letters, names.into());
    let mut builder = Builder::new(vocabulary.notation, &features, lead, filler, random);

    let raw = features.iter().any(|usable| usable.feature.name == RAW);
    let pattern = match lead {
        _ if raw => builder.token_string(),
        Some(lead) => builder.around(lead, &features, max_nodes),
        None => {
            let nodes = builder.random.within(max_nodes.min(2)..=max_nodes);
            builder.tree(nodes).text
        }
    };
    let mut pieces = builder.used;
    pieces.extend(flags.letters().map(Piece::Flag));
    RandomPattern { pattern, flags, letters, lead: lead.map(|it| it.feature), pieces, raw }
}

/// The features of one pattern, from the core on, and the one that it is built around.
fn features<'v>(
    vocabulary: &'v Vocabulary,
    tier: Tier,
    random: &mut Random,
) -> (Vec<&'v UsableFeature>, Option<&'v UsableFeature>) {
    let one_of = |tier, random: &mut Random| {
        let count = vocabulary.of_tier(tier).count();
        vocabulary.of_tier(tier).nth(random.below(count))
    };
    let lead = (tier != Tier::Usual).then(|| one_of(tier, random)).flatten();
    let mut features = vec![&vocabulary.features[0]];
    let counts: &[usize] = match lead {
        Some(_) => &[0, 0, 0, 1, 1, 2],
        None => &[0, 1, 1, 1, 2, 2, 2, 3, 3, 5],
    };
    for _ in 0..counts[random.below(counts.len())] {
        features.extend(one_of(Tier::Usual, random));
    }
    if let Some(on_request) = vocabulary.of_tier(Tier::OnRequest).next() {
        features.extend(random.chance(1, 8).then_some(on_request));
    }
    if lead.is_some() {
        features.retain(|usable| usable.feature.name != RAW);
        let second = (random.below(4) == 3).then(|| one_of(Tier::Rare, random));
        features.extend(second.flatten().into_iter().chain(lead));
    }
    (features, lead)
}

fn letters(features: &[&UsableFeature], random: &mut Random) -> Letters {
    let of = |alphabet: &str| Letters { main: alphabet.chars().collect(), ..Letters::default() };
    // Rare characters come before the alphabets of any other feature.
    let has_own = |it: &&Feature| it.letters.is_some() || !it.alphabets.is_empty();
    let rare =
        features.iter().map(|it| it.feature).filter(|it| it.tier == Tier::Rare).rfind(has_own);
    let mut letters = match rare {
        Some(Feature { letters: Some(draw), alphabets, .. })
            if random.below(12) >= alphabets.len() =>
        {
            draw(random)
        }
        Some(feature) => of(random.choice(feature.alphabets).unwrap_or(&"ab")),
        None => {
            let special = features[1..].iter().flat_map(|f| f.feature.alphabets).collect_vec();
            let alphabet = random.choice(&special).filter(|_| random.below(4) > 0).copied();
            of(alphabet.or_else(|| random.choice(features[0].feature.alphabets)).unwrap_or(&"ab"))
        }
    };
    letters.others.extend(features.iter().flat_map(|f| f.feature.others.chars()));
    // The fixed alphabets have a few characters of which some properties have changed.
    if features.iter().any(|usable| [PROPERTIES, MIXED_CLASSES].contains(&usable.feature.name)) {
        for list in [&mut letters.main, &mut letters.others] {
            list.retain(|&c| settled(c.into()).is_some());
        }
    }
    letters
}

fn flags(features: &[&UsableFeature], random: &mut Random) -> Flags {
    let sets = features.iter().filter_map(|usable| random.choice(&usable.flag_sets).copied());
    let sets = sets.collect_vec();
    let single = features.iter().flat_map(|usable| &usable.flags).filter(|_| random.below(5) < 2);
    let letters = single.copied().chain(sets.iter().flat_map(|set| set.letters()));
    // Starting from the last set keeps a letter that it has twice.
    letters.fold(sets.last().copied().unwrap_or_default(), |flags, letter| flags.with(letter, true))
}

/// A piece, and the feature that it is from.
type Entry<'v> = (&'v str, &'v UsableFeature);

struct Builder<'v, 'b, 'd> {
    notation: Notation,
    pieces: Pieces<Entry<'v>>,
    core: &'v UsableFeature,
    filler: Filler<'b>,
    /// The odds of a quantifier, a wrapper, a sequence and an alternation.
    odds: [usize; 4],
    /// Out of 8 leaves, how many are plain letters.
    plain: usize,
    used: Vec<Piece<'v>>,
    /// Whether one of those is of a rare or a large feature, for each of the two.
    has_used: [bool; 2],
    random: &'b mut Random<'d>,
}

impl<'v, 'b, 'd> Builder<'v, 'b, 'd> {
    fn new(
        notation: Notation,
        features: &[&'v UsableFeature],
        lead: Option<&UsableFeature>,
        filler: Filler<'b>,
        random: &'b mut Random<'d>,
    ) -> Self {
        let [mut atoms, mut wrappers, mut quantifiers] = [const { Vec::new() }; 3];
        for usable in features {
            let mut some = |of: &'v [String], into: &mut Vec<Entry<'v>>| {
                let drawn = (0..random.within(1..=4)).filter_map(|_| random.choice(of));
                into.extend(drawn.map(|piece| (piece.as_str(), *usable)));
            };
            some(&usable.pieces.atoms, &mut atoms);
            some(&usable.pieces.wrappers, &mut wrappers);
            some(&usable.pieces.quantifiers, &mut quantifiers);
        }
        if random.chance(1, if lead.is_some() { 6 } else { 2 }) {
            atoms.push(("", features[0]));
        }
        let mut odds =
            [[0, 2, 3, 6], [1, 2, 3, 4], [2, 3, 6, 12], [0, 1, 2, 4]].map(|o| o[random.below(4)]);
        odds[3] *= usize::from(notation.has_alternation);
        let (pieces, plain) = (Pieces { atoms, wrappers, quantifiers }, random.within(2..=6));
        let (used, has_used) = Default::default();
        Builder { notation, pieces, core: features[0], filler, odds, plain, used, has_used, random }
    }

    /// A tree that has a piece of `lead`. It is small, since engines take their fast paths only
    /// where little else stands in the way.
    fn around(
        &mut self,
        lead: &UsableFeature,
        features: &[&'v UsableFeature],
        max_nodes: usize,
    ) -> String {
        let is_large = lead.feature.tier == Tier::Large;
        let needs_piece = lead.has_pieces() && lead.feature.name != LONG_SUBJECTS;
        let mut text = String::new();
        for _ in 0..12 {
            (self.used, self.has_used) = Default::default();
            let most = [1, 3, 3, 5, 7, if is_large { 1 } else { max_nodes }][self.random.below(6)];
            let nodes = self.random.within(most.div_ceil(2)..=most);
            text = self.tree(nodes.min(max_nodes)).text;
            if self.has_used[usize::from(is_large)] || !needs_piece {
                break;
            }
        }
        let starts = features.iter().flat_map(|usable| &usable.starts).collect_vec();
        if let Some(start) = self.random.choice(&starts).filter(|_| self.random.chance(1, 2)) {
            self.used.push(Piece::Item(start));
            text.insert_str(0, start);
        }
        text
    }

    fn tree(&mut self, nodes: usize) -> Fragment {
        if nodes <= 1 {
            let piece = self.random.choice(&self.pieces.atoms).copied();
            let piece = piece.filter(|_| self.random.below(8) >= self.plain);
            let text = self.filled(piece, "@", Piece::Item);
            return Fragment::of_piece(piece.map_or("@", |it| it.0), text);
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
                let quantifier = match self.random.choice(&self.pieces.quantifiers).copied() {
                    Some((piece, _)) if piece.is_ascii() => {
                        self.used.push(Piece::Quantifier(piece));
                        piece.to_owned()
                    }
                    other => self.filled(other, "", Piece::Quantifier),
                };
                self.notation.quantified(&body, &quantifier)
            }
            Some(1) => {
                let wrapper = self.random.choice(&self.pieces.wrappers).copied();
                let wrapper = self.filled(wrapper, "%", Piece::Item);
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
        self.filler.fill(&text.replace('␣', " "), self.core, self.random)
    }

    /// The text of `entry`, which is noted as used, or else that of `otherwise`.
    fn filled(
        &mut self,
        entry: Option<Entry<'v>>,
        otherwise: &str,
        kind: fn(&'v str) -> Piece<'v>,
    ) -> String {
        let Some((piece, usable)) = entry else {
            return self.filler.fill(otherwise, self.core, self.random);
        };
        self.used.push(kind(piece));
        self.has_used[0] |= usable.feature.tier == Tier::Rare;
        self.has_used[1] |= usable.feature.tier == Tier::Large;
        self.filler.fill(piece, usable, self.random)
    }
}
