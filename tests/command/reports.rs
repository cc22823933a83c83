//! What is done with reports and unknown engines: `merge`, `export` and `identify`.

use rexamine_differential::quote;
use rexamine_oracle::Dialect;
use serde_json::json;

use crate::common::{self, BINARY, has_engine, json, rexamine, shell};

#[test]
fn merged_shards_are_the_whole_campaign_and_a_missing_one_is_no_pass() {
    let folder = tempfile::tempdir().unwrap();
    let run = |script: &str| shell(script, folder.path());
    let diff = "rexamine diff --engine fancy-regex --cases 3000 --features counts --json";
    run(&format!("for k in 1 2 3; do {diff} --shard $k/3 --report $k.json; done"));
    let (whole, merged) = (run(diff).json(), run("rexamine merge --json 1.json 2.json 3.json"));
    assert_eq!(merged.status, 0);
    for key in ["patterns", "pairs", "skipped"] {
        assert_eq!(merged.json()["runs"][0][key], whole["runs"][0][key]);
    }
    let counts = |report: &serde_json::Value| {
        Vec::from_iter(
            report["runs"][0]["findings"]
                .as_array()
                .unwrap()
                .iter()
                .map(|f| json!([f["known"], f["count"]])),
        )
    };
    assert!(!counts(&whole).is_empty());
    assert_eq!(counts(&merged.json()), counts(&whole));

    let partial = run("rexamine merge 1.json 3.json");
    assert!(partial.status == 2 && partial.stdout.contains("missing shards: 2/3"), "{partial:?}");
    assert!(
        run("rexamine merge 1.json 1.json")
            .stderr
            .contains("shard 1/3 of fancy-regex is given twice")
    );
}

/// The recipe of the manual, with the first attempt at shard 2 killed.
#[test]
fn gnu_parallel_reruns_a_killed_shard() {
    let folder = tempfile::tempdir().unwrap();
    if shell("parallel --version", folder.path()).status != 0 {
        return common::skip_for_lack_of("GNU parallel");
    }
    let shard = "rexamine diff --engine regex-lite --exhaustive 4 --jobs 1 --shard {}/3 --report shard-{}.json; test $? -le 1";
    let kill_once = "if [ {} = 2 ] && mkdir killed; then kill -KILL $$; fi";
    let recipe = format!(
        "HOME=$PWD parallel --will-cite --joblog jobs.log --resume-failed '{kill_once}; {shard}' ::: 1 2 3"
    );
    assert_eq!(shell(&recipe, folder.path()).status, 1);
    assert_eq!(shell("rexamine merge shard-*.json", folder.path()).status, 2);
    assert_eq!(shell(&recipe, folder.path()).status, 0);
    let merged = shell("rexamine merge --json shard-*.json", folder.path());
    let whole = json(&["diff", "--engine", "regex-lite", "--exhaustive", "4"]);
    assert_eq!(
        (merged.status, &merged.json()["runs"][0]["pairs"]),
        (0, &whole["runs"][0]["pairs"])
    );
}

#[test]
fn an_exported_case_passes_on_the_oracle_and_fails_on_the_engine() {
    let folder = tempfile::tempdir().unwrap();
    let run = |script: &str| shell(script, folder.path());
    run("echo '(b+?)*c?' | rexamine diff --engine fancy-regex --patterns - --report r.json");
    assert_eq!(run("rexamine export r.json --as cases > cases.toml").status, 0);
    assert_eq!(run("rexamine check --json cases.toml").json()["passed"], 1);
    assert_eq!(run("rexamine check --json cases.toml --engine fancy-regex").json()["failed"], 1);
    let report = run("rexamine export r.json --as bug-report").stdout;
    for part in [
        "fancy-regex 0.21.0",
        "expected  0..2 1..2",
        "is greedy",
        r#"fancy_regex::Regex::new("(a+?)*")"#,
    ] {
        assert!(report.contains(part), "{report}");
    }
}

