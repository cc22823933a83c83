//! From our tree to the one that Onigmo's parser builds. Its shape decides what is optimized.

use std::ptr;

use rexamine_oracle::{Flags, Mode, Pattern};
use rexamine_syntax::{Assertion, Condition, Expr, Greed, Kind, Quantifier};

use super::super::Disagreement;
use super::tree::{ANY, Case, Class, Form, Group, Loop, Node, Setting};
use super::{Ruby, folding};

struct Reader<'r> {
    d: &'r Disagreement<'r>,
    setting: Setting<'r>,
}

/// What the nodes around one mean to it.
#[derive(Clone, Copy, Default)]
struct Around {
    caseless: bool,
    /// The parser expects that groups here may have to be undone.
    is_tentative: bool,
    in_recursion: bool,
}

/// The tree of the pattern, anchored as the driver anchors it.
pub(super) fn read(d: &Disagreement, setting: Setting) -> Option<Node> {
    let (reader, root) = (Reader { d, setting }, d.pattern.expr());
    let around = Around { caseless: d.case.flags.has('i'), ..Around::default() };
    let Node::Group(whole, body) = reader.group(0, root, root, around)? else { return None };
    if !matches!(d.case.mode, Mode::Prefix | Mode::Full) {
        return Some(Node::Group(whole, body));
    }
    let mut parts = vec![Node::Assert(Assertion::TextStart), *body];
    parts.extend((d.case.mode == Mode::Full).then_some(Node::Assert(Assertion::TextEnd)));
    Some(joined(parts))
}

/// Whether the pattern leaves its encoding open, so that an ASCII subject decides it.
pub(super) fn is_ascii(d: &Disagreement) -> bool {
    let needs_utf8 = |escape: &str| {
        let value = |digits: &str, most, radix| {
            let digits = digits.chars().take(most).map_while(|digit| digit.to_digit(radix));
            digits.fold(0, |value, digit| value * radix + digit)
        };
        match escape.split_at_checked(1).unwrap_or_default() {
            ("p" | "P" | "M", _) => true,
            ("x", digits) => value(digits, 2, 16) > 0x7f,
            ("u", digits) => match digits.strip_prefix('{') {
                Some(digits) => value(digits.trim_start(), 6, 16) > 0x7f,
                None => value(digits, 4, 16) > 0x7f,
            },
            _ => value(escape, 3, 8) > 0x7f,
        }
    };
    let source = d.pattern.source();
    source.is_ascii() && !source.replace(r"\\", "_").split('\\').skip(1).any(needs_utf8)
}

/// A sequence takes in the parts of the lists in it, but for those of the first.
fn joined(parts: Vec<Node>) -> Node {
    let mut all = Vec::new();
    for part in parts {
        match part {
            Node::List(inner) if !all.is_empty() => all.extend(inner),
            part => all.push(part),
        }
    }
    Node::list(all)
}

