//! The maps by which Boost skips a way out of a loop or choice, unless the next character suits it.
//!
//! They are worked out from the last fork to the first, each from those that are there already. Two
//! slips make one too small.

use std::collections::BTreeMap;

use rexamine_syntax::{Assertion, CharSet, Expr, Kind, WordEdge};

use super::{LINE_END_IN_LOOP, WORD_EDGE_IN_LOOP};
use crate::known::posix::trial::{FEW_STEPS, MAX_NODES, Run, Stop, Trial};

/// An instruction. Each but a jump goes on with the next.
enum State<'e> {
    Leaf(&'e Kind),
    /// With where its second way leads, and the least count if it is a loop.
    Fork(usize, Option<u32>),
    Jump(usize),
    /// The bound of a group.
    Mark,
}

/// What may come next on one way.
#[derive(Clone)]
pub(super) struct Map {
    pub chars: CharSet,
    pub end: bool,
    /// Whether anything has been written to `chars`, which is taken to mean that the fork is done.
    is_begun: bool,
}

/// For each fork in the order of the pattern, the map of each of its two ways if it is too small.
pub(super) fn too_small(expr: &Expr, trial: &Trial) -> Run<Vec<[Option<Map>; 2]>> {
    let sound = maps(expr, &Trial::mending(&[LINE_END_IN_LOOP, WORD_EDGE_IN_LOOP], FEW_STEPS))?;
    let pairs = maps(expr, trial)?.into_values().zip(sound.into_values());
    let covers = |map: &Map, other: &Map| {
        map.end >= other.end && other.chars.difference(&map.chars).is_empty()
    };
    let unless_sound = |map: &Map, sound: &Map| (!covers(map, sound)).then(|| map.clone());
    Ok(pairs.map(|(maps, sound)| [0, 1].map(|way| unless_sound(&maps[way], &sound[way]))).collect())
}

/// The maps of both ways out of each fork.
fn maps(expr: &Expr, trial: &Trial) -> Run<BTreeMap<usize, [Map; 2]>> {
    let mut program =
        Program { states: Vec::new(), maps: BTreeMap::new(), seen: Vec::new(), trial };
    program.add(expr);
    if program.states.len() > MAX_NODES {
        return Err(Stop::Unknown);
    }
    for fork in (0..program.states.len()).rev() {
        let State::Fork(second, _) = program.states[fork] else { continue };
        let blank = Map { chars: CharSet::empty(), end: false, is_begun: false };
        program.maps.insert(fork, [blank.clone(), blank]);
        for (way, start) in [fork + 1, second].into_iter().enumerate() {
            program.seen.clear();
            program.scan(start, (fork, way), true)?;
        }
    }
    Ok(program.maps)
}

struct Program<'p> {
    states: Vec<State<'p>>,
    maps: BTreeMap<usize, [Map; 2]>,
    /// The loops that the running scan has entered.
    seen: Vec<usize>,
    trial: &'p Trial,
}

impl<'p> Program<'p> {
    fn push(&mut self, state: State<'p>) -> usize {
        self.states.push(state);
        self.states.len() - 1
    }

    fn add(&mut self, expr: &'p Expr) {
        match &expr.kind {
            Kind::Concat(parts) => parts.iter().for_each(|part| self.add(part)),
            Kind::Group(_, body) => {
                self.push(State::Mark);
                self.add(body);
                self.push(State::Mark);
            }
            Kind::Repeat(counts, body) => {
                let fork = self.push(State::Mark);
                self.add(body);
                self.states[fork] = State::Fork(self.push(State::Jump(fork)) + 1, Some(counts.min));
            }
            Kind::Alt(branches) => {
                let Some((last, others)) = branches.split_last() else { return };
                let mut jumps = Vec::new();
                for branch in others {
                    let fork = self.push(State::Mark);
                    self.add(branch);
                    jumps.push(self.push(State::Mark));
                    self.states[fork] = State::Fork(self.states.len(), None);
                }
                self.add(last);
                let end = self.states.len();
                jumps.into_iter().for_each(|jump| self.states[jump] = State::Jump(end));
            }
            Kind::Empty => {}
            leaf => _ = self.push(State::Leaf(leaf)),
        }
    }

