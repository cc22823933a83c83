//! How an engine differs from a named dialect, beyond its rules: in sets, lines, case and syntax.
//!
//! Each difference is a *setting*, a key and a value as a dialect file has them. A setting either
//! gives a part of the pattern another meaning, or leaves it out. What is left out is unsupported,
//! so no engine is judged on it and generators do not draw it.

mod constructs;
mod settings;
mod tokens;

use std::collections::BTreeMap;

use crate::{
    Assertion, AtTextEnd, CaseFold, CharSet, Dialect, Expr, Flags, Kind, Newline, Pattern, Refusal,
};
pub use constructs::{CONSTRUCTS, Construct};
use tokens::Written;

#[derive(Clone, Debug)]
pub(crate) struct Variations {
    /// As they were given. The other fields follow from these.
    pub settings: BTreeMap<String, String>,
    /// By the name of the set: `\w`, `\d`, `\s`, `\b`, `.` or `[:alpha:]`.
    sets: BTreeMap<String, Change<CharSet>>,
    terminators: Option<Change<CharSet>>,
    crlf: Option<bool>,
    /// What `$` is without the flag `m`.
    dollar: Option<Assertion>,
    caret_at_end: Option<AtTextEnd>,
    fold: Option<Change<CaseFold>>,
    /// Characters that are left out where case is ignored, since no tree expresses their folding.
    unknown_cases: Option<CharSet>,
    /// The marks that a word boundary passes over, as Unicode Technical Standard 18 lets it.
    unknown_at_boundaries: Option<CharSet>,
    /// Characters that may stand in no pattern and no subject, by the key that says so.
    unknown_characters: BTreeMap<&'static str, (CharSet, &'static str)>,
    left_out_constructs: Vec<String>,
    left_out_flags: Flags,
    constant_flags: Flags,
}

/// A setting changes only what the dialect means with no flag. Where a flag such as Python's `a`
/// has chosen another meaning, that one stands.
#[derive(Clone, Debug)]
struct Change<T> {
    usual: T,
    own: T,
}

impl<T: Clone + PartialEq> Change<T> {
    fn apply(change: Option<&Self>, value: T) -> T {
        change.filter(|it| it.usual == value).map_or(value, |it| it.own.clone())
    }
}

pub(crate) static NONE: Variations = Variations {
    settings: BTreeMap::new(),
    sets: BTreeMap::new(),
    terminators: None,
    crlf: None,
    dollar: None,
    caret_at_end: None,
    fold: None,
    unknown_cases: None,
    unknown_at_boundaries: None,
    unknown_characters: BTreeMap::new(),
    left_out_constructs: Vec::new(),
    left_out_flags: Flags::NONE,
    constant_flags: Flags::NONE,
};

impl Variations {
    /// The set of `\w`, `\d` or `\s`, by its letter in either case, before it is negated.
    pub fn shorthand(&self, letter: char, set: CharSet) -> CharSet {
        let name = match letter.to_ascii_lowercase() {
            'w' => r"\w",
            'd' => r"\d",
            's' => r"\s",
            _ => return set,
        };
        Change::apply(self.sets.get(name), set)
    }

    /// The set of `[:name:]`, before it is negated.
    pub fn posix_class(&self, name: &str, set: CharSet) -> CharSet {
        Change::apply(self.posix_change(name), set)
    }

    pub fn changes_posix_class(&self, name: &str) -> bool {
        self.posix_change(name).is_some()
    }

    fn posix_change(&self, name: &str) -> Option<&Change<CharSet>> {
        (!self.sets.is_empty()).then(|| self.sets.get(&format!("[:{name}:]")))?
    }

    pub fn fold(&self, fold: CaseFold) -> CaseFold {
        Change::apply(self.fold.as_ref(), fold)
    }

    /// The folding that a setting has put in place of the dialect's, if one has.
    pub fn own_fold(&self) -> Option<CaseFold> {
        self.fold.as_ref().map(|it| it.own)
    }

