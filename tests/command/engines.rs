//! Seeded campaigns against each real engine, and the catalogue against the engines it speaks of.

use rexamine_differential::known::{Recogniser, Recognition};
use rexamine_differential::protocol::Outcome;
use rexamine_differential::{Engine, Launcher, Symptom, known};
use rexamine_oracle::{Case, Dialect, Oracle};

use crate::common::{self, BINARY, clean_campaign, has_engine, shown};

fn agrees_with_the_oracle(engine: &str) {
    if !has_engine(engine) {
        return;
    }
    let random = clean_campaign(&["--engine", engine, "--cases", "2500", "--strict-syntax"]);
    assert!(random["pairs"].as_u64().unwrap() > 70_000, "{random:#}");
    let exhaustive = clean_campaign(&["--engine", engine, "--exhaustive", "4"]);
    assert!(exhaustive["pairs"].as_u64().unwrap() > 40_000, "{exhaustive:#}");
}

macro_rules! campaigns {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            agrees_with_the_oracle(&stringify!($name).replace('_', "-"));
        }
    )*};
}

campaigns!(regex regex_lite fancy_regex java node python go pcre2 pcre2_jit re2 bun);

/// Fewer cases, since one in a hundred makes it hang and costs a restart.
#[test]
fn regress() {
    let random = clean_campaign(&["--engine", "regress", "--cases", "500", "--strict-syntax"]);
    assert!(random["pairs"].as_u64().unwrap() > 14_000, "{random:#}");
    assert_eq!(
        clean_campaign(&["--engine", "regress", "--exhaustive", "4"])["skipped"],
        serde_json::json!({})
    );
}

/// Fewer cases, since its lazy loops may hang.
#[test]
fn dotnet() {
    if has_engine("dotnet") {
        let random = clean_campaign(&["--engine", "dotnet", "--cases", "1500", "--strict-syntax"]);
        assert!(random["pairs"].as_u64().unwrap() > 30_000, "{random:#}");
    }
}

/// The expected match is that of .NET 8 and 10.
#[test]
fn a_block_of_dotnet_gains_the_other_cases_of_its_members() {
    let cases = [r"\P{IsBasicLatin}", r"\p{IsLetterlikeSymbols}"].map(|pattern| {
        let case = Case::new(pattern, "k").with_flags("i".parse().unwrap());
        (case, Dialect::DOTNET, "0..1".to_owned())
    });
    for (case, dialect, right) in &cases {
        let mut oracle = Oracle::new(&case.pattern, case.flags, dialect).unwrap();
        assert_eq!(oracle.answer(&case.subject, case.mode).unwrap().to_string(), *right);
    }
    common::assert_engines_give(&cases, |engine| engine.name() == "dotnet");
}

#[test]
fn libc_has_the_catalogue_of_the_library_that_it_finds() {
    let libc = Engine::named("libc").unwrap();
    assert!(known::of(&libc, "glibc 2.36").iter().any(|it| it.name == "glibc-first-path"));
    assert!(known::of(&libc, "unknown").is_empty());
    if has_engine("libc") && has_engine("glibc") {
        clean_campaign(&["--engine", "libc", "--cases", "300"]);
    }
}

#[test]
fn blind_campaigns_find_javas_leaked_groups_and_the_lazy_loops_of_fancy_regex() {
    for (engine, fault) in
        [("java", "java-leaked-group"), ("fancy-regex", "fancy-lazy-loop-runs-once")]
    {
        if has_engine(engine) {
            let run = clean_campaign(&["--engine", engine, "--cases", "2000", "--seed", "5"]);
            let findings = run["findings"].as_array().unwrap();
            let finding = findings.iter().find(|finding| finding["known"] == fault).expect(fault);
            assert!(finding["pattern"].as_str().unwrap().len() <= 10, "{finding:#}");
        }
    }
}

