//! `rexamine compare`

use anyhow::{Result, bail};
use itertools::Itertools;
use rexamine_differential::dialect_file::named_or_read;
use rexamine_differential::protocol::Outcome;
use rexamine_differential::{Engine, Error, quote};
use rexamine_oracle::explain::subject_that_tells_apart;
use rexamine_oracle::{Case, Dialect, Flags, Mode, Oracle, RefusalKind};
use serde_json::{Value, json};

use crate::arguments::{Limits, Texts, is_someone_elses};
use crate::output::{Status, answer_in_words, cause, grouped, print, print_json, quoted, wrapped};

/// Group the dialects by their answer, or look for a subject on which they differ
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine compare '(a*)*' aa --live
  rexamine compare '^\d{3}-\d{4}$' --dialects java,javascript")]
pub struct Args {
    #[command(flatten)]
    texts: Texts,
    /// The dialects to compare [default: all; for a search, all but the POSIX ones]
    #[arg(long, visible_alias = "dialect", value_name = "A,B", value_delimiter = ',', value_parser = named_or_read)]
    dialects: Vec<Dialect>,
    /// Flag letters: i ignore case, m line anchors, s dot matches newline, x free spacing
    #[arg(long, short, default_value = "", hide_default_value = true)]
    flags: Flags,
    /// search, prefix, full, or all (successive matches)
    #[arg(long, short, default_value_t)]
    mode: Mode,
    /// Also ask the installed engines of those dialects
    #[arg(long)]
    live: bool,
    #[command(flatten)]
    limits: Limits,
}

/// Those who have the same outcome.
struct Side {
    outcome: Outcome,
    dialects: Vec<String>,
    engines: Vec<String>,
}

impl Side {
    /// Whether it takes a stand: it answers, or rejects the pattern.
    fn counts(&self) -> bool {
        !matches!(&self.outcome, Outcome::Refused(refusal) if refusal.kind != RefusalKind::Invalid)
    }
}

pub fn run(args: Args, json: bool) -> Result<Status> {
    let (pattern, subject) = args.texts.read()?;
    let dialects = if args.dialects.is_empty() {
        let wanted = |dialect: &&Dialect| subject.is_some() || !dialect.name().starts_with("posix");
        Dialect::all().iter().filter(wanted).cloned().collect()
    } else {
        args.dialects
    };
    let sought = subject
        .is_none()
        .then(|| subject_that_tells_apart(&pattern, args.flags, args.mode, &dialects));
    let witness = sought.as_ref().and_then(|sought| sought.witness.clone());
    let has_subject = subject.is_some() || witness.is_some();
    let case = Case::new(pattern, subject.or(witness.clone()).unwrap_or_default())
        .with_flags(args.flags)
        .with_mode(args.mode);

    let (mut sides, launcher) = (Vec::new(), args.limits.launcher()?);
    for dialect in &dialects {
        let verdict = Oracle::new(&case.pattern, case.flags, dialect)
            .map(|oracle| launcher.budget.into_iter().fold(oracle, Oracle::with_budget))
            .and_then(|mut o| o.answer(&case.subject, case.mode));
        side_of(&mut sides, verdict.into()).dialects.push(dialect.to_string());
    }
    let engines = Engine::all().filter(|engine| {
        args.live && is_someone_elses(engine) && dialects.contains(engine.dialect())
    });
    for engine in engines {
        let mut session = match launcher.start(&engine) {
            Err(Error::NotInstalled { .. }) => continue,
            session => session?,
        };
        let outcome = session.ask(&(&case).into())?.outcome(0);
        let name = format!("{} {}", engine.name(), session.version());
        outcome
            .into_iter()
            .for_each(|outcome| side_of(&mut sides, outcome).engines.push(name.clone()));
    }
    sides.sort_by_key(|side| (!side.counts(), !matches!(side.outcome, Outcome::Answered(_))));

    let stands = sides.iter().filter(|side| side.counts()).count();
    let undecided = sides.iter().any(|side| !side.counts() && !side.dialects.is_empty());
    let all_reject = stands == 1 && !matches!(sides[0].outcome, Outcome::Answered(_));
    let agree = if stands > 1 { Some(false) } else { (!undecided).then_some(true) };
    if json {
        let mut value =
            json!({"agree": agree, "answers": sides.iter().map(side_as_json).collect_vec()});
        if let Some(sought) = &sought {
            (value["witness"], value["subjects_compared"]) =
                (json!(sought.witness), json!(sought.compared));
        }
        print_json(&value)?;
    } else {
        let shown = sides
            .iter()
            .filter(|side| has_subject || !matches!(side.outcome, Outcome::Answered(_)));
        let mut blocks: Vec<String> =
            shown.map(|side| side_in_words(side, &case.subject)).collect();
        match (&witness, &sought) {
            (Some(witness), _) => blocks.insert(0, format!("They differ on {}.", quoted(witness))),
            (None, Some(sought)) if sought.compared > 0 => blocks.push(wrapped(&format!(
                "The dialects that read the pattern agree on all {} subjects tried. That is no proof that they always do.",
                grouped(sought.compared as u64)
            ))),
            _ => {}
        }
        blocks.extend(how_to_learn_why(&sides, &case));
        print(blocks.join("\n\n"))?;
    }
    if all_reject && !json {
        bail!("no dialect reads this pattern");
    }
    Ok(agree.filter(|_| !all_reject).map_or(Status::Trouble, Status::from))
}

