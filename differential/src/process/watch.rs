//! The deadline and the memory cap.
//!
//! Time in which an engine only waits for a processor does not count, so a loaded machine does not
//! turn into findings.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use rustix::process::Pid;

use super::{Allowance, Failure, usage};

const BETWEEN_LOOKS: Duration = Duration::from_millis(20);
/// While replies come quickly, the memory is still looked at this often, for a slow leak.
const BETWEEN_ROUTINE_LOOKS: Duration = Duration::from_millis(500);
/// However little it was allowed to run, a reply is given up after this many deadlines.
const PATIENCE: u32 = 30;

pub(super) struct Watch {
    group: Pid,
    strangers: HashSet<u64>,
    began: Instant,
    last_look: Instant,
    /// How long it has been seen to do nothing.
    idled: Duration,
    /// The processor time at the first and the latest look of this wait.
    cpu: Option<(Duration, Duration)>,
}

impl Watch {
    pub fn new(group: Pid) -> Watch {
        let now = Instant::now();
        Watch {
            group,
            strangers: HashSet::new(),
            began: now,
            last_look: now,
            idled: Duration::ZERO,
            cpu: None,
        }
    }

    pub fn begin(&mut self) {
        (self.began, self.idled, self.cpu) = (Instant::now(), Duration::ZERO, None);
    }

    pub fn check(&mut self, allowance: Allowance) -> Result<(), Failure> {
        let now = Instant::now();
        let waited = now - self.began;
        let pause = if waited < BETWEEN_LOOKS { BETWEEN_ROUTINE_LOOKS } else { BETWEEN_LOOKS };
        if now - self.last_look < pause {
            return Ok(());
        }
        // A long gap means that we were not running ourselves, and its reply may be waiting.
        self.idled += (now - self.last_look).min(waited).min(2 * BETWEEN_LOOKS);
        self.last_look = now;
        let mut worked = Duration::ZERO;
        if let Some(usage) = usage::of_group(self.group, &mut self.strangers) {
            if usage.resident_bytes > allowance.memory {
                let cap = allowance.memory >> 20;
                return Err(Failure::Died(format!(
                    "it passed the memory cap of {cap} MiB, which --memory raises"
                )));
            }
            let (first, latest) = self.cpu.unwrap_or((usage.cpu, usage.cpu));
            if usage.busy || usage.cpu > latest {
                self.idled = Duration::ZERO;
            }
            self.cpu = Some((first, usage.cpu));
            worked = usage.cpu.saturating_sub(first).min(waited);
        }
        if worked.max(self.idled).max(waited / PATIENCE) >= allowance.time {
            return Err(Failure::Hung(format!(
                "no answer in {:.2} s",
                allowance.time.as_secs_f64()
            )));
        }
        Ok(())
    }
}
