//! Membership for expressions with backreferences and transducers.

use std::path::Path;

use anyhow::{Context, Result, bail};
use itertools::Itertools;
use rexamine_automata::rebt::Procedure;
use rexamine_differential::quote::visible;
use rexamine_differential::text_file;
use rexamine_semantics::rebt::{Derivation, Membership, Search};
use rexamine_syntax::rebt::{Classes, Expression, Node, Transducer};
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
        let e = Expression::parse(source, transducers)?;
        let (unset, initialized) = match self.unset_is_empty {
            true => (UnsetReference::MatchesEmpty, e.with_empty_captures()?),
            false => (UnsetReference::Fails, e.clone()),
        };
        let search = self.bound.into_iter().fold(Search::new(&e), Search::with_bound);
        let (mut steps, mut by) = (Vec::new(), "Definition 2.2".to_owned());
        let membership = search.with_unset_reference(unset).membership(subject);
        let member = match &membership {
            Membership::Yes(derivation) => {
                notable_steps(&e, derivation, &mut steps);
                Ok(true)
            }
            Membership::No => Ok(false),
            Membership::Undecided(stopped) => Procedure::choose(&initialized)
                .inspect(|procedure| by = procedure.to_string())
                .and_then(|procedure| procedure.decide(&initialized, subject))
                .map_err(|refusal| {
                    let first = if refusal.is_over_limit() {
                        stopped.message.clone()
                    } else {
                        cause(stopped)
                    };
                    format!("{first}; {}", cause(&refusal))
                }),
        };
        let mut rows = vec![match &member {
            Ok(true) => row("member", format!("yes, by {by}")),
            Ok(false) => row("member", format!("no, by {by}")),
            Err(why) => row("member", format!("undecided: {why}")),
        }];
        let classes = initialized
            .classify()
            .inspect_err(|refusal| rows.push(row("classes", cause(refusal))))
            .ok()
            .map(|classes| describe(classes, &mut rows));
        rows.extend(steps.iter().map(|step| {
            let input = step.input.map(|input| format!("{} → ", quoted(input))).unwrap_or_default();
            row(format!("{} {}", step.kind, step.name), input + &quoted(step.text))
        }));
        let step =
            |s: &Step| json!({"step": s.kind, "name": s.name, "input": s.input, "text": s.text});
        let json = json!({
            "member": member.as_ref().ok(),
            "decided_by": member.is_ok().then_some(by),
            "undecided": member.as_ref().err(),
            "derivation": steps.iter().map(step).collect_vec(),
            "classes": classes,
        });
        Ok(Report { status: member.map_or(Status::Trouble, Status::from), json, rows })
    }
}

/// A capture, a reference or the use of a transducer.
struct Step<'d> {
    kind: &'static str,
    name: &'d str,
    input: Option<&'d str>,
    text: &'d str,
}

/// Adds the steps of a derivation in the order they end.
fn notable_steps<'d>(e: &'d Expression, derivation: &'d Derivation, steps: &mut Vec<Step<'d>>) {
    derivation.premises().iter().for_each(|premise| notable_steps(e, premise, steps));
    let (kind, name, input) = match e.nodes()[derivation.node()] {
        Node::Capture(name, _) => ("capture", &e.names()[name], None),
        Node::Reference(name) => ("reference", &e.names()[name], None),
        Node::Apply(t, _) => ("transducer", &e.transducers()[t].0, derivation.premises().first()),
        _ => return,
    };
    steps.push(Step { kind, name, input: input.map(Derivation::text), text: derivation.text() });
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
