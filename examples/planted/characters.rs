//! Faults that only characters outside ASCII show.

use rexamine_syntax::{Assertion, CaseFold, CharSet, Dialect, Expr, Flags, Kind, Look, Pattern};

use crate::Fault;
use crate::reported::{Reported, is_class, parts, with_classes};

pub const FAULTS: &[Reported] = &[
    // CPython issue 156513: a reference compares lowercase forms, which splits some larger orbits.
    Reported {
        name: "reference-compares-lowercase",
        fault: Fault::Node(|kind, _| match kind {
            Kind::Backref(group, Some(CaseFold::Simple)) => {
                Some(Kind::Backref(*group, Some(CaseFold::Lower)))
            }
            _ => None,
        }),
        witness: || (r"(.)\1".into(), "i", "ςσ".into()),
    },
    // PCRE2 change log, 10.34 item 38: the letter that opens a leading lookahead loses the cases
    // whose UTF-8 begins with another byte.
    Reported {
        name: "lookahead-keeps-lead-byte",
        fault: Fault::Tree(lookahead_keeps_lead_byte),
        witness: || ("(?=ⱥ).".into(), "i", "Ⱥ".into()),
    },
    // PCRE2 issue 833: a class that runs across U+00FF and has five more wide ranges lacks U+0100.
    Reported {
        name: "crowded-class-lacks-u0100",
        fault: Fault::Node(|kind, text| {
            let Kind::Chars(set) = kind else { return None };
            if !is_class(text) || has_property(text) {
                return None;
            }
            let listed = negated_as(text, set);
            let wide = listed.ranges().iter().filter(|&&(first, _)| first > 0x100).count();
            (listed.contains('ÿ') && listed.contains('Ā') && wide >= 5)
                .then(|| Kind::Chars(negated_as(text, &listed.difference(&CharSet::of("Ā")))))
        }),
        witness: || {
            (r"[\xff\x{100}\x{3041}\x{3043}\x{3045}\x{3047}\x{3049}]".into(), "", "Ā".into())
        },
    },
    // CPython pull request 126557: a caseless class drops a capital that lies above U+FFFF.
    Reported {
        name: "class-drops-astral-capital",
        fault: Fault::Node(|kind, text| {
            let listed = listed_caselessly(kind, text).filter(|it| it.only_member().is_none())?;
            let is_capital = |code| char::from_u32(code).is_some_and(char::is_uppercase);
            let kept = without_ranges(&listed, |first, last| {
                first == last && first > 0xffff && is_capital(first)
            });
            Some(Kind::Chars(negated_as(text, &CaseFold::Simple.close(&kept))))
        }),
        witness: || (r"[x\x{10400}]".into(), "i", "\u{10400}".into()),
    },
    // Perl issue 10049: a range above U+00FF minds case, though a single member there does not.
    Reported {
        name: "wide-range-minds-case",
        fault: Fault::Node(|kind, text| {
            let listed = listed_caselessly(kind, text).filter(|_| text.contains('-'))?;
            let folded = without_ranges(&listed, |first, last| first > 0xff && first < last);
            Some(Kind::Chars(negated_as(text, &CaseFold::Simple.close(&folded).union(&listed))))
        }),
        witness: || ("[=Г-Ж]".into(), "i", "д".into()),
    },
    // PCRE2 change log, 10.36 item 14, and Julia issue 40231: beside a script, the JIT overlooks a
    // general category in a class.
    Reported {
        name: "script-hides-category",
        fault: Fault::Source(|pattern| with_classes(pattern, script_hides_category)),
        witness: || (r"[\p{Han}\p{Zs}]+".into(), "", "山 川".into()),
    },
    // .NET issue 62619: the two joiners are word characters for `\b`, but not for `\w`.
    Reported {
        name: "boundary-counts-joiners",
        fault: Fault::Node(|kind, _| match kind {
            Kind::Assert(Assertion::Word(edge, word)) if word.contains('é') => {
                let word = word.union(&CharSet::of("\u{200c}\u{200d}"));
                Some(Kind::Assert(Assertion::Word(*edge, word)))
            }
            _ => None,
        }),
        witness: || (r"(*UCP)a\b".into(), "", "a\u{200d}".into()),
    },
];

fn lookahead_keeps_lead_byte(pattern: &Pattern) -> Option<Expr> {
    let Kind::Look(look @ Look { behind: false, negated: false }, body) =
        &parts(pattern.expr()).first()?.kind
    else {
        return None;
    };
    let opening = parts(body).first()?;
    let Kind::Chars(cases) = &opening.kind else { return None };
    let written = set_of(&pattern.source()[opening.span.range()])?.only_member()?;
    let written = char::from_u32(written).filter(|c| !c.is_ascii())?;
    let lead = |c: char| c.encode_utf8(&mut [0; 4]).as_bytes()[0];
    let kept = cases.chars().filter(|&c| lead(c) == lead(written)).map(u32::from).collect();
    let filter = Kind::Look(*look, Box::new(Kind::Chars(kept).into()));
    Some(Kind::Concat(vec![filter.into(), pattern.expr().clone()]).into())
}

fn script_hides_category(class: &str) -> Option<String> {
    let names = || class.split(r"\p{").skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
    let is_category = |name: &&str| name.len() <= 2 && name.starts_with(|c| "CLMNPSZ".contains(c));
    let mut categories: Vec<_> = names().filter(is_category).collect();
    categories.sort();
    categories.dedup();
    categories.first()?;
    let script = names().find(|name| set_of(&format!(r"\p{{sc:{name}}}")).is_some())?;
    Some(categories.iter().fold(class.into(), |class: String, category| {
        class.replace(&format!(r"\p{{{category}}}"), &format!(r"\p{{{script}}}"))
    }))
}

/// The set that `text` stands for on its own, with no flag.
fn set_of(text: &str) -> Option<CharSet> {
    match &Pattern::parse(text, Flags::NONE, &Dialect::PCRE2).ok()?.expr().kind {
        Kind::Chars(set) => Some(set.clone()),
        _ => None,
    }
}

fn has_property(class: &str) -> bool {
    [r"\p", r"\P", r"\w", r"\W", r"\d", r"\D", r"\s", r"\S", "[:"]
        .iter()
        .any(|it| class.contains(it))
}

/// The complement of `set` if the class is negated, and otherwise `set`.
fn negated_as(class: &str, set: &CharSet) -> CharSet {
    if class.starts_with("[^") { set.complement() } else { set.clone() }
}

/// The members that a class lists, if ignoring case has added others to them.
fn listed_caselessly(kind: &Kind, text: &str) -> Option<CharSet> {
    let Kind::Chars(set) = kind else { return None };
    if !is_class(text) || has_property(text) {
        return None;
    }
    let (listed, closed) = (negated_as(text, &set_of(text)?), negated_as(text, set));
    (listed != closed && CaseFold::Simple.close(&listed) == closed).then_some(listed)
}

fn without_ranges(set: &CharSet, is_lost: impl Fn(u32, u32) -> bool) -> CharSet {
    CharSet::from_ranges(set.ranges().iter().copied().filter(|&(from, to)| !is_lost(from, to)))
}
