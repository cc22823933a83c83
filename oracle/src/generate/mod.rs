//! Patterns and subjects to test with: all small ones, or seeded random ones.
//!
//! ```
//! use rexamine_oracle::generate::{Generator, every_subject};
//! use rexamine_oracle::Dialect;
//!
//! let core = Generator::with_features(&Dialect::GO, &["core"])?;
//! assert!(core.every_pattern(4).any(|pattern| pattern == "(a*)*"));
//! assert_eq!(every_subject("ab", 2).collect::<Vec<_>>(), ["", "a", "b", "aa", "ab", "ba", "bb"]);
//!
//! let everything = Generator::new(&Dialect::JAVA);
//! assert_eq!(everything.batch(1, 99), everything.batch(1, 99));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod code_points;
mod exhaustive;
mod features;
mod filling;
mod letters;
mod long_subjects;
mod metamorphic;
mod mutations;
mod notation;
mod options;
mod patterns;
mod random;
mod sampler;
mod subjects;
mod vocabulary;
mod words;

use std::borrow::Cow;

use itertools::Itertools;
use rexamine_syntax::{
    Bounds, Dialect, Expr, Flags, Kind, Mode, Options, Pattern, Refusal, UnknownName,
};

use crate::{Batch, Case};
use features::{BYTES, Feature, LONG_LOOPS, LONG_SUBJECTS, RESPELLINGS, Tier};
use letters::Letters;
#[doc(hidden)]
pub use patterns::Piece;
use patterns::RandomPattern;
use random::Random;
use subjects::Source;
pub use subjects::every_subject;
use vocabulary::Vocabulary;

/// A source of patterns in one dialect's syntax.
#[derive(Clone, Debug)]
pub struct Generator {
    dialect: Dialect,
    vocabulary: Vocabulary,
    /// The tiers of the random cases, which take turns.
    turns: Vec<Tier>,
    max_nodes: usize,
    modes: Vec<Mode>,
    draws_bounds: bool,
    draws_bytes: bool,
}

/// A random batch, and what it was made from.
#[doc(hidden)]
#[derive(Debug)]
pub struct Draft<'g> {
    /// The batch.
    pub batch: Batch,
    /// Its pattern, if that is valid.
    pub parsed: Option<Pattern>,
    /// The pieces of that pattern, as far as they are known.
    pub pieces: Vec<Piece<'g>>,
}

impl Generator {
    /// A generator of small cases, with all features that the dialect has. A quarter of the cases have
    /// rare characters or syntax.
    pub fn new(dialect: &Dialect) -> Generator {
        Generator::with_large(dialect).without_large()
    }

    /// As [`new`](Self::new), but one case in sixteen has a large pattern or subject. An engine may
    /// reject such a pattern for one of its limits, or take seconds on it.
    pub fn with_large(dialect: &Dialect) -> Generator {
        Generator::of(dialect, features::all().filter(|it| it.tier != Tier::OnRequest).collect())
    }

    /// A generator of the core and of these features, as far as the dialect has them.
    pub fn with_features(dialect: &Dialect, names: &[&str]) -> Result<Generator, UnknownName> {
        for name in names {
            UnknownName::look_up("feature", name, Generator::feature_names().map(|n| (n, ())))?;
        }
        let wanted = |feature: &&Feature| feature.name == "core" || names.contains(&feature.name);
        let generator = Generator::of(dialect, features::all().filter(wanted).collect());
        // The rare and large features that are named get all the turns.
        let has = |tier: &Tier| generator.vocabulary.of_tier(*tier).next().is_some();
        let turns = Vec::from_iter([Tier::Rare, Tier::Large].into_iter().filter(has));
        Ok(Generator {
            turns: if turns.is_empty() { vec![Tier::Usual] } else { turns },
            ..generator
        })
    }

    /// The same generator without the features that make a pattern or a subject large.
    #[doc(hidden)]
    pub fn without_large(mut self) -> Generator {
        self.vocabulary.features.retain(|usable| usable.feature.tier != Tier::Large);
        self
    }

    /// The same generator without the features of these names. The core always stays.
    #[doc(hidden)]
    pub fn without(mut self, names: &[String]) -> Generator {
        let is_kept = |name: &str| name == "core" || names.iter().all(|it| it != name);
        self.vocabulary.features.retain(|usable| is_kept(usable.feature.name));
        self
    }

    fn of(dialect: &Dialect, features: Vec<&'static Feature>) -> Generator {
        let vocabulary = Vocabulary::new(dialect, &features);
        let (dialect, modes) = (dialect.clone(), vec![Mode::Search]);
        let tier = |turn| match turn {
            11 => Tier::Large,
            _ if turn % 4 == 1 => Tier::Rare,
            _ => Tier::Usual,
        };
        Generator {
            dialect,
            vocabulary,
            turns: (0..16).map(tier).collect(),
            max_nodes: 14,
            modes,
            draws_bounds: false,
            draws_bytes: false,
        }
    }

