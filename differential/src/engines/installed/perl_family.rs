//! Perl, Ruby and Mono.

use super::Installed;

pub(super) static ENGINES: [Installed; 0] = [];
