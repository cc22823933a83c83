//! How far the exhaustive and random tests go.

/// 0, unless `REXAMINE_DEPTH` asks for a long run. Each level is about ten times the work.
pub fn depth() -> usize {
    std::env::var("REXAMINE_DEPTH").map_or(0, |level| level.parse().expect("a small number"))
}