#[test]
fn a_report_outlives_its_dialect_file() {
    let folder = tempfile::tempdir().unwrap();
    let run = |script: &str| shell(script, folder.path());
    let rules = "format = 1\nsyntax = 'rust'\n[rules]\nempty_iteration = 'ends-always'\n";
    std::fs::write(folder.path().join("mine.toml"), rules).unwrap();
    let diff =
        "echo '(a*)*' | rexamine diff --engine regex -d mine.toml --patterns - --report r.json";
    assert_eq!(run(diff).status, 1);
    assert_eq!(run("rm mine.toml; rexamine merge r.json --html r.html").status, 1);
    let report = run("rexamine export r.json --as bug-report");
    assert!(report.stdout.contains("expected  0..1 1..1"), "{report:?}");
}

#[test]
fn identify_names_every_dialect_of_the_oracle() {
    for dialect in Dialect::all() {
        let command = format!("{} serve --dialect {dialect}", quote::shell(BINARY));
        let found = json(&["identify", "--command", &command]);
        assert_eq!(
            json!([found["dialect"], found["differs_in"], found["unexplained"]]),
            json!([dialect.name(), [], []])
        );
    }
}

#[test]
fn identify_names_the_dialects_of_real_engines() {
    for (engine, dialect) in [
        ("regex", "rust"),
        ("java", "java"),
        ("node", "javascript"),
        ("go", "go"),
        ("pcre2", "pcre2"),
    ] {
        if has_engine(engine) {
            let command = format!("{} serve --engine {engine}", quote::shell(BINARY));
            assert_eq!(json(&["identify", "--command", &command])["dialect"], dialect);
        }
    }
    if has_engine("python") {
        let command =
            format!("python3 {}/examples/driver.py", quote::shell(env!("CARGO_MANIFEST_DIR")));
        assert_eq!(json(&["identify", "--command", &command])["dialect"], "python");
    }
}

#[test]
fn an_engine_with_rules_of_its_own_gets_a_dialect_file_that_it_passes() {
    let folder = tempfile::tempdir().unwrap();
    let run = |script: &str| shell(script, folder.path());
    let secret = "format = 1\nsyntax = 'pcre2'\n[rules]\nempty_iteration = 'ends-always'\nunset_reference = 'matches-empty'";
    std::fs::write(folder.path().join("secret.toml"), secret).unwrap();
    let command = "--command 'rexamine serve --dialect secret.toml'";
    let found = run(&format!("rexamine identify --json {command} --output mine.toml")).json();
    assert_eq!(
        json!([found["dialect"], found["differs_in"]]),
        json!(["pcre2", ["empty_iteration", "unset_reference"]])
    );
    let diff = format!("rexamine diff {command} --cases 500 --features references --dialect");
    assert_eq!(
        [run(&format!("{diff} pcre2")).status, run(&format!("{diff} mine.toml")).status],
        [1, 0]
    );
}

#[test]
fn a_bad_dialect_file_names_the_cause() {
    for (text, complaint) in [
        ("format = 3", "this dialect has format 3"),
        ("format = 1\nsyntax = 'java'\nunicode = '15.0'", "unicode: this needs `format = 2`"),
        (
            "format = 2\nsyntax = 'java'\nconstructs.look-behind = 'lacks'",
            "did you mean `lookbehind`?",
        ),
        ("format = 2\nsyntax = 'java'\nconstructs.lazy = 'lack'", "did you mean `lacks`?"),
        ("format = 2\nsyntax = 'java'\ncase-folding = 'ascii'", "did you mean `case_folding`?"),
        ("format = 2\nsyntax = 'java'\nsets.'.' = 'ab'", "this must be one class"),
        ("format = 2\nsyntax = 'java'\nsets.'[:alpha:]' = 'a'", "java has no such set"),
        ("format = 2\nsyntax = 'java'\nflags.q = 'lacks'", "the flags of java are"),
        ("format = 2\nsyntax = 'java'\nswitches.java-no-emojis = true", "`java-no-emoji`?"),
        ("format = 1\nsyntax = 'jav'", "did you mean `java`?"),
        (
            "format = 1\nsyntax = 'java'\n[rules]\nlook_behind = 'backward'",
            "did you mean `lookbehind`?",
        ),
        ("format = 1\nsyntax = 'java'\n[rules]\nunits = 'bytes'", "units: unknown variant `bytes`"),
        ("format = 1\nsyntax = java", "line 2"),
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let output = rexamine(&["match", "a", "a", "--dialect", file.path().to_str().unwrap()]);
        assert!(output.status == 2 && output.stderr.contains(complaint), "{output:?}");
    }
}