    /// The flags that a pattern is read with, if it is given `flags`.
    pub fn flags(&self, flags: Flags) -> Result<Flags, Refusal> {
        if self.settings.is_empty() {
            return Ok(flags);
        }
        match self.left_out_flags.letters().find(|&letter| flags.has(letter)) {
            Some(letter) => Err(Refusal::left_out(&format!("the flag `{letter}`"))),
            None => Ok(self.constant_flags.letters().fold(flags, |all, it| all.with(it, true))),
        }
    }

    /// Applies the settings that need the whole of a `pattern`, which was read with these `flags`.
    pub fn finish(
        &self,
        mut pattern: Pattern,
        flags: Flags,
        dialect: &Dialect,
    ) -> Result<Pattern, Refusal> {
        if self.settings.is_empty() {
            return Ok(pattern);
        }
        let written = Written::new(&pattern, flags, dialect);
        if let Some(name) = self.left_out_constructs.iter().find(|name| written.has(name)) {
            return Err(Refusal::left_out(&format!("the construct `{name}`")));
        }
        let cases = self.unknown_cases.clone().filter(|_| written.may_have_flag('i'));
        let cases = cases.map(|set| (set, "characters with unusual cases under the flag `i`"));
        let marks = self.unknown_at_boundaries.clone().filter(|_| written.has("boundaries"));
        let marks = marks.map(|set| (set, "combining marks beside a word boundary"));
        let left_out =
            Vec::from_iter(self.unknown_characters.values().cloned().chain(cases).chain(marks));
        let is_written = |set: &CharSet| written.characters().any(|c| set.contains(c));
        if let Some((_, what)) = left_out.iter().find(|(set, _)| is_written(set)) {
            return Err(Refusal::left_out(what));
        }
        pattern.left_out = left_out;
        pattern.expr = self.changed(&pattern.expr, &pattern.source);
        Ok(pattern)
    }

    /// `expr` with the engine's own meaning of `.` and of the assertions.
    fn changed(&self, expr: &Expr, source: &str) -> Expr {
        let text = source.get(expr.span.start..expr.span.end).unwrap_or_default();
        let kind = match &expr.kind {
            Kind::Chars(set) if text == "." => Kind::Chars(self.dot(set)),
            Kind::Assert(usual @ (Assertion::TextEnd | Assertion::LastLineEnd(_)))
                if text == "$" =>
            {
                Kind::Assert(self.assertion(self.dollar.as_ref().unwrap_or(usual)))
            }
            Kind::Assert(assertion) => Kind::Assert(self.assertion(assertion)),
            _ => return expr.map_children(|child| self.changed(child, source)),
        };
        Expr::new(kind, expr.span)
    }

    /// Unless it has a setting of its own, `.` follows the line terminators.
    fn dot(&self, set: &CharSet) -> CharSet {
        match self.sets.get(".") {
            Some(change) => Change::apply(Some(change), set.clone()),
            None => Change::apply(self.terminators.as_ref(), set.complement()).complement(),
        }
    }

    fn assertion(&self, assertion: &Assertion) -> Assertion {
        let newline = |usual: &Newline| Newline {
            terminators: Change::apply(self.terminators.as_ref(), usual.terminators.clone()),
            crlf: self.crlf.unwrap_or(usual.crlf),
        };
        match assertion {
            Assertion::LastLineEnd(usual) => Assertion::LastLineEnd(newline(usual)),
            Assertion::LineEnd(usual) => Assertion::LineEnd(newline(usual)),
            Assertion::LineStart(usual, at_end) => {
                Assertion::LineStart(newline(usual), self.caret_at_end.unwrap_or(*at_end))
            }
            // Unless it has a setting of its own, `\b` follows `\w`.
            Assertion::Word(edge, word) => {
                let change = self.sets.get(r"\b").or(self.sets.get(r"\w"));
                Assertion::Word(*edge, Change::apply(change, word.clone()))
            }
            other => other.clone(),
        }
    }
}
