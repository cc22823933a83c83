//! One module per dialect: its rules as a value, its quirks, and its grammar.

mod dotnet;
mod go;
mod java;
mod javascript;
mod pcre2;
mod perl;
mod posix;
mod python;
mod ruby;
mod rust;
