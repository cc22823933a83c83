//! The patterns on which lookahead automata, equivalence and rewrites are tested.

use rexamine_oracle::generate::Generator;
use rexamine_syntax::{Dialect, Expr, Flags, Kind, Pattern};

/// Between them, these have every rule on empty iterations and on groups in loops.
pub const RULE_SETS: [Dialect; 7] = [
    Dialect::JAVA,
    Dialect::PCRE2,
    Dialect::JAVASCRIPT,
    Dialect::PYTHON,
    Dialect::PERL,
    Dialect::GO,
    Dialect::RUBY,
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
        Some((under(&pattern, &dialect), batch.subjects))
    })
}

/// `pattern` under the rules of `dialect`, unless that is Ruby and a nullable loop has a group,
/// which the automata refuse.
pub fn under(pattern: &Pattern, dialect: &Dialect) -> Pattern {
    let compares_groups = |node: &Expr| {
        matches!(&node.kind, Kind::Repeat(_, body) if body.is_nullable())
            && node.group_numbers().next().is_some()
    };
    if *dialect == Dialect::RUBY && pattern.expr().nodes().any(compares_groups) {
        return pattern.clone();
    }
    pattern.with_rules(*dialect.rules())
}
