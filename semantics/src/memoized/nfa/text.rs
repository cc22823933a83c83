//! Memoized automata as text.

use std::collections::HashMap;

use rexamine_syntax::Refusal;

use super::Mnfa;

impl Mnfa {
    /// Reads AT&T FSM text for an acceptor: a line `FROM TO LETTER` for a transition, and `STATE`
    /// for a final state. A letter is one character, `<eps>` or `<space>`. A state is any word, and
    /// the first one named is the initial one.
    ///
    /// Beyond that format, `memoized STATE...` memoizes states, `version 1` names this format, and
    /// a line that begins with `#` is a comment.
    pub fn from_text(text: &str) -> Result<Mnfa, Refusal> {
        let (mut mnfa, mut numbers, mut memoized) = (Mnfa::default(), HashMap::new(), Vec::new());
        for (line, fields) in lines(text) {
            let mut state = |name| *numbers.entry(name).or_insert_with(|| mnfa.add_state(name));
            match fields[..] {
                ["memoized", ref names @ ..] => memoized.extend(names.iter().map(|&it| (line, it))),
                ["version", "1"] => {}
                ["version", other] => {
                    return Err(malformed(line, format!("version {other:?} is not known; 1 is")));
                }
                [name] => {
                    let last = state(name);
                    mnfa.states[last].is_final = true;
                }
                [from, to, label] => {
                    let (from, to) = (state(from), state(to));
                    let letter = match label {
                        "<eps>" | "<epsilon>" | "@0@" => None,
                        "<space>" => Some(' '),
                        _ => Some(label.parse().map_err(|_| {
                            malformed(
                                line,
                                format!("{label:?} is neither one character nor `<eps>`"),
                            )
                        })?),
                    };
                    mnfa.connect(from, letter, to);
                }
                _ => {
                    return Err(malformed(
                        line,
                        "expected `FROM TO LETTER`, `STATE` or `memoized STATE...`",
                    ));
                }
            }
        }
        for (line, name) in memoized {
            let missing = || malformed(line, format!("there is no state {name:?}"));
            mnfa.states[*numbers.get(name).ok_or_else(missing)?].is_memoized = true;
        }
        if mnfa.states.is_empty() {
            return Err(Refusal::invalid("no line names a state"));
        }
        Ok(mnfa)
    }
}

/// The number and the words of each line that says something.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let lines = (1..).zip(text.lines().map(|line| Vec::from_iter(line.split_ascii_whitespace())));
    lines.filter(|(_, fields)| fields.first().is_some_and(|first| !first.starts_with('#')))
}

pub(super) fn malformed(line: usize, why: impl std::fmt::Display) -> Refusal {
    Refusal::invalid(format!("line {line}: {why}"))
}
