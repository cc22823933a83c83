//! Tagged automata (Trofimovich 2017).
