//! Membership for expressions with backreferences and transducers.

use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use itertools::Itertools;
use rexamine_automata::rebt::Procedure;
use rexamine_differential::quote::visible;
use rexamine_differential::rebt::{Decider, Decision, Membership, Step};
use rexamine_differential::text_file;
use rexamine_semantics::Wording;
use rexamine_semantics::rebt::Search;
use rexamine_syntax::rebt::{Classes, Expression, Transducer};
use rexamine_syntax::{Refusal, UnsetReference};
use serde_json::{Map, Value, json};

use super::{Report, normal_form, row};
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
    /// Decide by this alone [default: the search, then the first procedure that applies]
    #[arg(long)]
    procedure: Option<Means>,
    /// For lemma-4.7: a text of which the inputs of the transducers are parts
    #[arg(
        long,
        value_name = "TEXT",
        required_if_eq("procedure", "lemma-4.7"),
        requires = "procedure"
    )]
    guess: Option<String>,
    /// Also print the normal form of Corollary 5.8, for the letters of the subject
    #[arg(long)]
    normal_form: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Means {
    /// The table, where there is no transducer
    #[value(name = "algorithm-1")]
    Algorithm1,
    /// The table with automata, where no transducer is applied to a capture
    #[value(name = "algorithm-2")]
    Algorithm2,
    /// The search in a graph, for non-deleting transducers
    #[value(name = "lemma-4.5")]
    Graph,
    /// The check of a --guess, for non-deleting transducers
    #[value(name = "lemma-4.7")]
    Guess,
    /// The intersection with the subject's preimage
    #[value(name = "theorem-6.6")]
    Preimage,
    /// Algorithm 1 on each preimage, for one non-deleting transducer at the top
    #[value(name = "theorem-6.7")]
    EachPreimage,
}

impl Options {
    pub fn any_given(&self) -> bool {
        !self.transducer.is_empty()
            || self.bound.is_some()
            || self.unset_is_empty
            || self.procedure.is_some()
            || self.normal_form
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
        wording: Wording,
    ) -> Result<Report, Refusal> {
        if wording == Wording::Printed && self.procedure != Some(Means::Graph) {
            return Err(Refusal::unsupported("--printed without --procedure lemma-4.5"));
        }
        let expression = Expression::parse(source, transducers)?;
        let initialized = if self.unset_is_empty {
            expression.with_empty_captures()?
        } else {
            expression.clone()
        };
        let mut report = match self.procedure {
            Some(means) => self.by(means, &initialized, subject, wording)?,
            None => as_report(self.decider(&expression).decide(subject)?),
        };
        if self.normal_form {
            normal_form::add_to(&mut report, &initialized, subject)?;
        }
        Ok(report)
    }

    fn decider<'e>(&self, expression: &'e Expression) -> Decider<'e> {
        let mut decider = Decider::new(expression);
        if self.unset_is_empty {
            decider = decider.with_unset_reference(UnsetReference::MatchesEmpty);
        }
        self.bound.map_or(decider, |letters| decider.with_bound(letters))
    }

    fn by(
        &self,
        means: Means,
        e: &Expression,
        subject: &str,
        wording: Wording,
    ) -> Result<Report, Refusal> {
        let procedure =
            |it: Procedure| Ok::<_, Refusal>((Some(it.decide(e, subject)?), it.to_string()));
        let (member, grounds) = match means {
            Means::Algorithm1 => procedure(Procedure::Table)?,
            Means::Algorithm2 => procedure(Procedure::TableWithAutomata)?,
            Means::Preimage => procedure(Procedure::Preimage)?,
            Means::EachPreimage => procedure(Procedure::EachPreimage)?,
            Means::Graph => {
                (Some(Search::new(e).by_graph(subject, wording)?), "Lemma 4.5".to_owned())
            }
            Means::Guess => match Search::new(e)
                .with_guess(subject, self.guess.as_deref().unwrap_or_default())?
            {
                Some(_) => (Some(true), "Lemma 4.7".to_owned()),
                None => (None, "this guess gives no match, though another may".to_owned()),
            },
        };
        Ok(verdict(member, grounds, e.classify(), &[]))
    }
}

fn as_report(Decision { membership, classes, .. }: Decision) -> Report {
    let steps = if let Membership::Derived(steps) = &membership { &steps[..] } else { &[] };
    verdict(membership.decided(), grounds(&membership), classes, steps)
}

fn verdict(
    member: Option<bool>,
    grounds: String,
    classes: Result<Classes, Refusal>,
    steps: &[Step],
) -> Report {
    let mut rows = vec![match member {
        Some(true) => row("member", format!("yes, by {grounds}")),
        Some(false) => row("member", format!("no, by {grounds}")),
        None => row("member", format!("undecided: {grounds}")),
    }];
    let classes = classes
        .inspect_err(|refusal| rows.push(row("classes", cause(refusal))))
        .ok()
        .map(|classes| describe(classes, &mut rows));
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
