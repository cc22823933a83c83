//! The syntax of expressions with backreferences and transducers.

use rexamine_syntax::RefusalKind::{GaveUp, Invalid, Unsupported};
use rexamine_syntax::rebt::{Expression, Transducer};

#[test]
fn abbreviations_are_written_out() {
    let pairs = [
        ("(?<x>a)+", "(?<x>a)(?<x>a)*"),
        ("(?:ab){1,2}?", "(ab)(ab|)"),
        ("a{0}", ""),
        (r"[]a][[:digit:]\]]\x41\x{42}\.", r"[a\]][]0-9]AB[.]"),
        ("a{x}", r"a\{x\}"),
    ];
    for (short, long) in pairs {
        assert_eq!(
            Expression::parse(short, &[]).unwrap(),
            Expression::parse(long, &[]).unwrap(),
            "{short}"
        );
    }
}

#[test]
fn bad_text_is_refused() {
    let (deep, brackets) = ("(".repeat(10_000), format!("[{}]", r"\]".repeat(64)));
    let invalid = ["(", ")", "*", "a**", "a{2,1}", "[a", "\\", r"\k<", r"\1", "(?<>)", "(?T<t>)"];
    let cases = [
        (Invalid, &invalid[..]),
        (Unsupported, &["^a", r"\b", "(?=a)", "(?<=a)", r"\X"]),
        (GaveUp, &[&deep, &brackets, "(a{999}){999}", "a{99999999999999999999,}"]),
    ];
    for (kind, sources) in cases {
        for source in sources {
            assert_eq!(Expression::parse(source, &[]).unwrap_err().kind, kind, "{source}");
        }
    }
}

#[test]
fn both_formats_read_the_same_transducer() {
    let text = "7 7 a b\n7\t7\tb\t<eps>\t0.5\n\n7 7 @0@ ,\n7 7 :\n7 1.0\n";
    assert_eq!(Transducer::from_att(text), Transducer::one_state(r"a:b,b:,:\,,\::\:"));
}

#[test]
fn malformed_text_is_refused_with_its_cause() {
    let pairs = [("", "one `:`"), ("a:b:c", "one `:`"), ("ab:c", "one character"), ("a:\\", "\\")];
    for (text, cause) in pairs {
        assert!(Transducer::one_state(text).unwrap_err().message.contains(cause), "{text}");
    }
    let files = [("", "final"), ("0\nx", "line 2"), ("0 1 ab c", "label"), ("0 x", "weight")];
    for (text, cause) in files {
        assert!(Transducer::from_att(text).unwrap_err().message.contains(cause), "{text}");
    }
}
