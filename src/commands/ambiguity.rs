//! `rexamine ambiguity`

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anyhow::{Result, bail};
use itertools::Itertools;
use rexamine_automata::ambiguity::{
    Analysis, Evidence, Family, Growth, Piece, Role, count_parses, iar_marks, smallest_marks,
};
use rexamine_automata::backtrack::{Backtracker, Cost, Encoding, Marks, Options, Scheme, Side};
use rexamine_differential::quote;
use rexamine_syntax::limits::Limit;
use rexamine_syntax::{Mode, Pattern, Refusal, UnknownName};
use serde_json::{Value, json};

use crate::arguments::{Reading, Texts};
use crate::output::{Status, cause, grouped, in_pattern, print, print_json, quoted, table};

/// Say whether backtracking can blow up on a pattern, where, and on which subjects
#[derive(clap::Args)]
#[command(
    after_help = r"In PATTERN, ↦ memoizes the start of what follows it and ↤ the end of what precedes it.
The exit status is 0 if ambiguity is finite, and 1 if it is not.

Examples:
  rexamine ambiguity '(\w+\s?)*'
  rexamine ambiguity '\s+$' --mode search
  rexamine ambiguity '↦(a|a)*' --subject aaaa"
)]
#[command(mut_arg("subject", |subject| {
    let help = "Count the parses of this subject, and the backtracker's steps under each scheme";
    subject.long("subject").value_name("S").help(help)
}))]
pub struct Args {
    #[command(flatten)]
    texts: Texts,
    #[command(flatten)]
    reading: Reading,
    /// How the backtracker is run: full, prefix, or search, which tries every start
    #[arg(long, short, default_value_t = Mode::Full)]
    mode: Mode,
    /// The memo table whose size is shown for a subject: bits, hash or runs
    #[arg(long, value_name = "ENCODING", default_value = "bits", value_parser = encoding)]
    table: Encoding,
}

fn encoding(name: &str) -> Result<Encoding, UnknownName> {
    let known =
        [("bits", Encoding::BitSet), ("hash", Encoding::HashSet), ("runs", Encoding::RunLengths)];
    UnknownName::look_up("table", name, known)
}

/// The steps allowed to each scheme on the user's subject.
const STEPS_ON_SUBJECT: u64 = 10_000_000;

/// One choice of states to memoize, and what the user's subject costs under it.
struct Memoization {
    name: String,
    marks: Result<Marks, Refusal>,
    cost: Option<Result<Cost, Refusal>>,
}

struct Report {
    pattern: Pattern,
    mode: Mode,
    analysis: Analysis,
    evidence: Option<Evidence>,
    surge: Option<Evidence>,
    parses: Option<String>,
    memoizations: Vec<Memoization>,
}

pub fn run(args: Args, json: bool) -> Result<Status> {
    if args.mode == Mode::All {
        bail!("ambiguity bounds one search; use --mode search");
    }
    let (text, subject) = args.texts.read()?;
    let (pattern, marks) = Marks::read(&text, args.reading.flags, &args.reading.dialect())
        .map_err(in_pattern(&text))?;
    let source = pattern.source().to_owned();
    let report = Report::new(pattern, marks, subject.as_deref(), args.mode, args.table)
        .map_err(in_pattern(&source))?;
    if json {
        print_json(&report.json())?;
    } else {
        print(report.text())?;
    }
    Ok((report.analysis.growth() == Growth::Finite).into())
}

