//! The deviations of the POSIX engines.
//!
//! Each engine has an imitation. A wrong answer is recognised only if the imitation gives that very
//! answer, and is then named after the fault that it took the imitation to get there.

/// Defines `KNOWN`, and a constant for the name of each entry. An entry is recognised if the
/// module's function `blame` gives its name.
macro_rules! catalogue {
    (
        $engine:literal;
        $($fault:ident $name:literal $example:expr, $summary:literal $evidence:literal;)*
    ) => {
        $(const $fault: $crate::known::posix::trial::Fault = $name;)*

        pub(in crate::known) static KNOWN: &[Deviation] = &[$(Deviation {
            name: $name,
            engines: &[$engine],
            introduced_in: None,
            fixed_in: None,
            summary: $summary,
            evidence: $evidence,
            example: $example,
            recogniser: $crate::known::Recogniser::Blamed(blame),
        }),*];
    };
}

pub(super) mod apart;
pub(super) mod boost;
pub(super) mod glibc;
mod list;
mod regexec;
#[cfg(test)]
mod tests;
pub(super) mod tre;
mod trial;

use rexamine_oracle::{Answer, RefusalKind};

use super::{Disagreement, Example};
use crate::protocol::Outcome;

impl Example {
    const fn with_flags(self, flags: &'static str) -> Example {
        Example { flags, ..self }
    }
}

impl Disagreement<'_> {
    /// The message with which the engine rejects the pattern, if it does.
    fn rejection(&self) -> Option<&str> {
        match self.actual {
            Outcome::Refused(why) if why.kind == RefusalKind::Invalid => Some(&why.message),
            _ => None,
        }
    }

    fn is_stopped(&self) -> bool {
        matches!(self.actual, Outcome::Hung(_) | Outcome::Crashed(_))
    }

    fn has_the_right_spans(&self) -> bool {
        self.answer().map(Answer::without_groups) == Some(self.expected.without_groups())
    }

    /// Whether the pattern has such a member in a bracket expression.
    fn lists(&self, wanted: impl Fn(&list::Member) -> bool) -> bool {
        let mut lists =
            self.pattern.expr().nodes().filter_map(|node| list::List::read(self.case, node));
        lists.any(|list| list.members.iter().any(&wanted))
    }
}
