//! Choosing the named dialect that an engine is nearest to.

use itertools::Itertools;
use rexamine_oracle::Dialect;
use rexamine_oracle::generate::Generator;

use super::probe::{self, Fit, Probe, Prober};
use super::{meanings, syntax};
use crate::protocol::Outcome;
use crate::{Engine, Error, Origin, known, quote};

/// Patterns on which the sets, anchors and syntaxes of close dialects differ.
const TELLING: &str = r"a$ ^b . \w \d \s \b \h \Z \z \C \Q+\E [[:alpha:]] [a[b]] [a&&b] [a-z-[b]] a{,1} a{1}+ a** \< (?P<n>a) (?<n>a)(b)
    (?'n'a) a(?i)b (?m). (?U)a+ (?=a) (?<=a+) \K \R (?|a) (?(1)a)() \p{Greek} \p{IsGreek} \p{Letter} \u0061 \x{61} \y \(a\) a\{2\} a|";

/// The `hint` is kept unless its cost is over twice that of the best dialect, plus this much.
const MARGIN_FOR_A_HINT: u32 = 300;

pub(super) fn dialect(prober: &mut Prober, hint: Option<&Dialect>) -> Result<Dialect, Error> {
    let beyond = ["\r", "\x0b", "\u{a0}", "é", "α", "٣", "+", "&", "aB"].map(String::from);
    let subjects = [meanings::short_subjects(), beyond.into()].concat();
    let core = Generator::with_features(&Dialect::PCRE2, &[])
        .map_err(|error| Error::Settings(error.to_string()))?
        .with_max_nodes(6);
    let patterns = TELLING.split_whitespace().map(String::from);
    let patterns = patterns.chain((0..40).map(|index| core.batch(1, index).pattern));
    let batches = patterns.map(|pattern| probe::batch(&pattern, &subjects));
    // No flag is sent until the dialect has said which there are.
    let batches = batches.chain(meanings::rule_probes()).chain(syntax::probes_without_flags());
    let probes = prober.ask_all(batches)?;
    check_some_answer(prober)?;

    let cost = |dialect: &Dialect| {
        let older = older_release(dialect);
        probes.iter().map(|probe| cost(probe, dialect, &older)).sum::<u32>()
    };
    let costs =
        Dialect::all().iter().chain(Dialect::variants()).map(|it| (cost(it), it)).collect_vec();
    let (least, best) = costs.iter().min_by_key(|(cost, _)| *cost).copied().unwrap_or(costs[0]);
    let hinted = costs.iter().find(|(cost, dialect)| {
        hint.is_some_and(|it| it.syntax() == dialect.syntax())
            && *cost <= 2 * least + MARGIN_FOR_A_HINT
    });
    Ok(hinted.map_or(best, |(_, dialect)| dialect).clone())
}

/// Engines add syntax to the dialect that they follow more often than they drop any, and both more
/// often than they change a meaning.
fn cost(probe: &Probe, dialect: &Dialect, older: &Dialect) -> u32 {
    let cost = |dialect| match probe.fit(dialect) {
        Fit::Right | Fit::BothRefuse => 0,
        Fit::Unknown | Fit::Stopped => 1,
        Fit::Added | Fit::Declined => 2,
        Fit::Rejected => 3,
        Fit::Wrong => 4,
    };
    match cost(dialect) {
        low @ ..=1 => low,
        high => high.min(cost(older).max(1)),
    }
}

/// `dialect` as the oldest releases of its engines read it.
fn older_release(dialect: &Dialect) -> Dialect {
    let engines = Engine::all().filter(|it| it.origin() != Origin::Own && it.dialect() == dialect);
    known::as_read_with(&engines.flat_map(|engine| known::of(&engine, "0")).collect_vec(), dialect)
}

/// A driver that answers nothing is broken, and what it said is the best clue to why.
fn check_some_answer(prober: &Prober) -> Result<(), Error> {
    let outcomes = || prober.asked().filter_map(|probe| probe.reply.outcome(0));
    if outcomes().any(|outcome| matches!(outcome, Outcome::Answered(_))) {
        return Ok(());
    }
    let said = match outcomes().next() {
        Some(Outcome::Refused(refusal)) => refusal.to_string(),
        Some(Outcome::Hung(why) | Outcome::Crashed(why)) => why,
        _ => "nothing".to_owned(),
    };
    let (engine, said) = (prober.label(), quote::visible(&said));
    Err(Error::Settings(format!(
        "{engine} answered none of the probes; to the first it said: {said}"
    )))
}
