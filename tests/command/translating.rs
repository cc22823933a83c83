//! `rexamine translate`, held to the real engines.

use rexamine_differential::protocol::Outcome;
use rexamine_differential::{Engine, Launcher};
use rexamine_oracle::{Answer, Batch};

use crate::common::{BINARY, has_engine, json, rexamine};

const SUBJECTS: [&str; 9] =
    ["key=value", "clé=x\n", "a\rb=1", "٣=4", "K=\u{212a}", "x=😀", "2026-2026", "é b", "aab"];

/// What an engine answers on each of the subjects.
fn answers(engine: &str, pattern: &str, flags: &str) -> [Answer; SUBJECTS.len()] {
    let mut batch = Batch::new(pattern, SUBJECTS.map(String::from).to_vec());
    batch.flags = flags.parse().unwrap();
    let mut session = Launcher::new(BINARY).start(&Engine::named(engine).unwrap()).unwrap();
    let reply = session.ask(&batch).unwrap();
    std::array::from_fn(|index| match reply.outcome(index) {
        Some(Outcome::Answered(answer)) => answer,
        other => panic!("{engine}: {pattern} on {:?} gives {other:?}", SUBJECTS[index]),
    })
}

#[test]
fn a_translation_gives_on_its_engine_what_the_original_gives_on_its_own() {
    let engine = |dialect| match dialect {
        "javascript" => "node",
        "rust" => "regex",
        name => name,
    };
    for (from, to, pattern) in [
        ("python", "javascript", r"^(?P<key>\w+)=(.)$"),
        ("python", "java", r"(?i)k=k|(?P<n>\d+)-(?P=n)"),
        ("pcre2", "javascript", r"(?i:K)=|(?>a|aa)b|\w++ "),
        ("go", "python", r"\b\w=.$"),
        ("go", "java", r"\bb"),
        ("rust", "go", r"(?<d>\d)\S"),
        ("javascript", "rust", r"\w+\b"),
    ] {
        let done = json(&["translate", pattern, "-d", from, "--to", to]);
        let [text, flags] = ["pattern", "flags"].map(|key| done[key].as_str().unwrap());
        if has_engine(engine(from)) && has_engine(engine(to)) {
            let original = answers(engine(from), pattern, "");
            assert_eq!(answers(engine(to), text, flags), original, "{pattern} → {text}");
        }
    }
}

#[test]
fn a_refusal_names_the_construct_and_a_subject_on_which_the_nearest_pattern_differs() {
    for (pattern, to, bytes) in
        [(r"(\w)\1", "go", Some([4, 6])), ("(?:(a)|b)+", "javascript", None)]
    {
        let output = rexamine(&["translate", "--json", pattern, "--to", to]);
        let report = output.json();
        assert_eq!((output.status, &report["bytes"]), (2, &serde_json::json!(bytes)));
        let [nearest, witness] =
            [&report["nearest"]["pattern"], &report["witness"]].map(|it| it.as_str().unwrap());
        assert_ne!(
            json(&["match", pattern, witness]),
            json(&["match", "-d", to, nearest, witness])
        );
    }
}

#[test]
fn a_translation_does_not_blow_up_where_its_original_does_not() {
    let original = r"^(?:(?>\w+)|(?>\s+))*$";
    for to in ["python", "javascript"] {
        let done = json(&["translate", original, "--to", to]);
        let [text, flags] = ["pattern", "flags"].map(|key| done[key].as_str().unwrap());
        assert_eq!(rexamine(&["ambiguity", text, "-d", to, "-f", flags]).status, 0, "{text}");
    }
}

#[test]
fn a_pattern_that_needs_no_change_is_printed_alone_and_unchanged() {
    let output = rexamine(&["translate", "[a-z]{2,}(?:x|y)", "-d", "java", "--to", "javascript"]);
    assert_eq!(output.stdout, "[a-z]{2,}(?:x|y)\n");
    assert!(output.stderr.contains("Proved"));
}
