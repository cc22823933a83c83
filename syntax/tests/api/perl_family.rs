//! What Perl, Ruby and .NET accept, reject and leave alone. Whether a pattern is valid is what
//! Perl 5.42, Ruby 3.1 and Mono 6.8 say.

use rexamine_syntax::{Dialect, Flags, Pattern, RefusalKind};

const VALID: Option<RefusalKind> = None;
const INVALID: Option<RefusalKind> = Some(RefusalKind::Invalid);
const UNSUPPORTED: Option<RefusalKind> = Some(RefusalKind::Unsupported);

fn parse(source: &str, dialect: &Dialect) -> Pattern {
    Pattern::parse(source, Flags::NONE, dialect).unwrap()
}

fn assert_all(dialect: &Dialect, kind: Option<RefusalKind>, sources: &str) {
    for source in sources.split_whitespace() {
        let refusal = Pattern::parse(source, Flags::NONE, dialect).err();
        assert_eq!(refusal.map(|refusal| refusal.kind), kind, "{dialect} {source}");
    }
}

#[test]
fn perl() {
    let valid = r"{1} a{,2} a{2,1} ^* (?i){2} \y \Qa \x \x{_61} \o{141} \N{U+61} \N{2} (a)\g-1
        (?<n>a)(?<n>b)\k{n} (?|(a)|(b))\1 (?^i:a) (?aa)a (?xx)[a] (?(3)a) (?(R)a) (*pla:a) (*F)
        (?<=a{1,255}) (a)(?<=(?1)) [\d-a] [a-\d] [:alpha:] [[:alpha]] [[:ALPHA:]] \18 \p{IsAlpha}
        \p{PosixPunct} \p{L&} \p{Script=Greek} \p{InCyrillic} \p{Upper=N} (?(DEFINE)(a))(?1)
        \K+ (?|(?<n>a)|(?<n>b))\k<n>(?&n) (?|(a)(?-1)|(b))(?1) (?|(?<n>a)|(b))\g{1} (?1)|(\Ga)";
    assert_all(&Dialect::PERL, VALID, valid);
    let invalid = r"* a** a{1}{2} a{01} \d{ (?i)* \1 \81 \g0 \g{-1} \k \k<n> \C \c \o1 \o{} \N{U+}
        [\N] \b{2} (a)\g{1x} (?=\K) (?<=a*) (?<=a{256}) (a)(?<=\1) [[:foo:]] [[.a.]] [z-a] [] (?au) (?-a)
        (?^-i) (?<1>a) (?(a)b) (?(1)a|b|c) (?(DEFINE)a|) (*FOO) (?2) (?-0) (?#a \p{}
        ((?<!a(?1)))";
    assert_all(&Dialect::PERL, INVALID, invalid);
    let unsupported = r"(?{1}) (??{1}) (*sr:a) \b{wb} (?l)a (?[[a])]) \N{SPACE} a\G
        (\G|a)b(?1) (?:a*){0}\G (?|(a)|(b)(?-1)) (?|(a)|(?+1)(b)) (?|(a)|(?<n>b))(?&n)
        (?|(?<n>a)|(b))\k<n> (?|(?<n>a)|(b))(?(<n>)c)";
    assert_all(&Dialect::PERL, UNSUPPORTED, unsupported);
}

#[test]
fn ruby() {
    let valid = r"a** a{2}+ a{,} a{,2} ^* \y \pL \k \81 \C-a \xc3\xa9 \u{61} (?-) (?a-i:a) []a]
        [a&&] [a[^b]] [\d-] [[:a]:] (?<a-b>a) (?<n>a)(?<n>b)\k<n> \g<n>(?<n>a) (a)\k<-1> (a\g<1>?)
        (?(1)a)(b) (?<=a|bc) (?<=(?:a|bc)) (?<=(a)$) (?#\)) \p{^Alpha} \p{In_Basic_Latin} \h\R";
    assert_all(&Dialect::RUBY, VALID, valid);
    let invalid = r"{1} (?i)* a{2,1} a{100001} \1 \x \xe9 \400 \ud800 \u{} (?) (?s)a (?-a) [] [\d-a]
        [a-\d] [[:foo:]] (?<1>a) (?<n>a)\1 \k<n>(?<n>a) (?<n>a)(?<n>b)\g<n> (a\g<1>) (a|\g<1>)
        (?(?=a)b) (?<=(a|bc)) (?<=a?) (?<!(a)) (?<=(?=a)) (?<=a\z) (a)(?<=\1) (?P<n>a) \p{sc=Greek}";
    assert_all(&Dialect::RUBY, INVALID, invalid);
    assert_all(&Dialect::RUBY, UNSUPPORTED, r"(a)\k<1+0> (?=\K) \p{Age=6.0}");
}

#[test]
fn dotnet() {
    let valid = r"a{,2} ^* \18 \<a (?<n>a)\<n> (?<5>a)\5 (?<n>a)(?'n'b) (?I+m-s)a (?<=a*(b)\1) []a]
        [a-z-[b-[c]]] [\d-a] (?(a)b|c) (?(?!a)b) (?(n)a)(?<n>b) \p{Lu} \p{IsGreek} \cA \u0061";
    assert_all(&Dialect::DOTNET, VALID, valid);
    let invalid = r"{1} a** a*+ a{2,1} a{2147483648} (?) \1 \81 \y \_ \h \Q \k \k<n> \x6 \pL \p{Greek}
        \p{LC} \p{IsFoo} [a-\d] [a-[b]c] (?<0>a) (?<1a>a) (?P<n>a) (?(1)a) (?(a)b|c|d) (?(?<n>a)b)";
    assert_all(&Dialect::DOTNET, INVALID, invalid);
    assert_all(&Dialect::DOTNET, UNSUPPORTED, r"(?<20000>a)");
}

#[test]
fn each_dialect_numbers_named_groups_in_its_own_way() {
    let numbers = |source, dialect: &Dialect| {
        parse(source, dialect).expr().group_numbers().collect::<Vec<_>>()
    };
    let source = "(?<n>a)(b)(?<m>c)(?<n>d)";
    assert_eq!(numbers(source, &Dialect::PERL), [1, 2, 3, 4]);
    assert_eq!(numbers(source, &Dialect::RUBY), [1, 2, 3]);
    assert_eq!(numbers(source, &Dialect::DOTNET), [2, 1, 3, 2]);
    assert_eq!(numbers("(?<n>a)(?<2>b)(c)", &Dialect::DOTNET), [3, 2, 1]);
}

#[test]
fn a_subject_is_refused_only_where_the_tree_cannot_speak_for_it() {
    let refuses =
        |source, dialect: &Dialect, subject| parse(source, dialect).check_subject(subject).is_err();
    for dialect in [&Dialect::PERL, &Dialect::RUBY] {
        assert!(refuses("(?i)strasse", dialect, "straße"));
        assert!(refuses("(?i)sß", dialect, "ßs"));
        assert!(refuses(r"(?i)(..)\1", dialect, "ssß"));
        assert!(!refuses("(?i)straße", dialect, "straße"));
        assert!(!refuses("(?i)weg", dialect, "straße"));
        assert!(!refuses("strasse", dialect, "straße"));
    }
    assert!(refuses(r"(?^:\w)", &Dialect::PERL, "é"));
    assert!(!refuses(r"(?^u:\w)", &Dialect::PERL, "é"));
}

#[test]
fn ruby_refuses_a_subject_that_a_counted_letter_may_spell() {
    // Ruby 3.1 matches it.
    let pattern = Pattern::parse("s{2}", "i".parse().unwrap(), &Dialect::RUBY).unwrap();
    assert!(pattern.check_subject("ß").is_err() && pattern.check_subject("ss").is_ok());
}

#[test]
fn definitions_add_nothing_to_the_length_of_a_lookbehind() {
    assert_eq!(parse("(?<=(?(DEFINE)(.*)))", &Dialect::PERL).group_count(), 1);
}
