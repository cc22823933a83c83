//! Automata for lookahead.
