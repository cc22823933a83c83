//! The triage, on an engine that no catalogue describes: fancy-regex behind `--command`, and that
//! engine with a further fault planted by a filter on its requests.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{Output, shell};

/// `./driver` is the engine. Given two texts, it reads the first as the second in every request.
const DRIVER: &str = r#"#!/usr/bin/env bash
while IFS= read -r line; do
    [[ -z $1 ]] || line=${line//"$1"/"$2"}
    printf '%s\n' "$line"
done | rexamine serve --engine fancy-regex
"#;

/// Its two faults here are a lazy loop that runs once, and loops that are merged around a group.
const PATTERNS: &str = "x(b+?)*c?\n(?:c|(a?)+)b?\na+\n";
const DIFF: &str = "rexamine diff --json --dialect rust-fancy --jobs 1";
const LISTED: &str = "--patterns patterns --alphabet abx --max-len 3";

struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("driver", DRIVER);
        folder.write("patterns", PATTERNS);
        folder.run("chmod +x driver");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run(&self, script: &str) -> Output {
        shell(script, self.0.path())
    }

    fn diff(&self, command: &str, arguments: &str) -> Output {
        self.run(&format!("{DIFF} --command \"{command}\" {arguments}"))
    }
}

fn findings(output: &Output) -> Vec<Value> {
    output.json()["runs"][0]["findings"].as_array().unwrap().clone()
}

fn new_patterns(output: &Output) -> Vec<Value> {
    let new = findings(output)
        .into_iter()
        .filter(|it| it["known"].is_null() && it["in_baseline"].is_null());
    new.map(|finding| finding["pattern"].clone()).collect()
}

#[test]
fn a_finding_has_its_smallest_case_a_trigger_a_near_miss_and_cures_that_work() {
    let folder = Folder::new();
    let found = findings(&folder.diff("./driver", LISTED));
    let finding = found.iter().find(|it| it["pattern"] == "(a+?)*").unwrap();
    assert_eq!((found.len(), &finding["subject"]), (2, &json!("aa")));
    let trigger = &finding["forms"][0]["trigger"];
    assert!(trigger["pattern"].as_str().unwrap().starts_with("(⟨char⟩"), "{trigger}");
    assert_eq!(trigger["symptoms"][0], "short-match");

    let answer = |engine: &str, pattern: &Value| {
        folder.write("pattern", pattern.as_str().unwrap());
        let arguments = format!("--engine {engine} --dialect rust-fancy --pattern-file pattern aa");
        folder.run(&format!("rexamine match --json {arguments}")).json()["result"].clone()
    };
    let works = &finding["works"]["pattern"];
    assert_eq!(answer("fancy-regex", works), answer("definition", works));
    let cures = finding["cures"].as_array().unwrap();
    assert!(!cures.is_empty());
    for cure in cures {
        assert_eq!(answer("fancy-regex", &cure["pattern"])[0], finding["expected"][0], "{cure}");
    }
}

#[test]
fn a_baseline_waives_old_faults_on_another_seed_and_not_a_new_one() {
    let folder = Folder::new();
    let random = "--features core --cases 1500";
    assert_eq!(folder.diff("./driver", &format!("{random} --report old.json")).status, 1);
    for seed in [1, 2] {
        let again = format!("{random} --seed {seed} --baseline old.json");
        let output = folder.diff("./driver", &again);
        assert_eq!((output.status, new_patterns(&output)), (0, vec![]), "seed {seed}");
        let output = folder.diff("./driver '+' '*'", &again);
        assert!(new_patterns(&output).contains(&json!("a+")), "seed {seed}: {output:?}");
    }
}

#[test]
fn on_its_own_cases_a_baseline_sees_a_changed_answer_that_holds_an_old_trigger() {
    let folder = Folder::new();
    folder.diff("./driver", &format!("{LISTED} --report old.json"));
    // This one pattern is now wrong on more subjects, and its match is still too short.
    let output =
        folder.diff("./driver 'x(b+?)*c?' 'x(b+?){0}'", &format!("{LISTED} --baseline old.json"));
    let first = &findings(&output)[0];
    assert_eq!((output.status, &first["changed"]), (1, &json!(true)), "{first:#}");
}

#[test]
fn a_baseline_says_which_faults_are_gone() {
    let folder = Folder::new();
    folder.diff("./driver", &format!("{LISTED} --report old.json"));
    let mended = "rexamine serve --dialect rust-fancy";
    let output = folder.diff(mended, &format!("{LISTED} --baseline old.json"));
    let gone = &output.json()["runs"][0]["gone"];
    assert_eq!((output.status, gone.as_array().unwrap().len()), (0, 2), "{gone}");
    let output = folder.diff("./driver", &format!("{LISTED} --baseline old.json"));
    assert_eq!(output.json()["runs"][0]["gone"], Value::Null);
}

#[test]
fn a_baseline_goes_by_name_and_one_that_fits_no_run_is_an_error() {
    let folder = Folder::new();
    folder.diff("./driver", &format!("{LISTED} --name mine --engine regex --report old.json"));
    let status = |arguments: &str| {
        folder.diff("bash driver", &format!("{LISTED} --baseline old.json {arguments}"))
    };
    assert_eq!(status("--name mine").status, 0);
    let unnamed = status("");
    assert_eq!(unnamed.status, 2);
    assert!(unnamed.stdout.contains("its runs are of [`regex`, `mine`]"), "{unnamed:?}");
}

