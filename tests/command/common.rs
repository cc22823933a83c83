//! Running the built command.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use rexamine_differential::protocol::Outcome;
use rexamine_differential::{Engine, Launcher, known};
use rexamine_oracle::{Case, Dialect, RefusalKind};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_rexamine");

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("no JSON in {self:?}"))
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Output {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Output { status: output.status.code().expect("ended by a signal"), stdout, stderr }
    }
}

pub fn rexamine(arguments: &[&str]) -> Output {
    rexamine_with_input(arguments, b"")
}

pub fn rexamine_with_input(arguments: &[&str], input: &[u8]) -> Output {
    let mut command = Command::new(BINARY);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    child.wait_with_output().unwrap().into()
}

/// The JSON that the command prints with `--json`.
pub fn json(arguments: &[&str]) -> Value {
    rexamine(&[&["--json"], arguments].concat()).json()
}

/// Whether a test may go on with this engine. If it is missing the test says so and is skipped,
/// unless `REXAMINE_REQUIRE_ENGINES` is set.
pub fn has_engine(name: &str) -> bool {
    let output = rexamine(&["match", "--engine", name, "a", "a"]);
    if output.status == 0 {
        return true;
    }
    assert!(output.stderr.contains("is not installed"), "{}", output.stderr);
    skip_for_lack_of(name);
    false
}

/// Says that the running test is skipped, or fails it if `REXAMINE_REQUIRE_ENGINES` is set and
/// `REXAMINE_LEFT_OUT` does not name the tool, or the engine whose door it is.
pub fn skip_for_lack_of(tool: &str) {
    let left_out = std::env::var("REXAMINE_LEFT_OUT").unwrap_or_default();
    let is_optional = std::env::var_os("REXAMINE_REQUIRE_ENGINES").is_none()
        || left_out
            .split_whitespace()
            .any(|name| name == tool || tool.starts_with(&format!("{name}-")));
    assert!(is_optional, "{tool} is not installed");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // Written past the harness, which hides what passing tests print.
    std::io::stderr()
        .write_all(format!("SKIPPED {test}: {tool} is not installed\n").as_bytes())
        .unwrap();
}

/// Runs a shell script in `folder`, with the built command first on the path.
pub fn shell(script: &str, folder: &Path) -> Output {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    Command::new("sh")
        .args(["-c", script])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap()
        .into()
}

/// Runs `diff` with one job and these arguments, demands that it compared something and found
/// nothing new, and gives its one run.
pub fn clean_campaign(arguments: &[&str]) -> Value {
    let output = rexamine(&[&["diff", "--json", "--jobs", "1"], arguments].concat());
    let run = output.json()["runs"][0].clone();
    assert_eq!(output.status, 0, "{run:#}\n{}", output.stderr);
    assert!(run["pairs"].as_u64().unwrap() > 0, "{run:#}");
    run
}

/// An outcome as the manual and the catalogue write it.
pub fn shown(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Answered(answer) => answer.to_string(),
        Outcome::Refused(refusal) if refusal.kind == RefusalKind::Invalid => "invalid".into(),
        Outcome::Hung(_) => "hang".into(),
        Outcome::Crashed(why) if why.contains("memory cap") => "hang".into(),
        Outcome::Crashed(_) => "crash".into(),
        other => format!("{other:?}"),
    }
}

/// Demands of each wanted engine the answers to the cases of its dialect, or catalogued ones.
pub fn assert_engines_give(cases: &[(Case, Dialect, String)], is_wanted: impl Fn(&Engine) -> bool) {
    let mut wrong = Vec::new();
    let glibc = [Dialect::GNU, Dialect::GNU_BASIC]
        .map(|it| Engine::named("glibc").unwrap().with_dialect(it));
    for engine in Engine::all().chain(glibc).filter(is_wanted) {
        let own =
            Vec::from_iter(cases.iter().filter(|(_, dialect, _)| dialect == engine.dialect()));
        if own.is_empty() || !has_engine(engine.name()) {
            continue;
        }
        let mut session = Launcher::new(BINARY).start(&engine).unwrap();
        let deviations = known::of(&engine, session.version());
        for (case, dialect, answer) in own {
            let outcome = session.ask(&case.into()).unwrap().outcome(0).unwrap();
            let declines =
                matches!(&outcome, Outcome::Refused(why) if why.kind != RefusalKind::Invalid);
            let given = shown(&outcome);
            if given != *answer
                && !declines
                && known::recognise(&deviations, dialect, case, &outcome).is_none()
            {
                wrong.push(format!("{} on {case:?}: {given}, not {answer}", engine.name()));
            }
        }
    }
    assert_eq!(wrong, Vec::<String>::new());
}
