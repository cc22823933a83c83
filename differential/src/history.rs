//! Every span that each group takes on the way to a match, in any dialect.

use rexamine_automata::tagged::{Captures, Options, Tnfa};
use rexamine_semantics::Definition;
use rexamine_syntax::{Mode, Order, Pattern, Refusal, Span};

/// For each group from 0 on, the spans that it took, in order and in code points. `None` if there
/// is no match. The mode must make one search.
///
/// ```
/// use rexamine_differential::history::history;
/// use rexamine_syntax::{Dialect, Flags, Mode, Pattern, Span};
///
/// let pattern = Pattern::parse("(a|ab)*c?", Flags::NONE, &Dialect::POSIX)?;
/// let spans = history(&pattern, "aab", Mode::Search)?.unwrap();
/// assert_eq!(spans[1], [Span::new(0, 1), Span::new(1, 3)]);
/// # Ok::<(), rexamine_syntax::Refusal>(())
/// ```
pub fn history(
    pattern: &Pattern,
    subject: &str,
    mode: Mode,
) -> Result<Option<Vec<Vec<Span>>>, Refusal> {
    if pattern.rules().order == Order::FirstMatch {
        return Definition::new(pattern).history(subject, mode);
    }
    if !mode.is_one_search() {
        return Err(Refusal::unsupported(format!("a history in the mode {mode}")));
    }
    let (mut options, mut captures) = (Options::default(), Captures::new());
    options.history = (1..=pattern.group_count()).collect();
    if !Tnfa::new(pattern, mode, &options)?.find(subject, &mut captures)? {
        return Ok(None);
    }
    let starts: Vec<usize> = subject.char_indices().map(|(at, _)| at).collect();
    let offset = |bytes: usize| starts.partition_point(|&start| start < bytes);
    let spans = |number| {
        let taken = captures.history(number).unwrap_or_else(|| vec![captures.group(number)]);
        taken.into_iter().flatten().map(|it| Span::new(offset(it.start), offset(it.end))).collect()
    };
    Ok(Some((0..=pattern.group_count()).map(spans).collect()))
}
