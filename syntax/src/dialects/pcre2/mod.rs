//! PCRE2 in UTF mode, without Unicode properties for `\w` and its kin, with `\n` as the newline.

mod class;
mod escape;
mod group;

use std::collections::HashSet;

use crate::parse::{Grammar, Item, Operand, Parsed, Parser, resolved_width};
use crate::{
    AtTextEnd, CaseFold, Dialect, EmptyIteration, Expr, Kind, Look, Lookbehind, Newline,
    Quantifier, Quirk, Refusal, Rules,
};

impl Dialect {
    /// PCRE2 with the option `UTF`.
    pub const PCRE2: Dialect = Dialect::new(
        "pcre2",
        &Pcre2,
        Rules {
            empty_iteration: EmptyIteration::EndsUnboundedLoop,
            lookbehind: Lookbehind::BranchByBranch,
            ..Rules::PERL
        },
    );
}

impl Quirk {
    /// PCRE2 without `UTF`: characters are bytes, and only ASCII letters have another case.
    pub const PCRE2_BYTES: Quirk = Quirk("pcre2-bytes");
    /// PCRE2 before 10.43: each branch of a lookbehind has one length.
    pub const PCRE2_FIXED_LOOKBEHIND: Quirk = Quirk("pcre2-fixed-lookbehind");
    /// PCRE2 before 10.43: `{,n}` is literal text, and braces hold no blanks.
    pub const PCRE2_PLAIN_BRACES: Quirk = Quirk("pcre2-plain-braces");
    /// PCRE2 before 10.45: `\x` without a digit is NUL.
    pub const PCRE2_BARE_HEX: Quirk = Quirk("pcre2-bare-hex");
    /// PCRE2 before 10.45: `\p{Lu}`, `\p{Ll}` and `\p{Lt}` mind case under the flag `i`.
    pub const PCRE2_CASED_PROPERTIES: Quirk = Quirk("pcre2-cased-properties");
    /// PCRE2 before 10.45: no character below U+0342 is shared with a script that is not its own.
    pub const PCRE2_OLDER_SCRIPTS: Quirk = Quirk("pcre2-older-scripts");
}

/// The mode of `(?xx)`: blanks in classes are skipped too.
const SPACED_CLASSES: char = 'X';
/// The mode of `(*UCP)`.
const UNICODE_SETS: char = 'P';

struct Pcre2;

impl Grammar for Pcre2 {
    fn flag_letters(&self) -> &'static str {
        "imsxnJU"
    }

    fn fold(&self, p: &Parser) -> Option<CaseFold> {
        let ascii = p.has_quirk(Quirk::PCRE2_BYTES) && !p.flags.has(UNICODE_SETS);
        p.flags.has('i').then_some(if ascii { CaseFold::Ascii } else { CaseFold::Simple })
    }

    fn begin(&self, p: &mut Parser) -> Parsed<()> {
        const NO_CHANGE: [&str; 6] = [
            "(*LF)",
            "(*BSR_UNICODE)",
            "(*NO_AUTO_POSSESS)",
            "(*NO_DOTSTAR_ANCHOR)",
            "(*NO_JIT)",
            "(*NO_START_OPT)",
        ];
        loop {
            if p.eat_str("(*UCP)") {
                p.flags = p.flags.with(UNICODE_SETS, true);
            } else if !(NO_CHANGE.iter().any(|option| p.eat_str(option))
                || (!p.has_quirk(Quirk::PCRE2_BYTES) && p.eat_str("(*UTF)")))
            {
                return Ok(());
            }
        }
    }

    fn skip_trivia(&self, p: &mut Parser) -> Parsed<()> {
        let is_blank = |c| "\t\n\x0b\x0c\r \u{85}\u{200e}\u{200f}\u{2028}\u{2029}".contains(c);
        loop {
            let start = p.at;
            if p.skip_quote_mark() {
                continue;
            }
            if p.quoting {
                return Ok(());
            }
            if p.eat_str("(?#") {
                p.take_until(')', start)?;
            } else if !(p.eat_str(r"\E") || p.skip_free_spacing(is_blank)) {
                return Ok(());
            }
        }
    }

    fn quantifier(&self, p: &mut Parser, operand: Operand) -> Parsed<Option<Quantifier>> {
        let start = p.at;
        let Some(counts) = p.operator_counts().or_else(|| braced_counts(p)) else {
            return Ok(None);
        };
        if operand != Operand::Atom {
            return Err(p.nothing_to_repeat(start));
        }
        let end = p.at;
        self.skip_trivia(p)?;
        if p.quoting || !p.sees_one_of("?+") {
            (p.at, p.quoting) = (end, false);
        }
        let greed = p.swappable_greed("?+");
        p.checked_quantifier(start, counts, greed, 65535)
    }

    fn repeat(&self, _: &mut Parser, mut quantifier: Quantifier, body: Expr) -> Parsed<Kind> {
        // pcre2pattern, "Assertions": an unlimited maximum becomes one more than the minimum.
        if matches!(body.kind, Kind::Look(..)) {
            quantifier.max = quantifier.max.or(Some(quantifier.min + 1));
        }
        Ok(Kind::Repeat(quantifier, Box::new(body)))
    }

    fn item(&self, p: &mut Parser, _: Operand) -> Parsed<Item> {
        let start = p.at;
        Ok(match p.next_char(start)? {
            '.' => p.dot(&Newline::line_feed()),
            '^' => p.caret(Newline::line_feed(), AtTextEnd::OnlyIfEmpty),
            '$' => p.lenient_dollar(Newline::line_feed()),
            '[' => class::class(p, start)?,
            '(' => group::group(p, start)?,
            '\\' => escape::escape(p, start)?,
            c => Item::Atom(p.literal(c.into())),
        })
    }

    fn finish(&self, p: &mut Parser, root: Expr) -> Parsed<Expr> {
        for node in root.nodes() {
            if let Kind::Look(Look { behind: true, .. }, body) = &node.kind {
                check_lookbehind(p, body, &root).map_err(|refusal| refusal.at(node.span))?;
            }
        }
        Ok(root)
    }
}

