//! Every opening and closing of a group on the way to a match.
//!
//! A verdict keeps only the last span of each group. To learn the rest, the pattern is rewritten so
//! that it keeps a log in extra groups. Wherever a group opens or closes, conditionals find the
//! first unused entry of the log and set its groups. They consume nothing and offer no choice, so
//! the pattern still prefers the same way to match. If the log fills up, the search is repeated
//! with one twice as long.

use std::fmt;

use rexamine_syntax::{Condition, Expr, GroupsInLoop, Kind, Mode, Pattern, Refusal, limits};

use crate::Oracle;

/// The most groups that the log may take.
const MAX_LOG_GROUPS: usize = 1 << 15;

/// A group opens or closes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Bracket {
    /// The number of the group, from 1.
    pub group: usize,
    /// Whether it opens.
    pub opens: bool,
    /// The offset in the subject.
    pub at: usize,
}

/// Writes `(1@0` where group 1 opens at offset 0, and `)1@2` where it closes at 2.
impl fmt::Display for Bracket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}@{}", if self.opens { '(' } else { ')' }, self.group, self.at)
    }
}

/// The brackets that the first match in `mode` passes, in order, or `None` if there is no match.
/// This is the output of Berglund and van der Merwe 2017, Section 4. It is meant for short
/// subjects. Patterns with backreferences, conditionals or calls are unsupported.
pub fn history(
    pattern: &Pattern,
    subject: &str,
    mode: Mode,
) -> Result<Option<Vec<Bracket>>, Refusal> {
    pattern.check_subject(subject)?;
    let looks = |node: &&Expr| {
        matches!(node.kind, Kind::Backref(..) | Kind::Conditional(..) | Kind::Call(_))
    };
    if let Some(node) = pattern.expr().control() {
        return Err(Refusal::unsupported("the history of this construct").at(node.span));
    }
    if let Some(node) = pattern.expr().nodes().find(looks) {
        return Err(
            Refusal::unsupported("the history of a pattern that uses its groups").at(node.span)
        );
    }
    let mut rules = *pattern.rules();
    rules.groups_in_loop = GroupsInLoop::Kept;
    let mut log = Log { groups: pattern.group_count(), entries: 8 };
    let limit = limits::size(MAX_LOG_GROUPS);
    while log.group(log.entries, 0) <= limit {
        let logging = Pattern::from_expr(log.written_by(pattern.expr()), rules);
        let answer = Oracle::from(logging).answer(subject, mode)?;
        let Some(found) = answer.matches().first() else { return Ok(None) };
        let entry = |entry| {
            (1..=2 * log.groups).find_map(|column| {
                let at = found.group(log.group(entry, column))?.start;
                Some(Bracket { group: column.div_ceil(2), opens: column % 2 == 1, at })
            })
        };
        let brackets: Vec<Bracket> = (0..log.entries).map_while(entry).collect();
        if brackets.len() < log.entries {
            return Ok(Some(brackets));
        }
        log.entries *= 2;
    }
    Err(Refusal::over_limit(format!("the history takes more than {limit} groups to record")))
}

/// The layout of the log: a table of extra groups, with one row for each entry.
struct Log {
    groups: usize,
    entries: usize,
}

impl Log {
    /// The number of the group in one cell of the log. Column 0 says that the entry is used, column
    /// 2n - 1 that group n opens, and column 2n that it closes.
    fn group(&self, entry: usize, column: usize) -> usize {
        1 + entry * (2 * self.groups + 1) + column
    }

    /// `expr` with each group replaced by its body between two writes to the log.
    fn written_by(&self, expr: &Expr) -> Expr {
        match &expr.kind {
            Kind::Group(number, body) => {
                let parts =
                    [self.note(2 * number - 1), self.written_by(body), self.note(2 * number)];
                Kind::Concat(parts.into()).into()
            }
            _ => expr.map_children(|child| self.written_by(child)),
        }
    }

    /// An expression that sets `column` in the first unused entry. It tries the entries from the
    /// last to the first, because otherwise filling one entry would make it fill the next too.
    fn note(&self, column: usize) -> Expr {
        let empty = || Expr::from(Kind::Empty);
        let set =
            |entry, column, body| Kind::Group(self.group(entry, column), Box::new(body)).into();
        let if_used = |entry, yes, no| {
            let used = Condition::GroupSet(vec![self.group(entry, 0)]);
            Expr::from(Kind::Conditional(used, Box::new(yes), Box::new(no)))
        };
        let write = |entry: usize| {
            let if_free = if_used(entry, empty(), set(entry, 0, set(entry, column, empty())));
            if entry == 0 { if_free } else { if_used(entry - 1, if_free, empty()) }
        };
        Kind::Concat((0..self.entries).rev().map(write).collect()).into()
    }
}
