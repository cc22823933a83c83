//! Prioritized transducers (Berglund and van der Merwe 2015 and 2017).
//!
//! A pattern becomes an automaton whose ε-transitions are ranked and write brackets around what
//! the groups match. Once flattened, it parses a subject in linear time.

mod automaton;
mod construct;
mod contexts;
mod flatten;
mod parse;
mod parser;
mod repeat;

use rexamine_syntax::{Mode, Pattern, Refusal, Verdict};

use crate::marks::Marks;
use crate::modes::{self, Offsets, Window};
pub use automaton::Bracket;
pub(crate) use automaton::{Automaton, Extension, LookBody, State, StateId};
pub(crate) use construct::Plan;
pub(crate) use contexts::Contexts;
pub use parse::Parse;
use parser::{Full, Parser, Slim};

/// How a loop is built. The forms differ only where a loop's body can match the empty string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StarForm {
    /// As the pattern's rules demand. Only this form always gives the dialect's answer.
    #[default]
    Dialect,
    /// Figure 5 of the 2017 paper, modelled on Java: an empty iteration may stand.
    Java,
    /// Figure 6(b) of that paper, modelled on the RE2 of its time: no iteration is empty.
    NonEmpty,
}

/// A pattern as a flattened prioritized transducer.
///
/// ```
/// use rexamine_automata::ptr::Transducer;
/// use rexamine_syntax::{Dialect, Flags, Mode, Pattern};
///
/// let pattern = Pattern::parse("(a+|b)*", Flags::NONE, &Dialect::GO)?;
/// let mut transducer = Transducer::new(&pattern)?;
/// assert_eq!(transducer.answer("aab", Mode::Full)?.to_string(), "0..3 2..3");
/// let parse = transducer.parse("aab", Mode::Full)?.unwrap();
/// assert_eq!(parse.decorate("aab"), "[₁aa]₁[₁b]₁");
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transducer {
    pattern: Pattern,
    parser: Parser,
    /// How many groups are reported, group 0 among them.
    groups: usize,
    text: Vec<u32>,
}

impl Transducer {
    /// The transducer that gives the dialect's answers. Lookarounds, atomic groups, backreferences
    /// and longest matches are unsupported.
    pub fn new(pattern: &Pattern) -> Result<Transducer, Refusal> {
        Self::with_star(pattern, StarForm::Dialect)
    }

    /// The transducer with loops of the given form.
    pub fn with_star(pattern: &Pattern, star: StarForm) -> Result<Transducer, Refusal> {
        Self::build(pattern, star, true)
    }

    /// The pNFA: the same automaton without the groups' brackets. It reports group 0 alone.
    pub fn without_groups(pattern: &Pattern, star: StarForm) -> Result<Transducer, Refusal> {
        Self::build(pattern, star, false)
    }

    fn build(pattern: &Pattern, star: StarForm, groups: bool) -> Result<Transducer, Refusal> {
        let automaton = Automaton::new(pattern, Plan { star, groups, marks: &Marks::default() })?;
        automaton.require_regular("a prioritized transducer")?;
        let parser = Parser::new(automaton, Contexts::new(pattern.expr()))?;
        let groups = if groups { pattern.group_count() + 1 } else { 1 };
        Ok(Transducer { pattern: pattern.clone(), parser, groups, text: Vec::new() })
    }

    /// What the pattern matches in `subject`, with the last span of each group. The paper calls
    /// this slim parsing. One search takes time linear in the subject.
    pub fn answer(&mut self, subject: &str, mode: Mode) -> Verdict {
        self.pattern.read_subject(subject, &mut self.text)?;
        modes::answer(self.pattern.rules(), &self.text, mode, |window| {
            let found = self.parser.run(&self.text, window, &mut Slim { groups: self.groups })?;
            Ok(found.map(|found| found.chunks(2).map(|at| modes::span(at[0], at[1])).collect()))
        })
    }

    /// The full parse of the match, with every capture of each group; in [`Mode::All`], of the
    /// first match. It takes time and memory linear in the subject.
    pub fn parse(&mut self, subject: &str, mode: Mode) -> Result<Option<Parse>, Refusal> {
        self.pattern.read_subject(subject, &mut self.text)?;
        let (window, mut memory) = (Window::first(mode, self.text.len())?, Full::default());
        let Some(found) = self.parser.run(&self.text, &window, &mut memory)? else {
            return Ok(None);
        };
        let offsets = Offsets::new(self.pattern.rules(), &self.text);
        let mut brackets = memory.output(&found);
        for (at, _) in &mut brackets {
            *at = offsets.of(*at)?;
        }
        Ok(Some(Parse { brackets }))
    }

    /// The transducer as constructed, in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        self.parser.automaton.to_dot("ptr")
    }

    /// The transducer as flattened, in Graphviz's DOT language.
    pub fn flattened_to_dot(&self) -> String {
        self.parser.flat.to_dot(&self.parser.automaton)
    }
}