    /// The same generator, with a start or an end in each question. It fails if the dialect's calls
    /// take neither.
    pub fn with_bounds(self) -> Result<Generator, Refusal> {
        if self.dialect.rules().bounds == Bounds::None {
            return Err(Refusal::unsupported(format!("a start or an end in {}", self.dialect)));
        }
        Ok(Generator { draws_bounds: true, ..self })
    }

    /// The same generator, with subjects that are bytes. It fails if the dialect takes none.
    pub fn with_bytes(self) -> Result<Generator, Refusal> {
        let drawn = self.vocabulary.features.iter().map(|usable| usable.feature);
        let features = drawn.chain(features::all().filter(|it| it.name == BYTES)).collect_vec();
        let vocabulary = Vocabulary::new(&self.dialect.on_bytes()?, &features);
        Ok(Generator { vocabulary, draws_bytes: true, ..self })
    }

    /// The names that [`with_features`](Self::with_features) takes.
    pub fn feature_names() -> impl Iterator<Item = &'static str> {
        features::all().map(|feature| feature.name)
    }

    /// The same generator, with random patterns of at most `nodes` nodes.
    pub fn with_max_nodes(self, nodes: usize) -> Generator {
        Generator { max_nodes: nodes.max(1), ..self }
    }

    /// The same generator, asking in these modes. The first is asked most often.
    pub fn with_modes(self, modes: &[Mode]) -> Generator {
        Generator { modes: modes.to_vec(), ..self }
    }

    /// Every pattern of up to `max_nodes` nodes, smaller ones first.
    ///
    /// A node is an atom, a quantifier, a group, or the joining of two parts by concatenation or
    /// alternation. Parentheses that only keep a sequence or an alternation together are free.
    pub fn every_pattern(&self, max_nodes: usize) -> impl Iterator<Item = String> + Send + use<> {
        exhaustive::every_pattern(self.vocabulary.basics(), max_nodes)
    }

    /// Random batch number `index` of the series `seed`: a pattern, and subjects chosen for it.
    /// Nearly all patterns are valid in the dialect, except those of the feature `raw`. With the
    /// feature `respellings`, every eighth batch is the one before it, spelled another way.
    pub fn batch(&self, seed: u64, index: u64) -> Batch {
        self.draft(seed, index).batch
    }

    /// As [`batch`](Self::batch), with what it was made from.
    #[doc(hidden)]
    pub fn draft(&self, seed: u64, index: u64) -> Draft<'_> {
        let random = &mut Random::seeded(seed, index);
        if index % 8 == 7 && self.vocabulary.has(RESPELLINGS) && !self.is_large(index - 1) {
            let original = self.draft(seed, index - 1);
            if let Some(draft) =
                (0..4).find_map(|_| metamorphic::respelled(&original, &self.dialect, random))
            {
                return draft;
            }
        }
        let (drawn, parsed) = self.draw(self.tier(index), random);
        let tree = self.for_sampling(&drawn, &parsed);
        let subjects = source(&drawn, tree.as_deref()).chosen(random);
        let mut batch = Batch::new(drawn.pattern, subjects);
        (batch.flags, batch.mode) = (drawn.flags, self.suited(self.mode(random), drawn.flags));
        self.add_options(&mut batch, parsed.as_ref(), random);
        Draft { batch, parsed, pieces: drawn.pieces }
    }

    fn tier(&self, index: u64) -> Tier {
        self.turns[(index % self.turns.len() as u64) as usize]
    }

    /// Whether random batch number `index` is a large one.
    #[doc(hidden)]
    pub fn is_large(&self, index: u64) -> bool {
        self.tier(index) == Tier::Large && self.vocabulary.of_tier(Tier::Large).next().is_some()
    }

    /// Whether it draws both small and large batches.
    #[doc(hidden)]
    pub fn mixes_sizes(&self) -> bool {
        !(0..self.turns.len() as u64).map(|index| self.is_large(index)).all_equal()
    }

    /// The smallest valid batches that have `piece`. An engine that refuses them all lacks it.
    #[doc(hidden)]
    pub fn probes(&self, piece: Piece) -> impl Iterator<Item = Batch> {
        let (text, flag) = match piece {
            Piece::Item(text) => (text.to_owned(), None),
            Piece::Quantifier(text) => (format!("a{text}"), None),
            Piece::Flag(letter) => ("a".to_owned(), Some(letter)),
        };
        let owner = self.vocabulary.features.iter().find(|it| it.pieces.atoms.contains(&text));
        let parts = owner.map_or(&[][..], |usable| &usable.parts);
        let instances =
            vocabulary::instances(&text, parts, self.vocabulary.notation, &self.dialect);
        instances.take(if flag.is_some() { 1 } else { usize::MAX }).map(move |(pattern, flags)| {
            let flags = flag.map_or(flags, |letter| flags.with(letter, true));
            Batch { flags, ..Batch::new(pattern.source(), vec!["a".to_owned()]) }
        })
    }

    /// The case that any `bytes` stand for. Each is one decision, which suits a fuzzer.
    pub fn case_from_bytes(&self, bytes: &[u8]) -> Case {
        // The sizes of a large case take more decisions than a fuzzer has bytes.
        let seed = bytes.iter().fold(0, |sum: u64, &byte| sum.wrapping_mul(257) ^ u64::from(byte));
        let mut random = Random::Bytes(bytes);
        let tier = self.tier(random.below(self.turns.len()) as u64);
        if tier == Tier::Large {
            random = Random::seeded(seed, 0);
        }
        let random = &mut random;
        let mode = self.mode(random);
        let (drawn, parsed) = self.draw(tier, random);
        let subject = source(&drawn, self.for_sampling(&drawn, &parsed).as_deref()).one(random);
        let mut batch = Batch::new(drawn.pattern, vec![subject]);
        (batch.flags, batch.mode) = (drawn.flags, self.suited(mode, drawn.flags));
        self.add_options(&mut batch, parsed.as_ref(), random);
        batch.on(&batch.subjects[0])
    }

    /// Each named class, property and case pair of the dialect, on all code points.
    pub fn every_code_point(&self) -> impl Iterator<Item = Batch> + Send + use<> {
        code_points::batches(&self.dialect, self.vocabulary.notation)
    }

    /// `batch` with a few random changes to its pattern, which may splice in parts of `donor`'s. It
    /// keeps its subjects, and gets likely matches of the new pattern. An invalid pattern stays as it is.
    pub fn mutated(&self, batch: &Batch, donor: &Batch, seed: u64, index: u64) -> Batch {
        let (random, mut changed) = (&mut Random::seeded(seed, index), batch.clone());
        let Ok(mut pattern) = batch.parse(&self.dialect) else { return changed };
        let donor = donor.parse(&self.dialect).unwrap_or_else(|_| pattern.clone());
        let letters = letters_of(&batch.pattern);
        let most_nodes = MAX_UNROLLED.max(2 * unrolled_size(pattern.expr()));
        for _ in 0..random.within(1..=3) {
            let attempt = |_| {
                let text =
                    mutations::mutated(&pattern, &donor, &self.vocabulary, &letters, random)?;
                let other = Pattern::parse_for(&text, batch.flags, &batch.options, &self.dialect);
                other.ok().filter(|it| unrolled_size(it.expr()) <= most_nodes)
            };
            pattern = (0..8).find_map(attempt).unwrap_or(pattern);
        }
        pattern.source().clone_into(&mut changed.pattern);
        changed.subjects.truncate(16);
        if !batch.options.bytes {
            changed.subjects.extend(given(Some(&pattern), &letters).chosen(random));
        }
        changed
    }

    /// Gives a batch whose pattern, mode and subjects are not drawn the options that a random one
    /// would have. Its subjects may change to suit them.
    #[doc(hidden)]
    pub fn complete(&self, batch: &mut Batch, seed: u64, index: u64) {
        batch.options = Options::NONE.with_bytes(self.draws_bytes);
        if self.draws_bounds || self.draws_bytes || batch.mode == Mode::Replace {
            let parsed = batch.parse(&self.dialect).ok();
            self.add_options(batch, parsed.as_ref(), &mut Random::seeded(!seed, index));
        }
    }

    fn add_options(&self, batch: &mut Batch, parsed: Option<&Pattern>, random: &mut Random) {
        batch.options.bytes = self.draws_bytes;
        if batch.mode == Mode::Replace {
            batch.options.template = Some(options::template(parsed, random));
        }
        for subject in batch.subjects.iter_mut().filter(|_| self.draws_bytes) {
            *subject = options::as_bytes(subject, parsed.and_then(Pattern::bytes), random);
        }
        if self.draws_bounds && Mode::EVERY.contains(&batch.mode) {
            (batch.options.start, batch.options.end) =
                options::bounds(self.dialect.rules().bounds, random);
            options::reaching(&batch.options, &mut batch.subjects, random);
        }
    }

    /// The tree that likely matches are drawn from. They are text, even if they become bytes later.
    fn for_sampling<'p>(
        &self,
        drawn: &RandomPattern,
        parsed: &'p Option<Pattern>,
    ) -> Option<Cow<'p, Pattern>> {
        match self.draws_bytes {
            true => Pattern::parse(&drawn.pattern, drawn.flags, &self.dialect).ok().map(Cow::Owned),
            false => parsed.as_ref().map(Cow::Borrowed),
        }
    }

    /// The dialect whose syntax it writes.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    fn mode(&self, random: &mut Random) -> Mode {
        let usual = self.modes.first().filter(|_| random.chance(1, 2));
        usual.or_else(|| random.choice(&self.modes)).copied().unwrap_or_default()
    }

    /// The mode, or a search if the flags leave no sense in anchoring: JavaScript's `y` is how a driver
    /// anchors, and .NET's `r` starts at the other end.
    fn suited(&self, mode: Mode, flags: Flags) -> Mode {
        let clashes = match mode {
            Mode::Prefix | Mode::Full if flags.letters().any(|it| it == 'y') => true,
            Mode::Prefix => {
                self.dialect.syntax() == Dialect::DOTNET.syntax()
                    && flags.letters().any(|it| it == 'r')
            }
            _ => false,
        };
        if clashes && self.modes.contains(&Mode::Search) { Mode::Search } else { mode }
    }

    /// Draws patterns until one is usable, or until it has tried too often. Gives the pattern with
    /// its tree, if it parses.
    fn draw(&self, tier: Tier, random: &mut Random) -> (RandomPattern<'_>, Option<Pattern>) {
        let mut tries = 0;
        loop {
            let drawn = patterns::draw(&self.vocabulary, tier, self.max_nodes, random);
            let options = Options::NONE.with_bytes(self.draws_bytes);
            let parsed =
                Pattern::parse_for(&drawn.pattern, drawn.flags, &options, &self.dialect).ok();
            tries += 1;
            let most = match tier {
                Tier::Large if self.dialect.rules().backtracks() => MAX_COUNTED,
                Tier::Large => MAX_LARGE_UNROLLED,
                _ => MAX_UNROLLED,
            };
            if tries > 20 || parsed.as_ref().map_or(drawn.raw, |p| unrolled_size(p.expr()) <= most)
            {
                return (drawn, parsed);
            }
        }
    }

    /// Subjects for a given pattern: short ones, likely matches, and near misses.
    pub fn subjects_for(&self, pattern: &str, flags: Flags, seed: u64, index: u64) -> Vec<String> {
        let parsed = Pattern::parse(pattern, flags, &self.dialect);
        given(parsed.as_ref().ok(), &letters_of(pattern)).chosen(&mut Random::seeded(seed, index))
    }
}

