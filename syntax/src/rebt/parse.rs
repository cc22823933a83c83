//! The text of an expression.

use super::{Expression, Node, Transducer};
use crate::{CharSet, Dialect, Flags, Kind, Pattern, Refusal, RefusalKind, Span, limits};

const MAX_NODES: usize = 20_000;
const MAX_NESTING: usize = 100;
/// Each `]` that may close a class costs a reading of the class.
const MAX_BRACKETS: usize = 64;

struct Parser<'s> {
    source: &'s str,
    at: usize,
    nodes: Vec<Node>,
    names: Vec<String>,
    transducers: &'s [(String, Transducer)],
}

pub(super) fn parse(
    source: &str,
    transducers: &[(String, Transducer)],
) -> Result<Expression, Refusal> {
    let mut parser = Parser { source, at: 0, nodes: Vec::new(), names: Vec::new(), transducers };
    parser.branches(0)?;
    if parser.eat(")") {
        return Err(parser.invalid("this `)` closes no group", parser.at - 1));
    }
    Expression::new(parser.nodes, parser.names, transducers.to_vec())
}

/// Joins operands into one node, which is then the last. Both binary operators are associative, so
/// the tree is balanced, and a long list makes no deep one.
pub(super) fn join(
    nodes: &mut Vec<Node>,
    parts: &[usize],
    operator: fn(usize, usize) -> Node,
) -> usize {
    let node = match parts {
        [] => Node::Empty,
        [only] => return *only,
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            operator(join(nodes, left, operator), join(nodes, right, operator))
        }
    };
    nodes.push(node);
    nodes.len() - 1
}

impl<'s> Parser<'s> {
    fn rest(&self) -> &'s str {
        &self.source[self.at..]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn invalid(&self, why: impl Into<String>, start: usize) -> Refusal {
        Refusal::invalid(why).at(Span::new(start, self.at))
    }

    fn add(&mut self, node: Node) -> Result<usize, Refusal> {
        let limit = limits::size(MAX_NODES);
        if self.nodes.len() >= limit {
            return Err(Refusal::over_limit(format!(
                "with its counts written out, the expression passes the limit of {limit} nodes"
            )));
        }
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn branches(&mut self, depth: usize) -> Result<usize, Refusal> {
        let mut branches = Vec::new();
        while branches.is_empty() || self.eat("|") {
            let mut parts = Vec::new();
            while !self.rest().is_empty() && !self.rest().starts_with(['|', ')']) {
                let first = self.nodes.len();
                self.atom(depth)?;
                parts.push(self.quantified(first)?);
            }
            if parts.is_empty() {
                parts.push(self.add(Node::Empty)?);
            }
            branches.push(join(&mut self.nodes, &parts, Node::Concat));
        }
        Ok(join(&mut self.nodes, &branches, Node::Alt))
    }

    fn atom(&mut self, depth: usize) -> Result<usize, Refusal> {
        let start = self.at;
        if self.eat("(") {
            return self.group(start, depth);
        }
        if self.eat(r"\k<") {
            let name = self.capture_name(start)?;
            return self.add(Node::Reference(name));
        }
        if self.count()?.is_some() {
            return Err(self.invalid("this quantifier has nothing to repeat", start));
        }
        let letter = self.rest().chars().next().unwrap_or_default();
        self.at += letter.len_utf8();
        let set = match letter {
            '.' => CharSet::all(),
            '[' | '\\' | '^' | '$' => self.class(start)?,
            _ => CharSet::single(letter),
        };
        self.add(Node::Chars(set))
    }

    /// A class or an escape, whose first character has been read.
    fn class(&mut self, start: usize) -> Result<CharSet, Refusal> {
        let (rest, limit) = (self.rest(), limits::size(MAX_BRACKETS));
        let mut ends: Vec<usize> = match &self.source[start..self.at] {
            // Which `]` closes the class is for the dialect's parser to say.
            "[" => rest.match_indices(']').map(|(at, _)| at + 1).take(limit + 1).collect(),
            "\\" if rest.starts_with(['x', 'p', 'P']) && rest[1..].starts_with('{') => {
                rest.find('}').map(|at| at + 1).into_iter().collect()
            }
            "\\" => {
                let length = match rest.as_bytes() {
                    [b'x', digits @ ..] => {
                        1 + digits.iter().take(2).take_while(|d| d.is_ascii_hexdigit()).count()
                    }
                    [b'p' | b'P' | b'c', ..] => 2,
                    _ => 1,
                };
                vec![rest.chars().take(length).map(char::len_utf8).sum()]
            }
            _ => vec![0],
        };
        ends.extend(ends.is_empty().then_some(rest.len()));
        let (opened, mut failure) = (self.at, String::new());
        for (tried, end) in ends.into_iter().enumerate() {
            if tried == limit {
                let why = format!("a class is not closed within the limit of {limit} times `]`");
                return Err(Refusal::over_limit(why).at(Span::new(start, self.at)));
            }
            self.at = opened + end;
            let text = &self.source[start..self.at];
            if matches!(text.as_bytes(), [b'\\', b'0'..=b'9']) {
                return Err(self.invalid(r"references go by name: `(?<x>...)` and `\k<x>`", start));
            }
            match Pattern::parse(text, Flags::NONE, &Dialect::PCRE2).map(|p| p.expr.kind) {
                Ok(Kind::Chars(set)) => return Ok(set),
                Ok(_) => {
                    let why = "anchors and the like are no part of these expressions";
                    return Err(Refusal::unsupported(why).at(Span::new(start, self.at)));
                }
                Err(refusal) if refusal.kind == RefusalKind::Invalid => failure = refusal.message,
                Err(refusal) => return Err(refusal.at(Span::new(start, self.at))),
            }
        }
        Err(self.invalid(failure, start))
    }

    fn group(&mut self, start: usize, depth: usize) -> Result<usize, Refusal> {
        if depth >= limits::size(MAX_NESTING) {
            return Err(Refusal::over_limit(format!(
                "groups nest deeper than the limit of {depth}"
            )));
        }
        let (mut capture, mut transducer) = (None, None);
        if self.eat("?T<") {
            let name = self.name(start)?;
            let index = self.transducers.iter().position(|(known, _)| known == name);
            let missing = || self.invalid(format!("no transducer is called `{name}`"), start);
            transducer = Some(index.ok_or_else(missing)?);
        } else if !self.rest().starts_with("?<=")
            && !self.rest().starts_with("?<!")
            && self.eat("?<")
        {
            capture = Some(self.capture_name(start)?);
        } else if !self.eat("?:") && self.eat("?") {
            let why = "the only groups here are `(?<x>...)`, `(?T<t>...)`, `(?:...)` and `(...)`";
            return Err(Refusal::unsupported(why).at(Span::new(start, self.at)));
        }
        let body = self.branches(depth + 1)?;
        if !self.eat(")") {
            return Err(self.invalid("this group is not closed", start));
        }
        match (capture, transducer) {
            (Some(name), _) => self.add(Node::Capture(name, body)),
            (_, Some(t)) => self.add(Node::Apply(t, body)),
            _ => Ok(body),
        }
    }

    fn name(&mut self, start: usize) -> Result<&'s str, Refusal> {
        let rest = self.rest();
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        self.at += length;
        if length == 0 || !self.eat(">") {
            return Err(self.invalid("expected a name and then `>`", start));
        }
        Ok(&rest[..length])
    }

