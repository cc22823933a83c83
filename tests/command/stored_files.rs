//! The files that version 0.1.0 wrote still open, and mean what they meant.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::common::{Output, shell};

/// Go's rules, held to those of PCRE2. The baseline and the cases are about this engine.
const ENGINE: &str = "--command 'rexamine serve --dialect go' --dialect pcre2";

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/stored-0.1.0")
}

fn run(script: &str) -> Output {
    shell(script, &folder())
}

fn stored(name: &str) -> String {
    std::fs::read_to_string(folder().join(name)).unwrap()
}

/// Demands that `new` has every field of `old`, with the same value. It may have more fields.
fn assert_keeps(new: &Value, old: &Value) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            for (key, value) in old {
                assert_keeps(new.get(key).unwrap_or_else(|| panic!("`{key}` is lost")), value);
            }
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_keeps(new, old));
        }
        _ => assert_eq!(new, old),
    }
}

#[test]
fn a_report_is_merged_without_loss() {
    let old: Value = serde_json::from_str(&stored("report.json")).unwrap();
    assert_keeps(&run("rexamine merge --json report.json").json()["runs"], &old["runs"]);
}

#[test]
fn a_report_is_exported() {
    assert_eq!(run("rexamine export baseline.json --as cases").stdout, stored("cases.toml"));
    let bug_reports = run("rexamine export report.json --as bug-report").stdout;
    assert_eq!(bug_reports.matches("To reproduce:").count(), 4, "{bug_reports}");
}

#[test]
fn a_baseline_silences_its_findings() {
    let campaign =
        format!("rexamine diff {ENGINE} --patterns patterns.txt --alphabet 'ab\n' --max-len 2");
    assert_eq!(run(&campaign).status, 1);
    let output = run(&format!("{campaign} --baseline baseline.json"));
    assert_eq!(output.status, 0, "{output:?}");
}

#[test]
fn cases_are_checked_and_waived() {
    let counts = |arguments: &str| {
        let report = run(&format!("rexamine check --json cases.toml {arguments}")).json();
        json!([report["passed"], report["failed"], report["waived"]])
    };
    assert_eq!(counts(""), json!([2, 0, 0]));
    assert_eq!(counts(ENGINE), json!([0, 2, 0]));
    assert_eq!(counts(&format!("{ENGINE} --waivers waivers.toml")), json!([0, 1, 1]));
}

#[test]
fn a_dialect_file_gives_its_rules() {
    let answer = run("rexamine match --json --dialect dialect.toml '(a*)*' a").json();
    assert_eq!(answer["result"], json!([[0, 1], [0, 1]]));
    let dialect = rexamine_differential::dialect_file::read(&folder().join("dialect.toml"));
    assert_eq!(dialect.unwrap().rules(), rexamine_oracle::Dialect::GO.rules());
}
