//! `papers/README.md` has a row for each numbered item of the papers, and what a row names exists.

use std::path::Path;

use crate::common;

/// The heading of each paper, and its items by kind.
const ITEMS: [(&str, &[(&str, &str)]); 4] = [
    (
        "Berglund and van der Merwe 2017",
        &[("Def.", "1 2 3 4 5 6 7 8 9 10 11"), ("Thm.", "1 2 3 4 5"), ("Cor.", "1 2")],
    ),
    (
        "van Litsenborgh 2022",
        &[
            ("Def.", "2.1 2.2 2.3 2.4 4.1 4.2 4.4 4.5 4.6 4.7 4.8 5.1 5.2 5.3 5.4 5.5 5.6 5.7"),
            ("Def.", "6.1 6.2 6.3 6.4 6.5 6.6 6.8 6.9"),
            ("Lemma", "4.3 6.7 6.10"),
            ("Thm.", "4.1 4.2 4.3 4.4 5.1 6.1 6.2 6.3 6.4"),
            ("Cor.", "5.1"),
            ("Prop.", "6.1"),
        ],
    ),
    (
        "Berglund, Drewes and van der Merwe",
        &[
            ("Def.", "2.1 2.2 4.1 4.3 5.1 5.2 5.5 5.6 5.9 6.2 6.3"),
            ("Algorithm", "1 2"),
            ("Thm.", "3.1 4.2 4.6 4.9 6.5 6.6 6.7"),
            ("Lemma", "3.3 3.4 4.4 4.5 4.7 4.8 5.3 5.7 6.4 7.1"),
            ("Cor.", "3.2 5.8 6.1"),
        ],
    ),
    (
        "Trofimovich 2017",
        &[
            ("Def.", "1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26"),
            ("Lemma", "1 2 3 4"),
            ("Thm.", "1"),
        ],
    ),
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The place, the functions, the tests and the command of each row under a heading.
fn rows(heading: &str) -> Vec<[String; 4]> {
    let page = std::fs::read_to_string(root().join("papers/README.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let cells = |line: &str| {
        let cells = line.trim_matches('|').split(" | ").map(|cell| cell.trim().replace(r"\|", "|"));
        Vec::from_iter(cells).try_into().unwrap()
    };
    section.lines().filter(|line| line.starts_with('|')).skip(2).map(cells).collect()
}

fn all_rows() -> impl Iterator<Item = [String; 4]> {
    ITEMS.iter().flat_map(|(heading, _)| rows(heading))
}

/// What a cell has in backticks. One that has nothing must say so.
fn named(cell: &str) -> Vec<&str> {
    let names = Vec::from_iter(cell.split('`').skip(1).step_by(2));
    assert_eq!(names.is_empty(), cell.starts_with("None"), "{cell}");
    names
}

/// The text of a file, or of all the files in a folder.
fn source(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path).unwrap_or_default(),
    }
}

#[test]
fn each_numbered_item_has_a_row() {
    for (heading, kinds) in ITEMS {
        let rows = rows(heading);
        for (kind, numbers) in kinds {
            for item in numbers.split(' ').map(|number| format!("{kind} {number}")) {
                let names = |[place, ..]: &[String; 4]| {
                    place.split(&item).skip(1).any(|rest| rest.starts_with([',', ':', ' ']))
                };
                assert!(rows.iter().any(names), "{heading}, {item}");
            }
        }
    }
    for row in all_rows().filter(|row| row.iter().any(|cell| cell.starts_with("None"))) {
        assert!(row.iter().any(|cell| cell.starts_with("None: ")), "no reason: {row:?}");
    }
}

#[test]
fn each_function_exists() {
    for [_, functions, ..] in all_rows() {
        for path in named(&functions) {
            let mut segments = path.split("::").peekable();
            let folder = segments.next_if(|it| ["syntax", "automata"].contains(it));
            let mut folder = root().join(folder.unwrap_or("semantics")).join("src");
            if let Some(module) = segments.next_if(|it| it.starts_with(char::is_lowercase)) {
                folder.push(module);
            }
            let text = source(&folder) + &source(&folder.with_extension("rs"));
            for name in segments {
                let forms = ["fn #(", "fn #<", "struct # ", "struct #<", "enum # ", "    #,"];
                assert!(forms.iter().any(|it| text.contains(&it.replace('#', name))), "{path}");
            }
        }
    }
}

#[test]
fn each_test_exists() {
    for [_, _, tests, _] in all_rows() {
        for filter in named(&tests) {
            let (module, start) = filter.rsplit_once("::").unwrap();
            let path = root().join(if let Some(file) = module.strip_prefix("automata/") {
                format!("automata/tests/api/{file}")
            } else if let Some(file) = module.strip_prefix("automata_") {
                format!("papers/tests/automata/{file}")
            } else {
                format!("papers/tests/definitions/{}", module.replace("::", "/"))
            });
            let text = source(&path.with_extension("rs")) + &source(&path.join("mod.rs"));
            let mut tests = text.split("#[test]").skip(1).map(str::trim_start);
            assert!(tests.any(|test| test.starts_with(&format!("fn {start}"))), "{filter}");
        }
    }
}

#[test]
fn each_command_gives_an_answer() {
    for [.., command] in all_rows() {
        for arguments in named(&command) {
            let output = common::shell(&format!("rexamine {arguments}"), root());
            assert!(output.status < 2 && !output.stdout.is_empty(), "{arguments}: {output:?}");
        }
    }
}
