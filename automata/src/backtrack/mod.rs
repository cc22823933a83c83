//! Backtracking with memoization.
