//! PCRE2 makes a loop possessive if it judges that what follows can use nothing that it gives back.

use rexamine_syntax::{Assertion, CharSet, Greed, Kind};

use super::code::{Bracket, Item, Role, Run, Unit};
use super::faults::Fault;

/// A loop over the first, followed by the second, is taken to be safe although it is not.
const MISTAKEN_PAIRS: [(&str, &str); 10] = [
    (r"\S", r"\R"),
    (r"\S", r"\h"),
    (r"\S", r"\v"),
    (r"\h", r"\S"),
    (r"\v", r"\S"),
    (".", r"\R"),
    (r"\N", r"\R"),
    (r"\R", "."),
    (r"\R", r"\N"),
    (r"\R", r"\s"),
];

/// What is left of a branch, its bracket, and what follows that.
#[derive(Clone, Copy)]
struct Ahead<'a> {
    items: &'a [Item<'a>],
    within: &'a Bracket<'a>,
    outer: Option<&'a Ahead<'a>>,
}

pub(super) struct Possessing<'f> {
    pub faults: &'f [Fault],
    pub has_calls: bool,
}

impl Possessing<'_> {
    pub fn applied<'p>(&self, root: &Bracket<'p>) -> Bracket<'p> {
        self.bracket(root, None)
    }

    fn bracket<'p>(&self, bracket: &Bracket<'p>, outer: Option<&Ahead>) -> Bracket<'p> {
        let item = |item: &Item<'p>, items: &[Item<'p>]| {
            let ahead = Ahead { items, within: bracket, outer };
            let inner = |inner| self.bracket(inner, Some(&ahead));
            match item {
                Item::Run(run) if self.is_made_possessive(run, ahead) => {
                    let mut run = run.clone();
                    run.counts.greed = Greed::Possessive;
                    Item::Run(run)
                }
                Item::Bracket(bracket) => Item::Bracket(inner(bracket)),
                Item::Optional(greed, bracket) => Item::Optional(*greed, inner(bracket)),
                Item::Skipped(bracket) => Item::Skipped(inner(bracket)),
                other => other.clone(),
            }
        };
        let branches = bracket.branches.iter().map(|items| {
            items.iter().enumerate().map(|(at, first)| item(first, &items[at + 1..])).collect()
        });
        Bracket { branches: branches.collect(), role: bracket.role.clone(), ..*bracket }
    }

    fn is_made_possessive(&self, run: &Run, ahead: Ahead) -> bool {
        run.counts.max != Some(run.counts.min) && self.is_safe(run, ahead, false, &mut 1000)
    }

    /// `entered` says whether the way from the loop has led into a bracket.
    fn is_safe(&self, run: &Run, ahead: Ahead, entered: bool, budget: &mut u32) -> bool {
        let (Some(set), 1..) = (characters(run), *budget) else { return false };
        *budget -= 1;
        let Some((next, items)) = ahead.items.split_first() else {
            return self.is_safe_at_end(run, ahead, entered, budget);
        };
        let after = Ahead { items, ..ahead };
        // Only the last way out of a choice remembers that a bracket was entered.
        let aside = !self.faults.contains(&Fault::PossessiveBeforeAtomic);
        match next {
            Item::Other(Kind::Assert(Assertion::TextEnd)) => true,
            Item::Other(Kind::Assert(Assertion::LastLineEnd(_) | Assertion::LineEnd(_))) => {
                !set.contains('\n')
            }
            Item::Run(next) => {
                self.are_apart(run, next)
                    && (next.counts.min > 0 || self.is_safe(run, after, entered, budget))
            }
            Item::Bracket(inner) | Item::Optional(_, inner) => {
                let is_plain = matches!(inner.role, Role::Plain | Role::Group(_) | Role::Atomic)
                    && !inner.repeats_nothing
                    && inner.repeats != Some(Greed::Possessive);
                let is_optional = matches!(next, Item::Optional(..));
                is_plain
                    && (!is_optional || self.is_safe(run, after, entered && aside, budget))
                    && inner.branches.iter().enumerate().all(|(index, items)| {
                        let inside = Ahead { items, within: inner, outer: Some(&after) };
                        self.is_safe(
                            run,
                            inside,
                            aside || index + 1 == inner.branches.len(),
                            budget,
                        )
                    })
            }
            _ => false,
        }
    }

    fn is_safe_at_end(&self, run: &Run, ahead: Ahead, entered: bool, budget: &mut u32) -> bool {
        let repeats = ahead.within.repeats.is_some_and(|greed| greed != Greed::Possessive);
        match (&ahead.within.role, ahead.outer) {
            _ if repeats || run.counts.greed == Greed::Lazy => false,
            (Role::Group(_), _) if self.has_calls => false,
            (Role::Atomic | Role::Look(_), _) => !entered,
            (_, Some(outer)) => self.is_safe(run, *outer, entered, budget),
            (_, None) => !self.has_calls || self.faults.contains(&Fault::PossessiveAtEnd),
        }
    }

    fn are_apart(&self, run: &Run, next: &Run) -> bool {
        let is_everything = |run: &Run| characters(run).is_some_and(|set| *set == CharSet::all());
        let mistaken = self.faults.contains(&Fault::PossessiveBeforeSpace)
            && MISTAKEN_PAIRS.contains(&(run.text, next.text))
            && !(is_everything(run) || is_everything(next));
        let sets = characters(run).zip(characters(next));
        mistaken || sets.is_some_and(|(a, b)| a.intersection(b).is_empty())
    }
}

fn characters<'p>(run: &Run<'p>) -> Option<&'p CharSet> {
    match run.unit {
        Unit::Chars(set) | Unit::LineBreak(set) => Some(set),
        Unit::Reference(..) => None,
    }
}
