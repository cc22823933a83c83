//! A child process that exchanges lines with us, and is killed when it oversteps its limits.

mod group;
mod monitor;
#[cfg(test)]
mod tests;
mod usage;

use std::io::{self, ErrorKind, Read, Write};
use std::process::{ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use group::Group;
pub use group::{interrupt, interrupted};
use monitor::Monitor;
use usage::Meter;

/// Why there is no reply.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The process passed its deadline.
    Hung(String),
    /// The process ended, or passed its memory cap.
    Died(String),
    /// The process wrote a longer line than any reply could be.
    Flooded,
    Interrupted,
}

/// The limits that apply while we wait for one reply.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub time: Duration,
    pub memory: u64,
    pub reply_bytes: usize,
}

pub(crate) struct Process {
    group: Group,
    stdin: ChildStdin,
    stdout: ChildStdout,
    /// `None` once the process has closed it.
    stderr: Option<ChildStderr>,
    /// The part of the request that the pipe has not taken yet.
    unsent: Vec<u8>,
    /// The output that has not been returned as a reply yet.
    unread: Vec<u8>,
    /// The last [`STDERR_TAIL_BYTES`] of standard error, which explain a crash.
    stderr_tail: Vec<u8>,
    monitor: Monitor,
}

const STDERR_TAIL_BYTES: usize = 600;

impl Process {
    /// Starts `command` as a process group of its own, so that its children can be killed with it.
    pub fn spawn(command: Command) -> io::Result<Process> {
        Process::spawn_with(command, Meter::new())
    }

    fn spawn_with(mut command: Command, meter: Meter) -> io::Result<Process> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut group = Group::spawn(&mut command)?;
        let stdin = group.leader.stdin.take().ok_or(ErrorKind::BrokenPipe)?;
        rustix::io::ioctl_fionbio(&stdin, true)?;
        Ok(Process {
            stdin,
            stdout: group.leader.stdout.take().ok_or(ErrorKind::BrokenPipe)?,
            stderr: group.leader.stderr.take(),
            unsent: Vec::new(),
            unread: Vec::new(),
            stderr_tail: Vec::new(),
            monitor: Monitor::new(meter, group.id().as_raw_nonzero().get()),
            group,
        })
    }

    /// What the process wrote beyond the replies that were asked for.
    pub fn surplus(&self) -> &[u8] {
        self.unread.trim_ascii()
    }

    /// Starts sending `line`. What the pipe cannot take yet is sent while waiting for the reply.
    pub fn send(&mut self, line: &[u8]) {
        self.unsent.extend_from_slice(line);
        self.unsent.push(b'\n');
        self.write_some();
    }

    fn write_some(&mut self) {
        match self.stdin.write(&self.unsent) {
            Ok(written) => {
                self.unsent.drain(..written);
                self.monitor.note_traffic();
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            // The process has closed its input. Waiting for the reply will show why.
            Err(_) => self.unsent.clear(),
        }
    }

    /// Waits for the next line of output.
    pub fn receive(&mut self, allowance: Allowance) -> Result<Vec<u8>, Failure> {
        self.monitor.begin();
        let mut searched = 0;
        loop {
            if let Some(length) = memchr::memchr(b'\n', &self.unread[searched..]) {
                let rest = self.unread.split_off(searched + length + 1);
                return Ok(std::mem::replace(&mut self.unread, rest));
            }
            searched = self.unread.len();
            if searched > allowance.reply_bytes {
                return Err(Failure::Flooded);
            }
            let open = self.exchange(self.monitor.interval(allowance)).unwrap_or(false);
            if interrupted() {
                return Err(Failure::Interrupted);
            }
            if !open {
                return Err(Failure::Died(self.cause_of_death()));
            }
            match self.monitor.check(allowance) {
                // The reply may have come while we were waiting for a processor ourselves.
                Err(Failure::Hung(_)) if self.has_line_after(searched) => {}
                other => other?,
            }
        }
    }

    /// Reads without waiting, and returns whether a line ends after the first `length` unread bytes.
    fn has_line_after(&mut self, length: usize) -> bool {
        self.exchange(Duration::ZERO).is_ok() && self.unread[length..].contains(&b'\n')
    }

    /// Waits up to `timeout` for a pipe to be ready, and moves the bytes that can be moved.
    /// Returns whether the process's output is still open.
    fn exchange(&mut self, timeout: Duration) -> io::Result<bool> {
        let mut pipes = vec![PollFd::new(&self.stdout, PollFlags::IN)];
        pipes.extend(self.stderr.iter().map(|stderr| PollFd::new(stderr, PollFlags::IN)));
        if !self.unsent.is_empty() {
            pipes.push(PollFd::new(&self.stdin, PollFlags::OUT));
        }
        let timeout = Timespec::try_from(timeout).map_err(io::Error::other)?;
        match poll(&mut pipes, Some(&timeout)) {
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
            self.stderr_tail.extend(&chunk[..count]);
            self.stderr_tail.drain(..self.stderr_tail.len().saturating_sub(STDERR_TAIL_BYTES));
            self.stderr.take_if(|_| count == 0);
        }
        if !has_output {
            return Ok(true);
        }
        let count = self.stdout.read(&mut chunk)?;
        self.unread.extend(&chunk[..count]);
        self.monitor.note_traffic();
        Ok(count > 0)
    }

    fn cause_of_death(&mut self) -> String {
        // A process closes its output a moment before it ends. Killing it now would hide its status.
        for _ in 0..200 {
            if !self.group.leader_is_running() {
                break;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        // This picks up the rest of standard error.
        let _ = self.exchange(Duration::ZERO);
        let status =
            self.group.kill().map_or_else(|error| error.to_string(), |status| status.to_string());
        match String::from_utf8_lossy(&self.stderr_tail).trim() {
            "" => format!("it ended ({status})"),
            words => format!("it ended ({status}), saying: {words}"),
        }
    }
}
