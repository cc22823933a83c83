//! What Onigmo makes of a text in which case is ignored.

use std::sync::LazyLock;

use itertools::Itertools;
use rexamine_syntax::{CaseFold, CharSet};

use super::tree::{Case, Node};

/// A text is spelled out only while it has at most this many spellings.
const MOST_SPELLINGS: usize = 8;

/// The characters that fold to several. All are below U+10000.
static LONG_FOLDS: LazyLock<Vec<(char, String)>> = LazyLock::new(|| {
    let folds = ('\u{80}'..='\u{ffff}').map(|c| (c, folded([c])));
    folds.filter(|(_, text)| text.chars().count() > 1).collect()
});

/// Unicode's full case folding.
pub(super) fn folded(text: impl IntoIterator<Item = char>) -> String {
    let simple = |c: char| char::from_u32(CaseFold::Simple.canonical(c.into())).unwrap_or(c);
    let mut result = String::new();
    for c in text.into_iter().map(simple) {
        let spelling = || c.to_uppercase().flat_map(char::to_lowercase);
        match spelling().count() {
            1 => result.push(c),
            _ => result.extend(spelling().map(simple)),
        }
    }
    result
}

/// The length of the start of `text` that folds to `wanted`.
pub(super) fn folds_to(text: &str, mut wanted: &[u8]) -> Option<usize> {
    let mut chars = text.chars();
    while !wanted.is_empty() {
        wanted = wanted.strip_prefix(folded([chars.next()?]).as_bytes())?;
    }
    Some(text.len() - chars.as_str().len())
}

pub(super) fn cases(c: char) -> Vec<char> {
    CaseFold::Simple.close(&CharSet::single(c)).chars().collect()
}

/// The nodes for `text`. Where a spelling has another length they are a choice between spellings.
pub(super) fn spelled_out(text: &str) -> Node {
    Node::list(parts(&text.chars().collect_vec(), 1))
}

fn parts(text: &[char], spellings_so_far: usize) -> Vec<Node> {
    let plain = |text: &[char], case| {
        (!text.is_empty()).then(|| Node::Text(folded(text.iter().copied()), case))
    };
    let exact = |text: String| Node::Text(text, Case::Exact);
    let varies = |&at: &usize| is_long(text[at]) || !contractions(&text[at..]).is_empty();
    let Some(at) = (0..text.len()).find(varies) else {
        return Vec::from_iter(plain(text, Case::Folded));
    };
    let (before, rest) = text.split_at(at);
    let mut all = Vec::from_iter(plain(before, Case::Folded));
    let (own, contractions) = (spellings(rest[0]), contractions(rest));
    let count = spellings_so_far * (own.len() + contractions.len());
    if count > MOST_SPELLINGS {
        all.extend(plain(rest, Case::Opaque));
        return all;
    }
    let mut one_by_one = vec![Node::Alt(own.into_iter().map(exact).collect())];
    one_by_one.extend(parts(&rest[1..], count));
    if contractions.is_empty() {
        all.extend(one_by_one);
        return all;
    }
    let contracted = contractions.into_iter().map(|(c, length)| {
        let after = plain(&rest[length..], Case::Opaque);
        Node::list([exact(c.into())].into_iter().chain(after).collect())
    });
    all.push(Node::Alt([Node::List(one_by_one)].into_iter().chain(contracted).collect()));
    all
}

/// The texts that the members of `set` fold to, where those are several characters. Shorter first.
pub(super) fn long_spellings(set: &CharSet) -> impl Iterator<Item = Node> {
    let texts = LONG_FOLDS.iter().filter(|(c, _)| set.contains(*c)).map(|(_, text)| text);
    texts.sorted_by_key(|text| text.chars().count()).map(|t| Node::Text(t.clone(), Case::Folded))
}

fn is_long(c: char) -> bool {
    LONG_FOLDS.iter().any(|(long, _)| *long == c)
}

/// All that folds as `c` does.
fn spellings(c: char) -> Vec<String> {
    let fold = folded([c]);
    let alike = LONG_FOLDS.iter().filter(|(_, text)| *text == fold).map(|&(c, _)| c.into());
    let by_letters = fold.chars().map(cases).multi_cartesian_product().map(String::from_iter);
    alike.chain(by_letters).collect()
}

/// The characters that fold as the first few of `text` do, each with how many those are.
fn contractions(text: &[char]) -> Vec<(char, usize)> {
    let mut found = Vec::new();
    for length in 2..=text.len().min(3) {
        let fold = folded(text[..length].iter().copied());
        let alike = LONG_FOLDS.iter().filter(|(_, t)| *t == fold && t.chars().count() == length);
        found.extend(alike.map(|&(c, _)| (c, length)));
    }
    found
}
