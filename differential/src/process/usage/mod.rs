//! Measuring the processor time and the memory that an engine uses.

mod procfs;
mod ps;

use std::collections::HashSet;
use std::time::Duration;

use procfs::Procfs;

/// What one process uses, or the sum over several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Usage {
    /// The processor time so far.
    pub cpu: Duration,
    pub resident_bytes: u64,
    /// Whether a thread is running, or is waiting for a processor or a disk.
    pub runnable: bool,
}

/// One row of the system's process table.
#[derive(Debug, PartialEq, Eq)]
struct Row {
    id: i32,
    parent: i32,
    group: i32,
    usage: Usage,
}

/// The source of measurements for one engine.
pub(super) enum Meter {
    Procfs(Procfs),
    /// The `ps` command, for macOS and other systems without Linux's `/proc`.
    Ps,
}

impl Meter {
    /// The best source that this system has. It must be made before the engine is started.
    pub fn new() -> Meter {
        Procfs::new().map_or(Meter::Ps, Meter::Procfs)
    }

    /// The shortest time between two measurements at which their cost stays small.
    pub fn shortest_interval(&self) -> Duration {
        Duration::from_millis(if matches!(self, Meter::Ps) { 50 } else { 2 })
    }

    /// What the members of `group` and their descendants use together, if the system tells.
    pub fn measure(&mut self, group: i32) -> Option<Usage> {
        let rows = match self {
            Meter::Procfs(procfs) => procfs.rows_of(group),
            Meter::Ps => belonging_to(group, ps::rows()?),
        };
        rows.into_iter().map(|row| row.usage).reduce(|sum, usage| Usage {
            cpu: sum.cpu + usage.cpu,
            resident_bytes: sum.resident_bytes + usage.resident_bytes,
            runnable: sum.runnable || usage.runnable,
        })
    }
}

/// The rows of the members of `group` and of their descendants. A descendant may be in another
/// group, as the engine behind a `rexamine serve --engine` is.
fn belonging_to(group: i32, mut rows: Vec<Row>) -> Vec<Row> {
    let (mut found, mut ids) = (Vec::new(), HashSet::new());
    loop {
        let before = found.len();
        found.extend(rows.extract_if(.., |row| row.group == group || ids.contains(&row.parent)));
        if found.len() == before {
            return found;
        }
        ids.extend(found[before..].iter().map(|row| row.id));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn descendants_belong_to_the_engine_in_whatever_order_they_are_listed() {
        let row = |(id, parent, group)| Row { id, parent, group, usage: Usage::default() };
        let rows = [(3, 4, 3), (4, 50, 4), (7, 1, 7), (50, 7, 50), (51, 1, 50)].map(row);
        let ids = Vec::from_iter(belonging_to(50, rows.into()).iter().map(|row| row.id));
        assert_eq!(ids, [50, 51, 4, 3]);
    }
}
