//! The tree that the parser of .NET Framework and Mono builds, and simplifies as it goes.

use rexamine_oracle::Pattern;
use rexamine_syntax::{Assertion, CaseFold, CharSet, Condition, Expr, Greed, Kind, Quantifier};

use super::source::caseless_offsets;

/// The count of a loop without a bound.
pub(super) const ANY: i64 = i32::MAX as i64;

#[derive(Clone)]
pub(super) enum Node {
    Empty,
    /// Matches nowhere.
    Nothing,
    /// One or more literals, in the order in which they are matched.
    Text(Vec<Unit>),
    Set(Vec<Unit>),
    /// A loop over one unit, which is written without a group.
    Run(Loop, Box<Node>),
    Loop(Loop, Box<Node>),
    Reference {
        group: usize,
        fold: Option<CaseFold>,
        backward: bool,
    },
    Assert(Assertion),
    /// In the order in which they are matched.
    List(Vec<Node>),
    Alt(Vec<Node>),
    Group(usize, Box<Node>),
    Atomic(Box<Node>),
    Look {
        negated: bool,
        body: Box<Node>,
    },
    /// These two have one branch or two.
    IfSet(usize, Vec<Node>),
    IfMatches(Box<Node>, Vec<Node>),
}

/// A literal or a class.
#[derive(Clone)]
pub(super) struct Unit {
    pub set: CharSet,
    pub source: String,
    pub caseless: bool,
    pub backward: bool,
    /// A class under a lazy quantifier is not simplified, even if it has one member.
    pub stays_a_class: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Loop {
    pub min: i64,
    pub max: i64,
    pub lazy: bool,
}

struct Reader<'p> {
    source: &'p str,
    caseless: Vec<bool>,
    merges_loops: bool,
}

pub(super) fn read(pattern: &Pattern, caseless: bool, merges_loops: bool) -> Option<Node> {
    let caseless = caseless_offsets(pattern, caseless);
    Reader { source: pattern.source(), caseless, merges_loops }.node(pattern.expr(), false)
}

impl Unit {
    /// The one character of `set`, or of its complement, in the form in which it is compared.
    fn only(&self, set: &CharSet) -> Option<u32> {
        let &(first, _) = set.ranges().first().filter(|_| !self.stays_a_class)?;
        if !self.caseless {
            return set.only_member();
        }
        let is_one = CaseFold::Lower.close(&CharSet::single(first)) == *set;
        is_one.then(|| CaseFold::Lower.canonical(first))
    }

    /// A hyphen that comes first, is escaped or ends a range is no operator.
    fn subtracts(&self) -> bool {
        let members = self.source.strip_prefix('[').and_then(|rest| rest.strip_suffix("]]"));
        let Some(members) = members else { return false };
        let mut rest = members.strip_prefix('^').unwrap_or(members).chars();
        let (mut may_start_range, mut is_first) = (false, true);
        while let Some(c) = rest.next() {
            if c == '-' && !is_first && rest.as_str().starts_with('[') {
                return true;
            }
            let is_range = c == '-' && may_start_range;
            if (if is_range { rest.next() } else { Some(c) }) == Some('\\') {
                rest.next();
            }
            (may_start_range, is_first) = (!is_range, false);
        }
        false
    }

    pub fn literal(&self) -> Option<u32> {
        self.only(&self.set).filter(|_| !self.subtracts())
    }

    /// The character that is all it leaves out.
    pub fn exception(&self) -> Option<u32> {
        let is_negated = self.source == "." || self.source.starts_with("[^");
        self.only(&self.set.complement()).filter(|_| is_negated && !self.subtracts())
    }

    /// Whether it is a plain list of members, to which others can be added.
    pub fn is_open(&self) -> bool {
        let is_negated = self.source.starts_with("[^") || [r"\S", r"\W"].contains(&&*self.source);
        !is_negated && !self.subtracts()
    }

    fn is_read_like(&self, other: &Unit) -> bool {
        (self.caseless, self.backward) == (other.caseless, other.backward)
    }
}

impl Node {
    pub fn units(&self) -> &[Unit] {
        if let Node::Text(units) | Node::Set(units) = self { units } else { &[] }
    }

    /// The units of which it matches one, if another branch may be merged with it.
    fn mergeable(&self) -> Option<&[Unit]> {
        match self {
            Node::Text(units) if units.len() == 1 => Some(units),
            Node::Set(units) if units.len() > 1 => Some(units),
            Node::Set(units) if units.iter().all(|u| u.is_open() && u.exception().is_none()) => {
                Some(units)
            }
            _ => None,
        }
    }
}

