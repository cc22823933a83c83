//! Where `\X` departs from Unicode Standard Annex 29.

use rexamine_syntax::Quirk;

use super::Recogniser::Switch;
use super::{Deviation, Example};

const NO_CONJUNCTS: Deviation = Deviation {
    name: "java-no-conjuncts",
    engines: &["java"],
    introduced_in: None,
    fixed_in: Some("22"),
    summary: r"`\X` does not join two consonants with a virama between them.",
    evidence: "Unicode 15.1 added the rule.",
    example: Example::search(r"\X", "\u{915}\u{94d}\u{915}", "0..3", "0..2"),
    recogniser: Switch(|dialect| dialect.with_quirk(Quirk::CLUSTERS_WITHOUT_CONJUNCTS)),
};

pub(super) static KNOWN: &[Deviation] = &[
    NO_CONJUNCTS,
    Deviation {
        name: "perl-no-conjuncts",
        engines: &["perl"],
        fixed_in: Some("5.42"),
        ..NO_CONJUNCTS
    },
    Deviation {
        name: "ruby-no-conjuncts",
        engines: &["ruby"],
        fixed_in: Some("4.0"),
        ..NO_CONJUNCTS
    },
    Deviation {
        name: "pcre2-runs-of-pictographs",
        engines: &["pcre2", "pcre2-jit"],
        introduced_in: None,
        fixed_in: Some("10.44"),
        summary: r"`\X` takes two pictographs for one cluster, although no joiner is between them.",
        evidence: "Fixed as a bug in PCRE2Project/pcre2 issue 410.",
        example: Example::search(r"\X", "©©", "0..1", "0..2"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PCRE2_RUNS_OF_PICTOGRAPHS)),
    },
    Deviation {
        name: "pcre2-short-clusters",
        engines: &["pcre2", "pcre2-jit"],
        introduced_in: None,
        fixed_in: None,
        summary: r"`\X` ends between a regional indicator and a mark, and between a prefix and a pictograph.",
        evidence: "`pcre2pattern` says that it ends neither before a mark nor after a prefix.",
        example: Example::search(r"\X", "\u{1f1e6}\u{301}", "0..2", "0..1"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PCRE2_SHORT_CLUSTERS)),
    },
    Deviation {
        name: "java-loose-pictographs",
        engines: &["java"],
        introduced_in: None,
        fixed_in: None,
        summary: r"`\X` joins two pictographs over any marks that end in a joiner, but not if a prefix precedes them.",
        evidence: "Rule GB11 of Unicode Standard Annex 29, which Ruby follows.",
        example: Example::search(r"\X", "©\u{200d}\u{200d}©", "0..3", "0..4"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVA_LOOSE_PICTOGRAPHS)),
    },
    Deviation {
        name: "java-unassigned-controls",
        engines: &["java"],
        introduced_in: None,
        fixed_in: None,
        summary: r"`\X` joins nothing to an unassigned code point, except to U+0378 and to those kept for pictographs.",
        evidence: "Unicode gives them the break class Other, and Perl, Ruby and PCRE2 join a mark to them.",
        example: Example::search(r"\X", "\u{379}\u{301}", "0..2", "0..1"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::JAVA_UNASSIGNED_CONTROLS)),
    },
    Deviation {
        name: "perl-long-conjuncts",
        engines: &["perl"],
        introduced_in: Some("5.42"),
        fixed_in: None,
        summary: r"`\X` adds a consonant to the conjunct before it, with no virama between them.",
        evidence: "Rule GB9c of Unicode Standard Annex 29, which Java and Ruby follow.",
        example: Example::search(r"\X", "\u{915}\u{94d}\u{915}\u{915}", "0..3", "0..4"),
        recogniser: Switch(|dialect| dialect.with_quirk(Quirk::PERL_LONG_CONJUNCTS)),
    },
];
