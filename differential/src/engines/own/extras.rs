//! What some of our engines can do beyond answering.

use rexamine_automata::tagged::{Captures, Pass, Tdfa};
use rexamine_oracle::{Mode, Pattern, Refusal};

use super::tagged::tdfa_options;
use crate::engines::Totals;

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

/// The totals over `lines`, if the named engine has a faster way to them than answering each.
pub fn totals(
    engine: &str,
    pattern: &Pattern,
    mode: Mode,
    lines: &mut dyn Iterator<Item = &str>,
) -> Option<Result<Totals, Refusal>> {
    let options = tdfa_options(engine)?;
    Some(Tdfa::new(pattern, mode, &options).and_then(|tdfa| {
        let (mut totals, mut captures) = (Totals::default(), Captures::new());
        for line in lines {
            // `captures` counts bytes and an answer counts code points, which agree only in ASCII.
            if mode == Mode::All || !line.is_ascii() {
                totals.add(&tdfa.answer(line)?);
                continue;
            }
            totals.subjects += 1;
            totals.matched += u64::from(tdfa.find(line, &mut captures)?);
            let spans = captures.groups().flatten();
            totals.span_sum += spans.map(|span| (span.start + span.end) as u64).sum::<u64>();
        }
        Ok(totals)
    }))
}
