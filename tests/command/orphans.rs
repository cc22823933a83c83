//! No engine outlives `rexamine`, even when that is killed without a chance to clean up.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use rexamine_differential::quote;

use crate::common::BINARY;

/// The first value that `attempt` gives within half a minute.
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..600).find_map(|_| {
        attempt().or_else(|| {
            std::thread::sleep(Duration::from_millis(50));
            None
        })
    })
}

fn is_alive(pid: u32) -> bool {
    let state = Command::new("ps").args(["-o", "state=", "-p", &pid.to_string()]).output();
    state.unwrap().stdout.trim_ascii().first().is_some_and(|&state| state != b'Z')
}

/// A command that writes its process's number to `file`, and then spins without reading its input.
fn spinner(file: &Path) -> String {
    let file = quote::shell(file.to_str().unwrap());
    format!("sh -c {}", quote::shell(&format!("echo $$ > {file}; while :; do :; done")))
}

/// Kills a `rexamine` whose engine is a spinner inside `wrap`, and demands that the spinner ends.
fn assert_no_orphan(wrap: impl Fn(String) -> String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut rexamine = Command::new(BINARY)
        .args(["match", "--timeout", "1000", "--command", &wrap(spinner(file.path())), "a", "a"])
        .stdin(Stdio::null())
        .spawn()
        .unwrap();
    let pid = eventually(|| std::fs::read_to_string(&file).ok()?.trim().parse().ok());
    let was_alive = pid.is_some_and(is_alive);
    rexamine.kill().unwrap();
    rexamine.wait().unwrap();
    assert!(was_alive, "the engine did not start");
    let pid = pid.unwrap();
    if eventually(|| (!is_alive(pid)).then_some(())).is_none() {
        Command::new("sh").args(["-c", &format!("kill -s KILL {pid}")]).status().unwrap();
        panic!("the engine outlived rexamine");
    }
}

#[test]
fn an_engine_ends() {
    assert_no_orphan(|spinner| format!("exec {spinner}"));
}

#[test]
fn a_grandchild_ends_though_its_parent_has_gone() {
    assert_no_orphan(|spinner| format!("({spinner} &); exec sleep 1000"));
}

#[test]
fn the_engine_of_another_rexamine_ends() {
    assert_no_orphan(|spinner| {
        let (binary, spinner) = (quote::shell(BINARY), quote::shell(&spinner));
        format!("{binary} serve --timeout 1000 --command {spinner}")
    });
}
