//! The deviations of the POSIX engines.

use super::Deviation;

pub(super) static KNOWN: &[Deviation] = &[];