/// Rejections are one side, whatever their words.
fn side_of(sides: &mut Vec<Side>, outcome: Outcome) -> &mut Side {
    let same = |side: &Side| match (&side.outcome, &outcome) {
        (Outcome::Refused(a), Outcome::Refused(b)) => {
            (a.kind, a.is_over_limit()) == (b.kind, b.is_over_limit())
        }
        (a, b) => a == b,
    };
    let index = sides.iter().position(same).unwrap_or(sides.len());
    if index == sides.len() {
        sides.push(Side { outcome, dialects: Vec::new(), engines: Vec::new() });
    }
    &mut sides[index]
}

fn side_as_json(side: &Side) -> Value {
    let mut value = json!({"dialects": side.dialects, "engines": side.engines});
    match &side.outcome {
        Outcome::Refused(refusal) if refusal.kind != RefusalKind::GaveUp => {
            (value["error"], value["message"]) =
                (json!(refusal.kind.to_string()), json!(refusal.message));
        }
        outcome => value["result"] = json!(outcome),
    }
    value
}

fn side_in_words(side: &Side, subject: &str) -> String {
    let outcome = match &side.outcome {
        Outcome::Answered(answer) => answer_in_words(answer, subject),
        Outcome::Refused(refusal) => {
            quote::visible(&format!("{}: {}", refusal.kind, cause(refusal)))
        }
        Outcome::Hung(why) | Outcome::Crashed(why) => quote::visible(why),
        other => format!("{other:?}"),
    };
    let members = [("dialects", &side.dialects), ("engines ", &side.engines)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty());
    [wrapped(&outcome)]
        .into_iter()
        .chain(members.map(|(what, names)| format!("  {what}  {}", names.join(", "))))
        .join("\n")
}

fn how_to_learn_why(sides: &[Side], case: &Case) -> Option<String> {
    let answering = sides.iter().filter(|side| matches!(side.outcome, Outcome::Answered(_)));
    let (first, second) = answering.filter_map(|side| side.dialects.first()).next_tuple()?;
    let (first, second, case) = (
        quote::shell(first),
        quote::shell(second),
        (case.mode != Mode::All).then(|| quote::case_arguments(case))?,
    );
    Some(format!("To see why: rexamine explain --dialect {first} --against {second} {case}"))
}
