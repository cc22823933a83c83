//! The tagged deterministic automaton, from pattern to table.

use rexamine_syntax::{Mode, Pattern, Refusal, Verdict};

use super::columns::{Columns, Kinds};
use super::determinize::{Determinized, determinize};
use super::modes::Question;
use super::nfa::Nfa;
use super::program::Program;
use super::table::Table;
use super::tags::Tags;
use super::{Captures, Options, Statistics, cover, draw, emit, passes};
use crate::budget::{Budget, check_numbered};
use crate::find_all::Origin;

/// A tagged deterministic automaton: TDFA(1), or TDFA(0) without [`Options::lookahead`].
///
/// It finds groups in one pass, with a bounded amount of work for each character.
///
/// ```
/// use rexamine_automata::tagged::{Captures, Options, Tdfa};
/// use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
///
/// let pattern = Pattern::parse(r"(\w+)=(\d+)", Flags::NONE, &Dialect::GO)?;
/// let tdfa = Tdfa::new(&pattern, Mode::Search, &Options::default())?;
/// let (subject, mut captures) = ("→ width=80", Captures::new());
/// assert!(tdfa.find(subject, &mut captures)?);
/// assert_eq!(&subject[captures.group(1).unwrap()], "width");
/// assert_eq!(tdfa.answer(subject)?.to_string(), "2..10 2..7 8..10");
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tdfa {
    pub(super) question: Question,
    pub(super) tags: Tags,
    pub(super) columns: Columns,
    pub(super) program: Program,
    /// The degree of nondeterminism of each slot.
    pub(super) degrees: Vec<usize>,
    start_after: Vec<usize>,
    table: Table,
}

impl Tdfa {
    /// The automaton that answers for `pattern` in `mode`. It gives up at [`Options::state_limit`].
    pub fn new(pattern: &Pattern, mode: Mode, options: &Options) -> Result<Tdfa, Refusal> {
        let question = Question { pattern: pattern.clone(), mode };
        let budget = Budget::with_limit("building the TDFA", options.steps());
        let nfa = Nfa::new(pattern, mode, options)?;
        let columns = Columns::new(&nfa)?;
        let kinds = Kinds::new(&nfa, &columns, &budget)?;
        let Determinized { mut program, start_after, degrees } =
            determinize(&nfa, &kinds, &question, options, &budget)?;
        passes::run(&mut program, options, &budget)?;
        let row_length = columns.undecoded() + 2;
        check_numbered(program.states.len().saturating_mul(row_length), "transitions")?;
        check_numbered(program.register_count, "registers")?;
        let (table, tags) = (Table::new(&program, &columns, &nfa.tags), nfa.tags);
        Ok(Tdfa { question, tags, columns, program, degrees, start_after, table })
    }

    /// What the pattern matches in `subject`, in code points.
    pub fn answer(&self, subject: &str) -> Verdict {
        self.question.answer(subject, |origin, captures| Ok(self.search(subject, origin, captures)))
    }

    /// Says whether there is a match, and leaves the first in `captures`.
    #[inline]
    pub fn find(&self, subject: &str, captures: &mut Captures) -> Result<bool, Refusal> {
        self.question.check(subject)?;
        Ok(self.table.search(&self.columns, subject, self.start(None, false), 0, captures))
    }

    /// Its size, and how nondeterministic its tags are.
    pub fn statistics(&self) -> Statistics {
        Statistics::of(self)
    }

    /// A drawing in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        draw::dfa(self, &[])
    }

    /// A Rust module without dependencies whose function `find` does what [`find`](Self::find) does.
    pub fn to_rust(&self) -> Result<String, Refusal> {
        emit::rust(self, &[])
    }

    /// Subjects that together take every transition, each continued to a match where that is
    /// possible (Trofimovich 2017, section 8). To test the optimizations, take the subjects from an
    /// automaton that was built without them.
    pub fn covering_subjects(&self) -> impl Iterator<Item = String> {
        cover::subjects(&self.program, &self.columns, self.start(None, false))
    }

    /// The index of the start for a search that begins after the character `before`.
    #[inline]
    pub(super) fn start(&self, before: Option<char>, after_empty: bool) -> usize {
        let column = before.map_or(self.columns.end(), |c| self.columns.alphabet.symbol(c.into()));
        self.start_after[column] + usize::from(after_empty)
    }

    fn search(&self, subject: &str, origin: Origin, captures: &mut Captures) -> bool {
        let start = self.start(subject[..origin.at].chars().next_back(), origin.after_empty);
        self.table.search(&self.columns, subject, start, origin.at, captures)
    }
}
