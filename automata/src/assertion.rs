//! Anchors and word boundaries, as automata test them.
