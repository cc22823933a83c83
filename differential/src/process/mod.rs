//! A child process that is spoken to in lines, and that is killed when it oversteps.

mod usage;
mod watch;

use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process_group};

use watch::Watch;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// The process groups that have been started and not yet reaped.
static LIVE: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<Pid>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every engine, starts no more, and makes campaigns return what they have. For Ctrl-C.
pub fn interrupt() {
    let live = live();
    INTERRUPTED.store(true, Ordering::SeqCst);
    for &group in live.iter() {
        // An error means that the group is gone already.
        let _ = kill_process_group(group, Signal::KILL);
    }
}

/// Whether [`interrupt`] has been called.
pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

/// Why there is no reply.
#[derive(Debug)]
pub(crate) enum Failure {
    Hung(String),
    Died(String),
    /// It wrote more than any reply could be.
    Flooded,
    Interrupted,
}

/// What one reply may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub time: Duration,
    pub memory: u64,
    pub reply_bytes: usize,
}

pub(crate) struct Process {
    child: Child,
    stdin: ChildStdin,
    stdout: ChildStdout,
    stderr: Option<ChildStderr>,
    unsent: Vec<u8>,
    unread: Vec<u8>,
    /// The end of what it wrote to standard error.
    last_words: Vec<u8>,
    watch: Watch,
    reaped: bool,
}

const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };

impl Process {
    /// Starts `command` as a process group of its own, so that its children can be killed with it.
    pub fn spawn(mut command: Command) -> io::Result<Process> {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .process_group(0);
        let mut live = live();
        if interrupted() {
            return Err(ErrorKind::Interrupted.into());
        }
        let mut child = command.spawn()?;
        let group = Pid::from_child(&child);
        live.push(group);
        drop(live);
        let (stdin, stdout) =
            child.stdin.take().zip(child.stdout.take()).ok_or(ErrorKind::BrokenPipe)?;
        let stderr = child.stderr.take();
        let (unsent, unread, last_words) = Default::default();
        let watch = Watch::new(group);
        let process = Process {
            child,
            stdin,
            stdout,
            stderr,
            unsent,
            unread,
            last_words,
            watch,
            reaped: false,
        };
        rustix::io::ioctl_fionbio(&process.stdin, true)?;
        Ok(process)
    }

    /// What it wrote beyond the replies that were asked for.
    pub fn surplus(&self) -> &[u8] {
        self.unread.trim_ascii()
    }

    /// Starts sending `line`. What the pipe cannot take yet is sent while waiting for the reply.
    pub fn send(&mut self, line: &[u8]) {
        self.unsent.extend(line.iter().chain(b"\n"));
        self.write_some();
    }

    fn write_some(&mut self) {
        match self.stdin.write(&self.unsent) {
            Ok(written) => drop(self.unsent.drain(..written)),
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            // It no longer reads. What it does next says why.
            Err(_) => self.unsent.clear(),
        }
    }

    /// The next line that it writes.
    pub fn receive(&mut self, allowance: Allowance) -> Result<Vec<u8>, Failure> {
        self.watch.begin();
        let mut searched = 0;
        loop {
            if let Some(length) = self.unread[searched..].iter().position(|&byte| byte == b'\n') {
                let rest = self.unread.split_off(searched + length + 1);
                return Ok(std::mem::replace(&mut self.unread, rest));
            }
            searched = self.unread.len();
            if searched > allowance.reply_bytes {
                return Err(Failure::Flooded);
            }
            let open = self.exchange().unwrap_or(false);
            if interrupted() {
                return Err(Failure::Interrupted);
            }
            if !open {
                return Err(Failure::Died(self.cause_of_death()));
            }
            self.watch.check(allowance)?;
        }
    }

    /// Waits a tick at most, and moves what the pipes allow. Says whether its output is still open.
    fn exchange(&mut self) -> io::Result<bool> {
        let mut pipes = vec![PollFd::new(&self.stdout, PollFlags::IN)];
        pipes.extend(self.stderr.iter().map(|stderr| PollFd::new(stderr, PollFlags::IN)));
        if !self.unsent.is_empty() {
            pipes.push(PollFd::new(&self.stdin, PollFlags::OUT));
        }
        match poll(&mut pipes, Some(&TICK)) {
            Err(rustix::io::Errno::INTR) => return Ok(true),
            other => other?,
        };
        let ready = |index: usize| pipes.get(index).is_some_and(|pipe| !pipe.revents().is_empty());
        let (has_output, has_errors) = (ready(0), ready(1));
        if !self.unsent.is_empty() {
            self.write_some();
        }
        let mut chunk = [0; 1 << 14];
        if let Some(stderr) = self.stderr.as_mut().filter(|_| has_errors) {
            let count = stderr.read(&mut chunk)?;
            self.last_words.extend(&chunk[..count]);
            self.last_words.drain(..self.last_words.len().saturating_sub(600));
            self.stderr.take_if(|_| count == 0);
        }
        if !has_output {
            return Ok(true);
        }
        let count = self.stdout.read(&mut chunk)?;
        self.unread.extend(&chunk[..count]);
        Ok(count > 0)
    }

    fn cause_of_death(&mut self) -> String {
        // Its output closes a moment before it ends, and killing it first would hide why it did.
        for _ in 0..200 {
            if !usage::is_running(Pid::from_child(&self.child)) {
                break;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        // Picks up the rest of standard error.
        let _ = self.exchange();
        let status =
            self.kill().map_or_else(|error| error.to_string(), |status| status.to_string());
        match String::from_utf8_lossy(&self.last_words).trim() {
            "" => format!("it ended ({status})"),
            words => format!("it ended ({status}), saying: {words}"),
        }
    }

    /// The group is killed before its leader is reaped, while its number cannot have been reused.
    fn kill(&mut self) -> io::Result<std::process::ExitStatus> {
        if !std::mem::replace(&mut self.reaped, true) {
            let group = Pid::from_child(&self.child);
            let _ = kill_process_group(group, Signal::KILL);
            live().retain(|&other| other != group);
        }
        self.child.wait()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.kill();
    }
}
