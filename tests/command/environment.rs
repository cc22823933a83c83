//! The user's environment does not change what an installed engine answers.

use crate::common::{has_engine, shell};

/// Each engine, with settings that would break its driver or change its answers.
const SETTINGS: [(&str, &str); 8] = [
    ("perl", "PERL_UNICODE=SD"),
    ("perl", "PERLIO=:utf8 PERL5OPT=-Mre=/i"),
    ("ruby", "RUBYOPT=-EISO-8859-1:UTF-16LE"),
    ("node", "NODE_OPTIONS=--require=./missing.js"),
    ("java", "JAVA_TOOL_OPTIONS=-XX:+UseG1GC _JAVA_OPTIONS=-verbose:class JDK_JAVA_OPTIONS=-Xbad"),
    ("python", "PYTHONIOENCODING=utf-16 PYTHONINSPECT=1 PYTHONWARNINGS=error"),
    ("mono", "MONO_ENV_OPTIONS=--verbose MONO_LOG_LEVEL=debug"),
    ("go", "GOOS=plan9 GOARCH=arm GOFLAGS=-no-such-flag"),
];

fn assert_right_answer(engine: &str, settings: &str) {
    let folder = tempfile::tempdir().unwrap();
    // The cache is empty, so the driver is also built under the settings.
    let ask = format!("rexamine match --json --engine {engine} 'é(a)' 'αéAéa'");
    let output = shell(&format!("XDG_CACHE_HOME=$PWD {settings} {ask}"), folder.path());
    assert_eq!(output.stdout, "{\"result\":[[3,5],[4,5]]}\n", "{settings}: {output:?}");
}

#[test]
fn an_engines_own_variables_are_not_passed_on() {
    for (engine, settings) in SETTINGS.into_iter().filter(|row| has_engine(row.0)) {
        assert_right_answer(engine, settings);
    }
}

#[test]
fn the_locale_is_not_passed_on() {
    // Under `(?l)` Perl asks the locale what a letter is.
    if has_engine("perl") {
        let folder = tempfile::tempdir().unwrap();
        let ask = r#"printf '%s\n' '{"pattern":"(?l)\\w","subjects":["é"]}' |"#;
        let [plain, unicode] = ["C", "C.UTF-8"].map(|locale| {
            shell(&format!("{ask} LC_ALL={locale} rexamine serve --engine perl"), folder.path())
        });
        assert!(plain.stdout.starts_with(r#"{"results""#), "{plain:?}");
        assert_eq!(plain.stdout, unicode.stdout);
    }
}

#[test]
fn a_command_gets_the_environment_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"PERL_UNICODE=SD LC_ALL=C rexamine match a a \
        --command 'echo "$PERL_UNICODE $LC_ALL" > seen; exec rexamine serve' >&2; cat seen"#;
    assert_eq!(shell(script, folder.path()).stdout, "SD C\n");
}
