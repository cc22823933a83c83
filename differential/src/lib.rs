//! Differential testing of regex engines against the Rexamine oracle.
