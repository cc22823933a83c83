//! How long Onigmo takes the matches of a node to be.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::tree::{ANY, Node, Setting};

/// Lengths in bytes.
pub(super) struct Lengths<'t> {
    root: &'t Node,
    setting: Setting<'t>,
    /// A recursive call counts as empty until its group has been measured.
    least_of_group: BTreeMap<usize, usize>,
    most_of_group: BTreeMap<usize, usize>,
}

impl<'t> Lengths<'t> {
    pub fn new(root: &'t Node, setting: Setting<'t>) -> Self {
        Lengths { root, setting, least_of_group: BTreeMap::new(), most_of_group: BTreeMap::new() }
    }

    pub fn least(&mut self, node: &Node) -> usize {
        let root = self.root;
        let mut of_group = |&number: &usize| root.group(number).map_or(0, |g| self.least(g));
        match node {
            Node::Text(text, _) => text.len(),
            Node::Class(_) => 1,
            Node::Reference { groups, is_inside: false, .. } => {
                groups.iter().map(of_group).min().unwrap_or(0)
            }
            Node::Call { group, is_recursive: false } => of_group(group),
            Node::Call { group, .. } => self.least_of_group.get(group).copied().unwrap_or(0),
            Node::List(parts) => parts.iter().map(|p| self.least(p)).fold(0, usize::saturating_add),
            Node::Alt(branches) | Node::Conditional(_, branches) => {
                branches.iter().map(|branch| self.least(branch)).min().unwrap_or(0)
            }
            Node::Loop(counts, body) if counts.min > 0 => {
                self.least(body).saturating_mul(counts.min)
            }
            Node::Flags(body) | Node::Atomic(body) => self.least(body),
            Node::Group(group, body) => {
                if let Some(&known) = self.least_of_group.get(&group.number) {
                    return known;
                }
                self.least_of_group.insert(group.number, 0);
                let least = self.least(body);
                self.least_of_group.insert(group.number, least);
                least
            }
            _ => 0,
        }
    }

    pub fn most(&mut self, node: &Node) -> usize {
        let root = self.root;
        let mut of_group = |&number: &usize| root.group(number).map_or(ANY, |g| self.most(g));
        match node {
            Node::Text(text, _) => text.len(),
            Node::Class(_) => self.setting.widest(),
            Node::Reference { groups, is_inside: false, .. } => {
                groups.iter().map(of_group).max().unwrap_or(0)
            }
            Node::Call { group, is_recursive: false } => of_group(group),
            Node::Reference { .. } | Node::Call { .. } => ANY,
            Node::List(parts) => parts.iter().map(|p| self.most(p)).fold(0, usize::saturating_add),
            Node::Alt(branches) | Node::Conditional(_, branches) => {
                branches.iter().map(|branch| self.most(branch)).max().unwrap_or(0)
            }
            Node::Loop(counts, body) => self.most(body).saturating_mul(counts.max),
            Node::Flags(body) | Node::Atomic(body) => self.most(body),
            Node::Group(group, body) => {
                if let Some(&known) = self.most_of_group.get(&group.number) {
                    return known;
                }
                self.most_of_group.insert(group.number, ANY);
                let most = self.most(body);
                self.most_of_group.insert(group.number, most);
                most
            }
            _ => 0,
        }
    }
}

/// The number of characters in a match of `node`, if a lookbehind can tell it.
pub(super) fn characters(node: &Node, root: &Node) -> Option<usize> {
    let mut children = node.children().iter().map(|child| characters(child, root));
    match node {
        Node::Text(text, _) => Some(text.chars().count()),
        Node::Class(_) => Some(1),
        Node::Call { group, is_recursive: false } => characters(root.group(*group)?, root),
        Node::Call { .. } | Node::Reference { .. } => None,
        Node::List(_) => children.try_fold(0, |sum: usize, length| sum.checked_add(length?)),
        Node::Loop(counts, _) if counts.min != counts.max => None,
        Node::Loop(counts, _) => children.next()??.checked_mul(counts.min),
        Node::Assert(_) | Node::Keep | Node::Ahead { .. } | Node::Behind { .. } => Some(0),
        _ => children.all_equal_value().ok()?,
    }
}
