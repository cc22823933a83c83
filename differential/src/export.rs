//! A finding as a report for an engine's maintainers. Nothing is ever sent anywhere.

use itertools::Itertools;
use rexamine_oracle::explain::{explain, why_not};
use rexamine_oracle::{Batch, Case, Dialect, Flags, Mode, Pattern};

use crate::{Finding, FindingKind, Run, quote};

/// A stand-alone program in an engine's language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// The language, as Markdown names it.
    pub language: &'static str,
    /// The source. Its first line is a comment that says how to run it.
    pub source: String,
}

/// How a language writes a character that is not plain ASCII inside double quotes.
type Escape = fn(char) -> String;

fn braced(c: char) -> String {
    format!("\\u{{{:x}}}", u32::from(c))
}

fn in_units(c: char) -> String {
    // Java reads `\u` before it reads the string, so a line break or a quote may not be written so.
    c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).join("")
}

fn wide(c: char) -> String {
    format!("\\U{:08x}", u32::from(c))
}

fn in_bytes(c: char) -> String {
    c.to_string().bytes().map(|byte| format!("\\{byte:03o}")).join("")
}

fn literal(text: &str, escape: Escape, also: &str) -> String {
    let written = text.chars().map(|c| match c {
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' if !also.contains(c) => c.to_string(),
        _ => escape(c),
    });
    format!("\"{}\"", written.format(""))
}

/// A program that prints the groups of one search, in the engine's own offsets. `None` for another
/// mode, and for an engine that is not someone else's.
pub fn program(engine: &str, case: &Case) -> Option<Program> {
    macro_rules! template {
        ($file:literal) => {
            include_str!(concat!("../programs/", $file, ".txt"))
        };
    }
    // The language, the template, its escape, and the ASCII characters that need it.
    let (language, template, escape, also): (_, _, Escape, _) = match engine {
        "regex" | "regex-lite" => ("rust", template!("regex"), braced, ""),
        "fancy-regex" => ("rust", template!("fancy-regex"), braced, ""),
        "regress" => ("rust", template!("regress"), braced, ""),
        "java" => ("java", template!("java"), in_units, ""),
        "node" => ("javascript", template!("node"), in_units, ""),
        "python" => ("python", template!("python"), wide, ""),
        "perl" => ("perl", template!("perl"), |c| format!("\\N{{U+{:x}}}", u32::from(c)), "$@"),
        "ruby" => ("ruby", template!("ruby"), braced, "#"),
        "go" => ("go", template!("go"), wide, ""),
        "mono" => ("csharp", template!("mono"), in_units, ""),
        "pcre2" | "pcre2-jit" => ("c", template!("pcre2"), in_bytes, ""),
        "re2" => ("cpp", template!("re2"), in_bytes, ""),
        "glibc" | "tre" => ("c", template!("posix"), in_bytes, ""),
        "boost" => ("cpp", template!("boost"), in_bytes, ""),
        _ => return None,
    };
    let quoted = |text: &str| {
        let text = literal(text, escape, also);
        // Two question marks could start a trigraph.
        if language.starts_with('c') && language != "csharp" {
            text.replace("??", "?\\?").replace("??", "?\\?")
        } else {
            text
        }
    };
    let flags = if engine == "ruby" {
        case.flags.with('m', case.flags.has('s')).with('s', false)
    } else {
        case.flags
    };
    let inline = if flags == Flags::NONE { String::new() } else { format!("(?{flags})") };
    // A template's marks stand between «». The users' texts are put in once, and not read again.
    let pieces = template.split(['«', '»']).enumerate().map(|(index, piece)| match piece {
        _ if index % 2 == 0 => piece.to_owned(),
        "pattern" => quoted(&case.pattern),
        "flagged pattern" => quoted(&format!("{inline}{}", case.pattern)),
        "flags" => quoted(&flags.to_string()),
        "subject" => quoted(&case.subject),
        "crate" => engine.replace('-', "_"),
        "is jit" => u8::from(engine == "pcre2-jit").to_string(),
        "libraries" => if engine == "tre" { "-ltre " } else { "" }.to_owned(),
        "is tre" => u8::from(engine == "tre").to_string(),
        _ => engine.to_owned(),
    });
    (case.mode == Mode::Search).then(|| Program { language, source: pieces.collect() })
}

