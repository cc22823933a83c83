//! Enforcing the deadline and the memory cap, by sampling what the engine uses.
//!
//! An engine is charged for the time in which it computes or sleeps. The time in which it waits for
//! a processor is free, so that a loaded machine does not turn into findings.

use std::time::{Duration, Instant};

use super::usage::{Meter, Usage};
use super::{Allowance, Failure};

/// A hang is noticed up to two intervals late, so the interval is this fraction of the deadline.
const SAMPLES_PER_DEADLINE: u32 = 6;
const LONGEST_INTERVAL: Duration = Duration::from_millis(20);
/// While replies come quickly, the memory is still sampled this often, to catch a slow leak.
const ROUTINE_INTERVAL: Duration = Duration::from_millis(500);
/// However little the engine was allowed to run, we stop waiting after this many deadlines by the
/// clock, but never before [`SHORTEST_PATIENCE`].
const PATIENCE: u32 = 30;
const SHORTEST_PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Monitor {
    meter: Meter,
    group: i32,
    sampled_at: Instant,
    wait: Wait,
}

/// The account of the wait for one reply.
struct Wait {
    began: Instant,
    charged: Duration,
    /// The latest sample of this wait. None is taken when the wait begins, so that a quick reply
    /// costs nothing.
    previous: Option<Usage>,
    /// Whether bytes have gone through the engine's pipes since that sample.
    has_traffic: bool,
}

impl Wait {
    fn new() -> Wait {
        Wait { began: Instant::now(), charged: Duration::ZERO, previous: None, has_traffic: false }
    }

    /// Charges the engine for the time between the previous sample and `usage`, which is `elapsed`.
    fn charge(&mut self, usage: Usage, elapsed: Duration) {
        // An engine that sleeps on a pipe which we are filling or draining is waiting for us.
        let has_traffic = std::mem::take(&mut self.has_traffic);
        let Some(previous) = self.previous.replace(usage) else { return };
        let computed = usage.cpu.saturating_sub(previous.cpu);
        let slept = !previous.runnable && !usage.runnable && !has_traffic;
        self.charged += if slept { elapsed.max(computed) } else { computed };
    }
}

impl Monitor {
    pub fn new(meter: Meter, group: i32) -> Monitor {
        Monitor { meter, group, sampled_at: Instant::now(), wait: Wait::new() }
    }

    /// Begins the wait for a reply.
    pub fn begin(&mut self) {
        self.wait = Wait::new();
    }

    /// Notes that the engine has read some of its request or written some of its reply.
    pub fn note_traffic(&mut self) {
        self.wait.has_traffic = true;
    }

    /// How often [`check`](Self::check) should be called.
    pub fn interval(&self, allowance: Allowance) -> Duration {
        let interval = (allowance.time / SAMPLES_PER_DEADLINE).min(LONGEST_INTERVAL);
        interval.max(self.meter.shortest_interval())
    }

    /// Takes a sample if one is due, and fails if the engine has overstepped its allowance.
    pub fn check(&mut self, allowance: Allowance) -> Result<(), Failure> {
        let (now, interval) = (Instant::now(), self.interval(allowance));
        let (waited, elapsed) = (now - self.wait.began, now - self.sampled_at);
        if elapsed < if waited < interval { ROUTINE_INTERVAL } else { interval } {
            return Ok(());
        }
        self.sampled_at = now;
        if let Some(usage) = self.meter.measure(self.group) {
            if usage.resident_bytes > allowance.memory {
                let cap = allowance.memory >> 20;
                return Err(Failure::Died(format!(
                    "it passed the memory cap of {cap} MiB, which --memory raises"
                )));
            }
            // A long gap means that we were not running ourselves, and know little about it.
            self.wait.charge(usage, elapsed.min(2 * interval));
        }
        // Several threads together can use more processor time than has passed.
        let charged = self.wait.charged.min(waited);
        let patience = allowance.time.saturating_mul(PATIENCE).max(SHORTEST_PATIENCE);
        if charged >= allowance.time || waited >= patience {
            let seconds = allowance.time.as_secs_f64();
            return Err(Failure::Hung(format!("no answer in {seconds:.2} s")));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The milliseconds charged after samples 10 ms apart, each of processor time and state.
    fn charged(samples: &[(u64, bool)], has_traffic: bool) -> u128 {
        let mut wait = Wait::new();
        for &(cpu, runnable) in samples {
            wait.has_traffic = has_traffic;
            let usage = Usage { cpu: Duration::from_millis(cpu), resident_bytes: 0, runnable };
            wait.charge(usage, Duration::from_millis(10));
        }
        wait.charged.as_millis()
    }

    #[test]
    fn computing_and_sleeping_are_charged() {
        assert_eq!(charged(&[(500, true), (510, true), (520, true)], false), 20);
        assert_eq!(charged(&[(500, false), (500, false), (501, false)], false), 20);
    }

    #[test]
    fn waiting_for_a_processor_or_for_us_is_free() {
        assert_eq!(charged(&[(500, true), (500, true), (501, true), (501, false)], false), 1);
        assert_eq!(charged(&[(500, false), (500, false), (501, false)], true), 1);
    }
}
