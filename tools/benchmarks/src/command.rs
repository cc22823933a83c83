//! Whole commands, and the time and memory that they use.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

/// What a command printed and used.
pub struct Finished {
    pub output: String,
    pub seconds: f64,
    /// The processor seconds of the command itself, and those of the processes that it started.
    pub processor: [f64; 2],
    pub is_success: bool,
    /// The memory of all its processes together, in bytes, four times a second.
    pub memory: Vec<u64>,
}

/// The release build of the command, or the program that `REXAMINE` names.
pub fn rexamine() -> Result<PathBuf> {
    if let Some(given) = std::env::var_os("REXAMINE") {
        return Ok(given.into());
    }
    built(&["--bin", "rexamine"], "rexamine")
}

/// The file at `path` in the release build, once Cargo has built the target that `selection` names.
pub fn built(selection: &[&str], path: &str) -> Result<PathBuf> {
    let mut cargo = Command::new("cargo");
    cargo.args(["build", "--quiet", "--release", "--target-dir", "target"]).args(selection);
    ensure!(cargo.current_dir(root()).status()?.success(), "{path} does not build");
    Ok(root().join("target/release").join(path))
}

/// The folder of the workspace.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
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
    let mut child =
        command.stdout(Stdio::piped()).spawn().with_context(|| format!("{command:?}"))?;
    let (process, (done, waiting)) = (child.id(), std::sync::mpsc::channel::<()>());
    let watcher = std::thread::spawn(move || {
        let goes_on = || {
            let waited = waiting.recv_timeout(Duration::from_millis(250));
            waited == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
        };
        std::iter::from_fn(|| goes_on().then(|| resident_bytes(process))).collect()
    });
    let output = std::io::read_to_string(child.stdout.take().context("no output")?)?;
    // The process stays in /proc, with its times, until it is reaped.
    waitid(WaitId::Pid(Pid::from_child(&child)), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT)?;
    let seconds = began.elapsed().as_secs_f64();
    let (processor, status) = (processor_seconds(process)?, child.wait()?);
    drop(done);
    ensure!(matches!(status.code(), Some(0 | 1)), "{command:?} failed:\n{output}");
    let memory = watcher.join().unwrap_or_default();
    Ok(Finished { output, seconds, processor, is_success: status.success(), memory })
}

fn processor_seconds(process: u32) -> Result<[f64; 2]> {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat"))?;
    let (_, after_name) = status.rsplit_once(") ").context("no name in /proc")?;
    let ticks: Vec<f64> = after_name.split(' ').skip(11).take(4).map(str::parse).try_collect()?;
    let per_second = rustix::param::clock_ticks_per_second() as f64;
    Ok([(ticks[0] + ticks[1]) / per_second, (ticks[2] + ticks[3]) / per_second])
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
