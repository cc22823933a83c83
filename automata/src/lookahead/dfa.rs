//! The minimal DFA as an engine.
//!
//! The pattern made atomic keeps one pair (u, v) for each subject, that of the preferred match (van
//! Litsenborgh 2022, Section 5.3). So the match ends where a `#` must go for the DFA to accept. All
//! places are tried at once, and all starts too, with at most one run in each state.

use std::mem;

use rexamine_syntax::{Match, Mode, Pattern, Refusal, Span, Verdict};

use super::program::Goal;
use super::{AlternatingAutomaton, BooleanAutomaton, Encoding, MinimalDfa, check_mode};
use crate::ptr::modes;

/// A matcher that finds the span of the preferred match, and no other group, with a DFA.
///
/// ```
/// use rexamine_automata::lookahead::LookaheadDfa;
/// use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
///
/// let pattern = Pattern::parse("(a|ab)(?!b)", Flags::NONE, &Dialect::JAVA)?;
/// assert_eq!(LookaheadDfa::new(&pattern)?.answer("abbabc", Mode::Search)?.to_string(), "3..5");
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Debug)]
pub struct LookaheadDfa {
    preferred: MinimalDfa,
    /// A full match need not be the preferred one, so it has a DFA of its own, made on first use.
    full: Option<Result<MinimalDfa, Refusal>>,
    /// The state of `preferred` that accepts whatever is left, if there is one.
    tail: Option<usize>,
    runs: Runs,
    earlier: Vec<Run>,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    state: usize,
    start: usize,
    /// Where it read `#`.
    end: Option<usize>,
}

/// Runs in the order of their starts. Two in one state share their fate, so the first is enough.
#[derive(Clone, Debug)]
struct Runs {
    list: Vec<Run>,
    occupied: Vec<bool>,
}

impl LookaheadDfa {
    /// Compiles `pattern`.
    pub fn new(pattern: &Pattern) -> Result<Self, Refusal> {
        let preferred = build(pattern, Goal::Preferred, Encoding::Hash)?;
        let mut occupied = vec![false; preferred.state_count()];
        preferred.dead.into_iter().for_each(|dead| occupied[dead] = true);
        let runs = Runs { list: Vec::new(), occupied };
        let tail = (0..preferred.state_count()).find(|&state| {
            let loops = |symbol| preferred.target(state, symbol) == state;
            preferred.accepting[state] && (0..preferred.letters.symbols.count()).all(loops)
        });
        Ok(Self { preferred, full: None, tail, runs, earlier: Vec::new() })
    }

    /// What the pattern matches in `subject`, in search, prefix or full mode: group 0 alone.
    pub fn answer(&mut self, subject: &str, mode: Mode) -> Verdict {
        check_mode(mode)?;
        let (rules, mut text) = (*self.preferred.letters.pattern.rules(), Vec::new());
        self.preferred.letters.pattern.read_subject(subject, &mut text)?;
        modes::answer(&rules, &text, mode, |window| {
            let span = match mode {
                Mode::Full => self.matches_all(&text)?.then_some(Span::new(0, text.len())),
                _ => self.search(&text, *window.starts.end()),
            };
            Ok(span.map(|span| Match::new(vec![Some(span)])))
        })
    }

    /// The DFA for the `#` encoding of the preferred match, in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        self.preferred.to_dot()
    }

    fn matches_all(&mut self, text: &[u32]) -> Result<bool, Refusal> {
        let pattern = &self.preferred.letters.pattern;
        let full = self.full.get_or_insert_with(|| build(pattern, Goal::Full, Encoding::Null));
        let dfa = full.as_ref().map_err(Refusal::clone)?;
        Ok(dfa.accepts_word(text.iter().map(|&unit| dfa.letters.symbols.alphabet.symbol(unit))))
    }

    fn search(&mut self, text: &[u32], last_start: usize) -> Option<Span> {
        let (dfa, runs) = (&self.preferred, &mut self.runs);
        let (symbols, hash) = (&dfa.letters.symbols, dfa.letters.hash());
        let add = |runs: &mut Runs, run: Run, at| {
            if runs.add(run) && run.end.is_none() {
                runs.add(Run { state: dfa.target(run.state, hash), end: Some(at), ..run });
            }
        };
        add(runs, Run { state: dfa.starts[0], start: 0, end: None }, 0);
        for (&unit, at) in text.iter().zip(1..) {
            let settled = match runs.list.first() {
                Some(first) => Some(first.state) == self.tail,
                None => at > last_start,
            };
            if settled {
                break;
            }
            let symbol = symbols.alphabet.symbol(unit);
            runs.move_into(&mut self.earlier);
            for &run in &self.earlier {
                add(runs, Run { state: dfa.target(run.state, symbol), ..run }, at);
            }
            if at <= last_start {
                let state = dfa.starts[symbols.context_after(symbol)];
                add(runs, Run { state, start: at, end: None }, at);
            }
        }
        runs.move_into(&mut self.earlier);
        let accepted = self.earlier.iter().find(|run| dfa.accepting[run.state])?;
        Some(Span::new(accepted.start, accepted.end?))
    }
}

impl Runs {
    fn add(&mut self, run: Run) -> bool {
        let is_new = !mem::replace(&mut self.occupied[run.state], true);
        self.list.extend(is_new.then_some(run));
        is_new
    }

    fn move_into(&mut self, list: &mut Vec<Run>) {
        self.list.iter().for_each(|run| self.occupied[run.state] = false);
        mem::swap(&mut self.list, list);
        self.list.clear();
    }
}

fn build(pattern: &Pattern, goal: Goal, encoding: Encoding) -> Result<MinimalDfa, Refusal> {
    let alternating = AlternatingAutomaton::for_goal(pattern, goal, encoding)?;
    MinimalDfa::new(&BooleanAutomaton::new(&alternating)?)
}
