//! Prioritized transducers.
