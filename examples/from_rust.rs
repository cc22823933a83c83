//! The README's example of the Rust API.

use rexamine_oracle::{Conformance, Dialect, Flags, Match, Mode, Oracle};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut oracle = Oracle::new("(a|ab)(c|bcd)", Flags::NONE, &Dialect::POSIX)?;
    assert_eq!(oracle.answer("abc", Mode::Search)?.to_string(), "0..3 0..2 2..3");

    Conformance::new(&Dialect::RUST).with_patterns(500).assert(|pattern| {
        let regex = regex::Regex::new(pattern)?;
        Ok::<_, regex::Error>(move |subject: &str| {
            let groups = regex.captures(subject)?;
            Some(Match::from_bytes(subject, groups.iter().map(|group| Some(group?.range()))))
        })
    });
    Ok(())
}

#[test]
fn it_runs_and_the_readme_shows_it() {
    main().unwrap();
    let (_, code) = include_str!("from_rust.rs").split_once("\n\n").unwrap();
    let (code, _) = code.split_once("\n#[test]").unwrap();
    assert!(include_str!("../README.md").contains(&format!("```rust\n{code}```")));
}
