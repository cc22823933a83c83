//! Membership for expressions with backreferences and transducers.

use std::path::Path;

use anyhow::{Context, Result, bail};
use itertools::Itertools;
use rexamine_differential::quote::visible;
use rexamine_differential::rebt::{Decider, Decision, Membership, Step};
use rexamine_differential::text_file;
use rexamine_syntax::rebt::{Classes, Expression, Transducer};
use rexamine_syntax::{Refusal, UnsetReference};
use serde_json::{Map, Value, json};

use super::{Report, row};
use crate::output::{Status, cause, quoted};

#[derive(clap::Args)]
#[group(id = "rebt")]
#[command(next_help_heading = "Options of rebt")]
pub(super) struct Options {
    /// A transducer for `(?T<NAME>...)`: pairs such as a:b,b:,:c for one state, where an empty side
    /// is ε, or @FILE for AT&T FSM text
    #[arg(long, value_name = "NAME=PAIRS")]
    transducer: Vec<String>,
    /// The longest string that the search gives a deleting transducer [default: 256]
    #[arg(long, value_name = "LETTERS")]
    bound: Option<usize>,
    /// Let a reference to a name that is not set match the empty string
    #[arg(long)]
    unset_is_empty: bool,
}

impl Options {
    pub fn any_given(&self) -> bool {
        !self.transducer.is_empty() || self.bound.is_some() || self.unset_is_empty
    }

    pub fn transducers(&self) -> Result<Vec<(String, Transducer)>> {
        let mut transducers: Vec<(String, Transducer)> = Vec::new();
        for argument in &self.transducer {
            let Some((name, text)) = argument.split_once('=') else {
                bail!("write --transducer NAME=PAIRS or NAME=@FILE, not `{}`", visible(argument));
            };
            if transducers.iter().any(|(known, _)| known == name) {
                bail!("the transducer `{}` is given twice", visible(name));
            }
            let transducer = match text.strip_prefix('@') {
                Some(path) => Transducer::from_att(&text_file::read_plain(Path::new(path))?),
                None => Transducer::one_state(text),
            };
            let transducer =
                transducer.with_context(|| format!("transducer `{}`", visible(name)))?;
            transducers.push((name.to_owned(), transducer));
        }
        Ok(transducers)
    }

    pub fn report(
        &self,
        source: &str,
        transducers: &[(String, Transducer)],
        subject: &str,
    ) -> Result<Report, Refusal> {
        let expression = Expression::parse(source, transducers)?;
        let mut decider = Decider::new(&expression);
        if self.unset_is_empty {
            decider = decider.with_unset_reference(UnsetReference::MatchesEmpty);
        }
        if let Some(letters) = self.bound {
            decider = decider.with_bound(letters);
        }
        Ok(as_report(decider.decide(subject)?))
    }
}

fn as_report(Decision { membership, classes, .. }: Decision) -> Report {
    let (member, grounds) = (membership.decided(), grounds(&membership));
    let mut rows = vec![match member {
        Some(true) => row("member", format!("yes, by {grounds}")),
        Some(false) => row("member", format!("no, by {grounds}")),
        None => row("member", format!("undecided: {grounds}")),
    }];
    let classes = classes
        .inspect_err(|refusal| rows.push(row("classes", cause(refusal))))
        .ok()
        .map(|classes| describe(classes, &mut rows));
    let steps = if let Membership::Derived(steps) = &membership { &steps[..] } else { &[] };
    rows.extend(steps.iter().map(step_as_row));
    let json = json!({
        "member": member,
        "decided_by": member.is_some().then_some(&grounds),
        "undecided": member.is_none().then_some(&grounds),
        "derivation": steps.iter().map(step_as_json).collect_vec(),
        "classes": classes,
    });
    Report { status: member.map_or(Status::Trouble, Status::from), json, rows }
}

/// What gave the answer, or why nothing did.
fn grounds(membership: &Membership) -> String {
    match membership {
        Membership::Decided(procedure, _) => procedure.to_string(),
        // The hint at raising the limits is given once.
        Membership::Undecided { search, procedure, .. } if procedure.is_over_limit() => {
            format!("{}; {}", search.message, cause(procedure))
        }
        Membership::Undecided { search, procedure, .. } => {
            format!("{}; {}", cause(search), cause(procedure))
        }
        _ => "Definition 2.2".to_owned(),
    }
}

fn step_as_row(step: &Step) -> Vec<String> {
    let input = step.input.as_ref().map(|input| format!("{} → ", quoted(input)));
    let text = input.unwrap_or_default() + &quoted(&step.text);
    row(format!("{} {}", step.kind.name(), step.name), text)
}

fn step_as_json(step: &Step) -> Value {
    json!({"step": step.kind.name(), "name": step.name, "input": step.input, "text": step.text})
}

/// Adds rows for the classes, and gives their JSON.
fn describe(classes: Classes, rows: &mut Vec<Vec<String>>) -> Value {
    let restrictions = [
        ("non_deleting", "non-deleting", classes.non_deleting),
        ("functional", "functional", classes.functional),
        ("loop_free", "loop-free", classes.loop_free),
        ("top_level", "top-level", classes.top_level),
        (
            "no_capture_under_transducer",
            "no capture under a transducer",
            classes.no_capture_under_transducer,
        ),
    ];
    let obeyed =
        restrictions.iter().filter(|(.., holds)| *holds).map(|(_, name, _)| name.to_string());
    let depth = format!("nesting depth {}", classes.nesting_depth);
    rows.push(row("classes", obeyed.chain([depth]).join(", ")));
    let mut json: Map<_, _> =
        restrictions.iter().map(|&(key, _, holds)| (key.to_owned(), holds.into())).collect();
    json.insert("nesting_depth".to_owned(), classes.nesting_depth.into());
    json.into()
}
