//! The manual is true: its examples run, its tables hold, and its generated pages are current.
//!
//! `REXAMINE_REFRESH=1 cargo test --test command manual::` rewrites the examples' output and the
//! generated pages. It never touches the expected matches in the tables.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rexamine_differential::{Engine, Origin, known, quote};
use rexamine_oracle::explain::Rule;
use rexamine_oracle::{Case, Dialect, Mode, Oracle};

use crate::common::{self, has_engine, shown};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn pages() -> Vec<PathBuf> {
    let folders = ["", "docs", "papers", "tests/snapshots"]
        .map(|folder| std::fs::read_dir(root().join(folder)));
    let files = folders.into_iter().flatten().flatten().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

fn refreshing() -> bool {
    std::env::var_os("REXAMINE_REFRESH").is_some()
}

/// A line `...` stands for any lines.
fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..])),
        Some((line, rest)) => {
            actual.first().is_some_and(|a| a.trim_end() == line.trim_end())
                && fits(rest, &actual[1..])
        }
    }
}

/// The block with the true output after each command that it had wrong.
fn run_block(block: &str, folder: &Path) -> String {
    let mut refreshed = String::new();
    for example in format!("\n{block}").split("\n$ ").skip(1) {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        let expected = expected.trim_end();
        let mut engines = command
            .split("--engine ")
            .skip(1)
            .filter(|_| !command.starts_with("rexamine compile"))
            .filter_map(|after| after.split([' ', '\\', '\'']).next());
        let output = engines
            .all(has_engine)
            .then(|| common::shell(&format!("exec 2>&1; {command}"), folder));
        let actual = output.map_or(expected.to_owned(), |output| output.stdout);
        let right =
            fits(&Vec::from_iter(expected.lines()), &Vec::from_iter(actual.trim_end().lines()));
        let kept =
            if right { example.to_owned() } else { format!("{command}\n{}", actual.trim_end()) };
        writeln!(
            refreshed,
            "$ {}",
            kept.strip_suffix('\n').filter(|_| block.ends_with(example)).unwrap_or(&kept)
        )
        .unwrap();
    }
    refreshed
}

fn assert_current(path: &Path, wanted: &str) {
    let written = std::fs::read_to_string(path).unwrap_or_default();
    if written != wanted && refreshing() {
        return std::fs::write(path, wanted).unwrap();
    }
    let difference =
        written.lines().chain([""]).zip(wanted.lines().chain([""])).find(|(a, b)| a != b);
    assert!(written == wanted, "{} is out of date: {difference:#?}", path.display());
}

#[test]
fn the_examples_print_what_they_show() {
    let mut blocks = 0;
    for page in pages() {
        let (text, folder) =
            (std::fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(root().join("tests"), folder.path().join("tests")).unwrap();
        let mut pieces = text.split("```console\n");
        let mut wanted = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let (block, rest) = piece.split_once("\n```\n").unwrap();
            write!(
                wanted,
                "```console\n{}```\n{rest}",
                run_block(&format!("{block}\n"), folder.path())
            )
            .unwrap();
            blocks += 1;
        }
        assert_current(&page, &wanted);
    }
    assert!(blocks > 10);
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|after| after.split([')', '#']).next());
        for target in targets.filter(|target| target.ends_with(".md") || target.ends_with(".rs")) {
            assert!(page.parent().unwrap().join(target).exists(), "{}: {target}", page.display());
        }
    }
}

/// The cases of the tables in `docs/dialects.md`, each with a dialect and its answer there.
fn side_by_side() -> Vec<(Case, Dialect, String)> {
    let mut cases = Vec::new();
    for line in std::fs::read_to_string(root().join("docs/dialects.md")).unwrap().lines() {
        let cells: Vec<String> =
            line.replace(r"\|", "\0").split('|').map(|c| c.trim().replace('\0', "|")).collect();
        let [_, _, pattern, subject, with, answers, _] = &cells[..] else { continue };
        let code = |cell: &str| cell.split('`').nth(1).unwrap_or_default().to_owned();
        let mut case = Case::new(code(pattern), quote::unescape(&code(subject)).unwrap());
        for argument in with.split(", ") {
            match argument.split(' ').next() {
                Some("flags") => case.flags = code(argument).parse().unwrap(),
                Some("mode") => case.mode = code(argument).parse().unwrap(),
                Some("start") => case.options.start = code(argument).parse().ok(),
                Some("end") => case.options.end = code(argument).parse().ok(),
                Some("bytes") => case.options.bytes = true,
                Some("template") => {
                    (case.mode, case.options.template) = (Mode::Replace, Some(code(argument)))
                }
                _ => {}
            }
        }
        for answer in answers.split(" · ").filter(|answer| answer.starts_with('`')) {
            let dialects = answer.rsplit('`').next().unwrap().split_whitespace();
            cases.extend(
                dialects.map(|dialect| (case.clone(), dialect.parse().unwrap(), code(answer))),
            );
        }
    }
    assert!(cases.len() > 300);
    cases
}

#[test]
fn the_oracle_gives_the_answers_of_the_dialect_tables() {
    let wrong = side_by_side().into_iter().filter_map(|(case, dialect, answer)| {
        let verdict = Oracle::for_case(&case, &dialect)
            .and_then(|mut o| o.answer_with(&case.subject, case.mode, &case.options));
        let ours = shown(&verdict.into());
        (ours != answer)
            .then(|| format!("{dialect} {} {:?}: {ours}, not {answer}", case.pattern, case.subject))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), Vec::<String>::new());
}

