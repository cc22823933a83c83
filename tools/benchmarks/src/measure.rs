//! Timing on a machine that others use too.

use anyhow::Result;
use itertools::Itertools;
use rustix::time::{ClockId, clock_gettime};

/// The CPU seconds that this thread spends in `work`, and its result.
pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let now = || {
        let time = clock_gettime(ClockId::ThreadCPUTime);
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    };
    let start = now();
    let result = std::hint::black_box(work());
    (now() - start, result)
}

/// For each of `count` contenders, the least of the seconds that `run` gives in `rounds` rounds. They
/// take turns, so that a busy spell of the machine hits all alike.
pub fn best_of(
    rounds: usize,
    count: usize,
    mut run: impl FnMut(usize) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; count];
    for (_, contender) in (0..rounds).cartesian_product(0..count) {
        best[contender] = best[contender].min(run(contender)?);
    }
    Ok(best)
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    ratios.product::<f64>().powf(1.0 / count)
}

pub fn print_header(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
