//! What Onigmo concludes about the matches of a pattern, so as to try fewer offsets.

use std::collections::{BTreeMap, BTreeSet};

use rexamine_syntax::Assertion;

use super::clues::{Bytes, Clue, Gap, Literal};
use super::lengths::Lengths;
use super::tree::{ANY, Case, Class, Form, Loop, Node, Setting};
use super::{Ruby, folding};

/// A group is looked into this often, by calls.
const MOST_VISITS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Anchor {
    TextStart,
    SearchStart,
    LineStart,
    Behind,
    /// A greedy loop over the dot, which is taken to have covered the rest of the line.
    RestOfLine,
    RestOfText,
    NotAhead,
    TextEnd,
    LastLineEnd,
}

pub(super) struct Hints {
    pub anchors: BTreeSet<Anchor>,
    pub length: Gap,
    pub clue: Option<Clue>,
}

#[derive(Clone, Default)]
struct Facts {
    length: Gap,
    anchors: BTreeSet<Anchor>,
    /// Texts that every match holds: at its start, anywhere, and in a lookahead.
    head: Option<Literal>,
    middle: Option<Literal>,
    ahead: Option<Literal>,
    bytes: Option<Bytes>,
}

struct Surveyor<'t> {
    root: &'t Node,
    setting: Setting<'t>,
    lengths: Lengths<'t>,
    visits: BTreeMap<usize, usize>,
}

pub(super) fn hints(root: &Node, setting: Setting) -> Hints {
    let lengths = Lengths::new(root, setting);
    let mut surveyor = Surveyor { root, setting, lengths, visits: BTreeMap::new() };
    let Facts { length, mut anchors, head, middle, bytes, .. } =
        surveyor.node(root, Gap::default());
    if anchors.contains(&Anchor::Behind) {
        anchors.remove(&Anchor::RestOfText);
    }
    Hints { anchors, length, clue: Clue::best(Literal::better(head, middle), bytes) }
}

impl Facts {
    fn of_length(min: usize, max: usize) -> Facts {
        Facts { length: Gap { min, max }, ..Facts::default() }
    }

    fn of_anchor(anchor: Option<Anchor>) -> Facts {
        Facts { anchors: anchor.into_iter().collect(), ..Facts::default() }
    }

    fn then(mut self, mut next: Facts) -> Facts {
        let (is_first, consumes) = (self.length.max == 0, next.length.max > 0);
        self.anchors.retain(|&anchor| !consumes || anchor < Anchor::TextEnd);
        self.anchors.extend(next.anchors.iter().filter(|&&a| is_first || a >= Anchor::NotAhead));
        if is_first && self.anchors.contains(&Anchor::LineStart) {
            next.head.iter_mut().for_each(|head| head.starts_line = true);
            next.bytes.iter_mut().for_each(|bytes| bytes.starts_line |= bytes.gap.max == 0);
        }
        for literal in [&mut self.head, &mut self.middle].into_iter().flatten() {
            let reached_the_end = literal.is_last;
            literal.is_last &= !consumes;
            if let Some(more) = next.head.take_if(|_| reached_the_end) {
                literal.append(&more);
            }
        }
        self.middle = Literal::better(Literal::better(self.middle, next.head), next.middle);
        match &mut self.ahead {
            Some(ahead) if consumes => {
                ahead.text.truncate(next.length.max);
                let rival = if ahead.gap.max == 0 { &mut self.head } else { &mut self.middle };
                *rival = Literal::better(rival.take(), Some(ahead.clone()));
            }
            Some(_) => {}
            None => self.ahead = next.ahead,
        }
        let bytes = Bytes::better(self.bytes, next.bytes);
        Facts { length: self.length.plus(next.length), bytes, ..self }
    }

    fn or(self, other: Facts) -> Facts {
        Facts {
            length: self.length.or(other.length),
            anchors: &self.anchors & &other.anchors,
            head: Literal::common(self.head, other.head),
            middle: Literal::common(self.middle, other.middle),
            ahead: Literal::common(self.ahead, other.ahead),
            bytes: Bytes::either(self.bytes, other.bytes),
        }
    }
}

