//! An engine's process group, which never outlives this process.

use std::io::{self, ErrorKind};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// The process groups that have been started and not yet reaped.
static LIVE: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<Pid>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every engine, starts no more, and makes campaigns return what they have found so far.
/// A handler of Ctrl-C calls this.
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

/// The watchdog waits for the end of its input, and then kills the group that it is a member of.
/// We hold the other end of that pipe, and the system closes it however we end, even by SIGKILL.
/// The signals are ignored because a script may send them to its whole group.
const WATCHDOG: &str = "trap '' HUP INT TERM; read -r line; kill -s KILL 0";

/// A child process and all that it starts. Dropping the group kills them.
pub(super) struct Group {
    pub leader: Child,
    watchdog: Option<Child>,
    reaped: bool,
}

impl Group {
    /// Starts `command` as the leader of a new process group.
    pub fn spawn(command: &mut Command) -> io::Result<Group> {
        // On macOS a pipe is marked close-on-exec only after it is made. The lock also keeps another
        // thread's engine from inheriting the watchdog's pipe in between.
        let mut live = live();
        if interrupted() {
            return Err(ErrorKind::Interrupted.into());
        }
        let leader = command.process_group(0).spawn()?;
        let id = Pid::from_child(&leader);
        live.push(id);
        let watchdog = Command::new("/bin/sh")
            .args(["-c", WATCHDOG])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(id.as_raw_nonzero().get())
            .spawn();
        drop(live);
        let mut group = Group { leader, watchdog: None, reaped: false };
        match watchdog {
            Ok(watchdog) => group.watchdog = Some(watchdog),
            Err(error) if group.leader_is_running() => return Err(error),
            // The group has ended already, and the caller will find out why.
            Err(_) => {}
        }
        Ok(group)
    }

    pub fn id(&self) -> Pid {
        Pid::from_child(&self.leader)
    }

    /// Whether the leader has not ended yet. Asking does not reap it.
    pub fn leader_is_running(&self) -> bool {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        matches!(waitid(WaitId::Pid(self.id()), peek), Ok(None))
    }

    /// Kills every member, and returns the leader's status. The signal is sent before the leader is
    /// reaped, because afterwards its number could belong to another process.
    pub fn kill(&mut self) -> io::Result<ExitStatus> {
        if !std::mem::replace(&mut self.reaped, true) {
            let id = self.id();
            let _ = kill_process_group(id, Signal::KILL);
            live().retain(|&other| other != id);
        }
        if let Some(mut watchdog) = self.watchdog.take() {
            let _ = watchdog.wait();
        }
        self.leader.wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = self.kill();
    }
}
