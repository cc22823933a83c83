//! Perl, Ruby and .NET: their rules, their drivers, and short campaigns against their engines.

use rexamine_oracle::{Dialect, Mode, Oracle};
use rexamine_semantics::Definition;
use serde_json::{Value, json};

use crate::common::{clean_campaign, has_engine, rexamine_with_input};

/// A pattern, its flags, a mode, a subject, and the engine's answer as JSON.
type Row = (&'static str, &'static str, Mode, &'static str, &'static str);

fn serve(engine: &str, request: Value) -> Value {
    rexamine_with_input(&["serve", "--engine", engine], format!("{request}\n").as_bytes()).json()
}

fn assert_rows(dialect: &Dialect, engine: &str, rows: &[Row]) {
    let is_installed = has_engine(engine);
    for &(pattern, flags, mode, subject, answer) in rows {
        let answer: Value = serde_json::from_str(answer).unwrap();
        let mut oracle = Oracle::new(pattern, flags.parse().unwrap(), dialect).unwrap();
        let direct = Definition::new(oracle.pattern()).answer(subject, mode).unwrap();
        assert_eq!(json!(direct), answer, "the definition on {pattern}");
        assert_eq!(oracle.answer(subject, mode), Ok(direct), "the oracle on {pattern}");
        if is_installed {
            let request =
                json!({"pattern": pattern, "flags": flags, "mode": mode, "subjects": [subject]});
            assert_eq!(serve(engine, request)["results"][0], answer, "{engine} on {pattern}");
        }
    }
}

#[test]
fn the_rules_of_perl() {
    let rows = [
        ("^(a(b)?)+$", "", Mode::Search, "aba", "[[0,3],[2,3],null]"),
        ("^(a(b+)?)+$", "", Mode::Search, "aba", "[[0,3],[2,3],[1,2]]"),
        ("(?<=(a{1,3}))b", "", Mode::Search, "aaab", "[[3,4],[0,3]]"),
        ("a?|b", "", Mode::All, "ab", "[[[0,1]],[[1,1]],[[1,2]],[[2,2]]]"),
        ("a(?R)?b", "", Mode::Full, "aabb", "[[0,4]]"),
        ("a|ab # comment", "x", Mode::Full, "ab", "[[0,2]]"),
        ("b", "", Mode::Prefix, "ab", "null"),
        ("ß", "i", Mode::Search, "SS", "[[0,2]]"),
        (r"\w", "a", Mode::Search, "é😀a", "[[2,3]]"),
        (r"@a\Q.", "", Mode::Search, "@aQx", "[[0,4]]"),
    ];
    assert_rows(&Dialect::PERL, "perl", &rows);
}

#[test]
fn the_rules_of_ruby() {
    let rows = [
        (r"(?:()|()|a)*\1\2", "", Mode::Search, "", "[[0,0],[0,0],[0,0]]"),
        ("(|a)*b", "", Mode::Search, "ab", "[[0,2],[1,1]]"),
        ("(a*)*", "", Mode::Search, "aa", "[[0,2],[2,2]]"),
        ("(?:(){1,1}?a)+", "", Mode::Search, "aa", "[[0,2],[1,1]]"),
        (r"(a\1?)+", "", Mode::Search, "aaa", "[[0,3],[2,3]]"),
        (r"(.)\g<1>", "", Mode::Search, "ab", "[[0,2],[1,2]]"),
        (r"\G", "", Mode::All, "a", "[[[0,0]],[[1,1]]]"),
        ("a(?i)b|c", "", Mode::Search, "c aC", "[[2,4]]"),
        ("^b.", "s", Mode::Search, "a\nb\n", "[[2,4]]"),
        ("a|ab # comment", "x", Mode::Full, "ab", "[[0,2]]"),
        ("b", "", Mode::Prefix, "ab", "null"),
        (r"[\w]", "i", Mode::Search, "\u{212a}😀k", "[[2,3]]"),
        ("#{1}", "", Mode::Search, "1#", "[[1,2]]"),
    ];
    assert_rows(&Dialect::RUBY, "ruby", &rows);
}

#[test]
fn the_rules_of_dotnet() {
    let rows = [
        ("(?<n>a)(b)", "", Mode::Search, "ab", "[[0,2],[1,2],[0,1]]"),
        ("(?<n>a(?<n>))", "", Mode::Search, "a", "[[0,1],[0,1]]"),
        ("(?<3>a)", "", Mode::Search, "a", "[[0,1],null,null,[0,1]]"),
        (r"(?<=\1(a))b", "", Mode::Search, "abaab", "[[4,5],[3,4]]"),
        ("^", "m", Mode::All, "a\n", "[[[0,0]],[[2,2]]]"),
        (r"\G", "", Mode::All, "a", "[[[0,0]]]"),
        ("[a-z-[a-c]]", "", Mode::Search, "😀cd", "[[2,3]]"),
        ("..", "", Mode::Full, "😀", "[[0,1]]"),
        ("a|ab # comment", "x", Mode::Full, "ab", "[[0,2]]"),
        ("b", "", Mode::Prefix, "ab", "null"),
    ];
    assert_rows(&Dialect::DOTNET, "mono", &rows);
}

#[test]
fn perl_runs_no_code_from_a_pattern() {
    if !has_engine("perl") {
        return;
    }
    for mode in ["search", "full"] {
        let ask =
            |pattern| serve("perl", json!({"pattern": pattern, "mode": mode, "subjects": ["2"]}));
        assert_eq!(ask("(??{1+1})")["error"], "unsupported");
        assert_eq!(ask("@{[1+1]}")["results"], json!([null]));
    }
}

#[test]
fn short_campaigns_find_nothing_new() {
    for engine in ["perl", "ruby", "mono"].into_iter().filter(|engine| has_engine(engine)) {
        clean_campaign(&["--engine", engine, "--cases", "400", "--max-nodes", "8"]);
        let syntax = ["--strict-syntax", "--features", "raw", "--max-nodes", "4"];
        clean_campaign(&[&["--engine", engine, "--cases", "400"], &syntax[..]].concat());
    }
}
