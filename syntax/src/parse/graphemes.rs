//! `\X`: an extended grapheme cluster, by the rules of Unicode Standard Annex 29.

use icu_properties::props::IndicConjunctBreak as Conjunct;
use icu_properties::props::{ExtendedPictographic, GraphemeClusterBreak as Break};

use super::Parser;
use crate::unicode::{categories, cluster_classes, property, with_value};
use crate::{Assertion, CharSet, Expr, Greed, Kind, Look, Quantifier, Quirk, Span};

impl Quirk {
    /// Before Unicode 15.1: a virama does not join two consonants into one cluster.
    pub const CLUSTERS_WITHOUT_CONJUNCTS: Quirk = Quirk("clusters-without-conjuncts");
    /// PCRE2 before 10.44: two pictographs are one cluster even with no joiner between them.
    pub const PCRE2_RUNS_OF_PICTOGRAPHS: Quirk = Quirk("pcre2-runs-of-pictographs");
    /// PCRE2: no mark joins a flag, and no prefix a pictograph.
    pub const PCRE2_SHORT_CLUSTERS: Quirk = Quirk("pcre2-short-clusters");
    /// Java: any marks may stand before the joiner of two pictographs, but no prefix before them.
    pub const JAVA_LOOSE_PICTOGRAPHS: Quirk = Quirk("java-loose-pictographs");
    /// Java: an unassigned code point is a cluster of its own, as a control is.
    pub const JAVA_UNASSIGNED_CONTROLS: Quirk = Quirk("java-unassigned-controls");
    /// Perl: a consonant right after a conjunct joins it.
    pub const PERL_LONG_CONJUNCTS: Quirk = Quirk("perl-long-conjuncts");
}

/// Where dialects differ. What precedes `\X` matters only if it starts inside a cluster.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clusters {
    /// The text begins where `\X` does.
    FromHere,
    /// Flags are paired from the start of their run, and there are no conjuncts.
    Pcre2,
    /// It ends at the next boundary of the whole text.
    OfWholeText,
}

impl Parser<'_> {
    /// The node for the `\X` at `start`.
    pub(crate) fn grapheme_cluster(&self, start: usize, clusters: Clusters) -> Kind {
        let n = Nodes { span: self.span_from(start), clusters, parser: self };
        let mut control = cluster_classes(&[Break::Control, Break::CR, Break::LF]);
        if self.has_quirk(Quirk::JAVA_UNASSIGNED_CONTROLS) {
            // Unicode's own test of clusters uses U+0378, which Java therefore spares.
            let spared = property::<ExtendedPictographic>().union(&CharSet::single(0x378u32));
            control = control.union(&categories("Cn").difference(&spared));
        }
        let prefixes = n.any(n.one(&[Break::Prepend]));
        let marks = n.any(n.one(MARKS));
        let mut whole =
            vec![n.all(vec![n.one(&[Break::CR]), n.one(&[Break::LF])]), n.chars(control.clone())];
        let mut cores = vec![n.hangul_syllable()];
        let mut single = control.complement();
        if self.has_quirk(Quirk::PCRE2_SHORT_CLUSTERS) {
            let pictograph = property::<ExtendedPictographic>();
            single = single.difference(&pictograph);
            let flag = n.either(vec![n.flag(), n.one(&[Break::RegionalIndicator])]);
            whole.push(n.all(vec![prefixes.clone(), flag]));
            whole.push(
                n.all(vec![n.either(vec![n.pictographs(), n.chars(pictograph)]), marks.clone()]),
            );
        } else if self.has_quirk(Quirk::JAVA_LOOSE_PICTOGRAPHS) {
            cores.push(n.flag());
            whole.push(n.all(vec![n.pictographs(), marks.clone()]));
        } else {
            cores.extend([n.flag(), n.pictographs()]);
        }
        if clusters != Clusters::Pcre2 && !self.has_quirk(Quirk::CLUSTERS_WITHOUT_CONJUNCTS) {
            cores.push(n.conjunct());
        }
        cores.push(n.chars(single));
        whole.push(n.all(vec![prefixes, n.either(cores), marks]));
        Kind::Atomic(Box::new(n.either(whole)))
    }

    /// The node for the `\b{g}` at `start`: the text before it is made of whole clusters. This needs
    /// a lookbehind that is matched forward.
    pub(crate) fn grapheme_boundary(&self, start: usize) -> Kind {
        let n = Nodes { span: self.span_from(start), clusters: Clusters::FromHere, parser: self };
        let [origin, cluster] =
            [Kind::Assert(Assertion::TextStart), self.grapheme_cluster(start, n.clusters)]
                .map(|kind| Expr::new(kind, n.span));
        n.behind(false, n.all(vec![origin, n.any(cluster)])).kind
    }
}

