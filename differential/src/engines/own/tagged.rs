//! The tagged automata, as engines.

use super::Own;

pub(super) const ENGINES: &[Own] = &[];
