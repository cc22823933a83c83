//! The minimal DFA as an engine.
//!
//! The DFA accepts `u#v` if the pattern matches u at the start of uv. Once the pattern is made
//! atomic, each subject has at most one such split, that of the preferred match (van Litsenborgh
//! 2022, Section 5.3). So the match ends where a `#` must be inserted for the DFA to accept. All
//! places for the `#` and all starts are tried at once, with at most one run in each state.

use std::mem;

use rexamine_syntax::{Match, Mode, Pattern, Refusal, Span, Verdict};

use super::program::Goal;
use super::table::Table;
use super::{Encoding, check_mode};
use crate::modes;

/// A matcher that finds the span of the preferred match, and no other group, with a DFA.
///
/// The DFA is the minimal one if that is quick to build. Otherwise its states are made as subjects
/// reach them.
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
    preferred: Table,
    /// A full match need not be the preferred one, so it has a DFA of its own, made on first use.
    full: Option<Result<Table, Refusal>>,
    runs: Runs,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    state: usize,
    start: usize,
    /// The offset at which the run read `#`, if it has.
    end: Option<usize>,
}

/// The live runs, in the order of their starts. Two runs in one state both accept or both fail, so
/// only the earlier is kept.
#[derive(Clone, Debug, Default)]
struct Runs {
    list: Vec<Run>,
    occupied: Vec<bool>,
}

impl LookaheadDfa {
    /// Compiles `pattern`.
    pub fn new(pattern: &Pattern) -> Result<Self, Refusal> {
        let preferred = Table::new(pattern, Goal::Preferred, Encoding::Hash)?;
        Ok(Self { preferred, full: None, runs: Runs::default() })
    }

    /// What the pattern matches in `subject`, in search, prefix or full mode: group 0 alone.
    pub fn answer(&mut self, subject: &str, mode: Mode) -> Verdict {
        check_mode(mode)?;
        let (pattern, mut text) = (&self.preferred.letters().pattern, Vec::new());
        pattern.read_subject(subject, &mut text)?;
        let rules = *pattern.rules();
        modes::answer(&rules, &text, mode, |window| {
            let span = match mode {
                Mode::Full => self.matches_all(&text)?.then_some(Span::new(0, text.len())),
                _ => self.search(&text, *window.starts.end())?,
            };
            Ok(span.map(|span| Match::new(vec![Some(span)])))
        })
    }

    /// The minimal DFA for the `#` encoding of the preferred match, in Graphviz's DOT language. If
    /// that passes the size limit, the Boolean automaton from which its states are made.
    pub fn to_dot(&self) -> String {
        self.preferred.to_dot()
    }

    fn matches_all(&mut self, text: &[u32]) -> Result<bool, Refusal> {
        let pattern = &self.preferred.letters().pattern;
        let full = self.full.get_or_insert_with(|| Table::new(pattern, Goal::Full, Encoding::Null));
        let dfa = full.as_mut().map_err(|refusal| refusal.clone())?;
        dfa.prepare_for(text.len());
        let last = text.iter().try_fold(dfa.start(0), |state, &unit| {
            dfa.target(state, dfa.letters().symbols.alphabet.symbol(unit))
        })?;
        Ok(dfa.is_accepting(last))
    }

    fn search(&mut self, text: &[u32], last_start: usize) -> Result<Option<Span>, Refusal> {
        let (dfa, runs, mut earlier) = (&mut self.preferred, &mut self.runs, Vec::new());
        dfa.prepare_for(text.len());
        runs.move_into(&mut earlier);
        runs.add(dfa, Run { state: dfa.start(0), start: 0, end: None }, 0)?;
        for (&unit, at) in text.iter().zip(1..) {
            if runs.list.first().map_or(at > last_start, |first| dfa.is_tail(first.state)) {
                break;
            }
            let symbols = &dfa.letters().symbols;
            let symbol = symbols.alphabet.symbol(unit);
            let start = dfa.start(symbols.context_after(symbol));
            runs.move_into(&mut earlier);
            for &run in &earlier {
                let state = dfa.target(run.state, symbol)?;
                runs.add(dfa, Run { state, ..run }, at)?;
            }
            if at <= last_start {
                runs.add(dfa, Run { state: start, start: at, end: None }, at)?;
            }
        }
        let accepted = runs.list.iter().find(|run| dfa.is_accepting(run.state));
        Ok(accepted.and_then(|run| Some(Span::new(run.start, run.end?))))
    }
}

impl Runs {
    /// Adds `run` at offset `at` and, if it has not read `#` yet, a copy that reads it here.
    fn add(&mut self, dfa: &mut Table, run: Run, at: usize) -> Result<(), Refusal> {
        if self.insert(dfa, run) && run.end.is_none() {
            let state = dfa.target(run.state, dfa.letters().hash())?;
            self.insert(dfa, Run { state, end: Some(at), ..run });
        }
        Ok(())
    }

    fn insert(&mut self, dfa: &Table, run: Run) -> bool {
        if self.occupied.len() <= run.state {
            self.occupied.resize(run.state + 1, false);
        }
        let is_new = !dfa.is_dead(run.state) && !mem::replace(&mut self.occupied[run.state], true);
        self.list.extend(is_new.then_some(run));
        is_new
    }

    fn move_into(&mut self, list: &mut Vec<Run>) {
        self.list.iter().for_each(|run| self.occupied[run.state] = false);
        mem::swap(&mut self.list, list);
        self.list.clear();
    }
}