#[test]
fn each_catalogued_example_shows_its_deviation_and_no_other_answer_is_waived() {
    let mut wrong = Vec::new();
    for engine in Engine::all()
        .chain(Engine::doors())
        .filter(|engine| known::all().any(|d| d.engines.contains(&engine.name())))
    {
        if !has_engine(engine.name()) {
            continue;
        }
        let mut session = Launcher::new(BINARY).start(&engine).unwrap();
        let deviations = known::of(&engine, session.version());
        // One that needs earlier subjects is recognised only in a campaign; see `history.rs`.
        let own = deviations.iter().filter(|known| known.engines.contains(&engine.name()));
        for deviation in own.filter(|known| known.example.after.is_empty()) {
            let case = deviation.example.case();
            let right = Oracle::for_case(&case, engine.dialect())
                .and_then(|mut oracle| oracle.answer_with(&case.subject, case.mode, &case.options));
            let outcome = session.ask(&(&case).into()).unwrap().outcome(0).unwrap();
            let recognised = |outcome| {
                known::recognise(&deviations, engine.dialect(), &case, outcome).map(|d| d.name)
            };
            let absurd = Outcome::Answered(serde_json::from_str("[[98,99]]").unwrap());
            let seen =
                (shown(&right.into()), shown(&outcome), recognised(&outcome), recognised(&absurd));
            let (right, gives) = (deviation.example.right.into(), deviation.example.gives.into());
            // The switch for an older Unicode reproduces this one's answer, and so takes it first.
            let name = deviation.name.replace("pcre2-older-alphabetic", "older-unicode");
            // The absurd answer has an impossible span, which is the very symptom of some faults.
            let has_its_symptom = |name: &&str| {
                let mut triggers =
                    deviations.iter().filter(|it| it.name == *name).flat_map(|it| it.triggers());
                triggers.any(|it| it.symptoms.contains(&Symptom::ImpossibleSpan))
            };
            if seen != (right, gives, Some(&*name), seen.3.filter(has_its_symptom)) {
                wrong.push(format!("{} in {}: {seen:?}", deviation.name, engine.name()));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_triage_recognises_every_example() {
    let mut missed = Vec::new();
    for engine in Engine::all()
        .chain(Engine::doors())
        .filter(|it| known::all().any(|known| known.engines[0] == it.name()))
    {
        if !has_engine(engine.name()) {
            continue;
        }
        let launcher = Launcher::new(BINARY);
        let session = launcher.start(&engine).unwrap();
        let deviations = known::of(&engine, session.version());
        let mut recogniser = Recogniser::new(session, &launcher).unwrap();
        let own = deviations.iter().filter(|known| known.engines[0] == engine.name());
        // Waiting out each hang would take minutes.
        let quick = own.filter(|known| known.triggers().all(|it| it.symptoms != [Symptom::Hang]));
        for example in quick.flat_map(|known| known.examples().filter(|it| it.after.is_empty())) {
            let recognition = recogniser.recognise(&example.case()).unwrap();
            if matches!(recognition, Recognition::New(_) | Recognition::NoFault) {
                missed.push(format!("{}: {example:?} is {recognition:?}", engine.name()));
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn all_names_of_the_first_release_resolve() {
    let names = include_str!("../fixtures/stored-0.1.0/deviations.txt");
    assert_eq!(names.lines().count(), 200);
    let lost = names.lines().filter(|name| known::all().all(|known| known.name != *name));
    assert_eq!(Vec::from_iter(lost), [""; 0]);
}

#[test]
fn a_deviation_is_not_waived_in_the_version_that_fixed_it() {
    let has = |version| {
        let deviations = known::of(&Engine::named("python").unwrap(), version);
        deviations.iter().any(|deviation| deviation.name == "python-empty-subject")
    };
    assert_eq!(["3.9.18", "3.13.2", "3.14.0rc1", "3.15.1"].map(has), [true, true, false, false]);
}

#[test]
fn one_wrong_group_in_one_pair_is_caught_through_the_digest() {
    // Of all 3,280 subjects only `abbbbbb` has a last, empty iteration to keep or to drop.
    let patterns = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&patterns, "^(a*)*b{6}$\n").unwrap();
    for (engine, other) in [("regex", "pcre2"), ("java", "go"), ("node", "pcre2"), ("pcre2", "go")]
    {
        if has_engine(engine) {
            let mut arguments =
                vec!["diff", "--engine", engine, "--dialect", other, "--alphabet", "abc"];
            arguments.extend(["--max-len", "7", "--patterns", patterns.path().to_str().unwrap()]);
            let run = &common::json(&arguments)["runs"][0];
            assert_eq!(run["pairs"], 3280);
            let counts =
                run["findings"].as_array().unwrap().iter().map(|f| f["count"].as_u64().unwrap());
            // In JavaScript's rule `bbbbbb` differs too: its one empty iteration is dropped.
            assert_eq!(counts.sum::<u64>(), if engine == "node" { 2 } else { 1 }, "{run:#}");
        }
    }
}

/// The wrong answers are those of Ruby 4.0.0, Node 26.10.0 and Perl 5.42.0.
#[test]
fn faults_of_newer_releases_are_recognised_in_those_alone() {
    let rows = [
        ("ruby", ["4.0.0", "3.1.2"], "((?x))#", "", "[[0,0],[0,0]]", "ruby-stripped-comments"),
        ("ruby", ["4.0.0", "3.1.2"], "a+(?#x)+a", "aa", "null", "ruby-stripped-comments"),
        ("node", ["26.10.0", "20.20.2"], "(?i:a|c)", "C", "null", "node-leaking-modifiers"),
        ("node", ["26.10.0", "20.20.2"], "a+(?i:a?)", "aA", "[[0,1]]", "node-leaking-modifiers"),
        (
            "perl",
            ["5.42.0", "5.36.0"],
            r"\X",
            "\u{915}\u{94d}\u{915}\u{915}",
            "[[0,4]]",
            "perl-long-conjuncts",
        ),
    ];
    for (engine, versions, pattern, subject, answer, name) in rows {
        let (engine, case) = (Engine::named(engine).unwrap(), Case::new(pattern, subject));
        let outcome = Outcome::Answered(serde_json::from_str(answer).unwrap());
        let recognised = versions.map(|version| {
            let deviations = known::of(&engine, version);
            known::recognise(&deviations, engine.dialect(), &case, &outcome).map(|it| it.name)
        });
        assert_eq!(recognised, [Some(name), None], "{pattern}");
    }
}

#[test]
fn drivers_pass_on_odd_refusals() {
    let too_large = "(?:(?:(?:ab){100}){100}){100}";
    for (engine, pattern, error) in
        [("perl", "(?<©>a)", "invalid"), ("pcre2", too_large, "unsupported")]
    {
        if has_engine(engine) {
            assert_eq!(common::json(&["match", "--engine", engine, pattern, "a"])["error"], error);
        }
    }
}
