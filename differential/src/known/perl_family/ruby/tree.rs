//! The tree in which Onigmo holds a pattern.

use rexamine_syntax::{Assertion, CharSet};

use super::Ruby;

/// A count or a length without a bound.
pub(super) const ANY: usize = usize::MAX;

/// What is imitated.
#[derive(Clone, Copy)]
pub(super) struct Setting<'f> {
    pub faults: &'f [Ruby],
    /// If pattern and subject are ASCII, Ruby compiles for that encoding and not for UTF-8.
    pub is_ascii: bool,
}

#[derive(Clone)]
pub(super) enum Node {
    Text(String, Case),
    Class(Class),
    /// To the groups of one name, last first.
    Reference {
        groups: Vec<usize>,
        caseless: bool,
        is_inside: bool,
    },
    Call {
        group: usize,
        is_recursive: bool,
    },
    List(Vec<Node>),
    Alt(Vec<Node>),
    Loop(Loop, Box<Node>),
    Group(Group, Box<Node>),
    /// A group that sets flags. Some optimizations do not look into it.
    Flags(Box<Node>),
    Atomic(Box<Node>),
    /// A group's number, and the two branches.
    Conditional(usize, Vec<Node>),
    Assert(Assertion),
    Keep,
    Ahead {
        negated: bool,
        body: Box<Node>,
    },
    /// Once it is prepared, each of the branches has one length.
    Behind {
        negated: bool,
        branches: Vec<Node>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Exact,
    /// Case is ignored, and the text is still as it was written.
    Ignored,
    Folded,
    /// Folded, and of no use to the search.
    Opaque,
}

#[derive(Clone)]
pub(super) struct Class {
    pub set: CharSet,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Dot,
    /// `\w` or `\W`
    Word,
    /// A table of the members.
    Listed,
    /// A table of the other characters.
    Negated,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Loop {
    pub min: usize,
    pub max: usize,
    pub greedy: bool,
    pub test: Option<EmptyTest>,
    /// It stops only before this byte.
    pub follower: Option<u8>,
}

/// What the test for an empty iteration looks at, beside the offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum EmptyTest {
    Nothing,
    Groups,
    GroupsAndDepth,
}

#[derive(Clone, Copy)]
pub(super) struct Group {
    pub number: usize,
    /// Backtracking over its opening restores what it held.
    pub is_saved: bool,
    pub is_called: bool,
    pub is_referred_to: bool,
    /// It can open again before it has closed.
    pub is_recursive: bool,
}

impl Setting<'_> {
    pub fn has(self, fault: Ruby) -> bool {
        self.faults.contains(&fault)
    }

    /// The most bytes of a character.
    pub fn widest(self) -> usize {
        if self.is_ascii { 1 } else { 4 }
    }
}

impl Loop {
    pub const fn new(min: usize, max: usize, greedy: bool) -> Loop {
        Loop { min, max, greedy, test: None, follower: None }
    }

    /// `*`, `+` or `{n,}`
    pub fn takes_all(self) -> bool {
        self.greedy && self.max == ANY
    }
}

impl Class {
    /// The ASCII characters in its table, and the others.
    pub fn table(&self, setting: Setting) -> (CharSet, CharSet) {
        let listed =
            if self.form == Form::Negated { self.set.complement() } else { self.set.clone() };
        let ascii = CharSet::range('\0', '\x7f');
        let others = if setting.is_ascii { CharSet::empty() } else { listed.difference(&ascii) };
        (listed.intersection(&ascii), others)
    }

    /// Whether it is just a list of ASCII characters.
    pub fn is_narrow(&self, setting: Setting) -> bool {
        self.form == Form::Listed && self.table(setting).1.is_empty()
    }
}

impl Node {
    pub fn empty() -> Node {
        Node::Text(String::new(), Case::Exact)
    }

    /// One part is itself, and several are a list.
    pub fn list(parts: Vec<Node>) -> Node {
        <[Node; 1]>::try_from(parts).map_or_else(Node::List, |[only]| only)
    }

    pub fn children(&self) -> &[Node] {
        match self {
            Node::List(nodes)
            | Node::Alt(nodes)
            | Node::Conditional(_, nodes)
            | Node::Behind { branches: nodes, .. } => nodes,
            Node::Loop(_, body)
            | Node::Group(_, body)
            | Node::Flags(body)
            | Node::Atomic(body)
            | Node::Ahead { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// The first node at or below this one that is `wanted`.
    pub fn find(&self, wanted: &dyn Fn(&Node) -> bool) -> Option<&Node> {
        if wanted(self) {
            return Some(self);
        }
        self.children().iter().find_map(|child| child.find(wanted))
    }

    pub fn group(&self, number: usize) -> Option<&Node> {
        self.find(&|node| matches!(node, Node::Group(group, _) if group.number == number))
    }

    /// Whether it leaves nothing to backtrack to.
    pub fn is_simple(&self) -> bool {
        matches!(self, Node::Text(..) | Node::Class(_) | Node::Reference { .. })
    }

    pub fn is_dot(&self) -> bool {
        matches!(self, Node::Class(Class { form: Form::Dot, .. }))
    }
}