fn letters_of(pattern: &str) -> Letters {
    let main = pattern.chars().filter(|c| c.is_alphanumeric()).chain(['a', 'b']).unique().collect();
    Letters { main, others: pattern.chars().chain(" \n1é".chars()).collect(), property: None }
}

/// The source of subjects for a pattern that was not drawn.
fn given<'s>(pattern: Option<&'s Pattern>, letters: &'s Letters) -> Source<'s> {
    let is_wide = pattern.is_some_and(|it| it.expr().width().min > 24);
    Source {
        pattern,
        letters,
        tier: if is_wide { Tier::Large } else { Tier::Usual },
        filler: 0,
        is_filler_inside: false,
    }
}

fn source<'s>(drawn: &'s RandomPattern, pattern: Option<&'s Pattern>) -> Source<'s> {
    let filler = match drawn.lead {
        Some(lead) if [LONG_SUBJECTS, LONG_LOOPS].contains(&lead.name) => lead.most,
        Some(lead) if lead.tier == Tier::Large => 600,
        _ => 0,
    };
    let nodes = pattern.filter(|_| filler > 0).map_or(1, |it| unrolled_size(it.expr()));
    let filler = filler.min((MAX_WORK / nodes) as usize);
    Source {
        pattern,
        letters: &drawn.letters,
        tier: drawn.lead.map_or(Tier::Usual, |it| it.tier),
        filler,
        is_filler_inside: drawn.lead.is_some_and(|it| it.name == LONG_LOOPS),
    }
}

/// The most nodes of a random pattern once its counts are unrolled. Nested counts multiply, and a
/// much larger case would only measure how long engines take to compile.
const MAX_UNROLLED: u64 = 2000;
/// The same for a large pattern.
const MAX_LARGE_UNROLLED: u64 = 13_000;
/// The same for a large pattern in a dialect whose engines keep counters, and so do not unroll.
const MAX_COUNTED: u64 = 300_000;
/// The most for those nodes times the filler of a subject, which is what simulating an NFA takes.
const MAX_WORK: u64 = 1_500_000;

/// The number of nodes, with each count written out.
#[doc(hidden)]
pub fn unrolled_size(expr: &Expr) -> u64 {
    let below = expr.each_child().map(unrolled_size).fold(1, u64::saturating_add);
    match expr.kind {
        Kind::Repeat(counts, _) => {
            below.saturating_mul(counts.max.unwrap_or(counts.min).max(1).into())
        }
        _ => below,
    }
}