    fn capture_name(&mut self, start: usize) -> Result<usize, Refusal> {
        let name = self.name(start)?;
        Ok(self.names.iter().position(|known| known == name).unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        }))
    }

    /// The bounds of the quantifier at the cursor. A `{` that opens none is a letter.
    fn count(&mut self) -> Result<Option<(usize, Option<usize>)>, Refusal> {
        let start = self.at;
        for (sign, bounds) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
            if self.eat(sign) {
                return Ok(Some(bounds));
            }
        }
        let Some((inside, _)) = self.rest().strip_prefix('{').and_then(|rest| rest.split_once('}'))
        else {
            return Ok(None);
        };
        let (low, high) = inside.split_once(',').unwrap_or((inside, inside));
        if low.is_empty() || !low.chars().chain(high.chars()).all(|c| c.is_ascii_digit()) {
            return Ok(None);
        }
        self.at += inside.len() + 2;
        // A count too large to read is too large to write out, and is refused as that.
        let number = |digits: &str| digits.parse().unwrap_or(usize::MAX);
        let (min, max) = (number(low), (!high.is_empty()).then(|| number(high)));
        if max.is_some_and(|max| max < min) {
            return Err(self.invalid("the counts are out of order", start));
        }
        Ok(Some((min, max)))
    }

    /// The atom whose nodes are those from `first` on, under its quantifier if it has one.
    fn quantified(&mut self, first: usize) -> Result<usize, Refusal> {
        let Some((min, max)) = self.count()? else { return Ok(self.nodes.len() - 1) };
        // A relation has no order, so a lazy quantifier is like any other.
        self.eat("?");
        let atom = self.nodes.split_off(first);
        let mut parts = Vec::new();
        for copy in 0..max.unwrap_or(min.saturating_add(1)) {
            let shift = self.nodes.len() - first;
            for node in &atom {
                self.add(node.map_operands(|operand| operand + shift))?;
            }
            let body = self.nodes.len() - 1;
            parts.push(match max {
                _ if copy < min => body,
                None => self.add(Node::Star(body))?,
                Some(_) => {
                    let nothing = self.add(Node::Empty)?;
                    self.add(Node::Alt(body, nothing))?
                }
            });
        }
        Ok(join(&mut self.nodes, &parts, Node::Concat))
    }
}
