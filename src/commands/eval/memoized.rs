//! Memoized automata: their ambiguity, and the states to memoize.

use itertools::Itertools;
use rexamine_differential::quote::escape;
use rexamine_semantics::memoized::{Criteria, Mnfa, Runs};
use rexamine_syntax::Refusal;
use serde_json::json;

use super::{Report, row};
use crate::output::{Status, cause};

/// The criteria of Definition 6.6 and a smallest memoization, and the ambiguity of any subject.
pub(super) fn report(mnfa: &Mnfa, subject: Option<&str>) -> Result<Report, Refusal> {
    let Criteria { eda, ida, degree, printed_degree, .. } = mnfa.criteria()?;
    let growth = match degree {
        None => "exponential".to_owned(),
        Some(0) => "finite".to_owned(),
        Some(degree) => format!("polynomial of degree {degree}"),
    };
    let names = mnfa.names().collect_vec();
    let smallest =
        mnfa.smallest_memoization().map(|set| set.iter().map(|&q| names[q]).collect_vec());
    let yes_or_no = |holds| if holds { "yes" } else { "no" };
    let mut rows = vec![
        row("states", names.len()),
        row("EDA", yes_or_no(eda)),
        row("IDA", yes_or_no(ida)),
        row("prefix ambiguity", growth),
        row(
            "smallest memoization",
            smallest.as_ref().map_or_else(cause, |set| format!("{{{}}}", escape(&set.join(", ")))),
        ),
    ];
    let mut json = json!({
        "states": names.len(), "eda": eda, "ida": ida, "degree": degree,
        "printed_degree": printed_degree, "smallest_memoization": smallest.ok(),
    });
    let Some(subject) = subject else { return Ok(Report { status: Status::Yes, json, rows }) };
    let ambiguity = mnfa.ambiguity(subject, Runs::Accepting)?;
    let ends = subject.char_indices().map(|(end, _)| end).chain([subject.len()]);
    let at_each_offset = ends.map(|end| mnfa.ambiguity(&subject[..end], Runs::Prefix));
    let prefix_ambiguity = at_each_offset.process_results(|counts| counts.max().unwrap_or(0))?;
    rows.push(row(
        "of the subject",
        format!("ambiguity {ambiguity}, prefix ambiguity {prefix_ambiguity}"),
    ));
    json["ambiguity"] = ambiguity.to_string().into();
    json["prefix_ambiguity"] = prefix_ambiguity.to_string().into();
    Ok(Report { status: (ambiguity > 0).into(), json, rows })
}
