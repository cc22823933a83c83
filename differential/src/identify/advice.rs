//! The lines of a dialect file that would explain a campaign's findings.

use std::time::{Duration, Instant};

use rexamine_oracle::{Dialect, RefusalKind};

use super::fitting::Fitting;
use super::probe::Prober;
use crate::comparison::same_answer;
use crate::{Error, Finding, FindingKind, Run, Session, dialect_file, known};

/// Probing takes a fraction of this, unless the engine is slow or hangs.
const TIME: Duration = Duration::from_millis(1500);

/// A note for each line that the engine's answers to the probes call for, and that explains some
/// new findings of `run`.
pub(crate) fn advice(session: &mut Session, run: &Run) -> Result<Vec<String>, Error> {
    let dialect = session.engine().dialect().clone();
    let mut prober = Prober::new(session, Some(Instant::now() + TIME))?;
    let mut open = Vec::from_iter(run.findings.iter().filter(|finding| finding.is_new()));
    let mut notes = Vec::new();
    for line in Fitting::of(&mut prober, &dialect)?.differences {
        let Ok(changed) = dialect_file::with_setting(dialect.clone(), &line.key, &line.value)
        else {
            continue;
        };
        let count = open.extract_if(.., |finding| is_explained(finding, &changed)).count();
        let findings =
            if count == 1 { "1 new finding".into() } else { format!("{count} new findings") };
        let mark = line.breaks.map(|what| format!("  # BREAKS {what}")).unwrap_or_default();
        let note = format!(
            "if it is meant, this line of a dialect file explains {findings}: {line}{mark}"
        );
        notes.extend((count > 0).then_some(note));
    }
    Ok(notes)
}

fn is_explained(finding: &Finding, dialect: &Dialect) -> bool {
    let has_groups = finding.expected != finding.expected.without_groups();
    match (finding.kind, known::verdict(&finding.case, dialect)) {
        (FindingKind::WrongAnswer, Ok(answer)) => same_answer(&answer, &finding.actual, has_groups),
        (FindingKind::WrongAnswer, Err(why)) => why.is_left_out(),
        (FindingKind::RejectsValid, Err(why)) => {
            why.is_left_out() || why.kind == RefusalKind::Invalid
        }
        _ => false,
    }
}
