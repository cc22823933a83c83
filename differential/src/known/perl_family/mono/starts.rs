//! What .NET Framework and Mono conclude about how a match starts, so as to try fewer offsets.

use rexamine_oracle::{Dialect, Flags, Pattern};
use rexamine_syntax::{Assertion, CaseFold, CharSet, Kind, WordEdge};

use super::super::blame::Stop;
use super::Mono;
use super::memory::Cursor;
use super::tree::{Node, Unit};

pub(super) struct Starts<'t> {
    anchor: Option<&'t Assertion>,
    /// Each match starts with this text, or with this many of the one unit.
    prefix: Option<(&'t [Unit], usize)>,
    first: Option<FirstUnits>,
}

/// A match starts with a unit that is in `as_it_is`, or whose lowercase form is in `lowered`.
struct FirstUnits {
    as_it_is: CharSet,
    lowered: CharSet,
}

#[derive(Default)]
struct First<'t> {
    units: Vec<&'t Unit>,
    may_be_empty: bool,
    /// It starts with a reference.
    is_anything: bool,
}

impl<'t> Starts<'t> {
    pub fn new(root: &'t Node, faults: &[Mono], dialect: &Dialect) -> Self {
        let is_look = |node: &Node| matches!(node, Node::Empty | Node::Look { .. });
        let is_test = |node: &Node| match node {
            Node::Assert(assertion) => {
                !matches!(assertion, Assertion::Word(WordEdge::NotBoundary, _))
            }
            _ => is_look(node),
        };
        let anchor = match leader(root, &is_look) {
            Some(Node::Assert(assertion)) => Some(assertion),
            _ => None,
        };
        let prefix = match leader(root, &is_test) {
            Some(Node::Text(units)) => Some((&units[..], 1)),
            Some(Node::Run(counts, unit)) if counts.min > 0 && matches!(**unit, Node::Text(_)) => {
                Some((unit.units(), counts.min as usize))
            }
            _ => None,
        };
        let first = first(root, faults.contains(&Mono::MissingBranch))
            .filter(|first| !first.may_be_empty)
            .map(|first| first_units(&first, faults.contains(&Mono::LoweredStart), dialect));
        Starts { anchor, prefix, first }
    }

    /// Moves the cursor on to where a match may start, and tells whether it is worth trying.
    pub fn advance(&self, cursor: &mut Cursor) -> Result<bool, Stop> {
        let (at, end) = (cursor.at, cursor.end());
        let earliest = match self.anchor {
            Some(Assertion::TextStart) => Some((at <= 0).then_some(at)),
            Some(Assertion::SearchStart) => Some((at <= cursor.search_start).then_some(at)),
            Some(Assertion::LastLineEnd(_)) => Some(Some(at.max(end - 1))),
            Some(Assertion::TextEnd) => Some(Some(at.max(end))),
            _ => None,
        };
        if let Some(earliest) = earliest {
            cursor.at = earliest.unwrap_or(end);
            return Ok(earliest.is_some() && self.has_prefix(cursor, cursor.at));
        }
        if self.prefix.is_some() {
            let found = (at..end).find(|&at| self.has_prefix(cursor, at));
            cursor.at = found.unwrap_or(end);
            return Ok(found.is_some());
        }
        let Some(first) = &self.first else { return Ok(true) };
        while cursor.at < end {
            let unit = cursor.unit(cursor.at)?;
            if first.as_it_is.contains(unit)
                || first.lowered.contains(CaseFold::Lower.canonical(unit))
            {
                return Ok(true);
            }
            cursor.at += 1;
        }
        Ok(false)
    }

    fn has_prefix(&self, cursor: &Cursor, at: i64) -> bool {
        let (units, copies) = self.prefix.unwrap_or_default();
        let mut wanted = std::iter::repeat_n(units, copies).flatten().zip(at..);
        wanted.all(|(unit, at)| cursor.unit(at).is_ok_and(|found| unit.set.contains(found)))
    }
}

