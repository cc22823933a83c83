//! The numbers of groups in .NET: first the plain ones, then the named ones, which pass over the
//! numbers that groups such as `(?<5>...)` have claimed.
//!
//! The first pass lists the names and the claimed numerals. The second gives out the numbers.

use crate::parse::{GroupTable, Parsed, Parser};

/// A match has a span for every number up to the highest.
const HIGHEST_CLAIM: u32 = 10_000;

/// Each name and numeral of a surveyed pattern, with its number.
fn numbers(all: &GroupTable) -> Vec<(&str, usize)> {
    let claims: Vec<usize> = all.names.iter().filter_map(|(name, _)| name.parse().ok()).collect();
    let mut free = (all.last + 1..).filter(|number| !claims.contains(number));
    let numbered =
        all.names.iter().map(|(name, _)| (name, name.parse().ok().or_else(|| free.next())));
    numbered.filter_map(|(name, number)| Some((name.as_str(), number?))).collect()
}

/// The number of the group that `name`, a name or a numeral, stands for, if there is one.
/// On the first pass there always is.
pub(super) fn look_up(p: &mut Parser, name: &str) -> Option<usize> {
    let Some(all) = p.survey() else { return Some(0) };
    let numbers = numbers(all);
    match name.parse::<usize>() {
        Ok(number) if number <= all.last => Some(number),
        Ok(number) => numbers.iter().any(|&(_, used)| used == number).then_some(number),
        Err(_) => numbers.iter().find(|(known, _)| *known == name).map(|&(_, number)| number),
    }
}

/// The number for the group that opens with this name or numeral.
pub(super) fn declare(p: &mut Parser, start: usize, name: &str) -> Parsed<usize> {
    match name.parse::<u32>() {
        Ok(0) => Err(p.invalid(start, "no group may have the number 0")),
        Ok(number) if number > HIGHEST_CLAIM || name.starts_with('0') => {
            Err(p.unsupported(start, format!("group numbers above {HIGHEST_CLAIM}, or after a 0")))
        }
        _ => Ok(look_up(p, name).unwrap_or_default()),
    }
}

pub(super) fn forget_numerals(p: &mut Parser) {
    p.groups.names.retain(|(name, _)| name.parse::<usize>().is_err());
}
