//! Which lines of a dialect file go against a standard.

/// The constructs whose meaning POSIX leaves undefined in extended syntax. Basic syntax has references.
const UNDEFINED_IN_POSIX: [&str; 6] = [
    "empty-branches",
    "empty-groups",
    "escaped-punctuation",
    "quantified-anchors",
    "stacked-quantifiers",
    "references",
];

/// What only Annex B of ECMA-262 has, which binds web browsers alone.
const LEGACY_JAVASCRIPT: &str = r"identity-escapes incomplete-escapes octal-escapes quantified-lookaround
    sets-in-ranges properties { {, } ] \0 \_ [\B]";

/// The constructs that this syntax reads although its standard gives them no meaning.
pub(crate) fn undefined_in(syntax: &str) -> &'static [&'static str] {
    match syntax {
        "posix" => &UNDEFINED_IN_POSIX,
        "posix-basic" => &UNDEFINED_IN_POSIX[..5],
        _ => &[],
    }
}

/// The standard that a line with this key breaks. A dialect without a standard is its own, as far
/// as the rules of matching go.
pub(super) fn broken_by(key: &str, syntax: &'static str) -> Option<&'static str> {
    let (table, name) = key.split_once('.').unwrap_or((key, ""));
    match (syntax, table) {
        (_, "unicode") => None,
        ("javascript", "constructs")
            if LEGACY_JAVASCRIPT.split_whitespace().any(|it| it == name) =>
        {
            None
        }
        ("javascript", _) => Some("ECMA-262"),
        // These are the locale's to decide.
        ("posix" | "posix-basic", "characters" | "case_folding" | "sets") if name != "." => None,
        ("posix" | "posix-basic", _) => (!undefined_in(syntax).contains(&name)).then_some("POSIX"),
        (_, "rules" | "switches") => Some(syntax),
        _ => None,
    }
}
