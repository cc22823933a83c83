//! Characters that fold to several, as `ß` does to `ss`, in the dialects that honour that.
//!
//! Such a character in a pattern becomes a choice between itself and its spelling. One in a subject
//! can match several nodes at once, which no tree says, so subjects are refused where it might.

use std::sync::LazyLock;

use icu_casemap::CaseMapper;
use icu_properties::props::ChangesWhenCasemapped;

use crate::parse::Parser;
use crate::{CaseFold, CharSet, Expr, Kind, Span, unicode};

const WHY: &str = "a subject with a character that folds to several, where case is ignored";

/// Each such character, and what it folds to.
static SPELLINGS: LazyLock<Vec<(char, Vec<u32>)>> = LazyLock::new(|| {
    let fold = |c: char| -> Vec<u32> {
        CaseMapper::new().fold_string(c.encode_utf8(&mut [0; 4])).chars().map(u32::from).collect()
    };
    let cased = unicode::property::<ChangesWhenCasemapped>();
    cased.chars().map(|c| (c, fold(c))).filter(|(_, spelling)| spelling.len() > 1).collect()
});

pub(crate) fn characters() -> &'static CharSet {
    static ALL: LazyLock<CharSet> =
        LazyLock::new(|| SPELLINGS.iter().map(|&(c, _)| u32::from(c)).collect());
    &ALL
}

/// Those whose spelling starts with an ASCII letter.
pub(crate) fn spelled_from_ascii() -> &'static CharSet {
    static SOME: LazyLock<CharSet> = LazyLock::new(|| {
        SPELLINGS.iter().filter(|(_, text)| text[0] < 0x80).map(|&(c, _)| u32::from(c)).collect()
    });
    &SOME
}

/// The spellings of the members of `written`, if case is ignored: each once, shorter ones first.
pub(crate) fn spellings(p: &Parser, start: usize, written: &CharSet) -> Vec<Expr> {
    if !p.flags.has('i') || written.ranges().last().is_none_or(|&(_, last)| last < 0x80) {
        return Vec::new();
    }
    let mut found: Vec<_> =
        SPELLINGS.iter().filter(|(c, _)| written.contains(*c)).map(|(_, text)| text).collect();
    found.sort_by_key(|&text| (text.len(), text));
    found.dedup();
    let node = |kind| Expr::new(kind, p.span_from(start));
    let letters = |text: &Vec<u32>| text.iter().map(|&unit| node(p.literal(unit))).collect();
    found.into_iter().map(|text| node(Kind::Concat(letters(text)))).collect()
}

/// The spellings of the members of `written`, longer ones first, or else one character of `set`.
pub(crate) fn with_spellings(p: &Parser, start: usize, set: CharSet, written: &CharSet) -> Kind {
    let mut branches = spellings(p, start, written);
    if branches.is_empty() {
        return Kind::Chars(set);
    }
    branches.reverse();
    // Two characters may share a spelling without being cases of each other.
    let of = |wanted: char| SPELLINGS.iter().find(|(c, _)| *c == wanted).map(|(_, text)| text);
    let texts: Vec<_> = written.intersection(characters()).chars().filter_map(of).collect();
    let alike = SPELLINGS.iter().filter(|(_, text)| texts.contains(&text));
    let set = set.union(&alike.map(|&(c, _)| u32::from(c)).collect());
    branches.push(Expr::new(Kind::Chars(set), p.span_from(start)));
    Kind::NonCapturing(Box::new(Expr::new(Kind::Alt(branches), p.span_from(start))))
}

/// A node that matches all cases of one character.
struct Letter {
    folded: u32,
    span: Span,
    /// If it is part of a spelling: its index in it, and the spelling's length.
    place: Option<(usize, usize)>,
}

/// Refuses the characters whose spelling stands in the pattern, or may be what a reference wants.
pub(crate) fn refuse_unspoken_subjects(p: &mut Parser, root: &Expr) {
    if !root.nodes().any(ignores_case) {
        return;
    }
    if root.nodes().any(|node| matches!(node.kind, Kind::Backref(_, Some(_)))) {
        return p.refuse_subjects_with(characters().clone(), WHY);
    }
    let mut letters = Vec::new();
    collect_letters(root, None, &mut letters);
    let spells = |run: &[Letter], text: &[u32]| {
        let in_one_spelling = run[..run.len() - 1]
            .iter()
            .all(|letter| letter.place.is_some_and(|(index, length)| index + 1 < length));
        let is_whole = in_one_spelling && run[0].place == Some((0, run.len()));
        let joins_choices = !in_one_spelling && run.iter().all(|letter| letter.span == run[0].span);
        run.iter().map(|letter| &letter.folded).eq(text) && !is_whole && !joins_choices
    };
    let at_risk = SPELLINGS
        .iter()
        .filter(|(_, text)| letters.windows(text.len()).any(|run| spells(run, text)));
    let at_risk: CharSet = at_risk.map(|&(c, _)| u32::from(c)).collect();
    if !at_risk.is_empty() {
        p.refuse_subjects_with(at_risk, WHY);
    }
}

fn ignores_case(node: &Expr) -> bool {
    match &node.kind {
        Kind::Chars(set) => set.only_member().is_none() && letter(set).is_some(),
        kind => matches!(kind, Kind::Backref(_, Some(_))),
    }
}

/// The folded form of the character whose cases `set` consists of.
fn letter(set: &CharSet) -> Option<u32> {
    let &(first, _) = set.ranges().first().filter(|_| set.ranges().len() <= 4)?;
    let is_letter = CaseFold::Simple.close(&CharSet::single(first)) == *set;
    is_letter.then(|| CaseFold::Simple.canonical(first))
}

fn collect_letters(node: &Expr, place: Option<(usize, usize)>, letters: &mut Vec<Letter>) {
    if let Kind::Chars(set) = &node.kind
        && let Some(folded) = letter(set).filter(|&folded| !characters().contains(folded))
    {
        letters.push(Letter { folded, span: node.span, place });
    }
    let children = node.children();
    for (index, child) in children.iter().enumerate() {
        let spelled = matches!(node.kind, Kind::Concat(_)) && child.span == node.span;
        collect_letters(child, spelled.then_some((index, children.len())), letters);
    }
}
