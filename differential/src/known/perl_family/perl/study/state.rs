//! What the optimizer carries along as it walks a program.

use super::super::program::Id;
use super::first_class::FirstClass;
use super::{Extent, INFINITE};

/// What is known so far of a body, a branch or the whole pattern.
pub(super) struct Chunk {
    pub extent: Extent,
    /// Something of no bounded length has passed, in this chunk or before it.
    pub is_unbounded: bool,
    pub class: FirstClass,
    pub seeks_needles: bool,
    pub may_cache: bool,
    /// How many groups, or parts with groups, were counted.
    pub groups: usize,
    /// The group with which the chunk starts, until something is found to follow it.
    pub whole: Option<usize>,
}

/// What a loop's body reports. A loop shares the notes of the chunk around it.
#[derive(Default)]
pub(super) struct Notes {
    pub groups: Groups,
    pub is_unbounded: bool,
    /// A fixed loop's body is walked a second time, without notes.
    pub are_absent: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Groups {
    #[default]
    None,
    /// One, which is all of the chunk.
    Whole,
    Several,
}

#[derive(Clone)]
pub(super) struct Place {
    /// The walk ends here.
    pub stop: Option<Id>,
    /// The groups into which calls were followed. The program is not changed in there.
    pub calls: Vec<usize>,
    pub in_define: bool,
    pub is_top: bool,
}

impl Place {
    pub const TOP: Place = Place { stop: None, calls: Vec::new(), in_define: false, is_top: true };

    pub fn inner(&self, stop: Option<Id>) -> Place {
        Place { stop, is_top: false, ..self.clone() }
    }
}

impl Chunk {
    pub fn of_whole(seeks_needles: bool, seeks_class: bool) -> Chunk {
        Chunk { seeks_needles, ..Chunk::apart(seeks_class, true) }
    }

    /// One whose text need not occur.
    pub fn apart(seeks_class: bool, may_cache: bool) -> Chunk {
        let (extent, is_unbounded, seeks_needles, groups, whole) = Default::default();
        let class = FirstClass::new(seeks_class);
        Chunk { extent, is_unbounded, class, seeks_needles, may_cache, groups, whole }
    }

    pub fn add(&mut self, extent: Extent) {
        self.extent = self.extent.then(extent);
        self.is_unbounded |= extent.slack == INFINITE;
    }
}
