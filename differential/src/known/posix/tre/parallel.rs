//! The matcher for patterns without references, which keeps the best path into each state.

use std::mem;

use super::NOT_LEFTMOST;
use super::automaton::{Automaton, Step};
use crate::known::posix::regexec::{Call, first_char};
use crate::known::posix::trial::{Run, Trial};

/// The offsets of the tags, and the end of the match.
pub(super) type Found = (Vec<isize>, isize);

pub(super) fn search(automaton: &Automaton, call: &Call, trial: &Trial) -> Run<Option<Found>> {
    let (text, blank) = (call.text(), automaton.tags.blank());
    let holds = |step: &Step, at: usize| {
        let is_break = |byte: u8| call.has_lines && byte == b'\n';
        let starts = if at == 0 { call.starts_line } else { is_break(text[at - 1]) };
        let ends = text.get(at).is_none_or(|&byte| is_break(byte));
        (starts || !step.passes.anchors.start) && (ends || !step.passes.anchors.end)
    };
    let mut paths: Vec<(usize, Vec<isize>)> = Vec::new();
    // For each state, where its path stands in `paths`.
    let mut places = vec![None; automaton.steps.len()];
    let (mut found, mut at) = (None::<Found>, 0);
    loop {
        let entries = if found.is_none() { &automaton.entries[..] } else { &[] };
        trial.spend(entries.len())?;
        for step in entries {
            if places[step.to].is_none() && holds(step, at) {
                let offsets = step.passes.marked(&blank, at as isize);
                if step.to == automaton.last {
                    found = Some((offsets.clone(), at as isize));
                }
                places[step.to] = Some(paths.len());
                paths.push((step.to, offsets));
            }
        }
        let Some(c) = first_char(&text[at..]).filter(|_| found.is_none() || !paths.is_empty())
        else {
            return Ok(found);
        };
        at += c.len_utf8();
        paths.iter().for_each(|(state, _)| places[*state] = None);
        for (state, offsets) in mem::take(&mut paths) {
            trial.spend(automaton.steps[state].len())?;
            for (reads, step) in &automaton.steps[state] {
                if !reads.admits(c.into()) || !holds(step, at) {
                    continue;
                }
                let offsets = step.passes.marked(&offsets, at as isize);
                let place = places[step.to];
                if place.is_some_and(|place| !automaton.tags.prefers(&offsets, &paths[place].1)) {
                    continue;
                }
                // Only the first path to arrive is asked where it began.
                let begins_later = found.as_ref().is_some_and(|(best, _)| offsets[0] > best[0]);
                if step.to == automaton.last
                    && (!begins_later || (place.is_some() && trial.strikes(NOT_LEFTMOST)))
                {
                    found = Some((offsets.clone(), at as isize));
                }
                match place {
                    Some(place) => paths[place].1 = offsets,
                    None => {
                        places[step.to] = Some(paths.len());
                        paths.push((step.to, offsets));
                    }
                }
            }
        }
    }
}
