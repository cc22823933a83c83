//! Transducers as text.

use std::collections::HashMap;

use super::{Transducer, Transition};
use crate::Refusal;

impl Transducer {
    /// Reads a transducer with one state, written as pairs such as `a:b,b:,:c`. An empty side is ε,
    /// and `\` makes the next character a letter.
    ///
    /// The state is final, so ε is mapped to ε. The paper's Example 2.3 asks for at least one step,
    /// but its Example 5.4 needs none.
    pub fn one_state(pairs: &str) -> Result<Transducer, Refusal> {
        let malformed =
            |why: &str| Refusal::invalid(format!("{why}; write pairs as in `a:b,b:,:c`"));
        let mut transitions = Vec::new();
        let mut sides = vec![None];
        let mut rest = pairs.chars();
        loop {
            let letter = match rest.next() {
                end @ (Some(',') | None) => {
                    let [input, output] = sides[..] else {
                        return Err(malformed("a pair must have exactly one `:`"));
                    };
                    transitions.push(Transition { from: 0, input, output, to: 0 });
                    if end.is_none() {
                        return Transducer::new(transitions, vec![true]);
                    }
                    sides = vec![None];
                    continue;
                }
                Some(':') => {
                    sides.push(None);
                    continue;
                }
                Some('\\') => {
                    rest.next().ok_or_else(|| malformed("nothing follows the last `\\`"))?
                }
                Some(letter) => letter,
            };
            if sides.last_mut().and_then(|side| side.replace(letter)).is_some() {
                return Err(malformed("a side of a pair must be one character or none"));
            }
        }
    }

    /// Reads the AT&T FSM text format: a line `FROM TO INPUT OUTPUT` for a transition, `FROM TO
    /// LETTER` for one that copies, and `STATE` for a final state. The first line begins with the
    /// initial state. A label is one character, `<eps>` or `@0@` for ε, or `<space>` or
    /// `@_SPACE_@`. Weights are ignored.
    pub fn from_att(text: &str) -> Result<Transducer, Refusal> {
        let mut numbers = HashMap::new();
        let (mut transitions, mut finals) = (Vec::new(), Vec::new());
        for (line, fields) in (1..).zip(text.lines()) {
            let malformed = |why: String| Refusal::invalid(format!("line {line}: {why}"));
            let mut state = |field: &str| {
                let name: u64 = field
                    .parse()
                    .map_err(|_| malformed(format!("{field:?} is no state number")))?;
                let fresh = numbers.len();
                Ok::<_, Refusal>(*numbers.entry(name).or_insert(fresh))
            };
            let label = |field: &str| match field {
                "<eps>" | "<epsilon>" | "@0@" | "@_EPSILON_SYMBOL_@" => Ok(None),
                "<space>" | "@_SPACE_@" => Ok(Some(' ')),
                _ => field.parse().map(Some).map_err(|_| {
                    malformed(format!("the label {field:?} is neither one character nor `<eps>`"))
                }),
            };
            let mut fields: Vec<&str> = fields.split_ascii_whitespace().collect();
            if let [_, weight] | [_, _, _, _, weight] = fields[..] {
                weight.parse::<f64>().map_err(|_| malformed(format!("{weight:?} is no weight")))?;
                fields.pop();
            }
            match fields[..] {
                [] => {}
                [last] => finals.push(state(last)?),
                [from, to, input, ref output @ ..] if output.len() <= 1 => {
                    let (from, to) = (state(from)?, state(to)?);
                    let (input, output) = (label(input)?, label(output.first().unwrap_or(&input))?);
                    transitions.push(Transition { from, input, output, to });
                }
                _ => {
                    return Err(malformed("expected `FROM TO INPUT OUTPUT` or `STATE`".to_owned()));
                }
            }
        }
        if finals.is_empty() {
            return Err(Refusal::invalid("no line names a final state"));
        }
        let mut is_final = vec![false; numbers.len()];
        finals.into_iter().for_each(|state| is_final[state] = true);
        Transducer::new(transitions, is_final)
    }
}
