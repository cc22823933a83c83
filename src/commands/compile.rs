//! `rexamine compile`

use anyhow::{Result, bail};
use clap::ValueEnum;
use rexamine_automata::backtrack::Backtracker;
use rexamine_automata::lookahead::{LookaheadDfa, LookaheadLockstep};
use rexamine_automata::ptr::Transducer;
use rexamine_automata::tagged::{Closure, Options, Pass, Policy, Statistics, Tdfa, Tnfa};
use rexamine_syntax::{Mode, Pattern, Refusal};
use serde_json::{Value, json};

use crate::arguments::Reading;
use crate::output::{Status, in_pattern, print, print_json, table};

/// Draw a pattern's automaton, measure it, or write it as Rust
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  rexamine compile '(a|ab)(c|bcd)' --engine ptr --emit dot | dot -Tsvg > ptr.svg
  rexamine compile '(a*)(a*)a' --engine tdfa0 --emit statistics --without fixed-tags
  rexamine compile '(\w+)=(\d+)' --engine tdfa1 --emit rust > pair.rs")]
pub struct Args {
    /// The regular expression, without delimiters
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    #[command(flatten)]
    reading: Reading,
    /// The automaton
    #[arg(long, value_enum, default_value_t = Engine::Tdfa1)]
    engine: Engine,
    /// What to print
    #[arg(long, value_enum, default_value_t = Emit::Dot)]
    emit: Emit,
    #[command(flatten)]
    tagged: Tagged,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    Ptr,
    Backtrack,
    LookaheadDfa,
    LookaheadLockstep,
    Tnfa,
    Tdfa0,
    Tdfa1,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Emit {
    /// A drawing, for Graphviz
    Dot,
    /// A stand-alone matcher (tdfa0 and tdfa1)
    Rust,
    /// States, registers and each tag's degree of nondeterminism (the tagged automata)
    Statistics,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "For tnfa, tdfa0 and tdfa1")]
struct Tagged {
    /// search (the default), prefix, full, or all
    #[arg(long, short)]
    mode: Option<Mode>,
    /// dialect (the default), or leftmost-greedy: the longest match by the first path
    #[arg(long)]
    policy: Option<Policy>,
    /// The algorithm for ε-closures: depth-first, lau, lau1 or gor1
    #[arg(long)]
    closure: Option<Closure>,
    /// Leave out these passes: fixed-tags, simple-tags, fallback, dead-code, allocation, coalescing,
    /// minimization, hoisting
    #[arg(long, value_name = "PASSES", value_delimiter = ',')]
    without: Vec<Pass>,
    /// Apply only these passes, or with no value none
    #[arg(long, value_name = "PASSES", value_delimiter = ',', num_args = 0..=1)]
    only: Option<Vec<Pass>>,
    /// Keep every span of these groups, not only the last
    #[arg(long, value_name = "GROUPS", value_delimiter = ',')]
    history: Vec<usize>,
    /// Find the whole match only
    #[arg(long)]
    no_groups: bool,
    /// Give up at this many states [default: 10000]
    #[arg(long, value_name = "STATES")]
    state_limit: Option<usize>,
}

impl Tagged {
    fn options(self, lookahead: bool) -> Options {
        let mut options = Options::default();
        options.policy = self.policy.unwrap_or(options.policy);
        options.passes = self.only.unwrap_or(options.passes);
        options.passes.retain(|pass| !self.without.contains(pass));
        options.state_limit = self.state_limit.unwrap_or(options.state_limit);
        (options.closure, options.lookahead) = (self.closure, lookahead);
        (options.history, options.groups) = (self.history, !self.no_groups);
        options
    }
}

