//! The crates that are linked in as engines. Each is behind the feature with its name.

#![cfg_attr(
    not(all(
        feature = "fancy-regex",
        feature = "regex",
        feature = "regex-lite",
        feature = "regress"
    )),
    allow(unused, reason = "each crate uses a part of the helpers")
)]

use std::ops::Range;

use rexamine_oracle::{
    Answer, Batch, Dialect, Flags, Match, Mode, Options, Refusal, Span, Verdict,
};

use crate::digest::Digest;
use crate::protocol::Reply;

/// A compiled pattern. Its arguments are a subject, whether to find all matches or only the first,
/// and a function to call with the groups of each match, in byte offsets.
type Matcher = Box<dyn FnMut(&str, bool, &mut dyn FnMut(&mut Groups)) -> Result<(), Refusal>>;
type Groups<'g> = dyn Iterator<Item = Option<Range<usize>>> + 'g;

pub(super) struct Linked {
    pub name: &'static str,
    /// The version that `Cargo.toml` pins.
    pub version: &'static str,
    pub dialect: Dialect,
    compile: fn(&str, Flags) -> Result<Matcher, Refusal>,
    /// What to put around a pattern so that it matches whole subjects only.
    whole: (&'static str, &'static str),
    detail: Detail,
    /// The crate's calls with a start, a template or bytes, if it has them.
    other_calls: Option<Replier>,
}

type Replier = fn(&Batch) -> Result<Reply, Refusal>;

/// How much a call tells about a match.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Groups,
    WholeMatch,
    YesOrNo,
}

/// The line break ends a comment at the end of the pattern. If there is none, `(?x)` makes the crate
/// ignore the line break.
pub(super) const RUST_WHOLE: (&str, &str) = (r"\A(?:", "(?x)\n)\\z");

macro_rules! with_the_api_of_regex {
    ($krate:ident) => {
        |pattern, flags| {
            let regex =
                $krate::Regex::new(&with_inline_flags(pattern, flags)?).map_err(rejection)?;
            let mut locations = regex.capture_locations();
            Ok(Box::new(move |subject, all, each| {
                if all {
                    regex
                        .captures_iter(subject)
                        .for_each(|found| each(&mut found.iter().map(|g| Some(g?.range()))));
                } else if regex.captures_read(&mut locations, subject).is_some() {
                    each(
                        &mut (0..locations.len())
                            .map(|g| locations.get(g).map(|(start, end)| start..end)),
                    );
                }
                Ok(())
            }))
        }
    };
}

#[cfg(feature = "regex")]
const fn regex(
    name: &'static str,
    detail: Detail,
    compile: fn(&str, Flags) -> Result<Matcher, Refusal>,
) -> Linked {
    let other_calls = match detail {
        Detail::Groups => Some(super::regex_calls::reply as _),
        _ => None,
    };
    Linked {
        name,
        version: "1.13.2",
        dialect: Dialect::RUST,
        compile,
        whole: RUST_WHOLE,
        detail,
        other_calls,
    }
}

pub(super) static DOORS: &[Linked] = &[
    #[cfg(feature = "regex")]
    regex("regex-find", Detail::WholeMatch, |pattern, flags| {
        let regex = regex::Regex::new(&with_inline_flags(pattern, flags)?).map_err(rejection)?;
        Ok(Box::new(move |subject, all, each| {
            let matches = regex.find_iter(subject).take(if all { usize::MAX } else { 1 });
            matches.for_each(|found| each(&mut std::iter::once(Some(found.range()))));
            Ok(())
        }))
    }),
    #[cfg(feature = "regex")]
    regex("regex-is-match", Detail::YesOrNo, |pattern, flags| {
        let regex = regex::Regex::new(&with_inline_flags(pattern, flags)?).map_err(rejection)?;
        Ok(Box::new(move |subject, _, each| {
            if regex.is_match(subject) {
                each(&mut std::iter::empty());
            }
            Ok(())
        }))
    }),
];

pub(super) static ALL: &[Linked] = &[
    #[cfg(feature = "regex")]
    regex("regex", Detail::Groups, with_the_api_of_regex!(regex)),
    #[cfg(feature = "regex-lite")]
    Linked {
        name: "regex-lite",
        version: "0.1.9",
        dialect: Dialect::RUST_LITE,
        compile: with_the_api_of_regex!(regex_lite),
        whole: RUST_WHOLE,
        detail: Detail::Groups,
        other_calls: None,
    },
    #[cfg(feature = "fancy-regex")]
    Linked {
        name: "fancy-regex",
        version: "0.21.0",
        dialect: Dialect::RUST_FANCY,
        compile: fancy,
        whole: RUST_WHOLE,
        detail: Detail::Groups,
        other_calls: None,
    },
    #[cfg(feature = "regress")]
    Linked {
        name: "regress",
        version: "0.12.0",
        dialect: Dialect::JAVASCRIPT,
        compile: regress,
        whole: ("(?<![^])(?:", ")(?![^])"),
        detail: Detail::Groups,
        other_calls: None,
    },
];

fn check_flags(flags: Flags, known: &str) -> Result<(), Refusal> {
    match flags.letters().find(|&letter| !known.contains(letter) || flags.has_twice(letter)) {
        Some(letter) if flags.has_twice(letter) => {
            Err(Refusal::unsupported(format!("the flag {letter} twice")))
        }
        Some(letter) => Err(Refusal::unsupported(format!("the flag {letter}"))),
        None => Ok(()),
    }
}