impl Reader<'_> {
    fn node(&self, expr: &Expr, backward: bool) -> Option<Node> {
        let source = self.source.get(expr.span.range())?;
        let inner = |body| self.node(body, backward).map(Box::new);
        let each = |exprs: &[Expr]| -> Option<Vec<Node>> {
            exprs.iter().map(|expr| self.node(expr, backward)).collect()
        };
        Some(match &expr.kind {
            Kind::Empty => Node::Empty,
            Kind::Chars(set) if set.is_empty() && !source.starts_with('[') => {
                Node::Reference { group: 0, fold: None, backward }
            }
            Kind::Chars(set) => {
                let caseless = *self.caseless.get(expr.span.start)?;
                let unit = Unit {
                    set: set.clone(),
                    source: source.into(),
                    caseless,
                    backward,
                    stays_a_class: false,
                };
                if unit.literal().is_some() {
                    Node::Text(vec![unit])
                } else {
                    Node::Set(vec![unit])
                }
            }
            Kind::Concat(parts) => {
                let mut parts = each(parts)?;
                if backward {
                    parts.reverse();
                }
                sequence(parts)
            }
            Kind::Alt(branches) => choice(each(branches)?),
            Kind::Repeat(quantifier, body) => {
                self.repeated(*quantifier, *inner(body)?, matches!(body.kind, Kind::Chars(_)))
            }
            Kind::Group(number, body) => Node::Group(*number, inner(body)?),
            Kind::NonCapturing(body) => *inner(body)?,
            Kind::Atomic(body) => Node::Atomic(inner(body)?),
            // A condition that is no lookaround.
            Kind::Look(_, body) if body.span == expr.span => *inner(body)?,
            Kind::Look(look, body) => {
                Node::Look { negated: look.negated, body: Box::new(self.node(body, look.behind)?) }
            }
            Kind::Assert(assertion) => Node::Assert(assertion.clone()),
            Kind::Backref(group, fold) => Node::Reference { group: *group, fold: *fold, backward },
            Kind::Conditional(condition, yes, no) => {
                let mut branches = vec![*inner(yes)?];
                let between = self.source.get(yes.span.end..no.span.start).unwrap_or_default();
                if no.kind != Kind::Empty || !no.span.is_empty() || between.ends_with('|') {
                    branches.push(*inner(no)?);
                }
                match condition {
                    Condition::GroupSet(groups) => {
                        Node::IfSet(groups.first().copied().unwrap_or(0), branches)
                    }
                    Condition::Holds(test) => Node::IfMatches(inner(test)?, branches),
                    _ => return None,
                }
            }
            _ => return None,
        })
    }

    fn repeated(&self, quantifier: Quantifier, body: Node, is_unit: bool) -> Node {
        let (min, max) = (quantifier.min.into(), quantifier.max.map_or(ANY, i64::from));
        let outer = Loop { min, max, lazy: quantifier.greed == Greed::Lazy };
        let merged = |inner: Loop| {
            let has_gaps = (min == 0 && inner.min > 1) || inner.max < 2 * inner.min;
            let both =
                Loop { min: ANY.min(min * inner.min), max: ANY.min(max * inner.max), ..inner };
            (self.merges_loops && inner.lazy == outer.lazy && !has_gaps).then_some(both)
        };
        match body {
            _ if max == 0 => Node::Empty,
            _ if (min, max) == (1, 1) => body,
            Node::Text(mut units) | Node::Set(mut units)
                if is_unit && outer.lazy && units.iter().all(|it| it.source.starts_with('[')) =>
            {
                units.iter_mut().for_each(|unit| unit.stays_a_class = true);
                Node::Run(outer, Box::new(Node::Set(units)))
            }
            Node::Text(_) | Node::Set(_) if is_unit => Node::Run(outer, Box::new(body)),
            Node::Run(inner, _) | Node::Loop(inner, _) => match (merged(inner), body) {
                (Some(Loop { min: ANY, .. }), _) => Node::Nothing,
                (Some(both), Node::Run(_, unit)) => Node::Run(both, unit),
                (Some(both), Node::Loop(_, body)) => Node::Loop(both, body),
                (_, body) => Node::Loop(outer, Box::new(body)),
            },
            _ => Node::Loop(outer, Box::new(body)),
        }
    }
}

/// Lists in a list are flattened, and neighbouring texts joined.
fn sequence(parts: Vec<Node>) -> Node {
    let mut all = Vec::new();
    for part in parts {
        for part in if let Node::List(inner) = part { inner } else { vec![part] } {
            match (all.last_mut(), part) {
                (_, Node::Empty) => {}
                (Some(Node::Text(text)), Node::Text(more)) if text[0].is_read_like(&more[0]) => {
                    text.extend(more);
                }
                (_, part) => all.push(part),
            }
        }
    }
    if all.len() > 1 { Node::List(all) } else { all.pop().unwrap_or(Node::Empty) }
}

/// Branches in a branch are flattened, and neighbours that are one unit become one set.
fn choice(branches: Vec<Node>) -> Node {
    let mut all: Vec<Node> = Vec::new();
    for branch in branches {
        for branch in if let Node::Alt(inner) = branch { inner } else { vec![branch] } {
            match (all.last().and_then(Node::mergeable), branch.mergeable()) {
                (Some(units), Some(more)) if units[0].is_read_like(&more[0]) => {
                    let both = Node::Set([units, more].concat());
                    all.pop();
                    all.push(both);
                }
                _ if matches!(branch, Node::Nothing) => {}
                _ => all.push(branch),
            }
        }
    }
    if all.len() > 1 { Node::Alt(all) } else { all.pop().unwrap_or(Node::Nothing) }
}
