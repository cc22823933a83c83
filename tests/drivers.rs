//! Drivers are built on first use, away from the checkout, wherever that can be done.

mod common;

use common::{has_engine, shell};

const ASK: &str = "rexamine match --json --engine pcre2 'b+' abb";
const ANSWER: &str = "{\"result\":[[1,3]]}\n";

#[test]
fn without_a_home_that_can_be_written() {
    if has_engine("pcre2") {
        let folder = tempfile::tempdir().unwrap();
        // Not even root can make a folder below a file.
        let script = format!(
            "touch home; mkdir tmp; unset XDG_CACHE_HOME; HOME=$PWD/home TMPDIR=$PWD/tmp {ASK}; ls -A tmp"
        );
        assert_eq!(shell(&script, folder.path()).stdout, ANSWER);
    }
}

#[test]
fn by_several_runs_at_once() {
    if has_engine("pcre2") {
        let folder = tempfile::tempdir().unwrap();
        let script = format!(
            "export HOME=$PWD XDG_CACHE_HOME=$PWD; for run in 1 2 3; do {ASK} & done; wait; {ASK}"
        );
        assert_eq!(shell(&script, folder.path()).stdout, ANSWER.repeat(4));
        assert_eq!(shell("find . -name driver -type f", folder.path()).stdout.lines().count(), 1);
    }
}
