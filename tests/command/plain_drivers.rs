//! What a driver from the manual may do, and the example drivers.

use rexamine_differential::quote;
use serde_json::{Value, json};

use crate::common::{self, has_engine, shell, skip_for_lack_of};

/// The answer to `.` on `😀é` of a driver that always gives this reply.
fn read(reply: Value) -> common::Output {
    let driver = format!("while read -r line; do echo {}; done", quote::shell(&reply.to_string()));
    common::rexamine(&["match", "--json", "--command", &driver, ".", "😀é"])
}

#[test]
fn offsets_may_count_bytes_or_utf16_units() {
    for (units, span, result) in [
        ("utf8", [4, 6], json!([[1, 2]])),
        ("utf16", [2, 3], json!([[1, 2]])),
        ("utf8", [4, 7], json!([[1, 3]])),
        ("utf8", [0, 1], json!({"misaligned": "0..1 in utf8"})),
    ] {
        assert_eq!(read(json!({"results": [[span]], "units": units})).json()["result"], result);
    }
    let output = read(json!({"results": [null], "units": "bytes"}));
    assert!(output.status == 2 && output.stderr.contains("`units` must be"), "{output:?}");
}

/// Runs a campaign against a Python driver that gives `answer` for a `regex` and a subject `s`.
fn campaign(answer: &str, arguments: &str) -> (Value, tempfile::TempDir) {
    let driver = format!(
        r#"
import json, re, sys
for line in sys.stdin:
    request = json.loads(line)
    print(request["mode"], file=open("modes", "a"))
    regex = re.compile(request["pattern"])
    reply = {{"results": [{answer} for s in request["subjects"]]}}
    print(json.dumps({{"error": "unsupported"}} if request["mode"] == "all" else reply), flush=True)
"#
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("d.py"), driver).unwrap();
    let diff =
        "rexamine diff --json --command 'python3 d.py' -d python --features core --cases 300 -j 1";
    (shell(&format!("{diff} {arguments}"), folder.path()).json()["runs"][0].clone(), folder)
}

#[test]
fn an_engine_may_answer_yes_or_no() {
    if has_engine("python") {
        let (right, _) = campaign("bool(regex.search(s))", "");
        assert!(
            right["findings"] == json!([]) && right["pairs"].as_u64().unwrap() > 5000,
            "{right:#}"
        );
        let (wrong, folder) = campaign("bool(regex.match(s))", "--report r.json");
        let finding = &wrong["findings"][0];
        assert_eq!(json!([finding["expected"], finding["actual"]]), json!([[[1, 2]], false]));
        assert_eq!(shell("rexamine merge r.json --html r.html", folder.path()).status, 1);
    }
}

#[test]
fn a_driver_is_asked_in_the_modes_that_it_has_and_once_in_the_others() {
    if has_engine("python") {
        // It has `full`, ignores `prefix`, and says that it lacks `all`.
        let answer = r#"bool((regex.fullmatch if request["mode"] == "full" else regex.search)(s))"#;
        let (run, folder) = campaign(answer, "");
        let asked = std::fs::read_to_string(folder.path().join("modes")).unwrap();
        let count = |mode| asked.lines().filter(|line| *line == mode).count();
        assert!(count("full") > 30 && [count("prefix"), count("all")] == [1, 1], "{asked}");
        assert_eq!(run["findings"], json!([]));
        assert!(run["notes"][0].as_str().unwrap().ends_with("prefix, all"), "{run:#}");
    }
}

#[test]
fn junit_has_a_failure_for_each_new_finding_and_keeps_text_as_text() {
    if has_engine("python") {
        let folder = tempfile::tempdir().unwrap();
        let script = r#"printf '(a+?)*\n' > patterns
            diff="rexamine diff --patterns patterns -d rust-fancy --name $(printf '<&"\1]]>')"
            $diff --command 'rexamine serve --engine fancy-regex' --junit new.xml > /dev/null
            $diff --engine fancy-regex --junit known.xml > /dev/null
            $diff --command false --junit broken.xml > /dev/null 2>&1
            python3 -c 'import sys, xml.etree.ElementTree as xml
for file in sys.argv[1:]:
    suite = xml.parse(file).find("testsuite")
    print(*map(suite.get, ["name", "tests", "failures", "skipped", "errors"]), *[it[0].tag for it in suite])
' new.xml known.xml broken.xml"#;
        let lines = ["2 1 0 0 system-out failure", "2 0 1 0 system-out skipped", "1 0 0 1 error"];
        let expected = lines.map(|line| format!("<&\"\\u{{1}}]]> {line}\n")).concat();
        assert_eq!(shell(script, folder.path()).stdout, expected);
    }
}

/// Builds an example driver, and holds it to the catalogue of the built-in engine that it drives.
fn example(engine: &str, dialect: &str, build: &str, command: &str) {
    let (root, folder) = (quote::shell(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let script = format!(
        "cp {root}/examples/?river.* . && {build} rexamine diff --json --command '{command}' -d {dialect} \
         --catalogue {root}/differential/catalogue/{engine}.toml --cases 600 -j 1 --timeout 3"
    );
    let output = shell(&script, folder.path());
    assert!(
        output.status == 0 && output.json()["runs"][0]["pairs"].as_u64().unwrap() > 15_000,
        "{output:?}"
    );
}

#[test]
fn the_example_for_python() {
    if has_engine("python") {
        example("python", "python", "", "python3 driver.py");
    }
}

#[test]
fn the_example_for_node() {
    if has_engine("node") {
        example("node", "javascript", "", "node driver.js");
    }
}

#[test]
fn the_example_for_go() {
    if has_engine("go") {
        example("go", "go", "go build driver.go &&", "./driver");
    }
}

#[test]
fn the_example_for_java() {
    const GSON: &str = "/usr/share/java/gson.jar";
    if !std::path::Path::new(GSON).exists() {
        skip_for_lack_of("Gson");
    } else if has_engine("java") {
        example(
            "java",
            "java",
            &format!("javac -cp {GSON} Driver.java &&"),
            &format!("java -cp {GSON}:. Driver"),
        );
    }
}

#[test]
fn the_example_for_rust() {
    let driver = std::path::Path::new(common::BINARY).with_file_name("examples/driver");
    if driver.exists() {
        example(
            "regex",
            "rust",
            &format!("cp {} . &&", quote::shell(driver.to_str().unwrap())),
            "./driver",
        );
    } else {
        skip_for_lack_of("the example `driver`, which a bare `cargo test` builds,");
    }
}

/// The library of GCC 12 takes the start of a lookahead for the start of the subject.
#[test]
fn the_example_for_cpp_is_identified_and_its_fault_is_still_found() {
    if !std::path::Path::new("/usr/include/nlohmann/json.hpp").exists() {
        return skip_for_lack_of("nlohmann/json");
    }
    let (root, folder) = (quote::shell(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let script = format!(
        "c++ -std=c++17 -o driver {root}/examples/driver.cpp && rexamine identify --command ./driver -o d.toml > /dev/null
         printf '%s\\n' 'a(?=^)' '(?<=a)' '[[:alpha:]]' é | rexamine diff --json --command ./driver -d d.toml --patterns -"
    );
    let run = &shell(&script, folder.path()).json()["runs"][0];
    let found = run["findings"].as_array().unwrap().iter().map(|it| it["pattern"].clone());
    assert_eq!(Value::from_iter(found), json!(["a(?=^)"]));
    assert!(run["dialect_file"].as_str().unwrap().contains("javascript"), "{run:#}");
}
