//! `rexamine eval`

mod memoized;
mod normal_form;
mod prefixes;
mod readings;
mod rebt;
mod transducers;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use rexamine_semantics::Wording;
use rexamine_semantics::atomic::Version;
use rexamine_semantics::memoized::{Memoized, Mnfa};
use rexamine_semantics::prioritized::alphabet_of;
use serde_json::Value;

use crate::arguments::{Reading, Texts};
use crate::output::{Status, in_pattern, print, print_json, table};

/// Run one definition of the papers on a pattern and a subject
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine eval atomic '(?>(?!a)|a)' a
  rexamine eval parses '(a|ab)(b?)' ab
  rexamine eval slim '(a*)(a|b)' aab
  rexamine eval mnfa --pattern-file automaton.txt aaa
  rexamine eval rebt '(?<x>a*)(?T<t>\k<x>)' aabb --transducer t=a:b")]
pub struct Args {
    definition: Definition,
    #[command(flatten)]
    texts: Texts,
    #[command(flatten)]
    reading: Reading,
    /// Follow the paper's text where it is at fault, in place of our correction
    #[arg(long)]
    printed: bool,
    #[command(flatten)]
    listing: readings::Listing,
    #[command(flatten)]
    tagged: readings::TaggedOptions,
    #[command(flatten)]
    rebt: rebt::Options,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Definition {
    /// The prefixes in the lookahead language (van Litsenborgh 2022, Definition 4.2)
    Lookahead,
    /// The prefixes by priority, each lookahead tested where it stands (Definition 5.2, mended)
    Atomic,
    /// The same as it is printed, which is not what engines do
    AtomicPrinted,
    /// The subject's words in the three submatch languages (Section 5.3)
    Submatches,
    /// The pattern with lookaheads for its atomic groups, and its prefixes (Definitions 5.4 to 5.7)
    Translation,
    /// Runs and ambiguity; ↦ and ↤ memoize (Definitions 6.4 and 6.5)
    Runs,
    /// How the ambiguity of a memoized automaton grows; PATTERN is its text (Section 6.3)
    Mnfa,
    /// The same for the Thompson automaton of a pattern with ↦ and ↤ (Proposition 6.1)
    Thompson,
    /// The same for the automaton of a graph; PATTERN is its edges (Lemma 6.10)
    Feedback,
    /// The bracketed matches by priority (Berglund and van der Merwe 2017, Definitions 7 to 9)
    Parses,
    /// The same matches, longest groups first (Theorem 1)
    BoostStyle,
    /// The accepting run and the output of the prioritized transducer (Section 4)
    Transducer,
    /// The output of the flattened transducer (Theorem 3)
    Flattened,
    /// The output once its two transition functions are one (Remark 6)
    Merged,
    /// The steps of the slim parser (Theorem 4)
    Slim,
    /// The output of the functional transducer (Theorem 5)
    Functional,
    /// Whether two patterns have equivalent transducers; SUBJECT is the second (Corollary 1)
    Equivalent,
    /// The least T-string of the longest prefix (Trofimovich 2017, Sections 2 and 5)
    Tagged,
    /// Membership, with backreferences and transducers (Berglund, Drewes and van der Merwe)
    Rebt,
}

/// What a definition found, for scripts and for people.
struct Report {
    status: Status,
    json: Value,
    rows: Vec<Vec<String>>,
}

fn row(label: impl ToString, text: impl ToString) -> Vec<String> {
    vec![label.to_string(), text.to_string()]
}

impl Definition {
    /// Whether PATTERN is no regex of a dialect.
    fn has_own_syntax(self) -> bool {
        matches!(self, Self::Rebt | Self::Mnfa | Self::Feedback)
    }