pub fn run(args: Args, json: bool) -> Result<Status> {
    let is_tdfa = matches!(args.engine, Engine::Tdfa0 | Engine::Tdfa1);
    let is_tagged = is_tdfa || args.engine == Engine::Tnfa;
    if args.emit == Emit::Rust && !is_tdfa {
        bail!("--emit rust needs --engine tdfa0 or tdfa1");
    }
    if !is_tagged && (args.emit == Emit::Statistics || args.tagged != Tagged::default()) {
        bail!("only tnfa, tdfa0 and tdfa1 have statistics, modes and passes; see --help");
    }
    let pattern = args.reading.parse(&args.pattern)?;
    let (text, statistics) = compile(&pattern, args.engine, args.emit, args.tagged)
        .map_err(in_pattern(&args.pattern))?;
    if json {
        let mut reply = json!({"engine": name(args.engine), name(args.emit): text});
        if let Some(statistics) = statistics {
            reply["statistics"] = statistics;
        }
        print_json(&reply)?;
    } else {
        print(text.trim_end())?;
    }
    Ok(Status::Yes)
}

fn name(choice: impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// The text that was asked for, and the statistics if the engine has any.
fn compile(
    pattern: &Pattern,
    engine: Engine,
    emit: Emit,
    tagged: Tagged,
) -> Result<(String, Option<Value>), Refusal> {
    let (mode, options) =
        (tagged.mode.unwrap_or_default(), tagged.options(engine != Engine::Tdfa0));
    Ok(match engine {
        Engine::Ptr => (Transducer::new(pattern)?.to_dot(), None),
        Engine::Backtrack => (Backtracker::new(pattern)?.to_dot(), None),
        Engine::LookaheadDfa => (LookaheadDfa::new(pattern)?.to_dot(), None),
        Engine::LookaheadLockstep => (LookaheadLockstep::new(pattern)?.to_dot(), None),
        Engine::Tnfa => {
            let tnfa = Tnfa::new(pattern, mode, &options)?;
            let states = tnfa.state_count();
            let text = if emit == Emit::Dot { tnfa.to_dot() } else { format!("states  {states}") };
            (text, Some(json!({"states": states})))
        }
        Engine::Tdfa0 | Engine::Tdfa1 => {
            let tdfa = Tdfa::new(pattern, mode, &options)?;
            let statistics = tdfa.statistics();
            let text = match emit {
                Emit::Dot => tdfa.to_dot(),
                Emit::Rust => tdfa.to_rust()?,
                Emit::Statistics => for_people(&statistics),
            };
            (text, Some(as_json(&statistics)))
        }
    })
}

const SIDES: [&str; 2] = ["start", "end"];

fn as_json(statistics: &Statistics) -> Value {
    let Statistics { states, registers, operations, copies, tags, .. } = statistics;
    let tags = tags.iter().enumerate().map(|(index, tag)| {
        json!({"group": index / 2, "side": SIDES[index % 2], "degree": tag.degree,
               "fixed": tag.is_fixed, "history": tag.has_history})
    });
    json!({"states": states, "registers": registers, "operations": operations, "copies": copies,
           "tags": tags.collect::<Vec<_>>()})
}

fn for_people(statistics: &Statistics) -> String {
    let Statistics { states, registers, operations, copies, tags, .. } = statistics;
    let sizes = [
        ("states", states),
        ("registers", registers),
        ("operations", operations),
        ("copies", copies),
    ];
    let sizes = sizes.map(|(what, count)| vec![what.to_owned(), count.to_string()]);
    let mut rows = vec![["tag", "kept as", "degree"].map(String::from).to_vec()];
    rows.extend(tags.iter().enumerate().map(|(index, tag)| {
        let kind = match (tag.is_fixed, tag.has_history) {
            (true, _) => "fixed",
            (false, true) => "history",
            (false, false) => "simple",
        };
        let tag_name = format!("{} of group {}", SIDES[index % 2], index / 2);
        vec![tag_name, kind.to_owned(), tag.degree.to_string()]
    }));
    format!("{}\n\n{}", table(&sizes, 1), table(&rows, 2))
}