#[test]
fn the_engines_give_the_answers_of_the_dialect_tables_or_a_catalogued_one() {
    common::assert_engines_give(&side_by_side(), |engine| engine.origin() != Origin::Own);
}

/// The page up to the first entry, which is written by hand.
fn introduction(page: &Path) -> String {
    std::fs::read_to_string(page).unwrap().split("\n## ").next().unwrap().to_owned()
}

#[test]
fn each_rule_has_an_entry_whose_example_names_it() {
    let page = root().join("docs/rules.md");
    let mut text = introduction(&page);
    for (rule, entry) in Rule::all().zip(common::json(&["rule"])["rules"].as_array().unwrap()) {
        let example = &rule.example;
        let arguments =
            ["explain", "--steps", "--dialect", example.dialect, example.pattern, example.subject];
        let output = common::rexamine(&[&arguments, example.asking].concat());
        assert!(output.stdout.contains(&format!("[{}]", rule.name)), "{}: {output:?}", rule.name);
        let (Rule { name, statement, source, .. }, command) =
            (rule, entry["example"].as_str().unwrap());
        write!(text, "\n## {name}\n\n{statement}\nSource: {source}.\n\n```sh\n{command}\n```\n")
            .unwrap();
    }
    assert_current(&page, &text);
}

#[test]
fn each_construct_has_a_row() {
    let page = root().join("docs/constructs.md");
    let mut text =
        introduction(&page) + "\n## By name\n\n| Construct | Examples |\n| --- | --- |\n";
    for construct in rexamine_syntax::CONSTRUCTS {
        let examples = construct.examples.split(' ').map(|example| {
            let example = example.replace('␣', " ").replace('|', r"\|");
            match example.split_once('⁄') {
                Some((pattern, flags)) => format!("`{pattern}` under `{flags}`"),
                None => format!("`{example}`"),
            }
        });
        writeln!(text, "| `{}` | {} |", construct.name, Vec::from_iter(examples).join(", "))
            .unwrap();
    }
    assert_current(&page, &text);
}

/// The newest release of each engine that `tools/recent-engines/install` or Cargo gives.
const MOST_RECENT: [(&str, &str); 17] = [
    ("java", "25.0.5.1"),
    ("node", "26.10.0"),
    ("bun", "1.5.0"),
    ("python", "3.14.2"),
    ("go", "1.27.3"),
    ("pcre2", "10.47"),
    ("pcre2-jit", "10.47"),
    ("re2", "11"),
    ("perl", "5.42.0"),
    ("ruby", "4.0.0"),
    ("dotnet", "10.0.12"),
    ("dotnet-compiled", "10.0.12"),
    ("dotnet-non-backtracking", "10.0.12"),
    ("regex", "1.13.2"),
    ("regex-lite", "0.1.9"),
    ("fancy-regex", "0.21.0"),
    ("regress", "0.12.0"),
];

/// The entries whose example those releases answer rightly. Other forms of them may stand.
const NOT_SHOWN: &str = "go-factored-case re2-merged-case perl-atomic-in-lookbehind ruby-latin1-classes ruby-long-namesake ruby-called-loop ruby-line-start-crash ruby-spelled-lookbehind";

#[test]
fn each_fault_of_a_most_recent_release_has_a_row() {
    let page = root().join("docs/standing-faults.md");
    let mut text = introduction(&page);
    text += "\n## By engine\n\n| Engine | Fault | Command | Gives | Right |\n| --- | --- | --- | --- | --- |\n";
    let (entries, mut listed) = (common::json(&["rule", "--deviations"]), Vec::new());
    for (engine, version) in MOST_RECENT {
        for known in known::of(&Engine::named(engine).unwrap(), version) {
            let name = known.name;
            let is_no_fault = name.contains("older-") || name.ends_with("-memo");
            if listed.contains(&name) || is_no_fault || NOT_SHOWN.split(' ').any(|it| it == name) {
                continue;
            }
            listed.push(name);
            let entry =
                entries["rules"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
            let [example, right, gives] = ["example", "right", "gives"]
                .map(|key| entry[key].as_str().unwrap().replace('|', r"\|"));
            let example = example.replace(
                &format!("--engine {} ", known.engines[0]),
                &format!("--engine {engine} "),
            );
            let fault = format!("[{name}](deviations.md#{name})");
            writeln!(text, "| {engine} {version} | {fault} | `{example}` | {gives} | {right} |")
                .unwrap();
        }
    }
    assert_current(&page, &text);
}

#[test]
fn each_deviation_has_an_entry() {
    let page = root().join("docs/deviations.md");
    let mut text = introduction(&page);
    text += "\n## By engine\n\n| Engine | Deviations |\n| --- | --- |\n";
    for engine in Engine::all().chain(Engine::doors()) {
        let own = known::all().filter(|known| known.engines.contains(&engine.name()));
        let links = Vec::from_iter(own.map(|known| format!("[{0}](#{0})", known.name)));
        if !links.is_empty() {
            writeln!(text, "| {} | {} |", engine.name(), links.join(", ")).unwrap();
        }
    }
    for entry in common::json(&["rule", "--deviations"])["rules"].as_array().unwrap() {
        let [name, statement, engines, evidence, example, right, gives] =
            ["name", "statement", "engines", "evidence", "example", "right", "gives"]
                .map(|key| entry[key].as_str().unwrap());
        write!(text, "\n## {name}\n\nIn {engines}. {statement}\n{evidence}\n\n```sh\n{example}  # {gives}; right: {right}\n```\n").unwrap();
    }
    assert_current(&page, &text);
}
