//! The automata for lookahead, as engines.

use super::Own;

pub(super) const ENGINES: &[Own] = &[];
