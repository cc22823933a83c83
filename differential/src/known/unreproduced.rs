//! Wrong answers that nothing here reproduces yet.

use super::Deviation;

pub(super) static KNOWN: &[Deviation] = &[];
