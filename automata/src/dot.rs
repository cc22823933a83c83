//! Drawing automata in the DOT language.
