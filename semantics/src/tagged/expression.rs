//! Tagged regular expressions: how a pattern becomes one, and how negative tags are added.

use rexamine_syntax::{CharSet, Expr, Greed, Kind, Refusal, limits};

use super::Tagging;

/// Expressions are as deep as they are large, and every function on them recurses.
const MAX_SUBEXPRESSIONS: usize = 400;

/// A tagged regular expression (Definition 9).
#[derive(Clone, Debug)]
pub(super) enum Tre {
    Empty,
    /// The sum of the letters of a class; ∅ if it has none.
    Chars(CharSet),
    Tag(usize),
    Negative(usize),
    Sum(Box<Tre>, Box<Tre>),
    /// The product is associative, so it takes any number of factors.
    Product(Vec<Tre>),
    Repeat(Box<Tre>, u32, Option<u32>),
}

impl Tre {
    /// The tags, from the left.
    pub fn tags(&self) -> Vec<usize> {
        match self {
            Tre::Empty | Tre::Chars(_) | Tre::Negative(_) => Vec::new(),
            Tre::Tag(tag) => vec![*tag],
            Tre::Sum(e1, e2) => [e1.tags(), e2.tags()].concat(),
            Tre::Product(factors) => factors.iter().flat_map(Tre::tags).collect(),
            Tre::Repeat(e, ..) => e.tags(),
        }
    }

    /// The operator X of Definition 12.
    pub fn with_negative_tags(&self) -> Tre {
        let x = Tre::with_negative_tags;
        let chi = |e: &Tre| Tre::Product(e.tags().into_iter().map(Tre::Negative).collect());
        let sum = |e1, e2| Tre::Sum(Box::new(e1), Box::new(e2));
        match self {
            // An atom stays.
            Tre::Empty | Tre::Chars(_) | Tre::Tag(_) | Tre::Negative(_) => self.clone(),
            // Each branch ends by negating the tags of the other.
            Tre::Sum(e1, e2) => {
                sum(Tre::Product(vec![x(e1), chi(e2)]), Tre::Product(vec![x(e2), chi(e1)]))
            }
            Tre::Product(factors) => Tre::Product(factors.iter().map(x).collect()),
            // The paper's first branch would run from 1 to 0 here, and match nothing.
            Tre::Repeat(e, 0, Some(0)) => chi(e),
            // No iteration at all is a branch of its own, which negates the tags of the body.
            Tre::Repeat(e, 0, m) => sum(Tre::Repeat(Box::new(x(e)), 1, *m), chi(e)),
            Tre::Repeat(e, n, m) => Tre::Repeat(Box::new(x(e)), *n, *m),
        }
    }
}

/// The translation of one pattern.
pub(super) struct Tagger {
    tagging: Tagging,
    /// The next free index of the operator I (Section 5).
    index: usize,
    /// Each group, with the i of its tags 2i − 1 and 2i.
    pub groups: Vec<(usize, usize)>,
}

impl Tagger {
    pub fn new(tagging: Tagging) -> Tagger {
        Tagger { tagging, index: 1, groups: Vec::new() }
    }

    pub fn translate(&mut self, expr: &Expr) -> Result<Tre, Refusal> {
        let lacks = |what: &str| {
            Err(Refusal::unsupported(format!("tagged expressions have no {what}")).at(expr.span))
        };
        match &expr.kind {
            Kind::Empty => self.indexed(|_| Ok(Tre::Empty)),
            Kind::Chars(set) => {
                let digit = set.only_member().and_then(char::from_u32).and_then(|c| c.to_digit(10));
                match digit.filter(|_| self.tagging == Tagging::Digits) {
                    Some(tag) => Ok(Tre::Tag(tag as usize)),
                    None => self.indexed(|_| Ok(Tre::Chars(set.clone()))),
                }
            }
            Kind::Concat(parts) => self.nested(parts, Tre::Empty, |a, b| Tre::Product(vec![a, b])),
            Kind::Alt(branches) => self.nested(branches, Tre::Chars(CharSet::empty()), |a, b| {
                Tre::Sum(Box::new(a), Box::new(b))
            }),
            Kind::Repeat(count, body) if count.greed == Greed::Greedy => self.indexed(|tagger| {
                Ok(Tre::Repeat(Box::new(tagger.translate(body)?), count.min, count.max))
            }),
            Kind::Group(number, _) if self.groups.iter().any(|(seen, _)| seen == number) => {
                lacks("two groups with one number")
            }
            Kind::Group(number, body) => match self.tagging {
                Tagging::Groups => {
                    self.groups.push((*number, *number));
                    Ok(between_tags(*number, self.translate(body)?))
                }
                Tagging::Subexpressions => {
                    self.groups.push((*number, self.index));
                    self.translate(body)
                }
                Tagging::Digits => self.translate(body),
            },
            Kind::NonCapturing(body) => self.translate(body),
            Kind::Repeat(..) => lacks("lazy or possessive quantifiers"),
            Kind::Assert(_) => lacks("anchors"),
            _ => lacks("such operator"),
        }
    }

    /// Joins a list from the right, so that POSIX's "from left to right" puts its first part first.
    fn nested(
        &mut self,
        parts: &[Expr],
        none: Tre,
        join: fn(Tre, Tre) -> Tre,
    ) -> Result<Tre, Refusal> {
        match parts {
            [] => self.indexed(|_| Ok(none)),
            [only] => self.translate(only),
            [first, rest @ ..] => self.indexed(|tagger| {
                Ok(join(tagger.translate(first)?, tagger.nested(rest, none, join)?))
            }),
        }
    }

    /// The operator I: a subexpression takes the next index before those inside it do. The printed
    /// clauses skip an index between two operands; their example does not, and neither does this.
    fn indexed(
        &mut self,
        inside: impl FnOnce(&mut Tagger) -> Result<Tre, Refusal>,
    ) -> Result<Tre, Refusal> {
        let (index, limit) = (self.index, limits::size(MAX_SUBEXPRESSIONS));
        if index > limit {
            return Err(Refusal::over_limit(format!(
                "the pattern passes the limit of {limit} subexpressions"
            )));
        }
        self.index += 1;
        let e = stacker::maybe_grow(64 << 10, 1 << 20, || inside(self))?;
        Ok(if self.tagging == Tagging::Subexpressions { between_tags(index, e) } else { e })
    }
}

fn between_tags(index: usize, e: Tre) -> Tre {
    Tre::Product(vec![Tre::Tag(2 * index - 1), e, Tre::Tag(2 * index)])
}
