//! x

use super::Deviation;

pub(super) static KNOWN: &[Deviation] = &[];