fn brace_blanks(p: &Parser) -> &'static str {
    if p.has_quirk(Quirk::PCRE2_PLAIN_BRACES) { "" } else { " \t" }
}

fn braced_counts(p: &mut Parser) -> Option<(u32, Option<u32>)> {
    p.braced_counts(!p.has_quirk(Quirk::PCRE2_PLAIN_BRACES), brace_blanks(p))
}

fn check_lookbehind(p: &Parser, body: &Expr, root: &Expr) -> Parsed<()> {
    // pcre2pattern, "Lookbehind assertions": there must be no use of `(?|` in the pattern.
    if p.groups.has_reset && adds_length(body, root, &|kind| matches!(kind, Kind::Backref(..))) {
        return Err(Refusal::invalid("a lookbehind may hold no reference if there is a `(?|`"));
    }
    let shares_numbers = root.group_numbers().count() > p.groups.count;
    let hard = |node: &Expr| match node.kind {
        Kind::Call(_) => shares_numbers,
        Kind::Conditional(..) => true,
        _ => false,
    };
    if body.nodes().any(hard) {
        return Err(Refusal::unsupported(
            "a lookbehind with a conditional, or with a call where groups share a number",
        ));
    }
    let encloses = |number| {
        root.group(number).is_some_and(|group| group.nodes().any(|n| std::ptr::eq(n, body)))
    };
    if adds_length(
        body,
        root,
        &|kind| matches!(*kind, Kind::Backref(n, _) | Kind::Call(n) if encloses(n)),
    ) {
        return Err(Refusal::invalid("this lookbehind refers to a group around it"));
    }
    let old = p.has_quirk(Quirk::PCRE2_FIXED_LOOKBEHIND);
    let is_open = |count: &Quantifier| count.max.is_none() || (old && count.max != Some(count.min));
    if adds_length(body, root, &|kind| matches!(kind, Kind::Repeat(count, _) if is_open(count))) {
        return Err(Refusal::invalid("a quantifier leaves the length of this lookbehind open"));
    }
    // Even under `{0}`, a part must have a length that a lookbehind allows.
    let named = |kind: &Kind| match *kind {
        Kind::Backref(number, _) | Kind::Call(number) => Some(number),
        _ => None,
    };
    let is_circular = |kind: &Kind| {
        let group = named(kind).and_then(|number| root.group(number));
        group.is_some_and(|group| adds_length(group, root, &|inner| named(inner) == named(kind)))
    };
    let is_unfit = |part: &Expr| {
        let width = resolved_width(part, root);
        width.max.is_none() || (old && !width.is_fixed()) || adds_length(part, root, &is_circular)
    };
    if adds_length(
        body,
        root,
        &|kind| matches!(kind, Kind::Repeat(count, part) if count.max == Some(0) && is_unfit(part)),
    ) {
        return Err(Refusal::invalid("a part of this lookbehind has a length that is left open"));
    }
    let branches = match &body.kind {
        Kind::Alt(branches) => branches.as_slice(),
        _ => std::slice::from_ref(body),
    };
    let widths: Vec<_> = branches.iter().map(|branch| resolved_width(branch, root)).collect();
    let fixed = widths.iter().all(|width| width.is_fixed());
    if !fixed && old {
        return Err(Refusal::invalid("each branch of a lookbehind must have one length"));
    }
    let limit = if fixed { 65535 } else { 255 };
    if widths.iter().any(|width| width.max.is_none_or(|max| max > limit)) {
        return Err(Refusal::invalid(format!("this lookbehind can be longer than {limit}")));
    }
    Ok(())
}

/// Whether a node that counts toward the length of `expr` is `such`. Those of a group that it refers
/// to or calls count too.
fn adds_length(expr: &Expr, root: &Expr, such: &dyn Fn(&Kind) -> bool) -> bool {
    let (mut pending, mut followed) = (vec![expr], HashSet::new());
    while let Some(node) = pending.pop() {
        match &node.kind {
            Kind::Look(..) => {}
            Kind::Repeat(_, body)
                if matches!(body.kind, Kind::Look(Look { behind: false, .. }, _)) => {}
            kind if such(kind) => return true,
            Kind::Backref(group, _) | Kind::Call(group) if followed.insert(*group) => {
                pending.extend(root.group(*group));
            }
            _ => pending.extend(node.children()),
        }
    }
    false
}
