//! The translation of an atomic group into lookaheads, held to m(r, w).

use rexamine_papers::{Re, java, words};
use rexamine_semantics::Wording;
use rexamine_semantics::atomic::{Atomic, Version};
use rexamine_semantics::lookahead::{Lookahead, Universe};
use rexamine_semantics::translation::Translation;

/// τ(r), which is meant to have the lookahead language of `(?>r)`.
pub fn translated(r: impl std::fmt::Display, wording: Wording) -> Translation {
    Translation::new(&java(format!("(?>{r})")), wording).unwrap()
}

/// A shortest string, of up to four letters, of which τ(r) and `(?>r)` match different prefixes.
pub fn counterexample(r: &Re, wording: Wording) -> Option<String> {
    let subjects = words("ab", 4);
    let atomic = Atomic::new(&java(format!("(?>{r})")), Version::Mended).unwrap();
    let translation = Lookahead::new(&java(translated(r, wording))).unwrap();
    let language =
        translation.language(&Universe::new(subjects.iter().map(String::as_str))).unwrap();
    let ends = |w: &str| -> Vec<usize> {
        language
            .words()
            .filter(|&(x, y)| w.strip_prefix(x) == Some(y))
            .map(|(x, _)| x.len())
            .collect()
    };
    subjects.iter().find(|w| ends(w) != atomic.ends(w).unwrap()).cloned()
}
