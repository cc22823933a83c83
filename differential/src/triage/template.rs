//! A trigger's pattern, read so that it can be looked for in other patterns.
//!
//! A hole is written between `⟨` and `⟩`. The dialect's own parser reads the rest, with a letter or
//! a quantifier standing in for each hole.

use std::cell::RefCell;
use std::collections::HashMap;

use itertools::Itertools;
use rexamine_oracle::{Dialect, Flags, Span};
use rexamine_syntax::{Greed, Quantifier, UnknownName};

use super::shape::{Construct, Node, Notation, Shape};
use super::trigger::inline_flags;

/// What may stand in a hole for an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hole {
    /// Anything, or nothing.
    Any,
    /// Anything that can match the empty string.
    Empty,
    /// An item that matches one character.
    Char,
    /// Such an item that is not a literal: `.`, a class or an escape.
    Class,
    /// An anchor, a word boundary or a lookaround.
    Assertion,
}

const HOLES: [(&str, Hole); 5] = [
    ("any", Hole::Any),
    ("empty", Hole::Empty),
    ("char", Hole::Char),
    ("class", Hole::Class),
    ("assertion", Hole::Assertion),
];

/// The kinds of count, each by its smallest member. The first seven are what `loop` stands for.
pub(super) const COUNTS: [&str; 9] = ["?", "*", "+", "{2}", "{0,2}", "{1,2}", "{2,}", "{0}", "{1}"];
pub(super) const GREEDS: [(&str, Greed); 3] =
    [("greedy", Greed::Greedy), ("lazy", Greed::Lazy), ("possessive", Greed::Possessive)];

/// The member of [`COUNTS`] that stands for these counts.
pub(super) fn kind_of_count(counts: Quantifier) -> &'static str {
    match (counts.min, counts.max) {
        (0, Some(0)) => "{0}",
        (1, Some(1)) => "{1}",
        (0, Some(1)) => "?",
        (0, None) => "*",
        (1, None) => "+",
        (0, Some(_)) => "{0,2}",
        (1, Some(_)) => "{1,2}",
        (_, None) => "{2,}",
        (_, Some(_)) => "{2}",
    }
}

/// The greater of the counts that are written.
pub(super) fn bound(counts: Quantifier) -> u32 {
    counts.max.unwrap_or(counts.min)
}

/// The quantifiers that may stand in a hole for one.
#[derive(Clone, Debug, Default)]
pub(super) struct Quantifiers {
    pub counts: Vec<&'static str>,
    pub greeds: Vec<Greed>,
}

impl Hole {
    pub fn text(self) -> String {
        HOLES.iter().filter(|it| it.1 == self).map(|(name, _)| format!("⟨{name}⟩")).collect()
    }
}

impl Quantifiers {
    pub fn text(&self) -> String {
        let (usual, rare) = COUNTS.split_at(7);
        let has = |count: &&&str| self.counts.contains(count);
        let usual = if usual.iter().all(|it| has(&it)) {
            vec![&"loop"]
        } else {
            usual.iter().filter(has).collect()
        };
        let greeds = GREEDS
            .iter()
            .filter(|it| self.greeds.contains(&it.1) && self.greeds != [Greed::Greedy]);
        let words = usual.into_iter().chain(rare.iter().filter(has)).chain(greeds.map(|it| &it.0));
        format!("⟨{}⟩", words.format(" "))
    }

