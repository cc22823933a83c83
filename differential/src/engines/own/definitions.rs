//! Single definitions of the papers, as engines.

use super::Own;

pub(super) const ENGINES: &[Own] = &[];
