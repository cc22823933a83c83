//! An engine that differs from every named dialect gets its differences declared, and its faults found.

use std::path::Path;

use serde_json::{Value, json};

use crate::common::{self, has_engine, shell};

/// It is Python's `re` with `re.ASCII` and `re.DOTALL`, which rejects lookbehind and `\Z`.
const NARROW: &str = r#"
import json, re, sys
for line in sys.stdin:
    request = json.loads(line)
    pattern, flags = request["pattern"], request["flags"]
    try:
        if re.search(r"(?<!\\)(\\\\)*(\(\?<[=!]|\\Z)", pattern):
            raise re.error("not here")
        regex = re.compile(f"(?as{flags})" + PATTERN)
        found = [regex.search(subject) for subject in request["subjects"]]
        reply = {"results": [it and [s if s[0] >= 0 else None for s in it.regs] for it in found]}
    except (re.error, ValueError) as error:
        reply = {"error": "invalid", "message": str(error)}
    print(json.dumps(reply), flush=True)
"#;

fn with_driver(pattern: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("d.py"), NARROW.replace("PATTERN", pattern)).unwrap();
    folder
}

fn json(arguments: &str, folder: &Path) -> Value {
    shell(&format!("rexamine {arguments} --json --command 'python3 d.py'"), folder).json()
}

fn keys(identity: &Value) -> Vec<&str> {
    identity["differences"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["key"].as_str().unwrap())
        .collect()
}

#[test]
fn identify_declares_the_differences_and_the_campaign_is_then_quiet() {
    if !has_engine("python") {
        return;
    }
    let folder = with_driver("pattern");
    let identity = json("identify --output mine.toml", folder.path());
    assert_eq!(json!([identity["dialect"], identity["unexplained"]]), json!(["python", []]));
    for key in [
        r"sets.\w",
        r"sets.\d",
        "case_folding",
        "flags.s",
        "constructs.lookbehind",
        r"constructs.\Z",
    ] {
        assert!(keys(&identity).contains(&key), "{key} is not in {identity:#}");
    }
    let file = identity["toml"].as_str().unwrap();
    assert!(
        file.split("\n\n")
            .skip(1)
            .all(|line| line.starts_with("# ") && line.contains(": expected "))
    );

    let features =
        "--features anchors,boundaries,classes,lookbehind,case,unicode --cases 1500 -j 1";
    let run =
        |dialect| json(&format!("diff {features} -d {dialect}"), folder.path())["runs"][0].clone();
    let (noisy, quiet) = (run("python"), run("mine.toml"));
    assert!(noisy["findings"].as_array().unwrap().len() > 3, "{noisy:#}");
    assert!(
        noisy["notes"].to_string().contains(r#"constructs.lookbehind = \"lacks\""#),
        "{noisy:#}"
    );
    assert_eq!(quiet["findings"], json!([]));
    assert!(quiet["pairs"].as_u64().unwrap() > 40_000, "{quiet:#}");
}

#[test]
fn identify_explains_no_plain_fault_away() {
    if !has_engine("python") {
        return;
    }
    let right = keys(&json("identify", with_driver("pattern").path())).join(" ");
    for (fault, probe) in [
        (r#"pattern.replace("a+", "a*")"#, "a+?"),
        (r#"pattern.replace("\\d", "[1-9]")"#, r"\d"),
        (r#"pattern.replace("{1,2}", "{1,3}")"#, "a{1,2}"),
        (r#"pattern.replace("(?!", "(?=")"#, "a(?!a)"),
    ] {
        let identity = json("identify -d python", with_driver(fault).path());
        let mismatches = identity["mismatches"].as_array().unwrap();
        let shown = mismatches.iter().find(|it| it["pattern"] == probe).expect(fault);
        assert!(shown["subject"].is_string() && shown["expected"] != shown["actual"], "{shown}");
        let added = keys(&identity).into_iter().filter(|key| !right.contains(key));
        assert_eq!(Vec::from_iter(added), Vec::<&str>::new(), "{fault}");
    }
}

#[test]
fn a_hint_is_kept_unless_it_fits_far_worse() {
    let folder = tempfile::tempdir().unwrap();
    let nearest = |engine: &str, hint: &str| {
        let identify =
            format!("rexamine identify --json --command 'rexamine serve -d {engine}' -d {hint}");
        shell(&identify, folder.path()).json()["dialect"].clone()
    };
    assert_eq!([nearest("go", "re2"), nearest("java", "posix-basic")], ["re2", "java"]);
}

#[test]
fn a_line_that_breaks_a_standard_is_marked() {
    let folder = tempfile::tempdir().unwrap();
    let secret = "format = 2\nsyntax = 'javascript'\nrules.groups_in_loop = 'kept'\nconstructs.octal-escapes = 'lacks'";
    std::fs::write(folder.path().join("secret.toml"), secret).unwrap();
    let found =
        shell("rexamine identify --json --command 'rexamine serve -d secret.toml'", folder.path())
            .json();
    let marks =
        found["differences"].as_array().unwrap().iter().map(|it| json!([it["key"], it["breaks"]]));
    assert_eq!(
        Value::from_iter(marks),
        json!([["rules.groups_in_loop", "ECMA-262"], ["constructs.octal-escapes", null]])
    );
}

#[test]
fn identify_passes_on_the_error_of_a_driver() {
    let driver =
        r#"while read -r line; do echo '{"error": "invalid", "message": "no module foo"}'; done"#;
    let output = common::rexamine(&["identify", "--command", driver]);
    assert!(output.status == 2 && output.stderr.contains("no module foo"), "{output:?}");
}

#[test]
fn what_is_left_out_is_never_sent() {
    let folder = tempfile::tempdir().unwrap();
    let sent = |arguments: &str| {
        let diff = format!(
            "rexamine diff --command 'tee log | rexamine serve' -j 1 --features lookbehind,case,respellings {arguments} --cases 900"
        );
        assert_eq!(shell(&diff, folder.path()).status, 0);
        let log = std::fs::read_to_string(folder.path().join("log")).unwrap();
        let requests = log.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        requests
            .filter(|it| {
                it["flags"].as_str().unwrap().contains('i')
                    || it["pattern"].as_str().unwrap().contains("(?<!")
            })
            .count()
    };
    assert!(sent("") > 100);
    assert_eq!(sent("--without lookbehind,case"), 0);
    let output = common::rexamine(&["diff", "--engine", "regex", "--without", "lookbehinds"]);
    assert!(
        output.status == 2 && output.stderr.contains("did you mean `lookbehind`?"),
        "{output:?}"
    );
}

#[test]
fn what_posix_leaves_undefined_is_not_blamed_on_a_command_unless_its_file_asks() {
    let folder = tempfile::tempdir().unwrap();
    let files = r#"printf '%s\n' '()\1' '$*' '\ ' 'a**' 'a|' '(a)\1' a > patterns
        printf '%s\n' 'format = 2' 'syntax = "posix"' 'constructs.references = "has"' > with.toml"#;
    shell(files, folder.path());
    let compared = |engine: &str| {
        let diff = format!("rexamine diff --json --patterns patterns {engine}");
        shell(&diff, folder.path()).json()["runs"][0]["patterns"].clone()
    };
    let command = "--command 'rexamine serve -d posix' -d";
    let engines = [
        format!("{command} posix"),
        format!("{command} with.toml"),
        "--engine definition -d posix".into(),
    ];
    assert_eq!(engines.map(|it| compared(&it)), [1, 2, 7]);
}
