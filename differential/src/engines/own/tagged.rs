//! The tagged automata, as engines.

use rexamine_automata::tagged::{Options, Tdfa, Tnfa, Tunnel};
use rexamine_oracle::{Mode, Pattern, Refusal, RefusalKind, Verdict};

use super::{Matcher, Own, on_whole_subjects};

pub(super) const ENGINES: &[Own] = &[
    Own {
        name: "tnfa",
        has_groups: true,
        compile: |pattern, _| by_mode(pattern, Options::default(), Tnfa::new, Tnfa::answer),
    },
    Own { name: "tdfa0", has_groups: true, compile: |pattern, _| tdfa(pattern, false) },
    Own { name: "tdfa1", has_groups: true, compile: |pattern, _| tdfa(pattern, true) },
    Own {
        name: "tunnel",
        has_groups: true,
        compile: |pattern, _| by_mode(pattern, Options::default(), Tunnel::new, Tunnel::answer),
    },
];

fn options(lookahead: bool) -> Options {
    let mut options = Options::default();
    options.lookahead = lookahead;
    options
}

/// How the named engine is built, if it is a TDFA.
pub(super) fn tdfa_options(engine: &str) -> Option<Options> {
    matches!(engine, "tdfa0" | "tdfa1").then(|| options(engine == "tdfa1"))
}

fn tdfa(pattern: &Pattern, lookahead: bool) -> Result<Matcher<'_>, Refusal> {
    by_mode(pattern, options(lookahead), Tdfa::new, Tdfa::answer)
}

/// An automaton serves one mode, so it is built when the first subject names the mode.
fn by_mode<A: 'static>(
    pattern: &Pattern,
    options: Options,
    build: fn(&Pattern, Mode, &Options) -> Result<A, Refusal>,
    answer: fn(&A, &str) -> Verdict,
) -> Result<Matcher<'_>, Refusal> {
    // Whether a pattern is supported does not depend on the mode, and building a TNFA tells cheaply.
    match Tnfa::new(pattern, Mode::Prefix, &options) {
        Err(refusal) if refusal.kind != RefusalKind::GaveUp => return Err(refusal),
        _ => {}
    }
    let mut latest = None;
    Ok(on_whole_subjects(pattern, move |subject, mode| {
        latest.take_if(|(built_for, _)| *built_for != mode);
        let (_, automaton) = latest.get_or_insert_with(|| (mode, build(pattern, mode, &options)));
        answer(automaton.as_ref().map_err(Refusal::clone)?, subject)
    }))
}