impl Reader<'_> {
    fn node(&self, expr: &Expr, around: Around) -> Option<Node> {
        let text = self.d.text(expr);
        let tentative = Around { is_tentative: true, ..around };
        let inner = |body, around| self.node(body, around).map(Box::new);
        if let Some(letter) = self.letter(expr, around) {
            let case = if around.caseless { Case::Ignored } else { Case::Exact };
            return Some(Node::Text(letter.into(), case));
        }
        if let Some(class) = self.class_with_spellings(expr, around) {
            return Some(class);
        }
        Some(match &expr.kind {
            Kind::Empty => Node::empty(),
            Kind::Chars(set) => Node::Class(Class { set: set.clone(), form: form(text) }),
            // What a class or `\R` stands for beside single characters.
            Kind::Concat(parts) if parts.iter().all(|part| part.span == expr.span) => {
                let first = |part: &Expr| match &part.kind {
                    Kind::Chars(set) => set.chars().next(),
                    _ => None,
                };
                let case = if text == r"\R" { Case::Exact } else { Case::Folded };
                let spelling = parts.iter().map(first).collect::<Option<String>>()?;
                Node::Text(folding::folded(spelling.chars()), case)
            }
            Kind::Concat(parts) => self.sequence(parts, around)?,
            Kind::Repeat(..) => self.sequence(std::slice::from_ref(expr), around)?,
            Kind::Alt(branches) => Node::Alt(self.each(branches, tentative)?),
            Kind::Group(number, body) => self.group(*number, expr, body, around)?,
            Kind::NonCapturing(body) if text.starts_with("(?") && !text.starts_with("(?:") => {
                let letters = text.split([':', ')']).next()?;
                let is_on = |at| !letters[..at].contains('-');
                let caseless = letters.rfind('i').map_or(around.caseless, is_on);
                Node::Flags(inner(body, Around { caseless, ..around })?)
            }
            Kind::NonCapturing(body) => self.node(body, around)?,
            Kind::Backref(..) => self.reference(expr, around),
            Kind::Atomic(_) if text.starts_with(r"\k") => self.reference(expr, around),
            Kind::Atomic(body) => Node::Atomic(inner(body, around)?),
            Kind::Look(look, body) => {
                let body = inner(body, if look.negated { tentative } else { around })?;
                match look.behind {
                    true => Node::Behind { negated: look.negated, branches: vec![*body] },
                    false => Node::Ahead { negated: look.negated, body },
                }
            }
            Kind::Conditional(Condition::GroupSet(groups), yes, no) => {
                Node::Conditional(*groups.first()?, self.each([&**yes, &**no], tentative)?)
            }
            Kind::Call(group) => {
                Node::Call { group: *group, is_recursive: self.reaches(self.callee(*group), expr) }
            }
            Kind::Assert(assertion) => Node::Assert(assertion.clone()),
            Kind::ResetStart => Node::Keep,
            _ => return None,
        })
    }

    fn each<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        around: Around,
    ) -> Option<Vec<Node>> {
        exprs.into_iter().map(|expr| self.node(expr, around)).collect()
    }

    /// The character as it was written, if `expr` is a literal or a class of one.
    fn letter(&self, expr: &Expr, around: Around) -> Option<char> {
        let only = |expr: &Expr| match &expr.kind {
            Kind::Chars(set) => set.only_member().and_then(char::from_u32),
            _ => None,
        };
        let text = self.d.text(expr);
        let is_atom = matches!(expr.kind, Kind::Chars(_) | Kind::NonCapturing(_));
        if !is_atom || text.starts_with('(') || form(text) == Form::Negated {
            return None;
        }
        only(expr).or_else(|| {
            let exact = around.caseless.then(|| Pattern::parse(text, Flags::NONE, self.d.dialect));
            only(exact?.ok()?.expr())
        })
    }

    /// A class that ignores case, with the spellings that the encoding gives its members.
    fn class_with_spellings(&self, expr: &Expr, around: Around) -> Option<Node> {
        let text = self.d.text(expr);
        // At the top of a lookbehind the choice of spellings has no group around it.
        let is_atom = match &expr.kind {
            Kind::Alt(spellings) => spellings.iter().all(|spelling| spelling.span == expr.span),
            kind => matches!(kind, Kind::Chars(_) | Kind::NonCapturing(_)),
        };
        let is_class = is_atom
            && (text.starts_with('[') || text.starts_with(r"\p"))
            && form(text) == Form::Listed;
        if !is_class || !around.caseless || !self.setting.has(Ruby::SpellingsByEncoding) {
            return None;
        }
        let set = expr.nodes().find_map(|node| match &node.kind {
            Kind::Chars(set) => Some(set),
            _ => None,
        })?;
        let mut branches = vec![Node::Class(Class { set: set.clone(), form: Form::Listed })];
        branches.extend(folding::long_spellings(set).filter(|_| !self.setting.is_ascii));
        if branches.len() > 1 { Some(Node::Alt(branches)) } else { branches.pop() }
    }

    /// Letters in a row make one text, from which a quantifier splits off the last.
    fn sequence(&self, exprs: &[Expr], around: Around) -> Option<Node> {
        let (mut parts, mut is_open) = (Vec::new(), false);
        for expr in exprs {
            let (mut atom, mut quantifiers) = (expr, Vec::new());
            while let Kind::Repeat(quantifier, body) = &atom.kind {
                quantifiers.insert(0, *quantifier);
                atom = body;
            }
            let varies = quantifiers.iter().any(|counts| counts.max != Some(counts.min));
            let node =
                self.node(atom, Around { is_tentative: around.is_tentative || varies, ..around })?;
            let source = self.d.text(atom);
            let is_letter = matches!(node, Node::Text(..)) && !source.starts_with('(');
            let stands_alone = !is_letter || is_byte(source, &node);
            let joins = is_open && !stands_alone && !source.starts_with('[');
            is_open = !stands_alone && quantifiers.is_empty();
            let node = quantifiers.into_iter().fold(node, |node, q| self.repeated(q, node));
            match (parts.last_mut(), node) {
                (Some(Node::Text(before, _)), Node::Text(letter, _)) if joins => *before += &letter,
                (Some(before), node) if joins => *before = Node::List(vec![before.clone(), node]),
                (_, node) => parts.push(node),
            }
        }
        Some(joined(parts))
    }

    fn repeated(&self, quantifier: Quantifier, body: Node) -> Node {
        let max = quantifier.max.map_or(ANY, |max| max as usize);
        let outer = Loop::new(quantifier.min as usize, max, quantifier.greed != Greed::Lazy);
        let node = match body {
            body if (outer.min, outer.max) == (1, 1) => body,
            Node::Loop(inner, body) if self.setting.has(Ruby::MergedLoops) => {
                let loops = merged(inner, outer).into_iter();
                loops.fold(*body, |body, counts| Node::Loop(counts, Box::new(body)))
            }
            body => Node::Loop(outer, Box::new(body)),
        };
        if quantifier.greed == Greed::Possessive { Node::Atomic(Box::new(node)) } else { node }
    }

    fn group(&self, number: usize, expr: &Expr, body: &Expr, around: Around) -> Option<Node> {
        let is_called = self.d.has(|kind| *kind == Kind::Call(number));
        let is_referred_to = self.d.has(|kind| matches!(kind, Kind::Backref(n, _) if *n == number));
        let is_saved = around.is_tentative
            || is_called
            || is_referred_to
            || !self.setting.has(Ruby::UnsavedGroups);
        let is_recursive = around.in_recursion || (is_called && self.reaches(body, expr));
        let is_tentative = around.is_tentative || is_called;
        let body =
            self.node(body, Around { is_tentative, in_recursion: is_recursive, ..around })?;
        let group = Group { number, is_saved, is_called, is_referred_to, is_recursive };
        Some(Node::Group(group, Box::new(body)))
    }

    fn reference(&self, expr: &Expr, around: Around) -> Node {
        let number = |node: &Expr| match node.kind {
            Kind::Backref(number, _) => Some(number),
            _ => None,
        };
        let groups: Vec<usize> = expr.nodes().filter_map(number).collect();
        let is_inside = groups.iter().any(|&n| self.callee(n).nodes().any(|e| ptr::eq(e, expr)));
        Node::Reference { groups, caseless: around.caseless, is_inside }
    }

    fn callee(&self, number: usize) -> &Expr {
        let root = self.d.pattern.expr();
        root.group(number).unwrap_or(root)
    }

    /// Whether matching `from` can lead to `goal`, with calls followed.
    fn reaches(&self, from: &Expr, goal: &Expr) -> bool {
        let (mut pending, mut called) = (vec![from], Vec::new());
        while let Some(expr) = pending.pop() {
            for node in expr.nodes() {
                match node.kind {
                    // The whole pattern is its own body, which is no recursion yet.
                    _ if ptr::eq(node, goal) && !(called.is_empty() && ptr::eq(from, goal)) => {
                        return true;
                    }
                    Kind::Call(number) if !called.contains(&number) => {
                        called.push(number);
                        pending.push(self.callee(number));
                    }
                    _ => {}
                }
            }
        }
        false
    }
}