    /// Adds to the map of `way` what may come next from the state `at` on.
    fn scan(&mut self, mut at: usize, way: (usize, usize), with_chars: bool) -> Run<()> {
        let mut has_jumped = false;
        let (chars, end) = loop {
            self.trial.spend(1)?;
            match self.states.get(at) {
                None | Some(State::Leaf(Kind::Backref(..))) => break (Some(CharSet::all()), true),
                Some(State::Leaf(Kind::Chars(set))) => break (Some(set.clone()), false),
                Some(State::Leaf(Kind::Assert(Assertion::TextEnd))) => break (None, true),
                Some(State::Leaf(Kind::Assert(Assertion::LineEnd(newline)))) => {
                    self.allow(way, with_chars.then(|| newline.terminators.clone()), false);
                    return self.scan(at + 1, way, false);
                }
                Some(State::Leaf(Kind::Assert(Assertion::Word(
                    edge @ (WordEdge::Start | WordEdge::End),
                    word,
                )))) => {
                    let wanted =
                        if *edge == WordEdge::Start { word.clone() } else { word.complement() };
                    return self.scan_word_edge(at, way, with_chars, &wanted);
                }
                Some(&State::Fork(second, min)) => {
                    if let Some(known) = self.known(at, way.0) {
                        break known;
                    } else if self.seen.contains(&at) {
                        break (Some(CharSet::all()), true);
                    }
                    self.seen.extend(min.map(|_| at));
                    self.scan(at + 1, way, with_chars)?;
                    let may_skip = min.unwrap_or(0) == 0 || has_jumped;
                    return if may_skip { self.scan(second, way, with_chars) } else { Ok(()) };
                }
                Some(&State::Jump(target)) => (at, has_jumped) = (target, true),
                Some(_) => (at, has_jumped) = (at + 1, false),
            }
        };
        self.allow(way, chars.filter(|_| with_chars), end);
        Ok(())
    }

    /// `\<` and `\>` strike characters from the whole map, even those that other paths put there.
    fn scan_word_edge(
        &mut self,
        at: usize,
        way: (usize, usize),
        with_chars: bool,
        wanted: &CharSet,
    ) -> Run<()> {
        let earlier =
            self.maps.get(&way.0).map_or_else(CharSet::empty, |maps| maps[way.1].chars.clone());
        self.scan(at + 1, way, with_chars)?;
        if let Some(maps) = self.maps.get_mut(&way.0).filter(|_| with_chars) {
            let map = &mut maps[way.1];
            let left = map.chars.intersection(wanted);
            map.chars = self.trial.choose(WORD_EDGE_IN_LOOP, left.clone(), left.union(&earlier));
            map.is_begun = true;
        }
        Ok(())
    }

    /// What may follow the fork `at`, if its maps have been begun. Those of `current` are not done.
    fn known(&self, at: usize, current: usize) -> Option<(Option<CharSet>, bool)> {
        let [take, skip] = self.maps.get(&at).filter(|maps| maps.iter().any(|map| map.is_begun))?;
        (at != current || self.trial.strikes(LINE_END_IN_LOOP))
            .then(|| (Some(take.chars.union(&skip.chars)), take.end || skip.end))
    }

    fn allow(&mut self, (fork, way): (usize, usize), chars: Option<CharSet>, end: bool) {
        let Some(map) = self.maps.get_mut(&fork).map(|maps| &mut maps[way]) else { return };
        map.end |= end;
        if let Some(chars) = chars {
            (map.chars, map.is_begun) = (map.chars.union(&chars), true);
        }
    }
}
