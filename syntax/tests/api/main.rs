//! The parsers, through their public API.

mod characters;
mod errors;
mod perl_family;
mod posix;
mod rebt;
mod settings;