impl Report {
    fn new(
        pattern: Pattern,
        marks: Marks,
        subject: Option<&str>,
        mode: Mode,
        encoding: Encoding,
    ) -> Result<Report, Refusal> {
        let analysis = Analysis::new(&pattern, &marks, mode)?;
        let parses = subject.map(|subject| count_parses(&pattern, subject)).transpose()?;
        // The step counts of a subject are worth comparing under every scheme.
        let schemes = match subject {
            Some(_) => Scheme::EVERY,
            None => &[Scheme::InDegree, Scheme::ClosureNode, Scheme::InfiniteAmbiguityRemoval],
        };
        let marks_of = |scheme| match scheme {
            Scheme::InfiniteAmbiguityRemoval => iar_marks(&pattern, mode),
            _ => scheme.marks(&pattern),
        };
        let given = (!marks.is_empty()).then(|| ("given".to_owned(), Ok(marks)));
        let choices = (given.into_iter())
            .chain(schemes.iter().map(|scheme| (scheme.to_string(), marks_of(*scheme))))
            .chain([("smallest".to_owned(), smallest_marks(&pattern, mode))]);
        let cost = |marks: &Marks, subject| {
            let options = Options::default().with_marks(marks.clone()).with_encoding(encoding);
            let options = options.with_limit(Limit::Default(STEPS_ON_SUBJECT));
            let mut backtracker = Backtracker::with_options(analysis.pattern(), options)?;
            backtracker.answer(subject, mode).map(|_| backtracker.cost())
        };
        let memoizations = choices.map(|(name, marks)| {
            let cost =
                marks.as_ref().ok().zip(subject).map(|(marks, subject)| cost(marks, subject));
            Memoization { name, marks, cost }
        });
        Ok(Report {
            memoizations: memoizations.collect(),
            evidence: analysis.evidence()?,
            surge: analysis.surge(),
            parses: parses.map(|count| count.to_string()),
            analysis,
            pattern,
            mode,
        })
    }

    fn json(&self) -> Value {
        let Report { pattern, analysis, evidence, surge, parses, memoizations, .. } = self;
        let mut report = growth_json(analysis.growth());
        if let Some(parses) = parses {
            report["parses"] = json!(parses);
        }
        report["of_parses"] = growth_json(analysis.parses());
        report["of_backtracking"] = growth_json(analysis.backtracking());
        let parts = analysis.parts().iter();
        report["parts"] =
            parts.map(|part| json!({"bytes": part.span, "role": words(part.role).0})).collect();
        report["evidence"] = evidence.as_ref().map(evidence_json).into();
        report["surge"] = surge.as_ref().map(evidence_json).into();
        for Memoization { name, marks, cost } in memoizations {
            let entry = &mut report["memoization"][name];
            match marks {
                Ok(marks) => {
                    let side = |side| if side == Side::Left { "left" } else { "right" };
                    let state = |(span, at)| json!({"bytes": span, "side": side(at)});
                    entry["pattern"] = json!(marks.show(pattern));
                    entry["states"] = marks.spans(pattern).into_iter().map(state).collect();
                }
                Err(refusal) => entry["gave_up"] = json!(refusal.message),
            }
            match cost {
                Some(Ok(cost)) => {
                    entry["steps"] = json!(cost.steps);
                    entry["table_bytes"] = json!(cost.table_bytes);
                }
                Some(Err(refusal)) => entry["steps"] = json!({"gave_up": refusal.message}),
                None => {}
            }
        }
        report
    }

    fn text(&self) -> String {
        let count = self.parses.as_ref().map(|parses| format!("Parses of the subject: {parses}"));
        let paragraphs = [
            Some(self.verdict()),
            self.underlined(),
            self.evidence.as_ref().map(|evidence| {
                let doubt = if evidence.too_slow { TOO_SLOW } else { UNCONFIRMED };
                measurements(if evidence.confirmed { CONFIRMED } else { doubt }, evidence)
            }),
            self.surge.as_ref().map(|evidence| measurements(SURGE, evidence)),
            count,
            Some(self.memoization_table()),
        ];
        paragraphs.into_iter().flatten().join("\n\n")
    }

    fn verdict(&self) -> String {
        let (parses, backtracking) = (self.analysis.parses(), self.analysis.backtracking());
        let time = match backtracking {
            Growth::Finite => "takes linear time".to_owned(),
            Growth::Polynomial(degree) => {
                format!("may take n^{} steps on n characters", degree + 1)
            }
            Growth::Exponential => "may take exponential time".to_owned(),
        };
        let task = match self.mode {
            Mode::Search => "search".to_owned(),
            anchored => format!("{anchored} match"),
        };
        let growth = self.analysis.growth();
        let mut verdict = format!("Ambiguity is {growth}: a backtracking {task} {time}.");
        if parses != backtracking {
            verdict +=
                &format!("\nThe number of parses is {parses}; of paths tried, {backtracking}.");
        }
        verdict
    }

