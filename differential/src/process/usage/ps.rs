//! The process table as the `ps` command prints it.

use std::process::{Command, Stdio};
use std::time::Duration;

use itertools::Itertools;

use super::{Row, Usage};

/// Every process of the system. `None` if `ps` cannot be run.
pub(super) fn rows() -> Option<Vec<Row>> {
    let columns = ["pid=", "ppid=", "pgid=", "state=", "rss=", "time="];
    let output = Command::new("/bin/ps")
        .arg("-A")
        .args(columns.into_iter().flat_map(|column| ["-o", column]))
        .env_clear()
        .stdin(Stdio::null())
        .output()
        .ok()?;
    Some(String::from_utf8_lossy(&output.stdout).lines().filter_map(read_row).collect())
}

fn read_row(line: &str) -> Option<Row> {
    let (id, parent, group, state, kibibytes, time) = line.split_whitespace().collect_tuple()?;
    let usage = Usage {
        cpu: read_time(time)?,
        resident_bytes: kibibytes.parse::<u64>().ok()? << 10,
        // An uninterruptible wait is `U` on macOS and `D` elsewhere.
        runnable: state.starts_with(['R', 'U', 'D']),
    };
    Some(Row {
        id: id.parse().ok()?,
        parent: parent.parse().ok()?,
        group: group.parse().ok()?,
        usage,
    })
}

/// Reads POSIX's `[DD-]HH:MM:SS`, and the `MM:SS.hh` of macOS and the BSDs.
fn read_time(text: &str) -> Option<Duration> {
    let parts = text.rsplit([':', '-']).zip([1.0, 60.0, 3600.0, 86400.0]);
    let seconds = parts.map(|(part, unit)| Some(part.parse::<f64>().ok()? * unit));
    Duration::try_from_secs_f64(seconds.sum::<Option<f64>>()?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_read_in_the_formats_of_macos_and_of_posix() {
        let usage =
            Usage { cpu: Duration::from_millis(61_250), resident_bytes: 2048, runnable: true };
        let row = Row { id: 71, parent: 1, group: 70, usage };
        assert_eq!(read_row("   71     1    70 R+        2   1:01.25"), Some(row));
        let usage = read_row("71 1 70 S 0 1-01:01:01").unwrap().usage;
        assert_eq!((usage.cpu.as_secs(), usage.runnable), (90_061, false));
        assert_eq!(read_row("71 1 70 S 0 soon"), None);
    }
}
