//! `rexamine rule`

use itertools::Itertools;
use rexamine_differential::known::{self, Deviation};
use rexamine_differential::quote;
use rexamine_oracle::Case;
use rexamine_oracle::explain::Rule;
use rexamine_syntax::UnknownName;
use serde_json::{Value, json};

use crate::output::{Status, print, print_json, wrapped};

/// Look up a name in square brackets: a rule of matching, or an engine's known deviation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  rexamine rule left-branch-first\n  rexamine rule java-leaked-group"
)]
pub struct Args {
    /// The name [default: every rule]
    name: Option<String>,
    /// Without a name, list every known deviation instead
    #[arg(long)]
    deviations: bool,
}

struct Entry {
    name: &'static str,
    statement: &'static str,
    /// Further lines, each with its heading.
    details: Vec<(&'static str, String)>,
}

impl From<&'static Rule> for Entry {
    fn from(rule: &'static Rule) -> Entry {
        let example = &rule.example;
        let case = quote::case_arguments(&Case::new(example.pattern, example.subject));
        let asking = example.asking.iter().map(|word| format!(" {}", quote::shell(word))).join("");
        let example = format!("rexamine explain --dialect {} {case}{asking}", example.dialect);
        Entry {
            name: rule.name,
            statement: rule.statement,
            details: vec![("source", rule.source.into()), ("example", example)],
        }
    }
}

impl From<&'static Deviation> for Entry {
    fn from(known: &'static Deviation) -> Entry {
        let versions = known.versions().map_or(String::new(), |versions| format!(", {versions}"));
        let engine = format!("--engine {}", known.engines[0]);
        let mut details = vec![
            ("engines", known.engines.join(", ") + &versions),
            ("evidence", known.evidence.into()),
            ("example", quote::asking(&engine, known.example.after, &known.example.case())),
            ("right", known.example.right.into()),
            ("gives", known.example.gives.into()),
        ];
        let trigger = known.triggers().next().map(|it| quote::visible(&it.to_string()));
        details.extend(trigger.map(|text| ("trigger", text)));
        Entry { name: known.name, statement: known.summary, details }
    }
}

pub fn run(args: Args, json: bool) -> anyhow::Result<Status> {
    let (rules, deviations) = (Rule::all().map(Entry::from), known::all().map(Entry::from));
    let entries: Vec<Entry> = match &args.name {
        Some(name) => {
            let all = rules.chain(deviations).map(|entry| (entry.name, entry));
            vec![UnknownName::look_up("rule", name.trim_matches(['[', ']']), all)?]
        }
        None if args.deviations => deviations.collect(),
        None => rules.collect(),
    };
    if json {
        let entry = |entry: &Entry| {
            let details = entry.details.iter().map(|(key, text)| (*key, text.as_str()));
            [("name", entry.name), ("statement", entry.statement)]
                .into_iter()
                .chain(details)
                .collect::<Value>()
        };
        print_json(&json!({"rules": entries.iter().map(entry).collect_vec()}))?;
    } else {
        let entry = |entry: &Entry| {
            let details =
                entry.details.iter().map(|(key, text)| format!("  {key:8}  {text}")).join("\n");
            format!("[{}]\n{}\n{details}", entry.name, wrapped(entry.statement))
        };
        print(entries.iter().map(entry).join("\n\n"))?;
    }
    Ok(Status::Yes)
}