    fn underlined(&self) -> Option<String> {
        let parts = self.analysis.parts();
        let marked = parts.iter().map(|part| {
            let is_rival = part.role == Role::Rival;
            let kind = if is_rival { AnnotationKind::Context } else { AnnotationKind::Primary };
            kind.span(part.span.range()).label(words(part.role).1)
        });
        let snippet = Snippet::source(self.pattern.source()).annotations(marked);
        let report = [Group::with_level(Level::WARNING).element(snippet)];
        (!parts.is_empty()).then(|| Renderer::styled().render(&report))
    }

    fn memoization_table(&self) -> String {
        let mut header = vec!["memoizing", "pattern", "states"];
        header.extend(self.parses.iter().flat_map(|_| ["steps", "table bytes"]));
        let mut rows = vec![header.into_iter().map(String::from).collect_vec()];
        let mut notes = Vec::new();
        for Memoization { name, marks, cost } in &self.memoizations {
            let mut row = vec![name.clone()];
            match marks {
                Ok(marks) => row
                    .extend([quote::visible(&marks.show(&self.pattern)), marks.len().to_string()]),
                Err(_) => row.push("gave up".to_owned()),
            }
            match cost {
                Some(Ok(cost)) => row.extend([cost.steps, cost.table_bytes as u64].map(grouped)),
                Some(Err(_)) => row.push("gave up".to_owned()),
                None => {}
            }
            let refusal =
                marks.as_ref().err().or(cost.as_ref().and_then(|cost| cost.as_ref().err()));
            notes.extend(refusal.map(|refusal| format!("{name}: {}", cause(refusal))));
            rows.push(row);
        }
        [table(&rows, 2)].into_iter().chain(notes).join("\n")
    }
}

fn growth_json(growth: Growth) -> Value {
    match growth {
        Growth::Finite => json!({"growth": "finite", "degree": 0}),
        Growth::Polynomial(degree) => json!({"growth": "polynomial", "degree": degree}),
        Growth::Exponential => json!({"growth": "exponential", "degree": null}),
    }
}

fn evidence_json(evidence: &Evidence) -> Value {
    let piece = |piece: &Piece| json!({"text": piece.text, "pumped": piece.pumped});
    let family: Value = evidence.family.pieces().iter().map(piece).collect();
    json!({"family": family, "steps": evidence.steps, "confirmed": evidence.confirmed,
        "too_slow": evidence.too_slow})
}

/// A role's name in JSON, and its label under the pattern.
fn words(role: Role) -> (&'static str, &'static str) {
    match role {
        Role::Rival => ("rival", "one of the two ways"),
        Role::Sharer => ("sharer", "reads text that another loop or start reads too"),
        _ => ("loop", "helps read the same text in two ways"),
    }
}

fn written(family: &Family) -> String {
    let piece = |piece: &Piece| quoted(&piece.text) + if piece.pumped { " × n" } else { "" };
    family.pieces().iter().map(piece).join(" + ")
}

const CONFIRMED: &str = "Confirmed by the backtracker on";
const UNCONFIRMED: &str = "\
Not confirmed. Ambiguity is an upper bound: an early match can cut the search short.
The backtracker on";
const TOO_SLOW: &str = "\
Not confirmed: the steps passed the limit for measuring before their rate showed;
--raise-limits FACTOR raises it.
The backtracker on";
const SURGE: &str = "But until a count runs out, the steps grow exponentially on";

fn measurements(heading: &str, evidence: &Evidence) -> String {
    let family = written(&evidence.family);
    let shown = &evidence.steps[evidence.steps.len().saturating_sub(5)..];
    let row = |name: &str, cell: fn(&(usize, u64)) -> u64| {
        [format!("  {name}")].into_iter().chain(shown.iter().map(cell).map(grouped)).collect()
    };
    format!(
        "{heading} {family}:\n{}",
        table(&[row("n", |at| at.0 as u64), row("steps", |at| at.1)], 1)
    )
}
