//! Java's deviations.

use super::Deviation;

pub(super) static KNOWN: &[Deviation] = &[];
