//! `tools/public-suites/fetch`, against a repository on this machine.

use rexamine_differential::quote;

use crate::common::{Output, shell};

/// Makes a repository whose file changes after the commit `$old`, and fetches from it by `pins`.
fn fetch(pins: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let fetch = quote::shell(concat!(env!("CARGO_MANIFEST_DIR"), "/tools/public-suites/fetch"));
    let script = format!(
        r#"unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
        export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
        git init -q upstream && cd upstream && mkdir data && git config uploadpack.allowFilter true
        commit() {{
            printf "$1" > data/cases && git add . && git -c user.name=a -c user.email=a commit -qm a
        }}
        commit 'a\tb \r\n'; old=$(git rev-parse --short=12 HEAD) old_file=$(git hash-object data/cases)
        commit 'later'; new_file=$(git hash-object data/cases) url=file://$PWD
        cd .. && echo "{pins}" > pins
        {fetch} out pins >&2 && cat out/s/saved || {{ status=$?; ls out; exit $status; }}"#
    );
    shell(&script, folder.path())
}

#[test]
fn a_file_comes_byte_for_byte_from_the_pinned_commit() {
    let output = fetch("# A comment.\nsuite s $url $old\n  file $old_file saved");
    assert_eq!((output.status, output.stdout.as_str()), (0, "a\tb \r\n"), "{output:?}");
}

#[test]
fn nothing_is_written_if_a_pin_does_not_hold() {
    for (pins, complaint) in [
        ("suite s $url $old\nfile $old_file a\nfile $new_file b", "does not hold the pinned b"),
        ("suite s $url 0123456789ab", "has no commit 0123456789ab"),
        ("suite s $url/missing $old", "cannot clone"),
        ("suit s", "a line cannot begin with `suit`"),
    ] {
        let output = fetch(pins);
        assert_eq!((output.status, output.stdout.as_str()), (2, ""), "{output:?}");
        assert!(output.stderr.contains(complaint), "{output:?}");
    }
}
