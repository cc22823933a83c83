//! The examples and theorems of the papers behind Rexamine, as tests.
