//! Other spellings of a pattern that must give the same answers.
//!
//! Another spelling makes an engine take other paths through its optimizer. A literal that is
//! written as a class is no longer a prefix to scan for, and a loop around a group is no longer a
//! simple loop.

use rexamine_syntax::{Dialect, Expr, Kind, Pattern};

use super::Draft;
use super::random::Random;
use crate::{Batch, Oracle};

/// The batch with one node spelled otherwise, if the oracle confirms that no answer changes.
pub(super) fn respelled<'g>(
    draft: &Draft<'g>,
    dialect: &Dialect,
    random: &mut Random,
) -> Option<Draft<'g>> {
    let (batch, pattern) = (&draft.batch, draft.parsed.as_ref()?);
    let source = batch.pattern.as_str();
    let node = *random.choice(&pattern.expr().nodes().collect::<Vec<_>>())?;
    let spelling = random.choice(&spellings(node, source))?.clone();
    let changed = [&source[..node.span.start], &spelling, &source[node.span.end..]].concat();
    let other = Pattern::parse_for(&changed, batch.flags, &batch.options, dialect).ok()?;
    // The budget is explicit, so that raising the limits does not change which cases a seed gives.
    let [mut before, mut after] =
        [pattern, &other].map(|p| Oracle::from(p.clone()).with_budget(100_000));
    let same = |subject: &String| {
        before.answer_with(subject, batch.mode, &batch.options)
            == after.answer_with(subject, batch.mode, &batch.options)
    };
    batch.subjects.iter().all(same).then(|| Draft {
        batch: Batch { pattern: changed, ..batch.clone() },
        parsed: Some(other),
        pieces: draft.pieces.clone(),
    })
}

fn spellings(node: &Expr, source: &str) -> Vec<String> {
    let text = &source[node.span.range()];
    let mut forms = vec![
        "(?:%)",
        "(?:%){1}",
        "(?:%){1}?",
        "(?:%|%)",
        r"(?:%|[^\s\S])",
        r"(?:[^\s\S]|%)",
        "(?:%)(?:)",
        "(?:%)z{0}",
    ];
    let mut spellings = Vec::new();
    match &node.kind {
        Kind::Chars(_) if text.chars().all(char::is_alphanumeric) => {
            forms.extend(["[%]", "[%%]", "[%-%]", "%{1}"])
        }
        Kind::Repeat(_, body) => {
            let (body, quantifier) =
                (&source[body.span.range()], &source[body.span.end..node.span.end]);
            let written_out = match quantifier {
                "+" => &["%%*", "%{1,}", "%*%"][..],
                "*" => &["(?:%+)?", "%{0,}", "(?:%+|)"],
                "?" => &["(?:%|)", "%{0,1}"],
                "??" => &["(?:|%)"],
                "{2}" => &["%%"],
                _ => &[],
            };
            spellings.extend(written_out.iter().map(|form| form.replace('%', body)));
        }
        _ => {}
    }
    spellings.extend(forms.iter().map(|form| form.replace('%', text)));
    spellings
}
