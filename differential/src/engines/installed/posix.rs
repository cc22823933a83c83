//! The POSIX engines.

use super::Installed;

pub(super) static ENGINES: [Installed; 0] = [];
