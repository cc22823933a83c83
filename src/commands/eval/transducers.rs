//! The constructions on prioritized transducers.

use itertools::Itertools;
use rexamine_differential::quote::escape;
use rexamine_semantics::Wording;
use rexamine_semantics::parses::Decorated;
use rexamine_semantics::prioritized::{
    Bracketing, Equivalence, Functional, Merged, SlimParse, Transducer, alphabet_of,
};
use rexamine_syntax::{Pattern, Refusal};
use serde_json::{Map, json};

use super::{Report, row};
use crate::output::quoted;

/// The transducer for the subject's letters, which writes the brackets of the groups.
fn transducer(pattern: &Pattern, subject: &str) -> Result<Transducer, Refusal> {
    Transducer::java_based(pattern, subject, Bracketing::Groups)
}

fn output(states: usize, written: Option<Decorated>) -> Report {
    let written = written.map(|it| it.to_string());
    let shown = written.as_deref().map_or("none: the subject is rejected".to_owned(), escape);
    Report {
        status: written.is_some().into(),
        json: json!({"states": states, "output": written}),
        rows: vec![row("states", states), row("output", shown)],
    }
}

pub(super) fn plain(pattern: &Pattern, subject: &str) -> Result<Report, Refusal> {
    let t = transducer(pattern, subject)?;
    let mut report = output(t.states().len(), t.transduce(subject)?);
    let run = t.accepting_run(subject)?;
    report.rows.extend(run.iter().map(|run| row("run", run.iter().join(" "))));
    report.json["run"] = json!(run);
    Ok(report)
}

pub(super) fn flattened(
    pattern: &Pattern,
    subject: &str,
    wording: Wording,
) -> Result<Report, Refusal> {
    let flat = transducer(pattern, subject)?.flattened(wording)?;
    Ok(output(flat.states().len(), flat.transduce(subject)?))
}

pub(super) fn merged(pattern: &Pattern, subject: &str) -> Result<Report, Refusal> {
    let merged = Merged::new(&transducer(pattern, subject)?.flattened(Wording::Mended)?)?;
    Ok(output(merged.state_count(), merged.transduce(subject)?))
}

pub(super) fn functional(
    pattern: &Pattern,
    subject: &str,
    wording: Wording,
) -> Result<Report, Refusal> {
    let flat = transducer(pattern, subject)?.flattened(Wording::Mended)?;
    let functional = Functional::new(&flat, wording)?;
    Ok(output(functional.state_count(), functional.outputs(subject)?.pop()))
}

pub(super) fn slim(pattern: &Pattern, subject: &str, wording: Wording) -> Result<Report, Refusal> {
    let flat = transducer(pattern, subject)?.flattened(Wording::Mended)?;
    let (steps, parse) = (flat.slim_steps(subject, wording)?, flat.slim_parse(subject, wording)?);
    let shown = |f: &SlimParse| f.iter().map(|(bracket, at)| format!("{bracket}={at}")).join(" ");
    let list = |pairs: &Vec<_>| pairs.iter().map(|(q, f)| format!("({q}: {})", shown(f))).join(" ");
    let mut rows =
        steps.iter().enumerate().map(|(i, s)| row(format!("S{i}"), list(s))).collect_vec();
    rows.push(row(
        "parse",
        parse.as_ref().map_or("none: the subject is rejected".to_owned(), shown),
    ));
    let object = |f: &SlimParse| -> Map<_, _> {
        f.iter().map(|(bracket, &at)| (bracket.to_string(), at.into())).collect()
    };
    let pair = |(state, f): &(usize, SlimParse)| json!({"state": state, "offsets": object(f)});
    let steps = steps.iter().map(|pairs| pairs.iter().map(pair).collect_vec()).collect_vec();
    let json = json!({"parse": parse.as_ref().map(object), "steps": steps});
    Ok(Report { status: parse.is_some().into(), json, rows })
}

pub(super) fn equivalent(a: &Pattern, b: &Pattern, wording: Wording) -> Result<Report, Refusal> {
    let alphabet = alphabet_of(&[a, b]);
    let verdict = transducer(a, &alphabet)?.equivalence(&transducer(b, &alphabet)?, wording)?;
    let (text, witness) = match &verdict {
        Equivalence::Equivalent => ("yes".to_owned(), None),
        Equivalence::DomainsDiffer(w) => (format!("no: only one accepts {}", quoted(w)), Some(w)),
        _ => ("no: they accept the same strings, with different outputs".to_owned(), None),
    };
    let equivalent = verdict == Equivalence::Equivalent;
    let json = json!({"equivalent": equivalent, "in_one_domain": witness});
    Ok(Report { status: equivalent.into(), json, rows: vec![row("equivalent", text)] })
}
