//! What PCRE2 demands of the rest of the subject before it makes an attempt.

use rexamine_syntax::{Assertion, CharSet, Greed, Kind};

use super::code::{Bracket, Item, Role, Unit, referred};

/// The least length of a match, as PCRE2 reckons it. It passes over every branch but the first that
/// refers to a group around it, as if such a branch could not be the shortest.
pub(super) fn least_length(root: &Bracket) -> Option<usize> {
    Reckoning { root, open: Vec::new(), budget: 1000 }.bracket(root)
}

struct Reckoning<'r> {
    root: &'r Bracket<'r>,
    /// The groups whose length is being reckoned.
    open: Vec<usize>,
    budget: u32,
}

impl Reckoning<'_> {
    fn bracket(&mut self, bracket: &Bracket) -> Option<usize> {
        if bracket.repeats_nothing || matches!(bracket.role, Role::Look(_)) {
            return Some(0);
        }
        self.budget = self.budget.checked_sub(1)?;
        let depth = self.open.len();
        if let Role::Group(number) = bracket.role {
            self.open.push(number);
        }
        let mut least: Option<usize> = None;
        for items in &bracket.branches {
            let (length, is_circular) = self.branch(items)?;
            least = Some(least.map_or(length, |l| if is_circular { l } else { l.min(length) }));
        }
        self.open.truncate(depth);
        least
    }

    /// Its length, and whether it refers to an open group.
    fn branch(&mut self, items: &[Item]) -> Option<(usize, bool)> {
        let (mut length, mut is_circular) = (0usize, false);
        let mut of_group = |reckoning: &mut Self, number: usize| {
            if number == 0 || reckoning.open.contains(&number) {
                is_circular = true;
                return Some(0);
            }
            reckoning.bracket(reckoning.root.group(number)?)
        };
        for item in items {
            length = length.saturating_add(match item {
                Item::Run(run) => match run.unit {
                    Unit::Reference(reference) => {
                        referred(reference).try_fold(usize::MAX, |least, (number, _)| {
                            Some(if least == 0 { 0 } else { least.min(of_group(self, number)?) })
                        })?
                    }
                    _ => 1,
                }
                .saturating_mul(run.counts.min as usize),
                Item::Other(Kind::Call(number)) => of_group(self, *number)?,
                Item::Bracket(inner) => self.bracket(inner)?,
                _ => 0,
            });
        }
        Some((length, is_circular))
    }
}

/// The last literal that every match needs, if the first character of a match is known only from a
/// lookahead. PCRE2 then looks for that literal after the first character, which it may be.
pub(super) fn literal_after_asserted<'b>(
    root: &'b Bracket,
    opening: &Bracket,
) -> Option<&'b CharSet> {
    asserted_first(opening, false).filter(|first| first.chars().all(|c| c.is_ascii()))?;
    last_literal(root)
}

/// What `of_branch` gives for all branches alike.
fn in_all<'b>(
    bracket: &'b Bracket,
    of_branch: impl Fn(&'b [Item]) -> Option<&'b CharSet>,
) -> Option<&'b CharSet> {
    bracket.branches.iter().map(|items| of_branch(items)).reduce(|a, b| a.filter(|_| a == b))?
}

fn is_positive_lookahead(bracket: &Bracket) -> bool {
    matches!(bracket.role, Role::Look(look) if !look.behind && !look.negated)
}

fn asserted_first<'b>(bracket: &'b Bracket, asserted: bool) -> Option<&'b CharSet> {
    let is_passed_over = |item: &&Item| match item {
        Item::Other(Kind::Assert(Assertion::Word(..))) | Item::Skipped(_) => true,
        Item::Bracket(inner) => {
            matches!(inner.role, Role::Look(_)) && !is_positive_lookahead(inner)
        }
        _ => false,
    };
    in_all(bracket, |items| match items.iter().find(|item| !is_passed_over(item))? {
        Item::Run(run) if asserted && run.counts.min > 0 => run.literal(),
        Item::Bracket(inner) if !matches!(inner.role, Role::If(_) | Role::IfHolds(_)) => {
            asserted_first(inner, asserted || is_positive_lookahead(inner))
        }
        _ => None,
    })
}

fn last_literal<'b>(bracket: &'b Bracket) -> Option<&'b CharSet> {
    in_all(bracket, |items| {
        items.iter().rev().find_map(|item| match item {
            Item::Run(run) if run.counts.min > 0 => run.literal(),
            Item::Bracket(inner) if !matches!(inner.role, Role::Look(_)) => last_literal(inner),
            _ => None,
        })
    })
}

/// `bracket` as the analyses of its start see it. To pass a group under `{0}` they pass its first
/// branch, and so arrive at the second.
pub(super) fn misread<'p>(bracket: &Bracket<'p>) -> Bracket<'p> {
    let seen = |item: &Item<'p>| match item {
        Item::Bracket(inner) => vec![Item::Bracket(misread(inner))],
        Item::Skipped(inner) => match misread(inner).branches.into_iter().nth(1) {
            // No analysis goes on past something optional, or past the end of a branch.
            Some(second) => [second, vec![Item::Optional(Greed::Greedy, inner.clone())]].concat(),
            None => Vec::new(),
        },
        other => vec![other.clone()],
    };
    let branches = bracket.branches.iter().map(|items| items.iter().flat_map(seen).collect());
    Bracket { branches: branches.collect(), role: bracket.role.clone(), ..*bracket }
}

/// The first character of every match, if a lookahead demands it.
pub(super) fn demanded_first<'b>(root: &'b Bracket) -> Option<&'b CharSet> {
    let is_usable =
        |set: &&CharSet| set.only_member().is_some() || set.chars().any(|c| c.is_ascii());
    asserted_first(root, false).filter(is_usable)
}

/// Whether every branch begins with `^`, or with a star over `dot` that would cover any later start.
/// That holds only if the star can be made to go on, which it cannot in a possessive group.
pub(super) fn begins_with_star(bracket: &Bracket, dot: &CharSet, consulted: &[usize]) -> bool {
    begins_with(bracket, dot, Some(consulted))
}

/// With no list of `consulted` groups, a star does not count.
fn begins_with(bracket: &Bracket, dot: &CharSet, consulted: Option<&[usize]>) -> bool {
    bracket.branches.iter().all(|items| match items.first() {
        Some(Item::Other(Kind::Assert(Assertion::TextStart))) => true,
        Some(Item::Other(Kind::Assert(Assertion::SearchStart))) => dot.contains('\n'),
        Some(Item::Other(Kind::Assert(Assertion::LineStart(..)))) => !dot.contains('\n'),
        Some(Item::Run(run)) => {
            consulted.is_some()
                && (run.counts.min, run.counts.max) == (0, None)
                && !run.text.starts_with('[')
                && matches!(run.unit, Unit::Chars(set) if set == dot)
        }
        Some(Item::Bracket(inner)) => match inner.role {
            Role::Group(number) => {
                begins_with(inner, dot, consulted.filter(|groups| !groups.contains(&number)))
            }
            Role::Plain => begins_with(inner, dot, consulted),
            Role::Atomic => begins_with(inner, dot, None),
            _ if is_positive_lookahead(inner) => begins_with(inner, dot, None),
            _ => false,
        },
        _ => false,
    })
}
