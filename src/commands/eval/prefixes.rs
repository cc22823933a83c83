//! The definitions that say which parts of the subject match.

use itertools::Itertools;
use rexamine_semantics::Wording;
use rexamine_semantics::atomic::{Atomic, Submatching, Version};
use rexamine_semantics::lookahead::{Encoding, Lookahead};
use rexamine_semantics::translation::Translation;
use rexamine_syntax::{Pattern, Refusal, Span};
use serde_json::{Map, json};

use super::{Report, row};
use crate::output::excerpt;

pub(super) fn lookahead(pattern: &Pattern, subject: &str) -> Result<Report, Refusal> {
    let ends = Lookahead::new(pattern)?.ends(subject)?;
    let encodings = |&end: &usize| {
        let (x, y) = subject.split_at(subject.chars().take(end).map(char::len_utf8).sum());
        let [hash, tilde, plain] =
            [Encoding::Hash, Encoding::Tilde, Encoding::Null].map(|encoding| encoding.encode(x, y));
        json!({"hash": hash, "tilde": tilde, "null": plain})
    };
    let mut report = prefixes(&ends, subject);
    report.json["encodings"] = ends.iter().map(encodings).collect();
    Ok(report)
}

pub(super) fn atomic(
    pattern: &Pattern,
    subject: &str,
    version: Version,
) -> Result<Report, Refusal> {
    Ok(prefixes(&Atomic::new(pattern, version)?.ends(subject)?, subject))
}

pub(super) fn translation(
    pattern: &Pattern,
    subject: &str,
    wording: Wording,
) -> Result<Report, Refusal> {
    let translation = Translation::new(pattern, wording)?;
    let mut report = prefixes(&translation.ends(subject)?, subject);
    report.json["pattern"] = translation.to_string().into();
    Ok(report)
}

fn prefixes(ends: &[usize], subject: &str) -> Report {
    let length = subject.chars().count();
    let word = |&end: &usize| {
        let [x, y] = [Span::new(0, end), Span::new(end, length)].map(|span| excerpt(subject, span));
        vec![end.to_string(), x, y]
    };
    let heading = ["end", "matched", "followed by"].map(String::from).to_vec();
    let rows = match ends {
        [] => vec![row("no prefix matches", "")],
        _ => [heading].into_iter().chain(ends.iter().map(word)).collect(),
    };
    let json = json!({"ends": ends, "member": ends.contains(&length)});
    Report { status: (!ends.is_empty()).into(), json, rows }
}

pub(super) fn submatches(pattern: &Pattern, subject: &str) -> Result<Report, Refusal> {
    let atomic = Atomic::new(pattern, Version::Mended)?;
    let languages = [
        ("prefix", Submatching::Prefix),
        ("first", Submatching::First),
        ("repeated", Submatching::Repeated),
    ];
    let (mut json, mut rows, mut any) = (Map::new(), Vec::new(), false);
    for (name, language) in languages {
        let spans = atomic.submatches(subject, language)?;
        let show = |&span: &Span| format!("{span} {}", excerpt(subject, span));
        let shown = spans.iter().flatten().map(show).join(", ");
        any |= !shown.is_empty();
        rows.push(row(name, if shown.is_empty() { "none" } else { &shown }));
        json.insert(name.to_owned(), json!(spans));
    }
    Ok(Report { status: any.into(), json: json.into(), rows })
}
