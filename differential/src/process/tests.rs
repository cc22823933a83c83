//! Real processes under each meter. Linux has both, so the one for macOS is run there too.

use std::time::Instant;

use super::*;

fn meters() -> [Meter; 2] {
    [Meter::new(), Meter::Ps]
}

/// A shell that runs `script` once it has been seen to start.
fn started(script: &str, meter: Meter) -> Process {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("echo ready; read -r request; {script}")]);
    let mut process = Process::spawn_with(command, meter).unwrap();
    assert_eq!(process.receive(allowing(60_000)).unwrap(), b"ready\n");
    process.send(b"");
    process
}

fn allowing(milliseconds: u64) -> Allowance {
    Allowance { time: Duration::from_millis(milliseconds), memory: 100 << 20, reply_bytes: 100 }
}

#[test]
fn a_hang_is_noticed_by_measurement_and_never_early() {
    for script in ["read -r more", "while :; do :; done"] {
        for meter in meters() {
            let (mut process, began) = (started(script, meter), Instant::now());
            assert!(matches!(process.receive(allowing(900)), Err(Failure::Hung(_))));
            // Without measurements the wait would end only after 30 deadlines.
            assert!((900..27_000).contains(&began.elapsed().as_millis()), "{script}");
        }
    }
}

#[test]
fn the_memory_cap_covers_the_children() {
    for meter in meters() {
        let failure = started("tail /dev/zero; exit", meter).receive(allowing(60_000));
        assert!(matches!(failure, Err(Failure::Died(why)) if why.contains("cap of 100 MiB")));
    }
}

#[test]
fn a_short_deadline_is_noticed_promptly() {
    let delay = || {
        let (mut process, began) = (started("read -r more", Meter::new()), Instant::now());
        assert!(matches!(process.receive(allowing(15)), Err(Failure::Hung(_))));
        began.elapsed()
    };
    // A loaded machine may delay any one try. `ps` is sampled less often than `/proc`.
    let bound = Duration::from_millis(if cfg!(target_os = "linux") { 25 } else { 200 });
    assert!((0..300).any(|_| delay() < bound));
}