#[test]
fn merging_joins_the_forms_of_one_fault_without_the_engine() {
    let folder = Folder::new();
    for (name, pattern) in [("1", "(a+?)*"), ("2", "(?:.+?)*"), ("3", "(a?)+")] {
        folder.write("patterns", pattern);
        folder.diff("./driver", &format!("{LISTED} --report {name}.json"));
    }
    let merged = findings(&folder.run("rm driver; rexamine merge --json 1.json 2.json 3.json"));
    assert_eq!(merged.len(), 2, "{merged:#?}");
}

#[test]
fn findings_become_a_catalogue_that_waives_them_and_nothing_else() {
    let folder = Folder::new();
    folder.diff("./driver", &format!("{LISTED} --report old.json"));
    folder.run("rexamine export old.json --as catalogue > known.toml");
    let with_catalogue = format!("{LISTED} --catalogue known.toml");
    let output = folder.diff("./driver", &with_catalogue);
    let names = Vec::from_iter(findings(&output).iter().map(|it| it["known"].is_string()));
    assert_eq!((output.status, names), (0, vec![true, true]));
    assert_eq!(new_patterns(&folder.diff("./driver 'a+' 'a*'", &with_catalogue)), [json!("a+")]);
}

const HAND_WRITTEN: &str = r#"format = 1
engine = "mine"
dialect = "rust-fancy"

# To be mended in the next release.
[[deviation]]
name = "lazy-star"
examples = [{ pattern = "x(b+?)*", subject = "xbb" }]
"#;

#[test]
fn triggers_are_derived_from_examples_once_and_comments_are_kept() {
    let folder = Folder::new();
    folder.write("known.toml", HAND_WRITTEN);
    let derive = "rexamine derive --json known.toml --command ./driver";
    assert_eq!(folder.run(derive).json()["added"][0]["name"], "lazy-star");
    assert!(folder.run("cat known.toml").stdout.starts_with(HAND_WRITTEN));
    assert_eq!(folder.run(derive).json()["added"], json!([]));
    let output = folder.diff("./driver", &format!("{LISTED} --catalogue known.toml"));
    assert_eq!(new_patterns(&output), [json!("(a?)+")]);

    let right = folder.run("rexamine derive known.toml --engine oracle");
    assert!(right.status == 1 && right.stdout.contains("shows no fault"), "{right:?}");
}

#[test]
fn a_bad_catalogue_names_the_cause() {
    let folder = Folder::new();
    let trigger = |text: &str| format!("{HAND_WRITTEN}triggers = [{{ {text} }}]");
    for (text, complaint) in [
        ("format = 2".to_owned(), "this catalogue has format 2"),
        (HAND_WRITTEN.replace("rust-fancy", "java"), "no engine is held to that"),
        (HAND_WRITTEN.replace("examples", "exampels"), "unknown field `exampels`"),
        (format!("{HAND_WRITTEN}switch = 'java-no-emojis'"), "did you mean `java-no-emoji`?"),
        (trigger("pattern = '⟨chr⟩', symptoms = ['hang']"), "did you mean `char`?"),
        (trigger("pattern = '(⟨any⟩', symptoms = ['hang']"), "lazy-star: the trigger `(⟨any⟩`"),
        (trigger("pattern = 'a', symptoms = []"), "it needs a symptom"),
        (trigger("pattern = 'a⟨lazy⟩', symptoms = ['hang']"), "names no count"),
    ] {
        folder.write("known.toml", &text);
        let output = folder.diff("./driver", "--cases 1 --catalogue known.toml");
        assert!(output.status == 2 && output.stdout.contains(complaint), "{output:?}");
    }
}

#[test]
fn a_hang_is_shrunk_and_its_trigger_is_then_skipped_and_counted() {
    let folder = Folder::new();
    let driver =
        DRIVER.replace("    printf", "    [[ $line != *'{2}'* ]] || sleep 1000\n    printf");
    folder.write("driver", &driver);
    folder.write("patterns", "x(a|b{2})c\n(c{2})*\nab\n");
    let output = folder.diff("./driver", "--patterns patterns --max-len 1 --timeout 0.5");
    let (run, found) = (&output.json()["runs"][0], findings(&output));
    assert_eq!(
        (found.len(), &found[0]["kind"], &found[0]["pattern"]),
        (1, &json!("hang"), &json!("a{2}"))
    );
    assert_eq!(
        (&run["skipped"]["with the trigger of a hang or crash"], &run["pairs"]),
        (&json!(3), &json!(3))
    );
}

#[test]
fn a_baseline_waives_a_hang_with_the_same_loops_and_no_other() {
    let folder = Folder::new();
    let hangs = r"*')*?xy'* || $line == *')*?|q'* || $line == *'{7}'*";
    let check = format!("    ! [[ $line == {hangs} ]] || sleep 1000\n    printf");
    folder.write("driver", &DRIVER.replace("    printf", &check));
    let diff = |pattern: &str, more: &str| {
        folder.write("patterns", pattern);
        folder.diff("./driver", &format!("--patterns patterns --max-len 0 --timeout 0.3 {more}"))
    };
    assert_eq!(diff("(|b)*?xy", "--report baseline.json").status, 1);
    let alike = diff("(|b)*?|q", "--baseline baseline.json");
    assert_eq!((alike.status, &findings(&alike)[0]["broad"]), (0, &json!(1)), "{alike:?}");
    assert_eq!(diff("a{7}", "--baseline baseline.json").status, 1);
}
