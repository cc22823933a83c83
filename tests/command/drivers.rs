//! Drivers are built on first use, away from the checkout, wherever that can be done.

use crate::common::{has_engine, shell};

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

#[test]
fn a_temporary_folder_is_private_whatever_the_umask() {
    if has_engine("pcre2") {
        let folder = tempfile::tempdir().unwrap();
        // The folder is listed after the first reply, while `serve` still waits for more input.
        let script = r#"touch home; mkdir tmp; mkfifo listed; unset XDG_CACHE_HOME; umask 0
            { echo '{"pattern": "a", "subjects": []}'; cat listed; } |
                HOME=$PWD/home TMPDIR=$PWD/tmp rexamine serve --engine pcre2 |
                { read -r reply; ls -ld tmp/.tmp* | cut -c 1-10; : > listed; }"#;
        assert_eq!(shell(script, folder.path()).stdout, "drwx------\n");
    }
}

#[test]
fn a_bad_entry_of_the_cache_is_built_again() {
    if !has_engine("pcre2") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let in_cache = |script: &str| {
        shell(&format!("export HOME=$PWD XDG_CACHE_HOME=$PWD; {script}"), folder.path()).stdout
    };
    assert_eq!(in_cache(ASK), ANSWER);
    for damage in [
        r#"rm "$driver""#,
        r#"rm "${driver%/*}"/*"#,
        r#"rm -r "${driver%/*}"; touch "${driver%/*}""#,
        // This one starts, and answers wrongly.
        r#"printf '#!/bin/sh\nwhile read -r l; do echo %s; done\n' \
            "'{\"version\":\"1\",\"results\":[null]}'" > "$driver""#,
        // This one has the right content, and cannot start.
        r#"chmod -x "$driver""#,
    ] {
        let find = "find . -name driver -type f -perm -100";
        let script =
            format!("set -e; driver=$({find}); {damage}; {ASK}; {find} | wc -l | tr -d ' '");
        assert_eq!(in_cache(&script), format!("{ANSWER}1\n"), "{damage}");
    }
}

#[test]
fn the_path_of_the_cache_may_hold_anything() {
    let folder = tempfile::tempdir().unwrap();
    let engines = ["java", "node", "python", "perl", "ruby", "mono", "go", "pcre2"];
    for engine in engines.into_iter().filter(|engine| has_engine(engine)) {
        let ask = ASK.replace("pcre2", engine);
        let script = format!(r#"LC_ALL=C XDG_CACHE_HOME="$PWD/a:b é's;*" {ask}"#);
        let output = shell(&script, folder.path());
        assert_eq!(output.stdout, ANSWER, "{engine}: {output:?}");
    }
}
