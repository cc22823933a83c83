//! The searches of .NET Framework and Mono, and what the driver makes of their matches.

use rexamine_oracle::{Answer, Match, Mode, Pattern, Span};
use rexamine_syntax::{Assertion, Expr, Kind};

use super::super::Disagreement;
use super::super::blame::{Steps, Stop};
use super::code::Code;
use super::machine::Machine;
use super::memory::OUT_OF_RANGE;
use super::starts::Starts;
use super::{Mono, source, tree};

pub(super) fn answer(d: &Disagreement, faults: &[Mono], steps: Steps) -> Result<Answer, Stop> {
    let pattern = as_compiled(d, faults).ok_or(Stop::Unknown)?;
    let root = tree::read(&pattern, d.case.flags.has('i'), faults.contains(&Mono::MergedLoops));
    let root = root.ok_or(Stop::Unknown)?;
    let (code, starts) = (Code::new(&root), Starts::new(&root, faults, d.dialect));
    let text: Vec<u32> = d.case.subject.encode_utf16().map(u32::from).collect();
    let mut machine = Machine::new(&code, &text, faults, steps);
    let mut matches = Vec::new();
    while search(&mut machine, &starts)? {
        let captures = std::mem::take(&mut machine.captures);
        let last = |group: usize| captures.get(&(group as i64)).and_then(|all| all.last().copied());
        let groups =
            (0..=pattern.group_count()).map(|n| last(n).map(|c| span(&text, c)).transpose());
        let found = groups.collect::<Result<Match, Stop>>()?;
        if d.case.mode != Mode::All {
            return Ok(Answer::Match(found));
        }
        matches.push(found);
        if matches.len() > 2 * text.len() + 2 {
            return Err(Stop::Fails("the matches never end"));
        }
        let cursor = &mut machine.cursor;
        cursor.search_start = cursor.at;
        if last(0).is_some_and(|(_, length)| length == 0) {
            if cursor.at == cursor.end() {
                break;
            }
            cursor.at += 1;
        }
    }
    Ok(if d.case.mode == Mode::All { Answer::All(matches) } else { Answer::NoMatch })
}

/// The pattern as the engine reads it, anchored as the driver anchors it.
fn as_compiled(d: &Disagreement, faults: &[Mono]) -> Option<Pattern> {
    let pattern = match faults.contains(&Mono::LostGroup) {
        true => {
            Pattern::parse(&source::with_lost_groups(d.pattern), d.case.flags, d.dialect).ok()?
        }
        false => d.pattern.clone(),
    };
    let anchor =
        |is_there: bool, at| Expr::from(if is_there { Kind::Assert(at) } else { Kind::Empty });
    let start = anchor(matches!(d.case.mode, Mode::Prefix | Mode::Full), Assertion::TextStart);
    let end = anchor(d.case.mode == Mode::Full, Assertion::TextEnd);
    Some(pattern.with_expr(Kind::Concat(vec![start, pattern.expr().clone(), end]).into()))
}

fn search(machine: &mut Machine, starts: &Starts) -> Result<bool, Stop> {
    loop {
        machine.steps.spend(1)?;
        if starts.advance(&mut machine.cursor)? && machine.attempt()? {
            return Ok(true);
        }
        if machine.cursor.at == machine.cursor.end() {
            return Ok(false);
        }
        machine.cursor.at += 1;
    }
}

/// A capture in code points.
fn span(text: &[u32], (start, length): (i64, i64)) -> Result<Span, Stop> {
    let is_second_half = |unit: &&u32| (0xdc00..0xe000).contains(*unit);
    let offset = |at: i64| {
        let parts = usize::try_from(at).ok().and_then(|at| text.split_at_checked(at));
        let (before, after) = parts.ok_or(OUT_OF_RANGE)?;
        let offset = before.len() - before.iter().filter(is_second_half).count();
        if after.first().filter(is_second_half).is_some() { Err(Stop::Unknown) } else { Ok(offset) }
    };
    Ok(Span::new(offset(start)?, offset(start + length)?))
}