    fn read(words: &str) -> Result<Quantifiers, String> {
        let mut read = Quantifiers::default();
        for word in words.split_whitespace() {
            let names = HOLES.map(|it| it.0).into_iter().filter(|name| *name != word);
            let names = names.chain(COUNTS).chain(GREEDS.map(|it| it.0)).chain(["loop"]);
            UnknownName::look_up("hole", word, names.map(|name| (name, ())))
                .map_err(|it| it.to_string())?;
            read.counts.extend(COUNTS.iter().filter(|it| **it == word));
            read.counts.extend(COUNTS.iter().take(if word == "loop" { 7 } else { 0 }));
            read.greeds.extend(GREEDS.iter().filter(|it| it.0 == word).map(|it| it.1));
        }
        if read.counts.is_empty() {
            return Err(format!("`⟨{words}⟩` names no count"));
        }
        if read.greeds.is_empty() {
            read.greeds.push(Greed::Greedy);
        }
        Ok(read)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Template {
    pub shape: Shape,
    /// By where their stand-ins start.
    holes: HashMap<usize, Hole>,
    /// By where their stand-ins end.
    quantifiers: HashMap<usize, Quantifiers>,
    pub marks: Vec<&'static str>,
}

impl Template {
    pub fn read(text: &str, flags: Flags, dialect: &Dialect) -> Result<Template, String> {
        let (mut holes, mut quantifiers) = (HashMap::new(), HashMap::new());
        let (mut source, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once('⟨') {
            let (words, after) = after.split_once('⟩').ok_or("a `⟨` is never closed")?;
            source += before;
            if let Some(&(_, hole)) = HOLES.iter().find(|it| it.0 == words) {
                holes.insert(source.len(), hole);
                // No escape or number before it can take this letter for one of its own.
                source.push('z');
            } else {
                source += &Notation::of(dialect).spell("{1}");
                quantifiers.insert(source.len(), Quantifiers::read(words)?);
            }
            rest = after;
        }
        source += rest;
        let shape = Shape::parse(&source, flags, dialect).map_err(|refusal| refusal.message)?;
        Ok(Template { marks: marks(&source), shape, holes, quantifiers })
    }

    /// The template of a pattern without holes.
    pub fn of(shape: Shape) -> Template {
        let (holes, quantifiers) = Default::default();
        Template { marks: marks(&shape.source), shape, holes, quantifiers }
    }

    /// Whether `shape` has the parts of this template, nested and ordered as they are here.
    pub fn is_in(&self, shape: &Shape) -> bool {
        Search { template: self, shape, known: RefCell::default() }
            .first_end(&self.shape.root, &shape.root, 0)
            .is_some()
            && (self.marks.is_empty() || {
                let theirs = marks(&shape.source);
                self.marks.iter().all(|mark| theirs.contains(mark))
            })
    }

    /// How many things it asks for.
    pub fn parts(&self) -> usize {
        let parts = self.shape.root.nodes().filter(|node| self.hole(node) != Some(Hole::Any));
        parts.count() + self.marks.len()
    }

    /// The quantifiers that may stand in the place of this loop's.
    pub fn quantifiers_of(&self, node: &Node, own: Quantifier) -> Quantifiers {
        let written = || Quantifiers { counts: vec![kind_of_count(own)], greeds: vec![own.greed] };
        self.quantifiers.get(&node.span.end).cloned().unwrap_or_else(written)
    }

    pub fn hole(&self, node: &Node) -> Option<Hole> {
        let is_stand_in = node.construct == Construct::Literal('z');
        self.holes.get(&node.span.start).copied().filter(|_| is_stand_in)
    }
}

/// What a pattern has that is no node of its tree.
fn marks(source: &str) -> Vec<&'static str> {
    let is_named = |after: &str| {
        ["<", "P<", "'"]
            .iter()
            .filter_map(|it| after.strip_prefix(it))
            .any(|name| !name.starts_with(['=', '!']))
    };
    let marks = [
        ("inline flags", inline_flags(source).next().is_some()),
        ("a named group", source.split("(?").skip(1).any(is_named)),
        ("a comment", source.contains('#')),
        ("quoting", source.contains(r"\Q")),
        ("a branch reset", source.contains("(?|")),
        ("a verb", source.contains("(*")),
    ];
    marks.into_iter().filter_map(|(mark, has)| has.then_some(mark)).collect()
}

/// A search for a template in a pattern. It is an embedding of one tree in another: the pattern may
/// have more nodes around and between those of the template.
struct Search<'s> {
    template: &'s Template,
    shape: &'s Shape,
    /// What `is_like` has said of pairs of nodes. Without it, one nest in another takes exponential time.
    known: RefCell<HashMap<[*const Node; 2], bool>>,
}

impl Search<'_> {
    /// The earliest end of an occurrence of `wanted` in `within` that starts at `from` or later.
    fn first_end(&self, wanted: &Node, within: &Node, from: usize) -> Option<usize> {
        // `(?:(a))*` is not `(a)*`: a group around a group is left only where the fault needs it.
        if wanted.construct == Construct::Plain
            && [wanted.unwrapped(), within].iter().all(|it| it.construct == Construct::Capture)
        {
            return self.first_end(wanted.unwrapped(), within.children.first()?, from);
        }
        let wanted = wanted.unwrapped();
        match (self.template.hole(wanted), wanted.construct) {
            (Some(Hole::Any), _) => Some(from),
            // As a whole body, emptiness is asked of all of it. In a sequence it asks nothing.
            (Some(Hole::Empty), _) => (within.width.min == 0 || from > 0).then_some(from),
            (_, Construct::Empty) => (within.width.max == Some(0) || from > 0).then_some(from),
            (_, Construct::Sequence) => {
                wanted.children.iter().try_fold(from, |from, part| match part.unwrapped() {
                    part if part.construct == Construct::Empty => Some(from),
                    part if self.template.hole(part) == Some(Hole::Empty) => Some(from),
                    part => self.first_end(part, within, from),
                })
            }
            _ => {
                let later = within.nodes().filter(|node| node.span.start >= from);
                later.filter(|node| self.is_like(wanted, node)).map(|node| node.span.end).min()
            }
        }
    }