/// The first node that is not `skipped`. The search for it does not come back out of a group.
fn leader<'t>(node: &'t Node, skipped: &dyn Fn(&Node) -> bool) -> Option<&'t Node> {
    match node {
        Node::Group(_, body) | Node::Atomic(body) => leader(body, skipped),
        Node::List(parts) => leader(parts.iter().find(|part| !skipped(part))?, skipped),
        _ => Some(node).filter(|node| !skipped(node)),
    }
}

/// `None` if it would take the union of a class that is negated or subtracts.
fn first(node: &Node, misses_branches: bool) -> Option<First<'_>> {
    let of = |node| first(node, misses_branches);
    let nothing = First { may_be_empty: true, ..First::default() };
    match node {
        Node::Text(units) => {
            Some(First { units: units.iter().take(1).collect(), ..First::default() })
        }
        Node::Set(units) => Some(First { units: units.iter().collect(), ..First::default() }),
        Node::Reference { .. } => Some(First { is_anything: true, ..nothing }),
        Node::Run(counts, body) | Node::Loop(counts, body) => {
            let once = of(body)?;
            Some(First { may_be_empty: once.may_be_empty || counts.min == 0, ..once })
        }
        Node::Group(_, body) | Node::Atomic(body) => of(body),
        Node::List(parts) => parts.iter().skip(1).try_fold(of(parts.first()?)?, |so_far, part| {
            if !so_far.may_be_empty {
                return Some(so_far);
            }
            let next = of(part)?;
            Some(First { may_be_empty: next.may_be_empty, ..so_far.or(next)? })
        }),
        Node::Alt(branches) | Node::IfSet(_, branches) | Node::IfMatches(_, branches) => {
            let all = branches.iter().map(of).reduce(|one, other| one?.or(other?))??;
            let may_be_empty = all.may_be_empty || (branches.len() == 1 && !misses_branches);
            Some(First { may_be_empty, ..all })
        }
        Node::Empty | Node::Nothing | Node::Assert(_) | Node::Look { .. } => Some(nothing),
    }
}

impl<'t> First<'t> {
    fn or(self, other: First<'t>) -> Option<First<'t>> {
        let units = [self.units, other.units].concat();
        units.iter().all(|unit| unit.is_open() || unit.exception().is_some()).then_some(First {
            may_be_empty: self.may_be_empty || other.may_be_empty,
            is_anything: self.is_anything || other.is_anything,
            units,
        })
    }
}

/// If one of the units ignores case, all are asked about the lowercase form. Their ranges are given
/// those forms, but not their categories.
fn first_units(found: &First, may_lower: bool, dialect: &Dialect) -> FirstUnits {
    let lowers = may_lower && found.units.iter().any(|unit| unit.caseless);
    let as_it_is = if found.is_anything { CharSet::all() } else { CharSet::empty() };
    let mut first = FirstUnits { as_it_is, lowered: CharSet::empty() };
    for unit in &found.units {
        let mut set = unit.set.clone();
        if lowers && !unit.caseless {
            first.lowered = first.lowered.union(&set);
            set = ranges_in_any_case(unit, dialect).unwrap_or_else(|| CaseFold::Lower.close(&set));
        }
        // All but one letter is kept as two ranges, and those gain that letter from its capital.
        if let Some(letter) = unit.exception().filter(|_| unit.caseless) {
            set = CaseFold::Lower.close(&CharSet::single(letter).complement());
        }
        first.as_it_is = first.as_it_is.union(&set);
    }
    first
}

/// The members of a class that has a general category, without those of the category.
fn ranges_in_any_case(unit: &Unit, dialect: &Dialect) -> Option<CharSet> {
    let mut source = unit.source.replace(r"\P{", r"\p{");
    let length = |rest: &str| rest.find('}').filter(|&length| length <= r"\p{Lu".len());
    let category = |source: &str| {
        source.match_indices(r"\p{").find_map(|(at, _)| Some(at..=at + length(&source[at..])?))
    };
    category(&source)?;
    while let Some(range) = category(&source) {
        // Digits have no case, so the lowered set holds the right ones already.
        source.replace_range(range, r"\d");
    }
    match &Pattern::parse(&source, Flags::NONE.with('i', true), dialect).ok()?.expr().kind {
        Kind::Chars(set) => Some(set.intersection(&CaseFold::Lower.close(&unit.set))),
        _ => None,
    }
}
