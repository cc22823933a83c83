//! What some of our engines can do beyond answering.

use rexamine_automata::tagged::{Captures, Pass, Tdfa};
use rexamine_oracle::{Mode, Pattern, Refusal};

use super::tagged::tdfa_options;
use crate::engines::Totals;
use crate::text_file;

/// Beyond this many states the subjects that cover them would take a campaign's whole time.
const MOST_COVERED_STATES: usize = 400;

/// Subjects that exercise the named engine's internal states on `pattern`. Only the tagged automata
/// have any: the subjects that cover the unoptimized TDFA of each mode.
pub fn probing_subjects(engine: &str, pattern: &Pattern) -> Vec<String> {
    let Some(mut options) =
        tdfa_options(if matches!(engine, "tnfa" | "tunnel") { "tdfa1" } else { engine })
    else {
        return Vec::new();
    };
    (options.passes, options.state_limit) =
        (vec![Pass::SimpleTags], rexamine_syntax::limits::size(MOST_COVERED_STATES));
    let automata = [Mode::Search, Mode::Prefix, Mode::Full]
        .map(|mode| Tdfa::new(pattern, mode, &options).ok());
    let mut subjects: Vec<_> =
        automata.iter().flatten().flat_map(Tdfa::covering_subjects).collect();
    subjects.sort();
    subjects.dedup();
    subjects
}

/// A counter for the named engine, if it has a faster way to totals than answering each line.
pub fn line_counter(
    engine: &str,
    pattern: &Pattern,
    mode: Mode,
) -> Option<Result<LineCounter, Refusal>> {
    let tdfa = Tdfa::new(pattern, mode, &tdfa_options(engine)?);
    Some(tdfa.map(|tdfa| LineCounter { tdfa, mode, totals: Totals::default() }))
}

/// Adds up the answers on the lines of texts.
#[doc(hidden)]
pub struct LineCounter {
    tdfa: Tdfa,
    mode: Mode,
    /// Of all lines so far.
    pub totals: Totals,
}

impl LineCounter {
    /// Adds the lines of `text`.
    pub fn add(&mut self, text: &str) -> Result<(), Refusal> {
        let LineCounter { tdfa, mode, totals } = self;
        let (is_ascii, mut captures) = (text.is_ascii(), Captures::new());
        for line in text_file::lines(text) {
            // `captures` counts bytes and an answer counts code points, which agree only in ASCII.
            if *mode == Mode::All || !(is_ascii || line.is_ascii()) {
                totals.add(&tdfa.answer(line)?);
                continue;
            }
            totals.subjects += 1;
            totals.matched += u64::from(tdfa.find(line, &mut captures)?);
            let spans = captures.groups().flatten();
            totals.span_sum += spans.map(|span| (span.start + span.end) as u64).sum::<u64>();
        }
        Ok(())
    }
}