    fn holds(&self, wanted: &Node, within: &Node) -> bool {
        self.first_end(wanted, within, 0).is_some()
    }

    /// Whether `node` is the construct that is wanted, with the wanted parts inside.
    fn is_like(&self, wanted: &Node, node: &Node) -> bool {
        if wanted.children.is_empty() || node.children.is_empty() {
            return self.compare(wanted, node);
        }
        let key = [wanted, node].map(std::ptr::from_ref);
        let known = self.known.borrow().get(&key).copied();
        known.unwrap_or_else(|| {
            let is_like = self.compare(wanted, node);
            self.known.borrow_mut().insert(key, is_like);
            is_like
        })
    }

    fn compare(&self, wanted: &Node, node: &Node) -> bool {
        let (ours, theirs) = (&self.template.shape, self.shape);
        let children_hold = || {
            wanted.children.len() == node.children.len()
                && wanted.children.iter().zip(&node.children).all(|(a, b)| self.holds(a, b))
        };
        match (self.template.hole(wanted), wanted.construct, node.construct) {
            (Some(Hole::Char), ..) => node.is_one_character(),
            (Some(Hole::Class), _, construct) => construct == Construct::Set,
            (Some(_), _, it) => matches!(it, Construct::Assertion | Construct::Look(_)),
            (None, Construct::Literal(a), Construct::Literal(b)) => are_alike(a, b),
            (None, Construct::Alternation, Construct::Alternation) => {
                self.branches_hold(&wanted.children, node.children.iter().collect())
            }
            (None, Construct::Loop(a), Construct::Loop(b)) => {
                let is_allowed = match self.template.quantifiers.get(&wanted.span.end) {
                    Some(hole) => {
                        hole.counts.contains(&kind_of_count(b)) && hole.greeds.contains(&b.greed)
                    }
                    None => {
                        (kind_of_count(a), a.greed) == (kind_of_count(b), b.greed)
                            && bound(b) >= bound(a)
                            && (is_usual(ours.quantifier_text(wanted))
                                || !is_usual(theirs.quantifier_text(node)))
                    }
                };
                is_allowed && children_hold()
            }
            (None, a, b) if a != b => false,
            (None, Construct::Set | Construct::Assertion | Construct::Other, _) => {
                let mut tokens = tokens(theirs.text(node));
                self::tokens(ours.text(wanted)).all(|a| {
                    tokens.any(|b| a.0 == b.0 && (a.1 == b.1 || !a.0 && are_alike(a.1, b.1)))
                })
            }
            _ => children_hold(),
        }
    }

