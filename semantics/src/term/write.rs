//! A term as a pattern.

use super::{Form, Term};

impl Term {
    /// The term in the syntax of Java, without its captures and marks. It stands in `(?:...)` if it
    /// binds less tightly than `least`: 0 is a union, 1 a concatenation and 2 a star.
    pub fn written(&self, least: u8) -> String {
        let (strength, text) = stacker::maybe_grow(64 << 10, 1 << 20, || match self.form() {
            Form::Empty => (1, String::new()),
            Form::Chars(set) => (3, set.written()),
            Form::Alt(e, f) => (0, format!("{}|{}", e.written(0), f.written(0))),
            Form::Concat(e, f) => (1, e.written(1) + &f.written(1)),
            Form::Star(e) => (2, e.written(3) + "*"),
            Form::LazyStar(e) => (2, e.written(3) + "*?"),
            Form::Not(e) => (3, format!("(?!{})", e.written(0))),
            Form::Atomic(e) => (3, format!("(?>{})", e.written(0))),
            Form::Group(_, e) | Form::MemoizedLeft(e) | Form::MemoizedRight(e) => {
                (3, e.written(least))
            }
        });
        if strength < least { format!("(?:{text})") } else { text }
    }
}
