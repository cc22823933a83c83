//! The stand-alone programs of bug reports are built and run.

use std::path::Path;

use rexamine_differential::export;
use rexamine_oracle::{Case, Mode};

use crate::common::{BINARY, has_engine, shell};

/// Each engine, the file of its program, and the length of a text in its offsets.
type Target = (&'static str, &'static str, fn(&str) -> usize);

const UNITS: fn(&str) -> usize = |text| text.encode_utf16().count();
const CODE_POINTS: fn(&str) -> usize = |text| text.chars().count();
const TARGETS: [Target; 16] = [
    ("java", "Main.java", UNITS),
    ("node", "main.js", UNITS),
    ("mono", "Main.cs", UNITS),
    ("python", "main.py", CODE_POINTS),
    ("perl", "main.pl", CODE_POINTS),
    ("ruby", "main.rb", CODE_POINTS),
    ("boost", "main.cpp", CODE_POINTS),
    ("go", "main.go", str::len),
    ("pcre2-jit", "main.c", str::len),
    ("re2", "main.cpp", str::len),
    ("glibc", "main.c", str::len),
    ("tre", "main.c", str::len),
    ("regex", "main.rs", str::len),
    ("regex-lite", "main.rs", str::len),
    ("fancy-regex", "main.rs", str::len),
    ("regress", "main.rs", str::len),
];

/// Builds a Rust program against the crate that cargo has built for this test, without the network.
fn rustc(engine: &str) -> String {
    let (name, built) = (engine.replace('-', "_"), Path::new(BINARY).with_file_name("deps"));
    let is_its_library =
        |file: &str| file.starts_with(&format!("lib{name}-")) && file.ends_with(".rlib");
    let libraries = built.read_dir().unwrap().flatten();
    let newest = libraries
        .filter(|file| is_its_library(&file.file_name().to_string_lossy()))
        .max_by_key(|file| file.metadata().unwrap().modified().unwrap());
    let library = newest.unwrap().path();
    format!("rustc --edition 2024 -L {built:?} --extern {name}={library:?} main.rs && ./main")
}

fn output_of((engine, file, _): Target, case: &Case) -> String {
    let (folder, program) = (tempfile::tempdir().unwrap(), export::program(engine, case).unwrap());
    std::fs::write(folder.path().join(file), &program.source).unwrap();
    let command = match program.language {
        "rust" => rustc(engine),
        _ => program.source.lines().next().unwrap().split_once(' ').unwrap().1.to_owned(),
    };
    let output = shell(&command, folder.path());
    assert!(!output.stdout.is_empty(), "{engine}: {output:?}\n{}", program.source);
    output.stdout
}

#[test]
fn any_text_stays_text() {
    // All of it would end a string, or be interpolated, in one language or another.
    let awkward = "\"'\\u0022\n\r\t$x@y#{1}%s??/«subject»‹a¦b›`é😀";
    let escaped = |c| r"\$?{}".contains(c).then_some('\\').into_iter().chain([c]);
    let literal: String = awkward.chars().flat_map(escaped).collect();
    let case = Case::new(format!("(.){literal}(q)?"), format!("xy{awkward}"));
    for target @ (engine, _, length) in TARGETS.into_iter().filter(|target| has_engine(target.0)) {
        let output = output_of(target, &case);
        let start = format!("1..{}\n1..2\n", length(&case.subject));
        assert!(output.starts_with(&start), "{engine}: {output}");
    }
}

#[test]
fn each_mode_asks_its_own_question() {
    // A search gives another answer to each.
    for (mode, pattern, subject, spans) in [
        (Mode::Prefix, "b", "ab", "no match\n"),
        (Mode::Full, "a|ab", "ab", "0..2\n"),
        (Mode::All, "(a)", "aba", "0..1\n0..1\n2..3\n2..3\n"),
    ] {
        for target in TARGETS.into_iter().filter(|target| has_engine(target.0)) {
            let case = Case::new(pattern, subject).with_mode(mode);
            assert_eq!(output_of(target, &case), spans, "{} in mode {mode}", target.0);
        }
    }
}
