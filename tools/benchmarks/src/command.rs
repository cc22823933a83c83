//! Whole commands, timed by the clock on the wall.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

/// What a command printed and used.
pub struct Finished {
    pub output: String,
    pub seconds: f64,
    /// The memory of all its processes together, in bytes, four times a second.
    pub memory: Vec<u64>,
}

/// The release build of the command, or the program that `REXAMINE` names.
pub fn rexamine() -> Result<PathBuf> {
    if let Some(given) = std::env::var_os("REXAMINE") {
        return Ok(given.into());
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut cargo = Command::new("cargo");
    cargo.args(["build", "--quiet", "--release", "--target-dir", "target"]).current_dir(&root);
    ensure!(cargo.status()?.success(), "rexamine does not build");
    Ok(root.join("target/release/rexamine"))
}

/// A command that may use only the first `cores` cores, its children included.
pub fn on_cores(cores: usize, program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new("taskset");
    command.args(["-c", &format!("0-{}", cores - 1)]).arg(program);
    command
}

/// Runs `command`, which must end with a yes or a no.
pub fn run(command: &mut Command) -> Result<Finished> {
    let began = Instant::now();
    let child = command.stdout(Stdio::piped()).spawn().with_context(|| format!("{command:?}"))?;
    let (process, (done, waiting)) = (child.id(), std::sync::mpsc::channel::<()>());
    let watcher = std::thread::spawn(move || {
        let goes_on = || {
            let waited = waiting.recv_timeout(Duration::from_millis(250));
            waited == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
        };
        std::iter::from_fn(|| goes_on().then(|| resident_bytes(process))).collect()
    });
    let ended = child.wait_with_output()?;
    let seconds = began.elapsed().as_secs_f64();
    drop(done);
    let output = String::from_utf8(ended.stdout)?;
    ensure!(matches!(ended.status.code(), Some(0 | 1)), "{command:?} failed:\n{output}");
    Ok(Finished { output, seconds, memory: watcher.join().unwrap_or_default() })
}

fn resident_bytes(process: u32) -> u64 {
    let read = |path: PathBuf| std::fs::read_to_string(path).unwrap_or_default();
    let folder = PathBuf::from(format!("/proc/{process}"));
    let status = read(folder.join("status"));
    let own = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    let threads = folder.join("task").read_dir().into_iter().flatten().flatten();
    let children: String = threads.map(|thread| read(thread.path().join("children"))).collect();
    let below = children.split_whitespace().flat_map(str::parse).map(resident_bytes);
    own.and_then(|size| size.trim().parse::<u64>().ok()).unwrap_or(0) * 1024 + below.sum::<u64>()
}
