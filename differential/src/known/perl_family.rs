//! The deviations of Perl, Ruby and Mono.

use super::Deviation;

pub(super) static KNOWN: &[Deviation] = &[];
