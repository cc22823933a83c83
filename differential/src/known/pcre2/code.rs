//! A pattern in the shape of PCRE2's compiled code: brackets with branches, counted groups written
//! out as copies, and loops over one item as a single step.

use rexamine_oracle::Pattern;
use rexamine_syntax::{CaseFold, CharSet, Condition, Expr, Greed, Kind, Look, Quantifier};

const MAX_ITEMS: usize = 20_000;
const ONCE: Quantifier = Quantifier { min: 1, max: Some(1), greed: Greed::Greedy };

#[derive(Clone)]
pub(super) enum Item<'p> {
    /// An assertion, a call or `\K`.
    Other(&'p Kind),
    Run(Run<'p>),
    Bracket(Bracket<'p>),
    /// A bracket that may be left out.
    Optional(Greed, Bracket<'p>),
    /// A bracket under `{0}`, which only a call can enter.
    Skipped(Bracket<'p>),
}

/// A character, `\R` or a reference, with its counts.
#[derive(Clone)]
pub(super) struct Run<'p> {
    pub unit: Unit<'p>,
    /// How the unit is written.
    pub text: &'p str,
    pub counts: Quantifier,
    /// The JIT's memory of this loop, and its number.
    pub memory: Option<(Memory, usize)>,
}

#[derive(Clone, Copy)]
pub(super) enum Unit<'p> {
    Chars(&'p CharSet),
    /// `\r\n`, or one of these.
    LineBreak(&'p CharSet),
    /// To one group, or to the first that is set of those with one name.
    Reference(&'p Expr),
}

/// What the JIT concludes from how far a loop has got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Memory {
    /// The next attempt starts beyond that.
    Skip,
    /// The loop fails anywhere up to there.
    UpTo,
    /// The loop fails between there and where it began.
    Between,
}

#[derive(Clone)]
pub(super) struct Bracket<'p> {
    pub role: Role<'p>,
    pub branches: Vec<Vec<Item<'p>>>,
    /// It repeats without a bound, after a first iteration.
    pub repeats: Option<Greed>,
    /// It repeats, and its body may be empty.
    pub repeats_nothing: bool,
}

#[derive(Clone)]
pub(super) enum Role<'p> {
    Plain,
    Group(usize),
    Atomic,
    Look(Look),
    /// A conditional on groups or calls.
    If(&'p Condition),
    /// A conditional on a lookaround.
    IfHolds(Box<Bracket<'p>>),
}

impl<'p> Bracket<'p> {
    fn around(role: Role<'p>, items: Vec<Item<'p>>) -> Self {
        Bracket { role, branches: vec![items], repeats: None, repeats_nothing: false }
    }

    /// Whether there is a group inside it.
    pub fn captures_inside(&self) -> bool {
        self.inner().any(|inner| matches!(inner.role, Role::Group(_)) || inner.captures_inside())
    }

    /// The first bracket of a group, or for 0 this one.
    pub fn group(&self, number: usize) -> Option<&Self> {
        if number == 0 || matches!(self.role, Role::Group(own) if own == number) {
            return Some(self);
        }
        self.inner().find_map(|inner| inner.group(number))
    }

    fn inner(&self) -> impl Iterator<Item = &Self> {
        let test = if let Role::IfHolds(test) = &self.role { Some(&**test) } else { None };
        test.into_iter().chain(self.branches.iter().flatten().filter_map(Item::bracket))
    }
}

impl<'p> Item<'p> {
    fn bracket(&self) -> Option<&Bracket<'p>> {
        match self {
            Item::Bracket(inner) | Item::Optional(_, inner) | Item::Skipped(inner) => Some(inner),
            _ => None,
        }
    }
}

impl Run<'_> {
    /// The character, in one case or in all, if PCRE2 holds the unit as a literal.
    pub fn literal(&self) -> Option<&CharSet> {
        let Unit::Chars(set) = self.unit else { return None };
        Some(set).filter(|set| is_one_letter(set))
    }

    /// Whether it is held as a class, not as a literal, a negated one or an escape.
    pub fn is_class(&self) -> bool {
        let Unit::Chars(set) = self.unit else { return false };
        self.text.starts_with('[') && !is_one_letter(set) && !is_one_letter(&set.complement())
    }
}

/// The groups of a [`Unit::Reference`], each with the way that its text is compared.
pub(super) fn referred(reference: &Expr) -> impl Iterator<Item = (usize, Option<CaseFold>)> {
    reference.nodes().filter_map(|node| match node.kind {
        Kind::Backref(number, fold) => Some((number, fold)),
        _ => None,
    })
}

fn is_one_letter(set: &CharSet) -> bool {
    let first: CharSet = set.chars().take(1).map(u32::from).collect();
    !set.is_empty() && (first == *set || CaseFold::Simple.close(&first) == *set)
}

/// The whole pattern, unless its copies are too many.
pub(super) fn compiled(pattern: &Pattern) -> Option<Bracket<'_>> {
    Compiler { source: pattern.source(), items: 0 }.enclosed(Role::Plain, pattern.expr())
}

struct Compiler<'p> {
    source: &'p str,
    items: usize,
}

