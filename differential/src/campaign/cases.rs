//! The cases of one run, in an order that depends on the settings alone.

use std::iter::repeat_with;
use std::sync::{Arc, Mutex, PoisonError};

use rexamine_oracle::generate::{Draft, Generator, every_subject};
use rexamine_oracle::{Batch, Mode, Options, Refusal};
use rexamine_syntax::limits;

use super::replay::checksum;
use super::{Campaign, Patterns};
use crate::{Engine, Error};

/// The name that stands for all large features in `without`.
pub(super) const LARGE: &str = "large";
const MAX_SUBJECTS: usize = 2_000_000;
/// Counting goes through the patterns once more, which for more than this would hold up the start.
const MAX_COUNTED: usize = 500_000;

/// A case before its subjects are chosen.
pub(super) enum Plan {
    Random,
    Pattern(String),
    /// A batch that was given, and gets more subjects.
    Given(Batch),
    /// A random change to one of those.
    Mutant,
    Complete(Batch),
}

/// The cases with their numbers.
type Queue = Box<dyn Iterator<Item = (u64, Plan)> + Send>;

pub(super) struct Cases<'c> {
    campaign: &'c Campaign,
    pub generator: Generator,
    /// The mode of listed and exhaustive patterns.
    usual_mode: Mode,
    /// The modes that the engine has.
    modes: Vec<Mode>,
    queue: Mutex<Queue>,
    /// What mutants are made of.
    originals: Vec<Batch>,
    /// The subjects of every pattern, if they are the same for all.
    pub shared: Option<Arc<[String]>>,
    pub total: Option<u64>,
    /// Whether there are both small and large cases.
    pub mixes_sizes: bool,
    /// The same number for two runs means that they have the same cases under the same numbers.
    pub series: u64,
}

impl<'c> Cases<'c> {
    /// Random cases mix the `modes`, and the others take the first of them.
    pub fn new(campaign: &'c Campaign, engine: &Engine, modes: &[Mode]) -> Result<Self, Error> {
        let generator = generator(campaign, engine)?.with_modes(modes);
        let is_counted = !campaign.is_endless()
            && campaign.time.is_none()
            && campaign.patterns != Patterns::Sweep;
        let total = is_counted
            .then(|| queue(campaign, &generator).take(MAX_COUNTED).count())
            .filter(|&count| count < MAX_COUNTED)
            .map(|count| count as u64);
        let mut cases = Cases {
            campaign,
            usual_mode: modes.first().copied().unwrap_or_default(),
            modes: modes.to_vec(),
            queue: Mutex::new(queue(campaign, &generator)),
            originals: Vec::new(),
            shared: shared_subjects(campaign)?,
            total,
            mixes_sizes: generator.mixes_sizes(),
            series: series(campaign, &generator),
            generator,
        };
        let originals = given(campaign).filter(|_| campaign.mutate).map(|plan| cases.asked(plan));
        cases.originals = originals.filter(|it| it.parse(engine.dialect()).is_ok()).collect();
        if campaign.mutate && cases.originals.is_empty() {
            let dialect = engine.dialect();
            return Err(Error::Settings(format!("no pattern to mutate is valid in {dialect}")));
        }
        Ok(cases)
    }

    pub fn next(&self) -> Option<(u64, Plan)> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner).next()
    }

    pub fn is_large(&self, index: u64) -> bool {
        self.campaign.patterns == Patterns::Random && self.generator.is_large(index)
    }

    /// Case number `index`. If the subjects are shared, it has none.
    pub fn draft(&self, index: u64, plan: Plan) -> Draft<'_> {
        let (seed, generator) = (self.campaign.seed, &self.generator);
        let mut batch = match plan {
            Plan::Random => return generator.draft(seed, index),
            Plan::Mutant => {
                // Each original takes its turn, and the donors follow in another order in each round.
                let count = self.originals.len() as u64;
                let donor = u64::from(checksum(&(seed, index)));
                let [batch, donor] =
                    [index, donor].map(|it| &self.originals[(it % count) as usize]);
                generator.mutated(batch, donor, seed, index)
            }
            Plan::Complete(batch) => batch,
            plan => {
                let mut batch = self.asked(plan);
                if self.shared.is_none() {
                    let more = generator.subjects_for(&batch.pattern, batch.flags, seed, index);
                    batch.subjects.extend(more);
                }
                batch
            }
        };
        if batch.options == Options::NONE {
            generator.complete(&mut batch, seed, index);
        }
        Draft { batch, parsed: None, pieces: Vec::new() }
    }

    /// The question of a given pattern, in a form that the engine can be asked.
    fn asked(&self, plan: Plan) -> Batch {
        let mut batch = match plan {
            Plan::Given(batch) => batch,
            Plan::Pattern(pattern) => {
                let mut batch = Batch::new(pattern, Vec::new());
                batch.mode = self.usual_mode;
                batch
            }
            _ => Batch::default(),
        };
        let dialect = self.generator.dialect();
        let foreign = batch.flags.letters().filter(|&it| !dialect.flag_letters().contains(it));
        let own = foreign.fold(batch.flags, |flags, letter| flags.with(letter, false));
        batch.flags =
            own.letters().fold(self.campaign.flags, |flags, letter| flags.with(letter, true));
        if !self.modes.contains(&batch.mode) {
            batch.mode = self.usual_mode;
        }
        batch
    }
}