pub(super) fn with_inline_flags(pattern: &str, flags: Flags) -> Result<String, Refusal> {
    check_flags(flags, "imsxRU")?;
    Ok(if flags == Flags::NONE { pattern.to_owned() } else { format!("(?{flags}){pattern}") })
}

/// A crate's error as a refusal. A pattern that only exceeds a size limit is unsupported, not invalid.
pub(super) fn rejection(error: impl ToString) -> Refusal {
    let message = error.to_string();
    let refusal = if message.contains("size limit") || message.contains("building NFA") {
        Refusal::unsupported
    } else {
        Refusal::invalid
    };
    refusal(message.lines().last().unwrap_or_default().to_owned())
}

#[cfg(feature = "fancy-regex")]
fn fancy(pattern: &str, flags: Flags) -> Result<Matcher, Refusal> {
    let regex = fancy_regex::Regex::new(&with_inline_flags(pattern, flags)?).map_err(rejection)?;
    Ok(Box::new(move |subject, all, each| {
        for found in regex.captures_iter(subject).take(if all { usize::MAX } else { 1 }) {
            let found = found.map_err(|error| Refusal::gave_up(error.to_string()))?;
            each(&mut found.iter().map(|group| Some(group?.range())));
        }
        Ok(())
    }))
}

#[cfg(feature = "regress")]
fn regress(pattern: &str, flags: Flags) -> Result<Matcher, Refusal> {
    check_flags(flags, "imsuv")?;
    let regex =
        regress::Regex::with_flags(pattern, flags.to_string().as_str()).map_err(rejection)?;
    let astral = |text: &str| text.chars().any(|c| c.len_utf16() > 1);
    let astral_pattern = astral(pattern);
    Ok(Box::new(move |subject, all, each| {
        if !flags.has('u') && !flags.has('v') && (astral_pattern || astral(subject)) {
            return Err(Refusal::unsupported(
                "UTF-16 units: on a `str`, regress reads code points",
            ));
        }
        regex
            .find_iter(subject)
            .take(if all { usize::MAX } else { 1 })
            .for_each(|found| each(&mut found.groups()));
        Ok(())
    }))
}

impl Linked {
    fn matcher(&self, batch: &Batch) -> Result<Matcher, Refusal> {
        // The pattern is checked alone first, since wrapping could make an invalid one valid.
        let matcher = (self.compile)(&batch.pattern, batch.flags)?;
        let close = match batch.mode {
            Mode::Full => self.whole.1,
            // Unanchored, a backtracker could hang at the later offsets. And a bare yes does not tell
            // where the match starts.
            Mode::Prefix
                if matches!(self.name, "regress" | "fancy-regex")
                    || self.detail == Detail::YesOrNo =>
            {
                ")"
            }
            _ => return Ok(matcher),
        };
        (self.compile)(&[self.whole.0, &batch.pattern, close].concat(), batch.flags)
    }

    pub fn reply(&self, batch: &Batch) -> Reply {
        if batch.options != Options::NONE || Mode::OF_TEXT.contains(&batch.mode) {
            if let Some(reply) = self.other_calls {
                return reply(batch).unwrap_or_else(Reply::Refused);
            }
            return Reply::Refused(Refusal::unsupported(
                "any call but one that finds matches in a text",
            ));
        }
        let verdict = |matcher: &mut Matcher, subject| match self.detail {
            Detail::YesOrNo => {
                answer(matcher, subject, Mode::Search).map(|it| Answer::YesOrNo(it.is_match()))
            }
            _ => answer(matcher, subject, batch.mode),
        };
        match self.matcher(batch) {
            Ok(mut matcher) => Reply::Results {
                outcomes: batch.subjects.iter().map(|s| verdict(&mut matcher, s).into()).collect(),
                has_groups: self.detail == Detail::Groups,
            },
            Err(refusal) => Reply::Refused(refusal),
        }
    }

    /// The digest of the [`reply`](Self::reply), computed without building the reply. `None` unless the
    /// mode is `search` and every subject is ASCII and has an answer.
    pub fn digest(&self, batch: &Batch) -> Option<Digest> {
        let mut matcher = (batch.mode == Mode::Search && self.detail == Detail::Groups)
            .then(|| self.matcher(batch))?
            .ok()?;
        let mut digest = Digest(0);
        for subject in &batch.subjects {
            let mut add = |groups: &mut Groups| {
                digest.add_match(groups.map(|g| g.map(|g| Span::new(g.start, g.end))))
            };
            subject.is_ascii().then(|| matcher(subject, false, &mut add))?.ok()?;
            digest.end_subject();
        }
        Some(digest)
    }
}

fn answer(matcher: &mut Matcher, subject: &str, mode: Mode) -> Verdict {
    let mut matches = Vec::new();
    matcher(subject, mode == Mode::All, &mut |groups| {
        matches.push(Match::from_bytes(subject, groups))
    })?;
    Ok(match mode {
        Mode::All => Answer::All(matches),
        // The leftmost match starts at 0 if any does.
        Mode::Prefix => matches
            .pop()
            .filter(|found| found.group(0).is_some_and(|whole| whole.start == 0))
            .into(),
        _ => matches.pop().into(),
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_versions_are_the_pinned_ones() {
        let manifest = include_str!("../../Cargo.toml");
        for linked in super::ALL {
            let pin = format!("\n{} = {{ version = \"={}\"", linked.name, linked.version);
            assert!(manifest.contains(&pin));
        }
    }
}