const MARKS: &[Break] = &[Break::Extend, Break::ZWJ, Break::SpacingMark];

/// Builds nodes that all have one span.
struct Nodes<'p> {
    span: Span,
    clusters: Clusters,
    parser: &'p Parser<'p>,
}

impl Nodes<'_> {
    fn hangul_syllable(&self) -> Expr {
        let [lead, vowel, tail] = [Break::L, Break::V, Break::T].map(|jamo| self.one(&[jamo]));
        let open = self.all(vec![self.one(&[Break::V, Break::LV]), self.any(vowel)]);
        let middle = self.either(vec![open, self.one(&[Break::LVT])]);
        self.either(vec![
            self.all(vec![self.any(lead.clone()), middle, self.any(tail.clone())]),
            self.some(lead),
            self.some(tail),
        ])
    }

    fn flag(&self) -> Expr {
        let half = self.one(&[Break::RegionalIndicator]);
        let pair = self.all(vec![half.clone(), half.clone()]);
        if self.clusters == Clusters::FromHere {
            return pair;
        }
        let even_run = self.all(vec![self.behind(true, half), self.some(pair.clone())]);
        self.all(vec![pair, self.behind(false, even_run)])
    }

    fn pictographs(&self) -> Expr {
        let (mark, joiner) = (self.one(&[Break::Extend, Break::ZWJ]), self.one(&[Break::ZWJ]));
        let link = if self.parser.has_quirk(Quirk::PCRE2_RUNS_OF_PICTOGRAPHS) {
            self.any(mark.clone())
        } else if self.parser.has_quirk(Quirk::JAVA_LOOSE_PICTOGRAPHS) {
            self.all(vec![self.any(self.one(MARKS)), joiner])
        } else {
            self.all(vec![self.any(self.one(&[Break::Extend])), joiner])
        };
        self.chain(self.chars(property::<ExtendedPictographic>()), link, self.some(mark))
    }

    fn conjunct(&self) -> Expr {
        let (consonant, linker) =
            (self.chars(with_value(Conjunct::Consonant)), with_value(Conjunct::Linker));
        let mark = self.chars(linker.union(&with_value(Conjunct::Extend)));
        let marks = self.any(mark.clone());
        let mut link = self.all(vec![marks.clone(), self.chars(linker), marks.clone()]);
        let mut tail = self.some(mark);
        if self.parser.has_quirk(Quirk::PERL_LONG_CONJUNCTS) {
            link = self.either(vec![self.all(vec![link.clone(), consonant.clone()]), link]);
            tail = self.either(vec![self.all(vec![marks, consonant.clone()]), tail]);
        }
        self.chain(consonant, link, tail)
    }

    /// Two or more of `bead` with a `link` between them. Where the whole text counts, it may also
    /// begin with what can be the `tail` of a link.
    fn chain(&self, bead: Expr, link: Expr, tail: Expr) -> Expr {
        let next = self.all(vec![link, bead.clone()]);
        let first_two = self.all(vec![bead.clone(), next.clone()]);
        let mut beginnings = vec![first_two.clone()];
        if self.clusters == Clusters::OfWholeText {
            beginnings.push(self.all(vec![tail, bead, self.behind(false, first_two)]));
        }
        self.all(vec![self.either(beginnings), self.any(next)])
    }

    fn chars(&self, set: CharSet) -> Expr {
        Expr::new(Kind::Chars(set), self.span)
    }

    fn one(&self, values: &[Break]) -> Expr {
        self.chars(cluster_classes(values))
    }

    fn all(&self, parts: Vec<Expr>) -> Expr {
        Expr::new(Kind::Concat(parts), self.span)
    }

    fn either(&self, branches: Vec<Expr>) -> Expr {
        super::alternation(branches)
    }

    fn any(&self, body: Expr) -> Expr {
        self.at_least(0, body)
    }

    fn some(&self, body: Expr) -> Expr {
        self.at_least(1, body)
    }

    fn at_least(&self, min: u32, body: Expr) -> Expr {
        let quantifier = Quantifier { min, max: None, greed: Greed::Greedy };
        Expr::new(Kind::Repeat(quantifier, Box::new(body)), self.span)
    }

    fn behind(&self, negated: bool, body: Expr) -> Expr {
        Expr::new(Kind::Look(Look { behind: true, negated }, Box::new(body)), self.span)
    }
}
