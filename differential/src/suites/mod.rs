//! Readers of the test suites that engine authors already have.
