//! `rexamine equiv`

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use rexamine_automata::equivalence::{Decision, Relation, decide};
use rexamine_oracle::{Answer, Bracket, Oracle, Pattern, Refusal, Span, history};
use serde_json::{Value, json};

use crate::arguments::Reading;
use crate::output::{Status, excerpt, print, print_json, quoted, table};

/// Prove that two patterns do the same, or find a shortest subject on which they differ
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine equiv '(a|b)*' '(a*b*)*' --by language
  rexamine equiv 'a|ab' 'ab?' --by submatch
  rexamine equiv '(\d+)(\d*)' '(\d+)()' --by captures")]
pub struct Args {
    /// A regular expression, without delimiters
    #[arg(allow_hyphen_values = true)]
    first: String,
    /// The one to compare it with
    #[arg(allow_hyphen_values = true)]
    second: String,
    /// language (which subjects match in full), submatch (the preferred prefix), captures (the
    /// groups of a full match) or history (every span that each group has on the way)
    #[arg(long, value_name = "RELATION", default_value_t = Relation::Captures)]
    by: Relation,
    #[command(flatten)]
    reading: Reading,
}

/// What the oracle says that a pattern does on the witness, as far as the relation looks.
struct Behaviour {
    answer: Answer,
    history: Option<Vec<Bracket>>,
}

pub fn run(Args { first, second, by, reading }: Args, json: bool) -> Result<Status> {
    let (first, second) = (reading.parse(&first)?, reading.parse(&second)?);
    let Decision::Different(witness) = decide(&first, &second, by)? else {
        if json {
            print_json(&json!({"equivalent": true, "by": by.name()}))?;
        } else {
            print(format_args!("equivalent by {by}: {}", promise(by)))?;
        }
        return Ok(Status::Yes);
    };
    let behaviour = |pattern| {
        Behaviour::of(pattern, &witness, by)
            .with_context(|| format!("the oracle cannot confirm the witness {}", quoted(&witness)))
    };
    let sides = [behaviour(&first)?, behaviour(&second)?];
    ensure!(
        sides[0].set_groups() != sides[1].set_groups() || sides[0].history != sides[1].history,
        "the oracle sees no difference on the witness {}; this is a bug in Rexamine",
        quoted(&witness)
    );
    if json {
        let [first, second] = sides.map(|side| side.to_json());
        print_json(&json!({
            "equivalent": false, "by": by.name(), "witness": witness, "mode": by.mode(),
            "first": first, "second": second,
        }))?;
    } else {
        print(format_args!("different by {by}, on {}\n", quoted(&witness)))?;
        print(table(&rows(&sides, &witness, by), usize::MAX))?;
    }
    Ok(Status::No)
}

fn promise(by: Relation) -> &'static str {
    match by {
        Relation::Language => "they match the same subjects in full",
        Relation::Submatch => "they prefer the same prefix of every subject",
        Relation::History => "they match the same subjects in full, capturing alike on the way",
        _ => "they match the same subjects in full, with the same groups",
    }
}

impl Behaviour {
    fn of(pattern: &Pattern, witness: &str, by: Relation) -> Result<Behaviour, Refusal> {
        let answer = Oracle::from(pattern.clone()).answer(witness, by.mode())?;
        Ok(match by {
            Relation::Language | Relation::Submatch => {
                Behaviour { answer: answer.without_groups(), history: None }
            }
            Relation::History => {
                Behaviour { answer, history: history(pattern, witness, by.mode())? }
            }
            _ => Behaviour { answer, history: None },
        })
    }

    fn groups(&self) -> &[Option<Span>] {
        self.answer.matches().first().map_or(&[], |found| found.groups())
    }

    fn set_groups(&self) -> Vec<(usize, Span)> {
        self.groups().iter().enumerate().filter_map(|(n, span)| Some((n, (*span)?))).collect()
    }

    fn to_json(&self) -> Value {
        let mut value = json!({"result": self.answer});
        if let Some(history) = &self.history {
            let bracket = |b: &Bracket| json!({"group": b.group, "opens": b.opens, "at": b.at});
            value["history"] = history.iter().map(bracket).collect();
        }
        value
    }
}

fn rows(sides: &[Behaviour; 2], witness: &str, by: Relation) -> Vec<Vec<String>> {
    let row = |label: String, cell: &dyn Fn(&Behaviour) -> String| {
        vec![label, cell(&sides[0]), cell(&sides[1])]
    };
    let mut rows = vec![["", "first", "second"].map(String::from).into()];
    for number in 0..sides[0].groups().len().max(sides[1].groups().len()) {
        let label =
            if number == 0 { format!("{} match", by.mode()) } else { format!("group {number}") };
        rows.push(row(label, &|side| match side.groups().get(number) {
            Some(&Some(span)) => format!("{span} {}", excerpt(witness, span)),
            Some(None) => "unset".to_owned(),
            None if number == 0 => "no match".to_owned(),
            None => "-".to_owned(),
        }));
    }
    if by == Relation::History {
        rows.push(row("history".to_owned(), &|side| side.history.iter().flatten().join(" ")));
    }
    rows
}
