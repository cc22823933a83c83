//! The `rexamine` command.

fn main() {}