/// A checksum of the settings that choose the cases. It also covers a sample of what the generator
/// draws, since another release may draw otherwise from the same seed.
fn series(campaign: &Campaign, generator: &Generator) -> u64 {
    let Campaign { seed, flags, mode, strict_syntax, .. } = *campaign;
    let (size, listed) = match &campaign.patterns {
        Patterns::Random => (None, None),
        Patterns::Exhaustive(nodes) => (Some(nodes), None),
        Patterns::Listed(patterns) => (None, Some(checksum(&(patterns, campaign.mutate)))),
        Patterns::Cases(batches) => (None, Some(checksum(&(batches, campaign.mutate)))),
        Patterns::Sweep => (None, Some(0)),
    };
    let (judge, rules) = (campaign.judge.as_ref().map(Engine::name), generator.dialect().rules());
    let settings =
        (size, listed, &campaign.every_subject, flags, mode, strict_syntax, judge, rules);
    let sample = Vec::from_iter((0..64).map(|index| generator.batch(seed, index)));
    let varied = Vec::from_iter(generator.dialect().settings());
    let settings =
        if varied.is_empty() { checksum(&settings) } else { checksum(&(settings, varied)) };
    // JSON's numbers are safe up to 53 bits.
    u64::from(settings) << 20 ^ u64::from(checksum(&sample))
}

pub(super) fn generator(campaign: &Campaign, engine: &Engine) -> Result<Generator, Error> {
    let features: Vec<&str> = campaign.features.iter().map(String::as_str).collect();
    let generator =
        if features.is_empty() && (campaign.patterns == Patterns::Random || campaign.mutate) {
            Generator::with_large(engine.dialect())
        } else {
            Generator::with_features(engine.dialect(), &features)
                .map_err(|e| Error::Settings(e.to_string()))?
        };
    let mut generator = generator.without(&campaign.without);
    // With the subjects of an alphabet, a large pattern would hardly ever match.
    let has_only_small = campaign.every_subject.is_some() && features.is_empty();
    if has_only_small || campaign.without.iter().any(|name| name == LARGE) {
        generator = generator.without_large();
    }
    let lacking = |refusal: Refusal| Error::Settings(refusal.to_string());
    if campaign.bounds {
        generator = generator.with_bounds().map_err(lacking)?;
    }
    if campaign.bytes {
        generator = generator.with_bytes().map_err(lacking)?;
    }
    Ok(campaign.max_nodes.into_iter().fold(generator, Generator::with_max_nodes))
}

fn given(campaign: &Campaign) -> Box<dyn Iterator<Item = Plan> + Send> {
    match &campaign.patterns {
        Patterns::Listed(patterns) => Box::new(patterns.clone().into_iter().map(Plan::Pattern)),
        Patterns::Cases(batches) => Box::new(batches.clone().into_iter().map(Plan::Given)),
        _ => Box::new(std::iter::empty()),
    }
}

fn queue(campaign: &Campaign, generator: &Generator) -> Queue {
    let patterns: Box<dyn Iterator<Item = Plan> + Send> = match &campaign.patterns {
        Patterns::Random => Box::new(repeat_with(|| Plan::Random)),
        Patterns::Exhaustive(nodes) => Box::new(generator.every_pattern(*nodes).map(Plan::Pattern)),
        Patterns::Sweep => Box::new(generator.every_code_point().map(Plan::Complete)),
        _ if campaign.mutate => Box::new(given(campaign).chain(repeat_with(|| Plan::Mutant))),
        _ => given(campaign),
    };
    let (k, n) = campaign.shard;
    let numbered = (0..campaign.count.unwrap_or(u64::MAX)).zip(patterns);
    Box::new(numbered.skip(k as usize - 1).step_by(n as usize))
}

fn shared_subjects(campaign: &Campaign) -> Result<Option<Arc<[String]>>, Error> {
    let Some((alphabet, max_len)) = &campaign.every_subject else { return Ok(None) };
    let (most, most_bytes) = (limits::size(MAX_SUBJECTS), limits::size(32 * MAX_SUBJECTS));
    let mut bytes = 0;
    let subjects: Arc<[String]> = every_subject(alphabet, *max_len)
        .take(most + 1)
        .take_while(|subject| {
            bytes += subject.len();
            bytes <= most_bytes
        })
        .collect();
    if subjects.len() > most || bytes > most_bytes {
        return Err(Error::Settings(format!(
            "that is over {most} subjects, or {} MB, for each pattern; shorten them or their \
            alphabet, or give --raise-limits",
            most_bytes / 1_000_000
        )));
    }
    Ok(Some(subjects))
}
