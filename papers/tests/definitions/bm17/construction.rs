//! The paper's constructions on transducers, as plainly as they are printed. The optimized ones are
//! in `rexamine-automata`; these let the theorems be tested on the definitions alone.

use std::collections::BTreeMap;

use itertools::Itertools;
use rexamine_papers::{Operator, Re};
use rexamine_semantics::parses::Bracket::{self, Close, Open};
use rexamine_semantics::prioritized::{State, Transducer};

pub fn reading(letter: char, next: usize) -> State {
    State::Reading { on: [(letter, next)].into(), is_final: false }
}

pub fn accepting() -> State {
    State::Reading { on: BTreeMap::new(), is_final: true }
}

pub fn choosing(choices: &[(&[Bracket], usize)]) -> State {
    State::Choosing(choices.iter().map(|&(output, next)| (output.to_vec(), next)).collect())
}

/// The transducer of Section 4, by the text of the conference version (2015, Section 3).
pub fn java_based(re: &Re) -> Transducer {
    let mut states = Vec::new();
    add(re, &mut states, &mut 0);
    Transducer::new(states).unwrap()
}

/// Adds the states of a subexpression, the initial one first, and gives that and the final one.
fn add(re: &Re, states: &mut Vec<State>, labels: &mut usize) -> (usize, usize) {
    *labels += 1;
    let (open, close): (&[_], &[_]) = (&[Open(*labels)], &[Close(*labels)]);
    let [q0, f0, q, f] = [0, 1, 2, 3].map(|offset| states.len() + offset);
    states.extend([
        choosing(&[(open, q)]),
        accepting(),
        choosing(&[(&[], f)]),
        choosing(&[(close, f0)]),
    ]);
    match re {
        Re::Empty => {}
        Re::Letter(letter) => states[q] = reading(*letter, f),
        Re::Alt(left, right) => {
            let ((q1, f1), (q2, f2)) = (add(left, states, labels), add(right, states, labels));
            states[q] = choosing(&[(&[], q1), (&[], q2)]);
            states[f1] = choosing(&[(&[], f)]);
            states[f2] = choosing(&[(&[], f)]);
        }
        Re::Concat(left, right) => {
            let ((q1, f1), (q2, f2)) = (add(left, states, labels), add(right, states, labels));
            states[q] = choosing(&[(&[], q1)]);
            states[f1] = choosing(&[(&[], q2)]);
            states[f2] = choosing(&[(&[], f)]);
        }
        Re::Unary(star, body) => {
            let (q1, f1) = add(body, states, labels);
            let (again, stop) = ((&[][..], q1), (close, f0));
            states[q0] = choosing(&[(open, f1)]);
            states[f1] =
                choosing(&if *star == Operator::LAZY { [stop, again] } else { [again, stop] });
        }
    }
    (q0, f0)
}

/// flat(T) of Theorem 3. The proof lists the paths from the lowest priority up; `as_printed` does so.
pub fn flattened(t: &Transducer, as_printed: bool) -> Transducer {
    fn paths(t: &Transducer, path: &[usize], output: &[Bracket]) -> Vec<(Vec<Bracket>, usize)> {
        let last = path[path.len() - 1];
        let State::Choosing(choices) = &t.states()[last] else {
            return vec![(output.to_vec(), last)];
        };
        let fresh = choices.iter().filter(|(_, next)| !path.windows(2).any(|s| s == [last, *next]));
        let onward = |(more, next): &(Vec<_>, _)| {
            paths(t, &[path, &[*next]].concat(), &[output, more].concat())
        };
        fresh.flat_map(onward).unique_by(|&(_, end)| end).collect()
    }
    let entered = |q: usize| {
        let enters =
            |state: &State| matches!(state, State::Reading { on, .. } if on.values().contains(&q));
        q == 0 || t.states().iter().any(enters)
    };
    let flatten = |(q, state): (usize, &State)| match state {
        State::Reading { .. } => state.clone(),
        State::Choosing(_) if !entered(q) => State::Choosing(Vec::new()),
        State::Choosing(_) if as_printed => {
            State::Choosing(paths(t, &[q], &[]).into_iter().rev().collect())
        }
        State::Choosing(_) => State::Choosing(paths(t, &[q], &[])),
    };
    Transducer::new(t.states().iter().enumerate().map(flatten).collect()).unwrap()
}

pub type Slim = BTreeMap<Bracket, usize>;

/// S₀ to Sₙ of the slim parser (Section 6). After the ith letter, Example 5 records the offset i;
/// step 2, `as_printed`, records i − 1.
pub fn slim_steps(flat: &Transducer, subject: &str, as_printed: bool) -> Vec<Vec<(usize, Slim)>> {
    let spread = |q: usize, f: &Slim, i: usize| match &flat.states()[q] {
        State::Reading { .. } => vec![(q, f.clone())],
        State::Choosing(choices) => {
            let noted = |output: &[Bracket]| {
                f.clone().into_iter().chain(output.iter().map(|&b| (b, i))).collect()
            };
            choices.iter().map(|(output, next)| (*next, noted(output))).collect()
        }
    };
    let mut steps = vec![spread(0, &Slim::new(), 0)];
    for (i, letter) in subject.chars().enumerate() {
        let moved = steps[i].iter().filter_map(|(q, f)| match &flat.states()[*q] {
            State::Reading { on, .. } => {
                Some(spread(*on.get(&letter)?, f, i + usize::from(!as_printed)))
            }
            State::Choosing(_) => None,
        });
        steps.push(moved.flatten().unique_by(|&(q, _)| q).collect());
    }
    steps
}

pub fn is_final(t: &Transducer, q: usize) -> bool {
    matches!(t.states()[q], State::Reading { is_final: true, .. })
}

/// Step 3 of the slim parser.
pub fn slim_parser(flat: &Transducer, subject: &str, as_printed: bool) -> Option<Slim> {
    let last = slim_steps(flat, subject, as_printed).pop()?;
    last.into_iter().find(|&(q, _)| is_final(flat, q)).map(|(_, f)| f)
}

/// The outputs of the functional transducer of Theorem 5, for a flattened one: of each accepting
/// run, its brackets. A state is a state of T and the states that must not accept.
pub fn functional_outputs(flat: &Transducer, subject: &str) -> Vec<Vec<Bracket>> {
    let closure = |q: usize| match &flat.states()[q] {
        State::Reading { .. } => vec![q],
        State::Choosing(choices) => choices.iter().map(|&(_, next)| next).collect(),
    };
    let step = |q: usize, letter: char| match &flat.states()[q] {
        State::Reading { on, .. } => on.get(&letter).copied(),
        State::Choosing(_) => None,
    };
    let (mut outputs, mut pending) =
        (Vec::new(), vec![(0, Vec::new(), subject.chars(), Vec::new())]);
    while let Some((q, mut rivals, mut rest, output)) = pending.pop() {
        if let State::Choosing(choices) = &flat.states()[q] {
            for (more, next) in choices {
                pending.push((*next, rivals.clone(), rest.clone(), [&output[..], more].concat()));
                rivals.push(*next);
            }
        } else if let Some(letter) = rest.next() {
            let rivals = rivals.iter().filter_map(|&p| step(p, letter)).flat_map(closure).collect();
            pending.extend(step(q, letter).map(|next| (next, rivals, rest, output)));
        } else if is_final(flat, q) && !rivals.iter().any(|&p| is_final(flat, p)) {
            outputs.push(output);
        }
    }
    outputs
}
