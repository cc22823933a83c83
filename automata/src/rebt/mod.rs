//! Membership for expressions with backreferences and transducers.
