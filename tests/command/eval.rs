//! `rexamine eval`, and the two versions of m(r, w) as engines.

use serde_json::{Value, json};

use crate::common::{clean_campaign, has_engine, json, rexamine};

fn eval(arguments: &[&str]) -> (i32, Value) {
    let output = rexamine(&[&["eval", "--json"], arguments].concat());
    (output.status, output.json())
}

#[test]
fn ends_are_ascending_or_by_priority() {
    let cases = [
        ("lookahead", "a*(?!b)", "aaab", json!([0, 1, 2])),
        ("lookahead", "é+(?=😀)", "éé😀", json!([2])),
        ("atomic", "a|abb|ab", "abb", json!([1, 3, 2])),
        ("atomic", "(?>(?!a)|a)", "a", json!([1])),
        ("atomic-printed", "(?>(?!a)|a)", "a", json!([])),
        ("atomic-printed", "(?:(?!a)|a)*", "a", json!([0, 1])),
    ];
    for (definition, pattern, subject, ends) in cases {
        let (status, report) = eval(&[definition, pattern, subject]);
        assert_eq!((status, &report["ends"]), (i32::from(ends == json!([])), &ends), "{pattern}");
    }
    assert_eq!(eval(&["lookahead", "aab", "aabbacb"]).1["encodings"][0]["hash"], "aab#bacb");
}

#[test]
fn the_other_definitions_give_the_answers_of_their_examples() {
    let cases: [(&[&str], &str, Value); 8] = [
        (&["parses", "(a*)*", "aa"], "result", json!([[0, 2], [2, 2]])),
        (
            &["parses", "(a*)*", "aa", "--empty-iterations", "sole"],
            "result",
            json!([[0, 2], [0, 2]]),
        ),
        (&["boost-style", "a*b*(a*b*)a*b*", "abaab"], "result", json!([[0, 5], [2, 5]])),
        (&["submatches", "[0-9]+", "a12b3"], "repeated", json!([[1, 3], [4, 5]])),
        (&["runs", "a*(↦a*)", "aaaa"], "ambiguity", json!("2")),
        (&["runs", "(a|a)*", &"a".repeat(64)], "ambiguity", json!("18446744073709551616")),
        (&["tagged", "(a|aa)+", "aaaa", "-d", "posix"], "result", json!([[0, 4], [2, 4]])),
        (
            &["tagged", "(a1(2b)*)*", "abba", "--tags", "digits"],
            "tags",
            json!({"1": [1, 4], "2": [1, 2, null]}),
        ),
    ];
    for (arguments, field, expected) in cases {
        assert_eq!(eval(arguments).1[field], expected, "{arguments:?}");
    }
}

#[test]
fn the_constructions_run_as_mended_and_as_printed() {
    let cases: [(&[&str], &str, Value, Value); 6] = [
        (&["translation", "(?>(a|b)*a)", "aba"], "ends", json!([3]), json!([1, 3])),
        (&["flattened", "(a)|(a)", "a"], "output", json!("[₁a]₁"), json!("[₂a]₂")),
        (&["slim", "(a)", "a"], "parse", json!({"[₁": 0, "]₁": 1}), json!({"[₁": 0, "]₁": 0})),
        (&["functional", "(a*)a", "aa"], "output", json!("[₁a]₁a"), json!("[₁]₁")),
        (&["equivalent", "(a)a", "a(a)"], "equivalent", json!(false), json!(true)),
        (&["rebt", "a*", "", "--procedure", "lemma-4.5"], "member", json!(true), json!(false)),
    ];
    for (arguments, field, mended, printed) in cases {
        assert_eq!(eval(arguments).1[field], mended, "{arguments:?}");
        assert_eq!(eval(&[arguments, &["--printed"]].concat()).1[field], printed, "{arguments:?}");
    }
    for definition in ["transducer", "merged"] {
        assert_eq!(eval(&[definition, "(a*)*", "aa"]).1["output"], "[₁aa]₁");
    }
    let posix = eval(&["tagged", "(a)|(a)", "a", "-d", "posix", "--printed"]).1;
    assert_eq!(posix["result"], json!([[0, 1], null, [0, 1]]));
}

