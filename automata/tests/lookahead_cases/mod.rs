//! The patterns on which lookahead automata, equivalence and rewrites are tested.

use rexamine_oracle::generate::Generator;
use rexamine_syntax::{Dialect, Flags, Pattern};

/// One dialect for each rule on empty iterations.
pub const RULE_SETS: [Dialect; 6] = [
    Dialect::JAVA,
    Dialect::PCRE2,
    Dialect::JAVASCRIPT,
    Dialect::PYTHON,
    Dialect::PERL,
    Dialect::GO,
];

pub fn parse(source: &str, dialect: &Dialect) -> Pattern {
    Pattern::parse(source, Flags::NONE, dialect).unwrap_or_else(|why| panic!("{source}: {why}"))
}

/// Every pattern of up to `nodes` nodes over the core, lookaheads and atomic groups, in Java.
pub fn small_patterns(nodes: usize) -> impl Iterator<Item = Pattern> {
    let generator = Generator::with_features(&Dialect::JAVA, &["lookahead", "atomic"]).unwrap();
    generator.every_pattern(nodes).map(|source| parse(&source, &Dialect::JAVA))
}

/// Seeded patterns with lookaheads, atomic groups and `features`, under each set of rules in turn,
/// with subjects chosen for them.
pub fn random_patterns(
    features: &[&str],
    count: u64,
) -> impl Iterator<Item = (Pattern, Vec<String>)> + use<> {
    let features = [features, &["lookahead", "atomic", "possessive"]].concat();
    let generator = Generator::with_features(&Dialect::PCRE2, &features).unwrap();
    (0..count).zip(RULE_SETS.into_iter().cycle()).filter_map(move |(index, dialect)| {
        let batch = generator.batch(1, index);
        let pattern = Pattern::parse(&batch.pattern, batch.flags, &Dialect::PCRE2).ok()?;
        Some((pattern.with_rules(*dialect.rules()), batch.subjects))
    })
}
