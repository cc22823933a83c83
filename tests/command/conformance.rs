//! The library's campaigns against an engine that is a function.

use rexamine_differential::{Conformance, FindingKind, Report};
use rexamine_oracle::{Answer, Dialect, Flags, Match, Mode, Refusal, Verdict};

/// The crate regex, which here has no `\b` and no modes but two. If it is `faulty`, it panics on a
/// subject with `aba`, ignores the flag `s`, and drops the third of all matches.
fn engine(
    pattern: &str,
    flags: Flags,
    faulty: bool,
) -> Result<impl FnMut(&str, Mode) -> Verdict + use<>, Refusal> {
    if pattern.contains(r"\b") {
        return Err(Refusal::unsupported("word boundaries"));
    }
    let flags = flags.with('s', flags.has('s') && !faulty);
    let prefix = if flags == Flags::NONE { String::new() } else { format!("(?{flags})") };
    let regex =
        regex::Regex::new(&(prefix + pattern)).map_err(|it| Refusal::invalid(it.to_string()))?;
    Ok(move |subject: &str, mode| {
        assert!(!(faulty && subject.contains("aba") && regex.captures_len() > 2), "out of bounds");
        let groups =
            |it: regex::Captures| Match::from_bytes(subject, it.iter().map(|it| Some(it?.range())));
        let all = regex.captures_iter(subject).map(groups).enumerate();
        match mode {
            Mode::Search => Ok(regex.captures(subject).map(groups).into()),
            Mode::All => {
                Ok(Answer::All(all.filter(|it| !faulty || it.0 != 2).map(|it| it.1).collect()))
            }
            _ => Err(Refusal::unsupported("the mode")),
        }
    })
}

fn check() -> Conformance {
    Conformance::new(&Dialect::RUST).with_features(&["boundaries", "newlines"]).with_patterns(400)
}

fn faults() -> Report {
    check().run(|pattern, flags| engine(pattern, flags, true)).unwrap()
}

#[test]
fn a_right_engine_passes_and_what_it_lacks_is_counted() {
    let run = &check().assert(|pattern, flags| engine(pattern, flags, false)).runs[0];
    assert!(run.pairs > 8000 && run.skipped["unsupported by the engine"] > 100, "{run:#?}");
}

#[test]
fn every_fault_is_found_in_one_run_and_a_baseline_waives_them() {
    let report = faults();
    let has = |test: fn(&rexamine_differential::Finding) -> bool| report.new_findings().any(test);
    assert!(has(
        |it| it.kind == FindingKind::Crash && it.detail.as_deref() == Some("panic: out of bounds")
    ));
    assert!(has(|it| it.case.flags.has('s')) && has(|it| it.case.mode == Mode::All), "{report:#?}");

    let baseline = tempfile::NamedTempFile::new().unwrap();
    report.write(baseline.path()).unwrap();
    check().with_baseline(baseline.path()).assert(|pattern, flags| engine(pattern, flags, true));
    let worse = |pattern: &str, flags| engine(&pattern.replace("{2}", "{3}"), flags, true);
    let report = check().with_baseline(baseline.path()).run(worse).unwrap();
    assert!(report.new_findings().count() > 0, "{report:?}");
}

#[test]
fn a_fuzzer_reports_a_fault_unless_the_baseline_has_it() {
    let findings = |check: Conformance| {
        let mut fuzzer = check.fuzzer(|pattern, flags| engine(pattern, flags, true)).unwrap();
        let bytes = |seed: u32| {
            Vec::from_iter((1..80).map(|it| (seed * it).wrapping_mul(2654435761).to_be_bytes()[0]))
        };
        (1..300).filter_map(|seed| fuzzer.check(&bytes(seed)).unwrap()).count()
    };
    let baseline = tempfile::NamedTempFile::new().unwrap();
    faults().write(baseline.path()).unwrap();
    let [without, with] = [check(), check().with_baseline(baseline.path())].map(findings);
    assert!(without >= 10 && with <= without / 5, "{without} and {with}");
}

#[test]
fn it_is_no_pass_if_nothing_is_compared_or_the_baseline_is_missing() {
    let nothing = |_: &str, _| Ok(|_: &str, _| Err(Refusal::unsupported("anything")));
    assert!(check().run(nothing).unwrap_err().to_string().contains("no pair was compared"));
    let error = check().with_baseline("no-such-file.json").run(nothing).unwrap_err();
    assert!(error.to_string().contains("REXAMINE_UPDATE_BASELINE"), "{error}");
}

#[test]
#[should_panic(expected = "no pair was compared")]
fn nor_is_it_for_the_small_check() {
    let check = rexamine_oracle::Conformance::new(&Dialect::RUST).with_patterns(0);
    check.assert(|_| Ok::<_, Refusal>(|_: &str| None));
}
