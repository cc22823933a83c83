//! The questions beyond finding matches in a text, and the constructs of single languages. The tables
//! of `docs/dialects.md` hold a case of each kind to the engines; these are the campaigns and the command.

use serde_json::{Value, json};

use crate::common::{self, clean_campaign, has_engine, json, rexamine, rexamine_with_input, shell};

fn agree(engines: &str, arguments: &str) {
    for engine in engines.split(' ').filter(|engine| has_engine(engine)) {
        let mut all = vec!["--engine", engine, "--cases", "400"];
        all.extend(arguments.split(' '));
        assert!(clean_campaign(&all)["pairs"].as_u64().unwrap() > 2_000, "{engine}");
    }
}

#[test]
fn replacing_agrees_with_the_engines() {
    agree(
        "node python java go pcre2 dotnet ruby perl re2 regex",
        "--mode replace --features names,anchors",
    );
}

#[test]
fn splitting_agrees_with_the_engines() {
    agree(
        "node python java go dotnet ruby perl regex",
        "--mode split --features anchors,lookahead",
    );
}

#[test]
fn bounds_agree_with_the_engines() {
    agree(
        "node python java pcre2 dotnet ruby perl re2 regex",
        "--bounds --features anchors,boundaries,lookbehind",
    );
}

#[test]
fn bytes_agree_with_the_engines() {
    agree("python go pcre2 re2 regex", "--bytes --features classes,case,boundaries");
}

#[test]
fn the_constructs_of_single_languages_agree_with_their_engines() {
    agree("pcre2 pcre2-jit", "--features verbs,lookahead,atomic");
    agree("dotnet", "--features balancing,right-to-left");
    agree("node", "--features sticky --bounds");
    agree("glibc", "--dialect gnu-basic --features buffer-anchors,classes --mode search");
}

#[test]
fn our_automata_replace_and_split_and_decline_what_they_lack() {
    for engine in ["ptr", "tdfa1", "backtrack"] {
        let ask =
            |more: &[&str]| rexamine(&[&["match", "--json", "--engine", engine], more].concat());
        assert_eq!(ask(&["-d", "go", "--replace", "<$1>", "(a)", "bab"]).json()["result"], "b<a>b");
        assert_eq!(
            ask(&["-d", "go", "--bytes", "-e", "^.$", r"\xd1\x84"]).json()["result"],
            json!([[0, 2]])
        );
        for declined in [
            &["--start", "1", "a"][..],
            &["a(*COMMIT)"],
            &["-d", "dotnet", "-f", "r", "a"],
            &["-d", "ruby", "(?~a)"],
        ] {
            assert_eq!(ask(&[declined, &["aa"]].concat()).status, 2, "{engine} {declined:?}");
        }
    }
}

#[test]
fn sed_replaces_as_the_dialect_gnu_does() {
    let folder = tempfile::tempdir().unwrap();
    for (pattern, template) in [("a*", "<&>"), (r"\<(.)", r"\1\&\\"), ("(a)|b", r"[\1]")] {
        let sed =
            shell(&format!("printf 'baac ab' | sed -E 's/{pattern}/{template}/g'"), folder.path());
        if cfg!(target_os = "linux") {
            let ours = json(&["match", "-d", "gnu", "--replace", template, pattern, "baac ab"]);
            assert_eq!(ours["result"], sed.stdout, "{pattern}");
        }
    }
}

fn served(arguments: &[&str], request: Value) -> Value {
    rexamine_with_input(&[&["serve"], arguments].concat(), format!("{request}\n").as_bytes()).json()
}

#[test]
fn serve_refuses_a_key_that_could_change_the_answer_and_passes_over_a_label() {
    let ask = |key: &str, value: Value| {
        served(&[], json!({"pattern": "a", "subjects": ["aa"], key: value}))
    };
    assert_eq!(ask("start", json!(1))["results"], json!([[[1, 2]]]));
    for key in ["id", "request_id", "_mine", "note"] {
        assert_eq!(ask(key, json!(7))["results"], json!([[[0, 1]]]), "{key}");
    }
    for (key, value) in [("lastIndex", json!(1)), ("dialect", json!("java"))] {
        assert_eq!(ask(key, value)["error"], "unsupported", "{key}");
    }
    assert!(ask("template", json!("x"))["results"][0]["unsupported"].is_string());
}

#[test]
fn a_driver_that_ignores_an_option_is_not_taken_at_its_word() {
    let deaf = format!("sed -u 's/\"start\":1,//' | {} serve", common::BINARY);
    let request = json!({"pattern": "a", "subjects": ["aa"], "start": 1});
    assert_eq!(served(&["--command", &deaf], request.clone())["error"], "unsupported");
    let hearing = format!("{} serve", common::BINARY);
    assert_eq!(served(&["--command", &hearing], request)["results"], json!([[[1, 2]]]));
}