/// `text` in a fenced block that it cannot end.
fn block(language: &str, text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", text.trim_end())
}

/// The finding in Markdown: versions, the case, both answers, why, and a program that shows it.
pub fn bug_report(run: &Run, finding: &Finding, dialect: &Dialect) -> String {
    let case = &finding.case;
    let actual = match (finding.kind, &finding.detail) {
        (FindingKind::WrongAnswer | FindingKind::AcceptsInvalid, _) | (_, None) => {
            finding.actual.to_string()
        }
        (kind, Some(detail)) => format!("{kind}: {detail}"),
    };
    let accepts = finding.kind == FindingKind::AcceptsInvalid;
    let facts = [
        ("engine", format!("{} {}", run.engine, run.version)),
        ("found by", format!("Rexamine {}, dialect {}", env!("CARGO_PKG_VERSION"), run.dialect)),
        ("pattern", case.pattern.clone()),
        ("flags", case.flags.to_string()),
        ("mode", case.mode.to_string()),
        ("subject", format!("\"{}\"", quote::escape(&case.subject))),
        ("expected", if accepts { "an error".to_owned() } else { finding.expected.to_string() }),
        ("actual", actual),
    ];
    let facts = facts.iter().filter(|(key, text)| !text.is_empty() || *key == "pattern");
    let facts = facts.map(|(key, text)| format!("{key:9} {}", quote::visible(text))).join("\n");
    let reasons = reasons(finding, dialect).filter(|reasons| !reasons.is_empty());
    let request = serde_json::to_string(&Batch::from(case)).unwrap_or_default();
    let shown = match program(&run.engine, case) {
        Some(program) => block(program.language, &program.source),
        None if finding.reproduce.contains(" --command ") => {
            block("sh", &format!("printf '%s\\n' {} | {}", quote::shell(&request), run.engine))
        }
        None => block("sh", &finding.reproduce),
    };
    let parts = [
        Some(format!("## A regex engine's fault: {}", finding.kind)),
        Some(block("text", &facts)),
        Some(
            "Spans are those of the groups from 0 on, in code points; `-` is an unset group."
                .to_owned(),
        ),
        reasons.map(|reasons| format!("Why:\n\n{}", block("text", &reasons))),
        Some(format!("To reproduce:\n\n{shown}")),
    ];
    parts.into_iter().flatten().join("\n\n")
}

/// Why the engine's answer loses, and what explains the right one.
fn reasons(finding: &Finding, dialect: &Dialect) -> Option<String> {
    let Case { pattern, flags, mode, subject, .. } = &finding.case;
    let pattern = Pattern::parse(pattern, *flags, dialect).ok()?;
    let explanation = explain(&pattern, subject, *mode).ok()?;
    let expected = finding.expected.matches().first();
    let wrong_group = finding.actual.matches().first().and_then(|actual| {
        (0..actual.groups().len()).find_map(|n| {
            Some((n, actual.group(n).filter(|&s| Some(s) != expected.and_then(|e| e.group(n)))?))
        })
    });
    let lost = wrong_group
        .and_then(|(group, span)| why_not(&pattern, subject, *mode, group, span).ok()?.reason);
    let mut sentences: Vec<String> =
        lost.iter().chain(explanation.notes.iter().take(2)).map(|r| r.sentence.clone()).collect();
    if let Some(part) = explanation.steps.first().filter(|_| !finding.actual.is_match()) {
        sentences.insert(
            0,
            format!("The pattern matches the subject's characters {}.", part.in_subject),
        );
    }
    Some(sentences.join("\n"))
}
