//! Times the proof that each pattern of some test suites equals harmless rewrites of itself.
//!
//! ```sh
//! cargo run -p rexamine-differential --example equivalence_on_suites -- FILE...
//! ```
//!
//! Times are those of the CPU, as Linux reports them. A verdict of "different" fails the run.

use std::collections::{BTreeMap, HashSet};
use std::error::Error;
use std::time::Duration;

use itertools::iproduct;
use rexamine_automata::equivalence::{Decision, Relation, decide};
use rexamine_differential::suites::Suite;
use rexamine_differential::{Engine, Launcher};
use rexamine_syntax::{CharSet, Expr, Greed, Kind, Look, Pattern, Quantifier, RefusalKind};

type Rewrite = fn(&Expr) -> Expr;

/// All but the first change the pattern throughout, so that no likeness of shape gives the proof.
const REWRITES: [(&str, Rewrite); 4] = [
    ("P|P", |expr| Kind::Alt(vec![expr.clone(), expr.clone()]).into()),
    ("[ab] as a|b", split_classes),
    ("e+ as ee*", peel_loops),
    ("a as (?=a)a", look_before_reading),
];

fn split_classes(expr: &Expr) -> Expr {
    match &expr.kind {
        Kind::Chars(set) if !set.is_empty() => {
            let least = CharSet::single(set.ranges()[0].0);
            Kind::Alt([set.difference(&least), least].map(|s| Kind::Chars(s).into()).into()).into()
        }
        _ => expr.map_children(split_classes),
    }
}

fn peel_loops(expr: &Expr) -> Expr {
    let copy = expr.map_children(peel_loops);
    match &copy.kind {
        Kind::Repeat(
            Quantifier { min, max, greed: greed @ (Greed::Greedy | Greed::Lazy) },
            body,
        ) if *max != Some(0) && !body.is_nullable() && body.group_numbers().next().is_none() => {
            let looped =
                |min, max, body| Kind::Repeat(Quantifier { min, max, greed: *greed }, body);
            let rest = looped(min.saturating_sub(1), max.map(|max| max - 1), body.clone());
            let peeled = Kind::Concat(vec![(**body).clone(), rest.into()]).into();
            if *min > 0 { peeled } else { looped(0, Some(1), Box::new(peeled)).into() }
        }
        _ => copy,
    }
}

fn look_before_reading(expr: &Expr) -> Expr {
    match &expr.kind {
        Kind::Chars(_) => {
            let look = Kind::Look(Look { behind: false, negated: false }, Box::new(expr.clone()));
            Kind::Concat(vec![look.into(), expr.clone()]).into()
        }
        Kind::Look(Look { behind: true, .. }, _) => expr.clone(),
        _ => expr.map_children(look_before_reading),
    }
}

fn cpu_time() -> Result<Duration, Box<dyn Error>> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat")?;
    Ok(Duration::from_nanos(statistics.split(' ').next().unwrap_or_default().parse()?))
}

/// The distinct patterns of the suites that their dialects read.
fn patterns(paths: &[String]) -> Result<Vec<Pattern>, Box<dyn Error>> {
    let (oracle, launcher) = (Engine::named("oracle")?, Launcher::new(std::env::current_exe()?));
    let (mut seen, mut patterns) = (HashSet::new(), Vec::new());
    for suite in Suite::read_all(paths)? {
        for (dialect, case) in suite.run(&oracle, &launcher)?.into_iter().filter_map(|j| j.case) {
            if seen.insert((dialect.name().to_owned(), case.pattern.clone(), case.flags)) {
                patterns.extend(Pattern::parse(&case.pattern, case.flags, &dialect));
            }
        }
    }
    Ok(patterns)
}

fn main() -> Result<(), Box<dyn Error>> {
    let patterns = patterns(&std::env::args().skip(1).collect::<Vec<_>>())?;
    println!("{} patterns", patterns.len());
    let mut causes = BTreeMap::<String, usize>::new();
    for (&by, (name, rewrite)) in iproduct!(Relation::EVERY, REWRITES) {
        let (mut quick, mut slow, mut gave_up, mut longest) = (0, 0, 0, Duration::ZERO);
        for pattern in &patterns {
            let (other, started) = (pattern.with_expr(rewrite(pattern.expr())), cpu_time()?);
            let decision = decide(pattern, &other, by);
            let time = cpu_time()? - started;
            longest = longest.max(time);
            match decision {
                Ok(Decision::Equivalent) if time < Duration::from_secs(1) => quick += 1,
                Ok(Decision::Equivalent) => slow += 1,
                Ok(Decision::Different(witness)) => {
                    let source = pattern.source();
                    return Err(
                        format!("{source} differs by {by} from {name} on {witness:?}").into()
                    );
                }
                Err(refusal) if refusal.kind == RefusalKind::GaveUp => {
                    eprintln!(
                        "{by}, {name}: {:.80}: {refusal}",
                        pattern.source().escape_debug().to_string()
                    );
                    gave_up += 1;
                }
                Err(refusal) => {
                    let cause = refusal.message.split(" (in the").next().unwrap_or_default();
                    *causes.entry(format!("{by}: {cause}")).or_default() += 1;
                }
            }
        }
        let supported = quick + slow + gave_up;
        println!(
            "{by}, {name}: {quick} of {supported} in under a second ({:.2}%), {slow} slower, \
             {gave_up} at a limit; the longest took {longest:.2?}",
            100.0 * f64::from(quick) / f64::from(supported)
        );
    }
    println!("unsupported, on average over the rewrites:");
    causes.iter().for_each(|(cause, count)| println!("{:6} {cause}", count / REWRITES.len()));
    Ok(())
}