#[test]
fn an_escape_that_could_be_a_byte_or_a_character_must_say_which() {
    let output = rexamine(&["match", "--escaped", ".", r"\xff"]);
    assert!(output.status == 2 && output.stderr.contains("--bytes"), "{output:?}");
    for subject in [r"\u{ff}", r"\\xff", r"\x7f"] {
        assert_eq!(rexamine(&["match", "--escaped", ".", subject]).status, 0, "{subject}");
    }
    let read = rexamine_with_input(
        &["match", "--json", "--bytes", "-d", "rust", "--subject-file", "-", r"(?-u:\xff)"],
        b"\xef\xbb\xbf\xff",
    );
    assert_eq!(read.json()["result"], json!([[3, 4]]));
}

#[test]
fn an_answer_that_depends_on_start_optimizations_is_said_to() {
    let output = rexamine(&["match", "(*COMMIT)b", "ab"]);
    assert!(output.status == 2 && output.stderr.contains("start optimizations"), "{output:?}");
    assert_eq!(rexamine(&["match", "(*NO_START_OPT)(*COMMIT)b", "ab"]).status, 1);
}

#[test]
fn a_match_inside_a_character_is_refused_where_the_dialect_has_it_and_reported_elsewhere() {
    for (dialect, subject) in [("java", "a😀"), ("re2", "aé")] {
        let output = rexamine(&["match", "-d", dialect, r"\B", subject]);
        assert!(output.status == 2 && output.stderr.contains("inside a character"), "{output:?}");
        if has_engine(dialect) {
            let answer = json(&["match", "--engine", dialect, r"\B", subject]);
            assert!(answer["result"]["misaligned"].is_string(), "{answer}");
        }
    }
    if has_engine("java") {
        let arguments = [
            "diff",
            "--json",
            "--engine",
            "java",
            "-d",
            "pcre2",
            "--alphabet",
            "a😀",
            "--patterns",
            "-",
        ];
        let report = rexamine_with_input(&arguments, b"\\B\n").json();
        assert!(report["runs"][0]["findings"][0]["actual"]["misaligned"].is_string(), "{report:#}");
    }
}

#[test]
fn a_wrong_replacement_is_shrunk_stored_and_checked_again() {
    let folder = tempfile::tempdir().unwrap();
    // Go lets the name of a group in a template have letters beyond ASCII, and Rust does not.
    let script = "rexamine diff --engine regex -d go --mode replace --features core --cases 600 --report r.json >/dev/null
        rexamine export r.json --as cases > cases.toml
        rexamine check --json cases.toml; rexamine check --json cases.toml --engine regex -d go; cat cases.toml >&2";
    let output = shell(script, folder.path());
    let counts = Vec::from_iter(
        output.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()),
    );
    assert!(
        output.stderr.contains("rexamine-cases = 2") && output.stderr.contains("template = \"$é\""),
        "{output:?}"
    );
    assert_eq!((&counts[0]["failed"], &counts[1]["passed"]), (&json!(0), &json!(0)), "{output:?}");
    assert_eq!(counts[0]["passed"], counts[1]["failed"]);
}

#[test]
fn each_of_successive_matches_is_explained() {
    let explained = json(&["explain", "--replace", "x", ".*", "ab"]);
    assert_eq!(explained["result"], "xx");
    let matches = explained["matches"].as_array().unwrap();
    assert_eq!(
        (&matches[0]["result"], &matches[1]["result"]),
        (&json!([[0, 2]]), &json!([[2, 2]]))
    );
    assert_eq!(matches[1]["notes"][0]["rule"], "next-search");
    let region = json(&["explain", "-d", "java", "--start", "1", "--end", "3", "^(b|bc)", "abcd"]);
    assert_eq!(region["rivals"][0]["groups"], json!([[1, 3], [1, 3]]));
}

#[test]
fn the_edges_of_templates_bounds_and_words_are_those_of_the_engines() {
    let rows: [(&str, &str, &[&str], Value); 6] = [
        ("mono", "dotnet", &["--replace", "<$0|$1|$2>", "(a)", "ab"], json!("<a|a|$2>b")),
        ("perl", "perl", &["--replace", r"\$\-", "a", "ab"], json!("$-b")),
        ("perl", "perl", &["--replace", "$'-", "a", "ab"], json!("b-b")),
        ("node", "javascript", &["--start", "3", "", "ab"], Value::Null),
        ("python", "python", &["--start", "3", "", "ab"], json!([[2, 2]])),
        ("regex", "rust", &[r"\b{start}", " a"], json!([[1, 1]])),
    ];
    for (engine, dialect, question, expected) in rows {
        for engine in ["oracle", engine].into_iter().filter(|engine| has_engine(engine)) {
            let asked =
                [&["match", "--json", "--engine", engine, "-d", dialect], question].concat();
            assert_eq!(
                rexamine(&asked).json().get("result"),
                Some(&expected),
                "{engine} {question:?}"
            );
        }
    }
    // JavaScript's `split` ignores the flag `y`, which the tree has already taken in.
    let sticky = rexamine(&["match", "-d", "javascript", "-f", "y", "-m", "split", "b", "abc"]);
    assert!(sticky.stderr.contains("splitting with the flag `y`"), "{}", sticky.stderr);
}
