//! `rexamine compile`

mod statistics;

use anyhow::{Result, bail};
use clap::ValueEnum;
use rexamine_automata::backtrack::Backtracker;
use rexamine_automata::lookahead::{
    self, AlternatingAutomaton, BooleanAutomaton, LookaheadDfa, LookaheadLockstep,
};
use rexamine_automata::ptr::Transducer;
use rexamine_automata::tagged::{Closure, Options, Pass, Policy, Tdfa, Tnfa, Tunnel};
use rexamine_syntax::{Mode, Pattern, Refusal};
use serde_json::{Value, json};

use crate::arguments::Reading;
use crate::output::{Status, in_pattern, print, print_json};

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
    /// How lookahead-afa and lookahead-boolean mark the end of the match [default: hash]
    #[arg(long)]
    encoding: Option<Encoding>,
    #[command(flatten)]
    tagged: Tagged,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    Ptr,
    PtrFlat,
    Backtrack,
    LookaheadAfa,
    LookaheadBoolean,
    LookaheadDfa,
    LookaheadLockstep,
    Tnfa,
    Tdfa0,
    Tdfa1,
    Tunnel,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Encoding {
    /// A # follows the match
    Hash,
    /// Each character after the match has a tilde
    Tilde,
    /// Nothing does
    Null,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Emit {
    /// A drawing, for Graphviz
    Dot,
    /// A stand-alone matcher (tdfa0, tdfa1 and tunnel)
    Rust,
    /// Its size (the tagged automata, lookahead-afa and lookahead-boolean)
    Statistics,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "For tnfa, tdfa0, tdfa1 and tunnel")]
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
    let is_tdfa = matches!(args.engine, Engine::Tdfa0 | Engine::Tdfa1 | Engine::Tunnel);
    let is_encoded = matches!(args.engine, Engine::LookaheadAfa | Engine::LookaheadBoolean);
    let is_tagged = is_tdfa || args.engine == Engine::Tnfa;
    if args.emit == Emit::Rust && !is_tdfa {
        bail!("--emit rust needs --engine tdfa0, tdfa1 or tunnel");
    }
    if !is_tagged && args.tagged != Tagged::default() {
        bail!("only tnfa, tdfa0, tdfa1 and tunnel have modes and passes; see --help");
    }
    if !is_tagged && !is_encoded && args.emit == Emit::Statistics {
        bail!(
            "only tnfa, tdfa0, tdfa1, tunnel, lookahead-afa and lookahead-boolean have statistics"
        );
    }
    if !is_encoded && args.encoding.is_some() {
        bail!("--encoding needs --engine lookahead-afa or lookahead-boolean");
    }
    let pattern = args.reading.parse(&args.pattern)?;
    let (text, statistics) = compile(&pattern, args.engine, args.emit, args.encoding, args.tagged)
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
    encoding: Option<Encoding>,
    tagged: Tagged,
) -> Result<(String, Option<Value>), Refusal> {
    let (mode, options) =
        (tagged.mode.unwrap_or_default(), tagged.options(engine != Engine::Tdfa0));
    let alternating = || {
        let encoding = match encoding.unwrap_or(Encoding::Hash) {
            Encoding::Hash => lookahead::Encoding::Hash,
            Encoding::Tilde => lookahead::Encoding::Tilde,
            Encoding::Null => lookahead::Encoding::Null,
        };
        AlternatingAutomaton::new(pattern, encoding)
    };
    Ok(match engine {
        Engine::LookaheadAfa | Engine::LookaheadBoolean if emit == Emit::Statistics => {
            let (text, json) = statistics::of_encodings(pattern)?;
            (text, Some(json))
        }
        Engine::LookaheadAfa => (alternating()?.to_dot(), None),
        Engine::LookaheadBoolean => (BooleanAutomaton::new(&alternating()?)?.to_dot(), None),
        Engine::PtrFlat => (Transducer::new(pattern)?.flattened_to_dot(), None),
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
            let (figures, json) = statistics::of_tdfa(&tdfa.statistics());
            let text = match emit {
                Emit::Dot => tdfa.to_dot(),
                Emit::Rust => tdfa.to_rust()?,
                Emit::Statistics => figures,
            };
            (text, Some(json))
        }
        Engine::Tunnel => {
            let tunnel = Tunnel::new(pattern, mode, &options)?;
            let (figures, json) = statistics::of_tunnel(tunnel.sizes());
            let text = match emit {
                Emit::Dot => tunnel.to_dot(),
                Emit::Rust => tunnel.to_rust()?,
                Emit::Statistics => figures,
            };
            (text, Some(json))
        }
    })
}