fn form(source: &str) -> Form {
    let negations = ["[^", r"\D", r"\H", r"\S", r"\P", r"\p{^"];
    match source {
        "." => Form::Dot,
        r"\w" | r"\W" => Form::Word,
        _ if source.starts_with(r"\P{^") => Form::Listed,
        _ if negations.iter().any(|start| source.starts_with(start)) => Form::Negated,
        _ => Form::Listed,
    }
}

/// Whether a letter reaches the parser as an escaped byte, which is a text of its own.
fn is_byte(source: &str, letter: &Node) -> bool {
    match source.strip_prefix('\\').and_then(|escape| escape.chars().next()) {
        Some('u') => matches!(letter, Node::Text(text, _) if text.is_ascii()),
        escape => escape.is_some_and(|c| "01234567xcCM".contains(c)),
    }
}

/// What becomes of a loop directly on another, innermost first.
fn merged(inner: Loop, outer: Loop) -> Vec<Loop> {
    const OPTION: Loop = Loop::new(0, 1, true);
    const STAR: Loop = Loop::new(0, ANY, true);
    const PLUS: Loop = Loop::new(1, ANY, true);
    const LAZY_OPTION: Loop = Loop::new(0, 1, false);
    const LAZY_STAR: Loop = Loop::new(0, ANY, false);
    const LAZY_PLUS: Loop = Loop::new(1, ANY, false);
    let is_operator =
        |counts: Loop| [OPTION, STAR, PLUS, LAZY_OPTION, LAZY_STAR, LAZY_PLUS].contains(&counts);
    match (inner, outer) {
        (STAR | PLUS, Loop { min, max: 2..ANY, greedy: true, .. }) => {
            vec![inner, Loop::new(min, min.max(1), true)]
        }
        _ if !is_operator(inner) || !is_operator(outer) => vec![inner, outer],
        (OPTION, LAZY_PLUS) | (PLUS, LAZY_OPTION) | (LAZY_PLUS, OPTION | STAR | PLUS) => {
            vec![inner, outer]
        }
        (STAR, LAZY_OPTION | LAZY_STAR) | (PLUS, LAZY_STAR) => vec![PLUS, LAZY_OPTION],
        (OPTION, STAR | PLUS) | (PLUS, OPTION | STAR) => vec![STAR],
        (OPTION, LAZY_OPTION | LAZY_STAR) => vec![outer],
        (LAZY_OPTION, Loop { max: ANY, .. }) | (LAZY_PLUS, LAZY_OPTION | LAZY_STAR) => {
            vec![LAZY_STAR]
        }
        _ => vec![inner],
    }
}