impl Surveyor<'_> {
    /// `gap` is what a match has consumed before `node`.
    fn node(&mut self, node: &Node, gap: Gap) -> Facts {
        let trusts_cases = self.setting.has(Ruby::LongerCase);
        match node {
            Node::Text(text, _) if text.is_empty() => Facts::default(),
            Node::Text(text, Case::Exact) => self.text(text, false, gap),
            Node::Text(..) if !trusts_cases => Facts::of_length(1, ANY),
            Node::Text(text, Case::Opaque) => {
                Facts::of_length(text.len(), text.chars().count() * self.setting.widest())
            }
            Node::Text(text, _) => self.text(text, true, gap),
            Node::Class(class) => self.class(class, gap),
            Node::Reference { .. } if trusts_cases => {
                Facts::of_length(self.lengths.least(node), self.lengths.most(node))
            }
            Node::Call { group, is_recursive: false } => match self.root.group(*group) {
                Some(callee) => self.node(callee, gap),
                None => Facts::of_length(0, ANY),
            },
            Node::Reference { .. } | Node::Call { .. } => Facts::of_length(0, ANY),
            Node::List(parts) => parts.iter().fold(Facts::default(), |so_far, part| {
                let next = self.node(part, gap.plus(so_far.length));
                so_far.then(next)
            }),
            Node::Alt(branches) | Node::Conditional(_, branches) => {
                let each = branches.iter().map(|branch| self.node(branch, gap));
                each.reduce(Facts::or).unwrap_or_default()
            }
            Node::Loop(counts, body) => self.repeat(*counts, body, gap),
            Node::Group(group, body) => {
                let visits = self.visits.entry(group.number).or_default();
                *visits += 1;
                if *visits > MOST_VISITS {
                    return Facts::of_length(0, ANY);
                }
                let mut facts = self.node(body, gap);
                if group.is_referred_to {
                    facts.anchors.retain(|a| !matches!(a, Anchor::RestOfLine | Anchor::RestOfText));
                }
                facts
            }
            Node::Flags(body) | Node::Atomic(body) => self.node(body, gap),
            Node::Assert(assertion) => Facts::of_anchor(match assertion {
                Assertion::TextStart => Some(Anchor::TextStart),
                Assertion::SearchStart => Some(Anchor::SearchStart),
                Assertion::LineStart(..) => Some(Anchor::LineStart),
                Assertion::TextEnd => Some(Anchor::TextEnd),
                Assertion::LastLineEnd(_) => Some(Anchor::LastLineEnd),
                _ => None,
            }),
            Node::Ahead { negated: false, body } => {
                let Facts { head, middle, bytes, .. } = self.node(body, gap);
                let ahead = head.or(middle).map(|literal| Literal { is_last: false, ..literal });
                Facts { ahead, bytes, ..Facts::default() }
            }
            Node::Ahead { .. } => Facts::of_anchor(Some(Anchor::NotAhead)),
            Node::Behind { negated, .. } => Facts::of_anchor((!negated).then_some(Anchor::Behind)),
            Node::Keep => Facts::default(),
        }
    }

    fn text(&self, text: &str, caseless: bool, gap: Gap) -> Facts {
        let first = text.chars().take(1);
        let first = first.flat_map(|c| if caseless { folding::cases(c) } else { vec![c] });
        let first = first.filter(|c| c.is_ascii() || !self.setting.is_ascii);
        Facts {
            head: Some(Literal::new(text, caseless, gap)),
            bytes: Bytes::new(first.filter_map(|c| c.to_string().bytes().next()), gap),
            ..Facts::of_length(text.len(), text.len())
        }
    }

    fn class(&self, class: &Class, gap: Gap) -> Facts {
        if !(class.is_narrow(self.setting) || (class.form == Form::Word && self.setting.is_ascii)) {
            return Facts::of_length(1, self.setting.widest());
        }
        let is_member = |&byte: &u8| match byte {
            ..0x80 => class.set.contains(byte),
            _ => class.form == Form::Word && class.set.contains(' '),
        };
        Facts { bytes: Bytes::new((0..=u8::MAX).filter(is_member), gap), ..Facts::of_length(1, 1) }
    }

    fn repeat(&mut self, counts: Loop, body: &Node, gap: Gap) -> Facts {
        let once = self.node(body, gap);
        let length = once.length.times(counts.min, counts.max);
        if counts.max == ANY || counts.min == 0 {
            let leads = counts.takes_all() && gap.max == 0 && self.setting.has(Ruby::DotStarAnchor);
            let anchor = match body {
                Node::Class(dot) if leads && body.is_dot() => Some(if dot.set.contains('\n') {
                    Anchor::RestOfText
                } else {
                    Anchor::RestOfLine
                }),
                _ => None,
            };
            return Facts { length, ..Facts::of_anchor(anchor) };
        }
        let mut facts = Facts { length, ..once };
        let is_fixed = counts.min == counts.max;
        if let Some(head) = &mut facts.head {
            head.repeat(counts.min);
            head.is_last &= is_fixed;
        }
        facts.middle.iter_mut().for_each(|middle| middle.is_last &= is_fixed && counts.min == 1);
        facts
    }
}
