//! Deciding whether two patterns do the same.
