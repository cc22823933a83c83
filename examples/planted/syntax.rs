//! Faults that only rarer syntax shows.

use rexamine_syntax::{Condition, Expr, Kind, Pattern};

use crate::Fault;
use crate::reported::{Reported, never, with_classes};

pub const FAULTS: &[Reported] = &[
    // mrab-regex issue 312: `\X` ends after the joiner between two pictographs.
    Reported {
        name: "cluster-ends-at-joiner",
        fault: Fault::Node(|kind, text| match kind {
            Kind::Chars(set) if text == r"\X" && set.only_member() == Some(0x200d) => Some(never()),
            _ => None,
        }),
        witness: || (r"\X".into(), "", "\u{1f469}\u{200d}\u{1f680}".into()),
    },
    // PCRE2 issue 456: a call of the whole pattern gives nothing back, unlike a call of a group.
    Reported {
        name: "whole-pattern-call-is-atomic",
        fault: Fault::Node(|kind, _| {
            matches!(kind, Kind::Call(0)).then(|| Kind::Atomic(Box::new(kind.clone().into())))
        }),
        witness: || (r"\w\g<0>*\w".into(), "", "abcde".into()),
    },
    // Perl issue 14870: in an extended class, `!(` after a binary operator is not understood.
    Reported {
        name: "negated-operand-in-parentheses",
        fault: Fault::Node(|kind, text| {
            if !matches!(kind, Kind::Chars(_)) || !text.starts_with("(?[") {
                return None;
            }
            let packed: String = text.split_whitespace().collect();
            ["|!(", "+!(", "&!(", "-!(", "^!("].iter().any(|it| packed.contains(it)).then(never)
        }),
        witness: || ("(?[ [a] | ! ( [^b] ) ])".into(), "", "b".into()),
    },
    // PCRE2 change log, 10.21 item 95: under `(*UCP)`, a POSIX class is lost if just one ASCII
    // character follows it in the brackets.
    Reported {
        name: "ucp-loses-posix-class",
        fault: Fault::Source(|pattern| {
            pattern.source().find("(*UCP)")?;
            with_classes(pattern, |class| {
                let (_, rest) = class.strip_prefix("[[:")?.split_once(":]")?;
                let &[member, b']'] = rest.as_bytes() else { return None };
                Some(format!(r"[\x{member:02x}]"))
            })
        }),
        witness: || ("(*UCP)[[:punct:]x]".into(), "", "!".into()),
    },
    // Regex101 issue 532, about PCRE: `(?(R)` tests a group whose name only begins with `R`.
    Reported {
        name: "recursion-test-takes-name",
        fault: Fault::Tree(|pattern| {
            let is_taken =
                |&group: &usize| pattern.group_name(group).is_some_and(|it| it.starts_with('R'));
            let group = (1..=pattern.group_count()).find(is_taken)?;
            Some(testing_group(pattern.expr(), group))
        }),
        witness: || ("(?<Row>a)(?(R)b|c)".into(), "", "ac".into()),
    },
    // PCRE2 change log, 10.32 item 31: free spacing takes the blanks outside ASCII for literals.
    Reported {
        name: "wide-blank-is-literal",
        fault: Fault::Source(wide_blanks_escaped),
        witness: || ("a\u{2028}b".into(), "x", "ab".into()),
    },
];

/// The tree with each test for any running call turned into a test of `group`.
fn testing_group(expr: &Expr, group: usize) -> Expr {
    let mut expr = expr.map_children(|child| testing_group(child, group));
    if let Kind::Conditional(test @ Condition::InCall(None), ..) = &mut expr.kind {
        *test = Condition::GroupSet(vec![group]);
    }
    expr
}

fn wide_blanks_escaped(pattern: &Pattern) -> Option<String> {
    let source = pattern.source();
    let (mut changed, mut is_escaped, mut is_quoted) = (String::new(), false, false);
    for c in source.chars() {
        if !is_escaped && !is_quoted && "\u{85}\u{200e}\u{200f}\u{2028}\u{2029}".contains(c) {
            changed.push('\\');
        }
        changed.push(c);
        if is_escaped && "QE".contains(c) {
            is_quoted = c == 'Q';
        }
        is_escaped = c == '\\' && (is_quoted || !is_escaped);
    }
    (changed != source).then_some(changed)
}
