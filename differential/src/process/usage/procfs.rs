//! The process table as Linux's `/proc` gives it.

use std::collections::{HashMap, HashSet};
use std::fs::{DirEntry, read_to_string};
use std::os::unix::fs::DirEntryExt;
use std::path::Path;
use std::time::Duration;

use super::{Row, Usage, belonging_to};

pub(in crate::process) struct Procfs {
    /// The entries of `/proc` that are known not to be the engine's, and so are not read. They are
    /// kept by inode, which changes when a process's number is reused.
    unrelated: HashSet<u64>,
}

impl Procfs {
    /// Notes the processes that exist before the engine does. `None` without Linux's `/proc`.
    pub(super) fn new() -> Option<Procfs> {
        Path::new("/proc/self/stat").exists().then_some(())?;
        Some(Procfs { unrelated: entries("/proc").map(|entry| entry.ino()).collect() })
    }

    /// The rows of the members of `group` and of their descendants.
    pub(super) fn rows_of(&mut self, group: i32) -> Vec<Row> {
        let (mut rows, mut inodes) = (Vec::new(), HashMap::new());
        for entry in entries("/proc").filter(|entry| !self.unrelated.contains(&entry.ino())) {
            if let Some(row) = read_process(&entry) {
                inodes.insert(row.id, entry.ino());
                rows.push(row);
            }
        }
        let rows = belonging_to(group, rows);
        for row in &rows {
            inodes.remove(&row.id);
        }
        self.unrelated.extend(inodes.into_values());
        rows
    }
}

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = DirEntry> {
    folder.as_ref().read_dir().into_iter().flatten().flatten()
}

/// The fields of a `stat` file from the third on. The second is a name in parentheses, which may
/// hold anything.
fn stat_fields(stat: &str) -> impl Iterator<Item = &str> {
    stat.rsplit(')').next().unwrap_or_default().split_whitespace()
}

/// `None` if the entry is not a process, or no longer is.
fn read_process(entry: &DirEntry) -> Option<Row> {
    let id = entry.file_name().to_str()?.parse().ok()?;
    let stat = read_to_string(entry.path().join("stat")).ok()?;
    let fields = Vec::from_iter(stat_fields(&stat));
    // The numbers are those of proc_pid_stat(5).
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    let time =
        |ticks| Duration::from_millis(1000 * ticks / rustix::param::clock_ticks_per_second());
    let (own_time, reaped_time) = (time(field(14)? + field(15)?), time(field(16)? + field(17)?));
    let threads = read_threads(&entry.path());
    let usage = Usage {
        // The threads' times are more exact than ticks of 10 ms, but omit threads that have ended.
        cpu: own_time.max(threads.cpu) + reaped_time,
        resident_bytes: field(24)? * rustix::param::page_size() as u64,
        runnable: threads.runnable,
    };
    Some(Row { id, parent: field(4)? as i32, group: field(5)? as i32, usage })
}

/// The time and the state of all threads of a process. The process's own state is only that of its
/// first thread, which often waits for another.
fn read_threads(process: &Path) -> Usage {
    let mut usage = Usage::default();
    for thread in entries(process.join("task")) {
        let read = |name| read_to_string(thread.path().join(name)).unwrap_or_default();
        let nanoseconds = read("schedstat").split(' ').next().and_then(|first| first.parse().ok());
        usage.cpu += Duration::from_nanos(nanoseconds.unwrap_or(0));
        usage.runnable =
            usage.runnable || matches!(stat_fields(&read("stat")).next(), Some("R" | "D"));
    }
    usage
}