    /// Whether each wanted branch is in a branch of its own, in any order.
    fn branches_hold(&self, wanted: &[Node], free: Vec<&Node>) -> bool {
        let Some((first, rest)) = wanted.split_first() else { return true };
        // A few tries for each branch keep a long alternation from taking exponential time.
        let fitting = free.iter().positions(|branch| self.holds(first, branch));
        fitting.take(if rest.len() > 4 { 1 } else { 3 }).any(|taken| {
            let mut free = free.clone();
            free.remove(taken);
            self.branches_hold(rest, free)
        })
    }
}

/// Any letter or digit stands for any other, and one beyond ASCII only for another such.
fn are_alike(wanted: char, found: char) -> bool {
    wanted == found
        || (wanted.is_ascii_alphanumeric() && (found.is_alphanumeric() || !found.is_ascii()))
        || (!wanted.is_ascii() && !found.is_ascii())
}

/// The characters of `text`, each with whether a backslash stands before it.
fn tokens(text: &str) -> impl Iterator<Item = (bool, char)> {
    text.chars().batching(|chars| match chars.next()? {
        '\\' => Some((true, chars.next()?)),
        c => Some((false, c)),
    })
}

/// Whether a quantifier is written as all engines read it: without blanks, and with its minimum.
pub(super) fn is_usual(quantifier: &str) -> bool {
    !quantifier.contains("{,") && !quantifier.contains(char::is_whitespace)
}

/// `shape`'s source with a hole in place of each of these spans, which do not overlap.
pub(super) fn with_holes(shape: &Shape, mut holes: Vec<(Span, String)>) -> String {
    holes.sort_by_key(|(span, _)| std::cmp::Reverse((span.start, span.end)));
    let mut text = shape.source.clone();
    holes.iter().for_each(|(span, hole)| text.replace_range(span.range(), hole));
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_in(trigger: &str, pattern: &str) -> bool {
        let template = Template::read(trigger, Flags::NONE, &Dialect::PCRE2).unwrap();
        template.is_in(&Shape::parse(pattern, Flags::NONE, &Dialect::PCRE2).unwrap())
    }

    #[test]
    fn a_pattern_holds_a_trigger_whatever_stands_around_and_between_its_parts() {
        for (trigger, holding, lacking) in [
            ("(?!(⟨any⟩))", "x(?!y|(?:z(w))*)", "(x)(?!y)"),
            ("⟨char⟩^", r"(\d)x^", "^x"),
            ("(?:(⟨char⟩))*", "((x)y)*", "(x)*"),
            ("⟨class⟩", "x[y]", "xy"),
            ("()*", r"(\b)*", "(x?)*"),
            ("(⟨empty⟩)*", "(x?)*", "(x)*"),
            ("⟨any⟩⟨* {2} lazy⟩", "x{5}?", "x{5}"),
            ("⟨any⟩⟨loop⟩", "x{2,}", "x{0}"),
            ("x{17}", "y{20}", "y{16}"),
            ("x{,2}", "y{,3}", "y{0,3}"),
            ("⟨assertion⟩|⟨char⟩", "x|y|(?=)", "x$"),
            ("[[:word:]]", "[x[:^digit:]]", "[xyz]"),
            ("é", "€", "e"),
            ("(?<a>⟨any⟩)", "(?P<n>x)", "(x)"),
        ] {
            assert_eq!([holding, lacking].map(|it| is_in(trigger, it)), [true, false], "{trigger}");
        }
    }
}
