//! The crates that are linked in as engines.

use std::ops::Range;

use rexamine_oracle::{Answer, Batch, Dialect, Flags, Match, Mode, Refusal, Span, Verdict};

use crate::protocol::Reply;

/// The groups of each match, in bytes.
type Matches = Vec<Vec<Option<Range<usize>>>>;
/// A compiled pattern: a subject and the most matches wanted give the matches.
type Matcher = Box<dyn Fn(&str, usize) -> Result<Matches, Refusal>>;

pub(super) struct Linked {
    pub name: &'static str,
    /// As pinned in `Cargo.toml`.
    pub version: &'static str,
    pub dialect: Dialect,
    compile: fn(&str, Flags) -> Result<Matcher, Refusal>,
    /// What to put around a pattern so that it matches whole subjects only.
    whole: (&'static str, &'static str),
}

/// The line break ends a final comment, and `(?x)` makes it harmless where there is none.
const RUST_WHOLE: (&str, &str) = (r"\A(?:", "(?x)\n)\\z");

macro_rules! with_the_api_of_regex {
    ($krate:ident) => {
        |pattern, flags| {
            let regex =
                $krate::Regex::new(&with_inline_flags(pattern, flags)?).map_err(rejection)?;
            Ok(Box::new(move |subject, most| {
                let all = regex.captures_iter(subject).take(most);
                Ok(all.map(|found| found.iter().map(|g| g.map(|g| g.range())).collect()).collect())
            }))
        }
    };
}

pub(super) static ALL: [Linked; 4] = [
    Linked {
        name: "regex",
        version: "1.13.2",
        dialect: Dialect::RUST,
        compile: with_the_api_of_regex!(regex),
        whole: RUST_WHOLE,
    },
    Linked {
        name: "regex-lite",
        version: "0.1.9",
        dialect: Dialect::RUST_LITE,
        compile: with_the_api_of_regex!(regex_lite),
        whole: RUST_WHOLE,
    },
    Linked {
        name: "fancy-regex",
        version: "0.21.0",
        dialect: Dialect::RUST_FANCY,
        compile: fancy,
        whole: RUST_WHOLE,
    },
    Linked {
        name: "regress",
        version: "0.12.0",
        dialect: Dialect::JAVASCRIPT,
        compile: regress,
        whole: ("(?<![^])(?:", ")(?![^])"),
    },
];

fn check_flags(flags: Flags, known: &str) -> Result<(), Refusal> {
    match flags.letters().find(|&letter| !known.contains(letter)) {
        Some(letter) => Err(Refusal::unsupported(format!("the flag {letter}"))),
        None => Ok(()),
    }
}

fn with_inline_flags(pattern: &str, flags: Flags) -> Result<String, Refusal> {
    check_flags(flags, "imsxRU")?;
    Ok(if flags == Flags::NONE { pattern.to_owned() } else { format!("(?{flags}){pattern}") })
}

/// A crate's size limit is no opinion on the pattern.
fn rejection(error: impl ToString) -> Refusal {
    let message = error.to_string();
    let refusal = if message.contains("size limit") || message.contains("building NFA") {
        Refusal::unsupported
    } else {
        Refusal::invalid
    };
    refusal(message.lines().last().unwrap_or_default().to_owned())
}

fn fancy(pattern: &str, flags: Flags) -> Result<Matcher, Refusal> {
    let regex = fancy_regex::Regex::new(&with_inline_flags(pattern, flags)?).map_err(rejection)?;
    Ok(Box::new(move |subject, most| {
        let groups = |found: fancy_regex::Captures<str>| {
            found.iter().map(|g| g.map(|g| g.range())).collect()
        };
        let all = regex.captures_iter(subject).take(most);
        all.map(|found| found.map(groups).map_err(|error| Refusal::gave_up(error.to_string())))
            .collect()
    }))
}

fn regress(pattern: &str, flags: Flags) -> Result<Matcher, Refusal> {
    check_flags(flags, "imsuv")?;
    let regex =
        regress::Regex::with_flags(pattern, flags.to_string().as_str()).map_err(rejection)?;
    let astral = |text: &str| text.chars().any(|c| c.len_utf16() > 1);
    let astral_pattern = astral(pattern);
    Ok(Box::new(move |subject, most| {
        if !flags.has('u') && (astral_pattern || astral(subject)) {
            return Err(Refusal::unsupported(
                "UTF-16 units: on a `str`, regress reads code points",
            ));
        }
        Ok(regex.find_iter(subject).take(most).map(|found| found.groups().collect()).collect())
    }))
}

impl Linked {
    pub fn reply(&self, batch: &Batch) -> Reply {
        // The pattern is checked alone first, since wrapping could make an invalid one valid.
        let matcher =
            (self.compile)(&batch.pattern, batch.flags).and_then(|matcher| match batch.mode {
                Mode::Full => (self.compile)(
                    &[self.whole.0, &batch.pattern, self.whole.1].concat(),
                    batch.flags,
                ),
                _ => Ok(matcher),
            });
        match matcher {
            Ok(matcher) => Reply::Results {
                outcomes: batch
                    .subjects
                    .iter()
                    .map(|s| answer(&matcher, s, batch.mode).into())
                    .collect(),
                has_groups: true,
            },
            Err(refusal) => Reply::Refused(refusal),
        }
    }
}

fn answer(matcher: &Matcher, subject: &str, mode: Mode) -> Verdict {
    let ascii = subject.is_ascii();
    let code_points =
        |at| if ascii { at } else { subject.char_indices().take_while(|c| c.0 < at).count() };
    let span = |bytes: Range<usize>| Span::new(code_points(bytes.start), code_points(bytes.end));
    let matches = matcher(subject, if mode == Mode::All { usize::MAX } else { 1 })?;
    let mut matches = matches
        .into_iter()
        .map(|groups| groups.into_iter().map(|g| g.map(span)).collect::<Match>());
    Ok(match mode {
        Mode::All => Answer::All(matches.collect()),
        // The leftmost match starts at 0 if any does.
        Mode::Prefix => {
            matches.find(|found| found.group(0).is_some_and(|whole| whole.start == 0)).into()
        }
        _ => matches.next().into(),
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_versions_are_the_pinned_ones() {
        let manifest = include_str!("../../Cargo.toml");
        for linked in &super::ALL {
            assert!(manifest.contains(&format!("\n{} = \"={}\"", linked.name, linked.version)));
        }
    }
}