    fn has_two_wordings(self) -> bool {
        use Definition::{
            Atomic, Equivalent, Flattened, Functional, Rebt, Slim, Tagged, Translation,
        };
        matches!(
            self,
            Atomic | Translation | Flattened | Slim | Functional | Equivalent | Tagged | Rebt
        )
    }
}

impl Args {
    fn check(&self) -> Result<()> {
        let Args { definition, reading, printed, tagged, rebt, .. } = self;
        let name = definition.to_possible_value().unwrap_or_default();
        let has_reading = reading.dialect.is_some() || reading.flags.letters().next().is_some();
        if definition.has_own_syntax() && has_reading {
            bail!(
                "`eval {}` has a syntax of its own, and takes neither --dialect nor --flags",
                name.get_name()
            );
        }
        if *printed && !definition.has_two_wordings() {
            bail!("`eval {}` has no correction, so it takes no --printed", name.get_name());
        }
        if *definition != Definition::Rebt && rebt.any_given() {
            bail!(
                "--transducer, --bound, --unset-is-empty, --procedure, --guess and --normal-form \
                 are options of `eval rebt`"
            );
        }
        if *definition != Definition::Tagged && tagged.any_given() {
            bail!("--policy and --tags are options of `eval tagged`");
        }
        Ok(())
    }
}

pub fn run(args: Args, json: bool) -> Result<Status> {
    args.check()?;
    let Args { definition, texts, reading, printed, listing, tagged, rebt } = args;
    let wording = if printed { Wording::Printed } else { Wording::Mended };
    let (source, subject) = texts.read()?;
    let (pattern, subject) = (|| reading.parse(&source), subject.as_deref());
    let w = || subject.context("a SUBJECT is needed; see --help");
    let of_automaton = |mnfa: Result<Mnfa, _>| memoized::report(&mnfa?, subject);
    let report = match definition {
        Definition::Lookahead => prefixes::lookahead(&pattern()?, w()?),
        Definition::Atomic if !printed => prefixes::atomic(&pattern()?, w()?, Version::Mended),
        Definition::Atomic | Definition::AtomicPrinted => {
            prefixes::atomic(&pattern()?, w()?, Version::Printed)
        }
        Definition::Submatches => prefixes::submatches(&pattern()?, w()?),
        Definition::Translation => prefixes::translation(&pattern()?, w()?, wording),
        Definition::Runs => listing.runs(&pattern()?, w()?),
        Definition::Mnfa => of_automaton(Mnfa::from_text(&source)),
        Definition::Feedback => of_automaton(Mnfa::from_graph(&source)),
        Definition::Thompson => {
            let pattern = pattern()?;
            let alphabet = alphabet_of(&[&pattern]) + subject.unwrap_or_default();
            of_automaton(Memoized::new(&pattern).and_then(|e| Mnfa::thompson(&e, &alphabet)))
        }
        Definition::Parses => listing.parses(&pattern()?, w()?, false),
        Definition::BoostStyle => listing.parses(&pattern()?, w()?, true),
        Definition::Transducer => transducers::plain(&pattern()?, w()?),
        Definition::Flattened => transducers::flattened(&pattern()?, w()?, wording),
        Definition::Merged => transducers::merged(&pattern()?, w()?),
        Definition::Slim => transducers::slim(&pattern()?, w()?, wording),
        Definition::Functional => transducers::functional(&pattern()?, w()?, wording),
        Definition::Equivalent => {
            let other = subject.context("a second pattern is needed in place of SUBJECT")?;
            transducers::equivalent(&pattern()?, &reading.parse(other)?, wording)
        }
        Definition::Tagged => tagged.report(&pattern()?, w()?, wording),
        Definition::Rebt => rebt.report(&source, &rebt.transducers()?, w()?, wording),
    };
    let report = report.map_err(in_pattern(&source))?;
    if json {
        print_json(&report.json)?;
    } else {
        // In the table, a translation would stretch the first column.
        report.json["pattern"].as_str().map(print).transpose()?;
        print(table(&report.rows, usize::MAX))?;
    }
    Ok(report.status)
}
