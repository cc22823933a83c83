//! `rexamine match --history`

use rexamine_automata::tagged::{Captures, Options, Tnfa};
use rexamine_differential::history::history;
use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Dialect, Mode, Pattern};
use serde_json::json;

use crate::common::{json, rexamine};

#[test]
fn each_group_has_every_span_that_it_took() {
    let cases = [
        // Example 2 of Berglund and van der Merwe 2017.
        ("java", "(a*)*", "aa", json!([[[0, 2]], [[0, 2], [2, 2]]])),
        ("javascript", "(?:(😀)|(b))+", "x😀b😀", json!([[[1, 4]], [[1, 2], [3, 4]], [[2, 3]]])),
        ("javascript", "(?<=(a)(b))c", "abc", json!([[[2, 3]], [[0, 1]], [[1, 2]]])),
        ("pcre2", r"(?:(\w)\1)+(x)?", "aabbc", json!([[[0, 4]], [[0, 1], [2, 3]], []])),
        ("posix", "(é|éb)*", "ééb", json!([[[0, 3]], [[0, 1], [1, 3]]])),
        ("pcre2", "(a)", "b", json!(null)),
    ];
    for (dialect, pattern, subject, expected) in cases {
        let reply = json(&["match", pattern, subject, "-d", dialect, "--history"]);
        assert_eq!(reply["history"], expected, "{pattern}");
    }
    for (more, cause) in [(&["-m", "all"], "the mode all"), (&["--engine", "ptr"], "--engine")] {
        let output = rexamine(&[&["match", "a", "a", "--history"], &more[..]].concat());
        assert!(output.status == 2 && output.stderr.contains(cause), "{output:?}");
    }
}

#[test]
fn the_definition_and_the_tagged_automaton_have_the_same_histories() {
    let (dialect, mut repeated) = (Dialect::PYTHON, 0);
    let generator = Generator::new(&dialect);
    for batch in (0..1500).map(|index| generator.batch(21, index)) {
        let Ok(pattern) = Pattern::parse(&batch.pattern, batch.flags, &dialect) else { continue };
        let (mut options, mut captures) = (Options::default(), Captures::new());
        options.history = (1..=pattern.group_count()).collect();
        let Ok(tnfa) = Tnfa::new(&pattern, Mode::Search, &options) else { continue };
        for subject in batch.subjects.iter().filter(|it| it.is_ascii()) {
            let Ok(Some(spans)) = history(&pattern, subject, Mode::Search) else { continue };
            assert!(tnfa.find(subject, &mut captures).unwrap());
            for (group, spans) in spans.iter().enumerate().skip(1) {
                let expected = captures.history(group).unwrap().into_iter().flatten();
                assert!(
                    spans.iter().map(|it| it.range()).eq(expected),
                    "{} on {subject:?}",
                    batch.pattern
                );
                repeated += usize::from(spans.len() > 1);
            }
        }
    }
    assert!(repeated > 30, "{repeated}");
}
