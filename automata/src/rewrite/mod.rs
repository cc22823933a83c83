//! Rewrites that keep what a pattern matches.
