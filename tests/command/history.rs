//! Wrong answers that show only after other subjects or patterns.

use rexamine_differential::known;
use serde_json::json;

use crate::common::{self, has_engine, shell};

/// Searches with Python, but where there is no match repeats the previous subject's.
const STALE: &str = r#"
import json, re, sys
for line in sys.stdin:
    request, results, last = json.loads(line), [], None
    for subject in request["subjects"]:
        last = re.search(request["pattern"], subject) or last
        results.append(last and last.regs)
    print(json.dumps({"results": results}), flush=True)
"#;

#[test]
fn a_finding_names_the_earlier_subject_and_its_command_reproduces_it() {
    if !has_engine("python") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("stale.py"), STALE).unwrap();
    let diff =
        "echo a | rexamine diff --command 'python3 stale.py' --patterns - --max-len 1 --json";
    let report = shell(diff, folder.path()).json();
    let finding = &report["runs"][0]["findings"][0];
    assert_eq!(
        json!([finding["subject"], finding["after"], finding["known"]]),
        json!(["b", ["a"], null])
    );
    let again = shell(finding["reproduce"].as_str().unwrap(), folder.path()).json();
    assert_eq!(again["results"][1], finding["actual"]);
}

#[test]
fn each_catalogued_one_shows_and_its_campaign_finds_nothing_new() {
    let needing = Vec::from_iter(known::all().filter(|known| !known.example.after.is_empty()));
    assert!(!needing.is_empty());
    for deviation in needing.into_iter().filter(|known| has_engine(known.engines[0])) {
        let (example, engine) = (&deviation.example, deviation.engines[0]);
        let subjects = [example.after, &[example.subject]].concat();
        let request = json!({"pattern": example.pattern, "subjects": subjects}).to_string();
        let reply = common::rexamine_with_input(&["serve", "--engine", engine], request.as_bytes());
        let last = reply.json()["results"][example.after.len()].clone();
        assert_eq!(
            serde_json::from_value::<rexamine_oracle::Answer>(last).unwrap().to_string(),
            example.gives
        );

        // What came before matters, so the order of the alphabet does too.
        let letters: String = example.subject.chars().rev().collect();
        let length = example.subject.chars().count().to_string();
        let diff =
            ["diff", "--json", "--engine", engine, "--patterns", "-", "--alphabet", &letters];
        let output = common::rexamine_with_input(
            &[&diff[..], &["--max-len", &length]].concat(),
            example.pattern.as_bytes(),
        );
        assert_eq!(output.status, 0, "{output:?}");
    }
}

#[test]
fn a_catalogue_can_name_such_a_fault() {
    if !has_engine("python") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let catalogue = r#"format = 1
        engine = "mine"
        dialect = "pcre2"
        [[deviation]]
        name = "stale"
        examples = [{ pattern = "a", after = ["a"], subject = "b" }]
        triggers = [{ pattern = "⟨char⟩", subject = ["after-others"], symptoms = ["false-match"], broad = true }]"#;
    std::fs::write(folder.path().join("stale.py"), STALE).unwrap();
    std::fs::write(folder.path().join("known.toml"), catalogue).unwrap();
    let diff = "echo a | rexamine diff --command 'python3 stale.py' --patterns - --max-len 1 \
        --catalogue known.toml --json";
    assert_eq!(shell(diff, folder.path()).json()["runs"][0]["findings"][0]["known"], "stale");
}

/// Right until it has been asked about a pattern with a `c`, and from then on matches nothing.
const WORN: &str = r#"
import json, re, sys
worn = False
for line in sys.stdin:
    request = json.loads(line)
    found = [not worn and re.search(request["pattern"], it) for it in request["subjects"]]
    print(json.dumps({"results": [it.regs if it else None for it in found]}), flush=True)
    worn = worn or "c" in request["pattern"]
"#;

#[test]
fn a_finding_says_so_if_a_new_process_does_not_repeat_it() {
    if !has_engine("python") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let shown = |driver: &str| {
        std::fs::write(folder.path().join("driver.py"), driver).unwrap();
        let diff =
            r"printf 'c\na\n' | rexamine diff --command 'python3 driver.py' --patterns - -j 1";
        let output = shell(diff, folder.path());
        assert_eq!(output.status, 1, "{output:?}");
        output.stdout.contains("depends on the patterns before it")
    };
    assert_eq!([WORN, &WORN.replace("False", "True")].map(shown), [true, false]);
}
