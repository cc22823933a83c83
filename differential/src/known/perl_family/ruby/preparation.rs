//! How Onigmo rewrites its tree before it compiles it.

use super::lengths::{Lengths, characters};
use super::tree::{ANY, Case, Class, EmptyTest, Form, Loop, Node, Setting};
use super::{Ruby, folding};

/// The required iterations of a text are written out up to this many bytes.
const LONGEST_COPIES: usize = 100;

struct Preparer<'t> {
    root: &'t Node,
    setting: Setting<'t>,
    lengths: Lengths<'t>,
}

pub(super) fn prepared(root: &Node, setting: Setting) -> Node {
    Preparer { root, setting, lengths: Lengths::new(root, setting) }.node(root, false)
}

impl Preparer<'_> {
    fn node(&mut self, node: &Node, is_behind: bool) -> Node {
        let keeps_length = is_behind && !self.setting.has(Ruby::ShortLookbehind);
        let mut inner = |body: &Node| Box::new(self.node(body, is_behind));
        match node {
            Node::Text(text, Case::Ignored) => {
                let is_spared = is_behind && !self.setting.has(Ruby::SpelledLookbehind);
                match self.setting.is_ascii || is_spared {
                    true => Node::Text(folding::folded(text.chars()), Case::Folded),
                    false => folding::spelled_out(text),
                }
            }
            Node::Text(text, Case::Folded) if keeps_length => {
                let cases = |c| folding::cases(c).into_iter().map(u32::from).collect();
                let letter = |c| Node::Class(Class { set: cases(c), form: Form::Listed });
                Node::list(text.chars().map(letter).collect())
            }
            Node::List(_) => {
                let mut parts = self.children(node, is_behind);
                for index in 1..parts.len() {
                    let (before, after) = parts.split_at_mut(index);
                    self.fit(&mut before[index - 1], &after[0]);
                }
                Node::List(parts)
            }
            Node::Alt(_) => Node::Alt(self.children(node, is_behind)),
            Node::Conditional(group, _) => {
                Node::Conditional(*group, self.children(node, is_behind))
            }
            Node::Loop(counts, body) => {
                let may_be_empty = counts.max > 0 && self.lengths.least(body) == 0;
                let counts = Loop { test: may_be_empty.then(|| self.test(body)), ..*counts };
                match self.node(body, is_behind) {
                    Node::Text(text, case) if counts.min > 1 => written_out(counts, text, case),
                    body => Node::Loop(counts, Box::new(body)),
                }
            }
            Node::Group(group, body) => Node::Group(*group, inner(body)),
            Node::Flags(body) => Node::Flags(inner(body)),
            Node::Atomic(body) => Node::Atomic(inner(body)),
            Node::Ahead { negated, body } => Node::Ahead { negated: *negated, body: inner(body) },
            Node::Behind { negated, .. } => {
                let branches = match Node::list(self.children(node, true)) {
                    body if characters(&body, self.root).is_some() => vec![body],
                    Node::Alt(branches) => branches,
                    body => vec![body],
                };
                Node::Behind { negated: *negated, branches }
            }
            leaf => leaf.clone(),
        }
    }

    fn children(&mut self, node: &Node, is_behind: bool) -> Vec<Node> {
        node.children().iter().map(|child| self.node(child, is_behind)).collect()
    }

    fn test(&self, body: &Node) -> EmptyTest {
        match body {
            Node::Group(..) => EmptyTest::Groups,
            Node::Call { is_recursive: true, .. } => EmptyTest::GroupsAndDepth,
            Node::Call { .. } => EmptyTest::Groups,
            Node::Loop(Loop { max: 0, .. }, _) | Node::Ahead { .. } | Node::Behind { .. } => {
                EmptyTest::Nothing
            }
            _ => body.children().iter().map(|c| self.test(c)).max().unwrap_or(EmptyTest::Nothing),
        }
    }

    /// If `node` is a loop, makes use of how `next` must start.
    fn fit(&self, node: &mut Node, next: &Node) {
        match node {
            Node::Group(group, body) if !group.is_called || self.setting.has(Ruby::CalledLoop) => {
                self.fit(body, next);
            }
            Node::Loop(counts, body) if counts.takes_all() => {
                let Some(follower) = head(next) else { return };
                if let Node::Text(text, Case::Exact) = follower {
                    counts.follower = text.bytes().next().filter(|&byte| byte != 0);
                }
                let is_apart = head(body).is_some_and(|own| self.exclude_each_other(own, follower));
                if counts.min <= 1 && body.is_simple() && is_apart {
                    *node = Node::Atomic(Box::new(node.clone()));
                }
            }
            _ => {}
        }
    }

    fn exclude_each_other(&self, one: &Node, other: &Node) -> bool {
        match (one, other) {
            (Node::Text(one, Case::Exact), Node::Text(other, Case::Exact)) => {
                one.bytes().zip(other.bytes()).any(|(a, b)| a != b)
            }
            (Node::Text(text, case), Node::Class(class))
            | (Node::Class(class), Node::Text(text, case)) => {
                let Some(first) = text.chars().next() else { return false };
                let is_trusted = *case == Case::Exact || self.setting.has(Ruby::CaselessFollower);
                is_trusted && !class.set.contains(first)
            }
            (Node::Class(one), Node::Class(other)) => {
                let is_word = |class: &Class| class.form == Form::Word;
                let can_tell = (is_word(one) && is_word(other))
                    || one.is_narrow(self.setting)
                    || other.is_narrow(self.setting);
                can_tell && one.set.intersection(&other.set).is_empty()
            }
            _ => false,
        }
    }
}

/// The text or class with which every match of `node` starts.
fn head(node: &Node) -> Option<&Node> {
    match node {
        Node::Text(text, _) => (!text.is_empty()).then_some(node),
        Node::Class(_) => (!node.is_dot()).then_some(node),
        Node::Loop(Loop { min: 1.., .. }, _)
        | Node::List(_)
        | Node::Group(..)
        | Node::Flags(_)
        | Node::Atomic(_)
        | Node::Ahead { negated: false, .. } => head(node.children().first()?),
        _ => None,
    }
}

fn written_out(counts: Loop, text: String, case: Case) -> Node {
    let copies = LONGEST_COPIES.checked_div(text.len()).unwrap_or(ANY).clamp(1, counts.min);
    let written = Node::Text(text.repeat(copies), case);
    if copies == counts.max {
        return written;
    }
    let max = if counts.max == ANY { ANY } else { counts.max - copies };
    let rest = Loop { min: counts.min - copies, max, ..counts };
    Node::List(vec![written, Node::Loop(rest, Box::new(Node::Text(text, case)))])
}