impl<'p> Compiler<'p> {
    fn enclosed(&mut self, role: Role<'p>, body: &'p Expr) -> Option<Bracket<'p>> {
        let is_choice = matches!(body.kind, Kind::Alt(_));
        self.with_branches(role, if is_choice { body.children() } else { vec![body] })
    }

    fn with_branches(&mut self, role: Role<'p>, branches: Vec<&'p Expr>) -> Option<Bracket<'p>> {
        let branches = branches.into_iter().map(|branch| self.items(branch));
        let branches = branches.collect::<Option<_>>()?;
        Some(Bracket { role, branches, repeats: None, repeats_nothing: false })
    }

    fn bracket(&mut self, expr: &'p Expr) -> Option<Bracket<'p>> {
        match &expr.kind {
            Kind::Group(number, body) => self.enclosed(Role::Group(*number), body),
            Kind::NonCapturing(body) => self.enclosed(Role::Plain, body),
            Kind::Atomic(body) => self.enclosed(Role::Atomic, body),
            Kind::Look(look, body) => self.enclosed(Role::Look(*look), body),
            Kind::Conditional(condition, yes, no) => {
                let role = match condition {
                    Condition::Holds(test) => Role::IfHolds(Box::new(self.bracket(test)?)),
                    other => Role::If(other),
                };
                self.with_branches(role, vec![yes, no])
            }
            _ => self.enclosed(Role::Plain, expr),
        }
    }

    fn run(&self, expr: &'p Expr, counts: Quantifier) -> Option<Item<'p>> {
        let text = self.source.get(expr.span.range())?;
        let unit = match &expr.kind {
            Kind::Chars(set) => Unit::Chars(set),
            Kind::Backref(..) => Unit::Reference(expr),
            // A reference to a shared name is read as conditionals that all have its span.
            Kind::Conditional(_, first, _) if first.span == expr.span => Unit::Reference(expr),
            Kind::Atomic(_) if text == r"\R" => match &expr.nodes().last()?.kind {
                Kind::Chars(set) => Unit::LineBreak(set),
                _ => return None,
            },
            _ => return None,
        };
        Some(Item::Run(Run { unit, text, counts, memory: None }))
    }

    fn items(&mut self, expr: &'p Expr) -> Option<Vec<Item<'p>>> {
        self.items += 1;
        (self.items < MAX_ITEMS).then_some(())?;
        Some(match &expr.kind {
            Kind::Empty => Vec::new(),
            Kind::Concat(parts) => {
                parts.iter().map(|part| self.items(part)).collect::<Option<Vec<_>>>()?.concat()
            }
            Kind::Repeat(counts, body) => match self.run(body, *counts) {
                Some(_) if counts.max == Some(0) => Vec::new(),
                Some(run) => vec![run],
                None => self.copies(*counts, body)?,
            },
            Kind::Assert(_) | Kind::Call(_) | Kind::ResetStart => vec![Item::Other(&expr.kind)],
            _ => vec![self.run(expr, ONCE).or_else(|| self.bracket(expr).map(Item::Bracket))?],
        })
    }

    fn copies(&mut self, counts: Quantifier, body: &'p Expr) -> Option<Vec<Item<'p>>> {
        let Quantifier { min, max, greed } = counts;
        let possessive = greed == Greed::Possessive;
        let mut items = Vec::new();
        for _ in 0..if max.is_none() { min.saturating_sub(1) } else { min } {
            items.push(Item::Bracket(self.bracket(body)?));
        }
        match max {
            Some(0) => return Some(vec![Item::Skipped(self.bracket(body)?)]),
            Some(max) => {
                let mut inner = None;
                for _ in min..max {
                    let mut copy = self.bracket(body)?;
                    if let Some(inner) = inner {
                        copy = Bracket::around(Role::Plain, vec![Item::Bracket(copy), inner]);
                    }
                    inner =
                        Some(Item::Optional(if possessive { Greed::Greedy } else { greed }, copy));
                }
                items.extend(inner);
            }
            None => {
                let repeats_nothing = body.is_nullable();
                let last = Bracket { repeats: Some(greed), repeats_nothing, ..self.bracket(body)? };
                items.push(if min == 0 {
                    Item::Optional(greed, last)
                } else {
                    Item::Bracket(last)
                });
            }
        }
        if possessive && (max.is_some() || min > 1) {
            items = vec![Item::Bracket(Bracket::around(Role::Atomic, items))];
        }
        Some(items)
    }
}
