//! What the POSIX dialects accept, reject and leave alone.

use rexamine_syntax::{CharSet, Dialect, Kind, Pattern, Refusal, RefusalKind};

fn parse(source: &str, flags: &str, dialect: &Dialect) -> Result<Pattern, Refusal> {
    Pattern::parse(source, flags.parse().unwrap(), dialect)
}

fn assert_refused(dialect: &Dialect, kind: RefusalKind, sources: &str) {
    for source in sources.split(' ') {
        let refusal = parse(source, "", dialect).err().map(|refusal| refusal.kind);
        assert_eq!(refusal, Some(kind), "{dialect} {source}");
    }
}

#[test]
fn errors_are_invalid() {
    let both =
        r"[a [] [^] [z-a] [[:foo:]] [[:word:]] [[:alpha] [[.ab.]] [[=ab=]] [[:digit:]-z] \ \1";
    assert_refused(&Dialect::POSIX, RefusalKind::Invalid, both);
    assert_refused(&Dialect::POSIX_BASIC, RefusalKind::Invalid, both);
    let extended = r"(a a{1 a{1,x} a{2,1} a{32768} a{99999999999} (a\1)";
    assert_refused(&Dialect::POSIX, RefusalKind::Invalid, extended);
    assert_refused(&Dialect::POSIX_BASIC, RefusalKind::Invalid, r"\(a a\) a\{1 a\{1}");
    assert_refused(&Dialect::POSIX_BOOST, RefusalKind::Invalid, "a) a} *a ^* a** a{,2}");
}

#[test]
fn disputed_forms_are_unsupported() {
    let extended = r"*a (+a) a|?b ^* a*? a{,2} a{x \w \b \n \< \0 [a-c-e] [[:<:]] (?:a)";
    assert_refused(&Dialect::POSIX, RefusalKind::Unsupported, extended);
    assert_refused(&Dialect::POSIX_BASIC, RefusalKind::Unsupported, r"a\|b a\+ a\? \{1\} \w");
    assert_refused(&Dialect::POSIX_BOOST, RefusalKind::Unsupported, r"\Qa [\d] [[.space.]] a{1x");
}

/// The tree without its spans.
fn shape(source: &str, dialect: &Dialect) -> Vec<String> {
    let describe = |kind: &Kind| match kind {
        Kind::Concat(parts) | Kind::Alt(parts) => format!("{} parts", parts.len()),
        Kind::Repeat(quantifier, _) => format!("{quantifier:?}"),
        Kind::Group(number, _) => format!("group {number}"),
        leaf => format!("{leaf:?}"),
    };
    parse(source, "", dialect).unwrap().expr().nodes().map(|node| describe(&node.kind)).collect()
}

#[test]
fn basic_syntax_depends_on_context() {
    for (basic, extended) in [
        (r"\(a\)\{1,2\}\1", r"(a){1,2}\1"),
        ("(a|b)+?{1}", r"\(a\|b\)\+\?\{1\}"),
        ("*a**", r"\*a**"),
        (r"^*\(*\)", r"^\*(\*)"),
        ("^^*$$", r"^\^*\$$"),
        (r"a^\(^b$\)$c", r"a\^(^b$)\$c"),
        ("a)", "a)"),
    ] {
        assert_eq!(
            shape(basic, &Dialect::POSIX_BASIC),
            shape(extended, &Dialect::POSIX),
            "{basic}"
        );
    }
}

#[test]
fn sets_hold_what_the_standard_says() {
    let all_but = |members| CharSet::of(members).complement();
    for (source, flags, set) in [
        ("[]a]", "", CharSet::of("]a")),
        (r"[\n]", "", CharSet::of(r"\n")),
        ("[a-]", "", CharSet::of("a-")),
        ("[--/]", "", CharSet::of("-./")),
        ("[+--]", "", CharSet::of("+,-")),
        ("[[.].][=a=][]", "", CharSet::of("]a[")),
        ("[a[.-.]-/]", "", CharSet::of("a-./")),
        ("[[:blank:]x]", "i", CharSet::of(" \txX")),
        ("[^a]", "", all_but("a")),
        ("[^a]", "im", all_but("aA\n")),
        ("[^a]", "ms", all_but("a")),
        (".", "", all_but("\0")),
        (".", "m", all_but("\0\n")),
    ] {
        let pattern = parse(source, flags, &Dialect::POSIX).unwrap();
        assert_eq!(pattern.expr().kind, Kind::Chars(set), "{source} under {flags}");
    }
}

#[test]
fn subjects_are_refused_only_where_the_locale_decides() {
    for (source, flags, subject, refused) in [
        ("[[:alpha:]]", "", "é", true),
        ("[[:digit:]].", "", "é", false),
        ("é", "i", "É", true),
        ("[^é]", "i", "É", true),
        ("é.", "i", "éÖ", false),
        ("k", "i", "\u{212a}", true),
        (r"(.)\1", "i", "éÉ", true),
    ] {
        let checked = parse(source, flags, &Dialect::POSIX).unwrap().check_subject(subject);
        assert_eq!(checked.is_err(), refused, "{source} on {subject}");
    }
}
