//! How the number of parses grows.
