//! A case as a program in an engine's language, from the templates in `programs/`.
//!
//! In a template, `«name»` stands for a text of the case. `‹a¦b¦c¦d›` has a part for each of the
//! modes search, prefix, full and all, and `‹a¦b›` one for the first three and one for the last.

use itertools::Itertools;
use rexamine_oracle::{Case, Flags, Mode, Pattern};
use rexamine_syntax::Kind;

use crate::Engine;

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

/// A program that prints the groups of the case's matches, in the engine's own offsets. `None` for an
/// engine that is not someone else's, and where the mode needs anchors that the pattern cannot take.
pub fn program(engine: &str, case: &Case) -> Option<Program> {
    macro_rules! template {
        ($file:literal) => {
            include_str!(concat!("../../programs/", $file, ".txt"))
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
        "boost" => ("cpp", template!("boost"), wide, ""),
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
    let template = for_mode(template, case.mode)?;
    let anchored = if template.contains("«anchored pattern»") {
        anchored(engine, case)?
    } else {
        String::new()
    };
    // The users' texts are put in once, and not read again.
    let pieces = template.split(['«', '»']).enumerate().map(|(index, piece)| match piece {
        _ if index % 2 == 0 => piece.to_owned(),
        "pattern" => quoted(&case.pattern),
        "flagged pattern" => quoted(&format!("{inline}{}", case.pattern)),
        "anchored pattern" => quoted(&format!("{inline}{anchored}")),
        "flags" => quoted(&flags.to_string()),
        "subject" => quoted(&case.subject),
        "crate" => engine.replace('-', "_"),
        "is jit" => u8::from(engine == "pcre2-jit").to_string(),
        "libraries" => if engine == "tre" { "-ltre " } else { "" }.to_owned(),
        "is tre" => u8::from(engine == "tre").to_string(),
        _ => engine.to_owned(),
    });
    Some(Program { language, source: pieces.collect() })
}

fn for_mode(template: &str, mode: Mode) -> Option<String> {
    let place =
        [Mode::Search, Mode::Prefix, Mode::Full, Mode::All].iter().position(|&it| it == mode)?;
    let pieces = template.split(['‹', '›']).map(|piece| {
        let parts = piece.split('¦').collect_vec();
        parts.get(if parts.len() == 4 { place } else { (parts.len() - 1) * (place / 3) }).copied()
    });
    pieces.collect()
}

/// The pattern between the anchors of its mode, for an engine that can only search.
fn anchored(engine: &str, case: &Case) -> Option<String> {
    let end = match case.mode {
        Mode::Prefix => "",
        Mode::Full => r"\z",
        _ => return Some(case.pattern.clone()),
    };
    let engine = Engine::named(engine).ok()?;
    // The pattern may end in a comment or a quote. A call of the whole would repeat the anchors.
    let candidates = ["", "\n", r"\E"].map(|close| format!(r"\A(?:{}{close}){end}", case.pattern));
    candidates.into_iter().find(|text| {
        Pattern::parse(text, case.flags, engine.dialect())
            .is_ok_and(|pattern| pattern.expr().nodes().all(|node| node.kind != Kind::Call(0)))
    })
}