#[test]
fn memoized_automata_come_from_text_a_pattern_or_a_graph() {
    let (_, report) = eval(&["mnfa", "p p a\np q a\nq q a\nq", "aaa"]);
    assert_eq!([&report["degree"], &report["ambiguity"]], [&json!(1), &json!("3")]);
    assert_eq!(eval(&["thompson", "(a|a)*↤"]).1["eda"], true);
    assert_eq!(eval(&["feedback", "u v\nv u\nv w\nw v"]).1["smallest_memoization"], json!(["v"]));
}

#[test]
fn each_procedure_can_be_chosen_and_the_normal_form_reads_back() {
    let pattern = r"(?T<t>(?<x>a*)\k<x>)";
    let ask = |subject, more: &[&str]| {
        eval(&[&["rebt", pattern, subject, "--transducer", "t=a:b"], more].concat())
    };
    for (name, by) in
        [("lemma-4.5", "Lemma 4.5"), ("theorem-6.6", "Theorem 6.6"), ("theorem-6.7", "Theorem 6.7")]
    {
        let [(even, report), (odd, _)] = ["bb", "b"].map(|it| ask(it, &["--procedure", name]));
        assert_eq!((even, odd, &report["decided_by"]), (0, 1, &json!(by)));
    }
    assert_eq!(
        ["aa", "ab"].map(|it| ask("bb", &["--procedure", "lemma-4.7", "--guess", it]).0),
        [0, 2]
    );
    let refused = rexamine(&[
        "eval",
        "rebt",
        pattern,
        "b",
        "--transducer",
        "t=a:b",
        "--procedure",
        "algorithm-1",
    ]);
    assert!(refused.stderr.contains("Algorithm 1 does not apply"), "{refused:?}");

    let (normal, file) =
        (&ask("bb", &["--normal-form"]).1["normal_form"], tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&file, normal["transducer"].as_str().unwrap()).unwrap();
    let (source, t) =
        (normal["pattern"].as_str().unwrap(), format!("T=@{}", file.path().display()));
    assert_eq!(["bb", "bbb"].map(|it| eval(&["rebt", source, it, "--transducer", &t]).0), [0, 1]);
}

#[test]
fn rebt_answers_yes_no_or_undecided() {
    let doubling = r"(?T<d>(?<x>a)(?<x>(?T<i>\k<x>\k<x>))*)b";
    let cases = [
        (r"(?<x>a*)(?T<t>\k<x>)", "aabb", 0, json!(true), json!("Definition 2.2")),
        (r"(?<x>a*)(?T<t>\k<x>)", "aab", 1, json!(false), json!("Definition 2.2")),
        ("(?T<d>a*)b", "", 1, json!(false), json!("Algorithm 2")),
        (r"(?T<d>(?<x>a{300}))(?T<t>a)", "b", 0, json!(true), json!("Theorem 6.6")),
        (doubling, "", 2, Value::Null, Value::Null),
    ];
    for (pattern, subject, status, member, by) in cases {
        let transducers =
            ["--transducer", "t=a:b", "--transducer", "d=a:", "--transducer", "i=a:a"];
        let (found, report) = eval(&[&["rebt", pattern, subject], &transducers[..]].concat());
        assert_eq!((found, &report["member"], &report["decided_by"]), (status, &member, &by));
    }
    assert_eq!(eval(&["rebt", r"\k<x>a", "a"]).0, 1);
    assert_eq!(eval(&["rebt", r"\k<x>a", "a", "--unset-is-empty"]).0, 0);
}

