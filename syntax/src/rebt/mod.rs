//! Regular expressions with backreferences and transducers.
