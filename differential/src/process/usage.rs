//! What a process group uses, as far as the system tells. Only Linux's `/proc` is read.

use std::collections::HashSet;
use std::os::unix::fs::DirEntryExt;
use std::path::Path;
use std::time::Duration;

use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub cpu: Duration,
    pub resident_bytes: u64,
    /// A member is running, or waiting for a processor or a disk.
    pub busy: bool,
}

/// `strangers` collects the processes of other groups, so that each is read only once.
pub(super) fn of_group(group: Pid, strangers: &mut HashSet<u64>) -> Option<Usage> {
    let mut total: Option<Usage> = None;
    for entry in std::fs::read_dir("/proc").ok()?.flatten() {
        // A process's inode changes when its number is reused.
        if strangers.contains(&entry.ino()) {
            continue;
        }
        let stat = std::fs::read_to_string(entry.path().join("stat")).unwrap_or_default();
        // The fields of proc_pid_stat(5) from the third on; the second is a name in parentheses.
        let fields: Vec<&str> = stat.rsplit(')').next()?.split_whitespace().collect();
        let field =
            |number: usize| fields.get(number - 3).and_then(|f| f.parse().ok()).unwrap_or(0u64);
        if field(5) != group.as_raw_nonzero().get() as u64 {
            strangers.insert(entry.ino());
            continue;
        }
        let ticks = field(14) + field(15) + field(16) + field(17);
        let total = total.get_or_insert_default();
        total.cpu += Duration::from_millis(1000 * ticks / rustix::param::clock_ticks_per_second());
        total.resident_bytes += field(24) * rustix::param::page_size() as u64;
        total.busy = total.busy || has_busy_thread(&entry.path());
    }
    total
}

/// A process's own state is that of its first thread, which often only waits for another.
fn has_busy_thread(process: &Path) -> bool {
    let mut threads = process.join("task").read_dir().into_iter().flatten().flatten();
    threads.any(|thread| {
        let stat = std::fs::read_to_string(thread.path().join("stat")).unwrap_or_default();
        stat.rsplit(')').next().is_some_and(|fields| fields.trim_start().starts_with(['R', 'D']))
    })
}

/// Whether our child has not ended yet. It is not reaped.
pub(super) fn is_running(child: Pid) -> bool {
    let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    matches!(waitid(WaitId::Pid(child), peek), Ok(None))
}