#[test]
fn rebt_reads_a_transducer_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("halve.att");
    std::fs::write(&path, "0\t1\ta\t<eps>\n1\t0\ta\tb\n0\n").unwrap();
    let argument = format!("t=@{}", path.display());
    let (_, report) = eval(&["rebt", r"(?<x>a*)(?T<t>\k<x>)", "aaaabb", "--transducer", &argument]);
    let applied = json!({"step": "transducer", "name": "t", "input": "aaaa", "text": "bb"});
    assert_eq!(
        (&report["derivation"][2], &report["classes"]["non_deleting"]),
        (&applied, &json!(true))
    );
}

#[test]
fn trouble_names_its_cause() {
    let (long, wide) = ("a".repeat(100_000), "(a{99}){99}");
    let cases: [(&[&str], &str); 12] = [
        (&["lookahead", "(?>a)", "a"], "atomic groups"),
        (&["atomic", r"(a)\1", "aa"], "backreferences"),
        (&["atomic", "a*", &long], "limit"),
        (&["lookahead", "a*", &long], "limit"),
        (&["parses", wide, "a"], "limit"),
        (&["parses", "(a|a)*", &long[..40]], "limit"),
        (&["tagged", "a*?", "a"], "lazy"),
        (&["atomic", "a", "a", "--bound", "3"], "eval rebt"),
        (&["rebt", "(?T<t>a)", "a"], "no transducer is called `t`"),
        (&["rebt", "a", "a", "--transducer", "t=ab:c"], "one character"),
        (&["rebt", "a", "a", "--transducer", "t"], "NAME=PAIRS"),
        (&["rebt", "a", "a", "--flags", "i"], "--flags"),
    ];
    for (arguments, cause) in cases {
        let output = rexamine(&[&["eval"], arguments].concat());
        assert!(output.status == 2 && output.stderr.contains(cause), "{cause}: {output:?}");
    }
}

#[test]
fn the_engine_stands_for_a_dialect_only_where_it_is_exact() {
    let answer = |dialect| json(&["match", "--engine", "atomic", "-d", dialect, "(|a)*", "a"]);
    assert_eq!(answer("java")["result"], json!([[0, 0]]));
    assert!(
        ["javascript", "go", "posix"]
            .iter()
            .all(|dialect| answer(dialect)["error"] == "unsupported")
    );
}

#[test]
fn a_campaign_against_java_finds_the_erratum_of_definition_5_2() {
    if !has_engine("java") {
        return;
    }
    let generator = "--features lookahead,atomic --cases 4000 --alphabet ab --max-len 2 --seed 1";
    let campaign = |judge| -> Vec<&str> {
        ["--engine", "java", "--judge", judge].into_iter().chain(generator.split(' ')).collect()
    };
    clean_campaign(&campaign("atomic"));
    let report = json(&[&["diff", "--jobs", "1"], &campaign("atomic-printed")[..]].concat());
    let findings = report["runs"][0]["findings"].as_array().unwrap();
    assert!(findings.iter().any(|finding| finding["kind"] == "wrong-answer"), "{report:#}");
}

#[test]
fn prefix_ambiguity_counts_the_runs_that_die_before_the_end() {
    let of = |subject| json(&["eval", "runs", "(a|a)*", subject])["prefix_ambiguity"].clone();
    assert_eq!(of("aaaab"), of("aaaa"));
    assert!(of("aaaab").as_str().unwrap().parse::<u32>().unwrap() >= 16);
}

#[test]
fn a_definition_names_the_lookaround_that_it_lacks() {
    for (definition, pattern, lacking) in [
        ("lookahead", "(?<=a)b", "lookbehind"),
        ("parses", "(?=a)a", "lookahead"),
        ("runs", "(?=a)a", "lookahead"),
    ] {
        let (_, printed) = eval(&[definition, pattern, "a"]);
        assert_eq!(printed["error"], "unsupported", "{definition}");
        assert!(printed["message"].as_str().unwrap().contains(lacking), "{printed}");
    }
}
