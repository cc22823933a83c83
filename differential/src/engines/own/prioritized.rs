//! Prioritized transducers and the backtracker, as engines.

use super::Own;

pub(super) const ENGINES: &[Own] = &[];
