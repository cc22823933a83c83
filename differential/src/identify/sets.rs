//! The probes for named sets and line terminators.
//!
//! The engine is asked about a sample of characters, and a class is built from the members. Beyond
//! ASCII that class may hold only whole Unicode properties and a few disputed characters. So a set
//! that lacks some letter by mistake gets no line.

use itertools::Itertools;
use rexamine_syntax::CharSet;

use super::fitting::{Demand, Fitting};
use super::probe::{self, Fit, Probe};
use crate::Error;

/// Characters of each general category, all old enough that versions of Unicode agree on them.
const SAMPLE: &str = "ÉΩЖéßαжǅǈʰˇª中א\u{301}\u{5b0}\u{903}\u{20dd}٣५Ⅷⅷ²½⅓①‿⁀–—〈⁅〉⁆«»¡¿×÷€£´¨©Ⓐ\
    \u{a0}\u{1680}\u{2003}\u{2007}\u{202f}\u{3000}\u{2028}\u{2029}\u{80}\u{9f}\u{ad}\u{200e}\u{e000}";
/// Characters that engines add to a set, or take from it, one by one.
const DISPUTED: &str = "\u{85}\u{180e}\u{200b}\u{200c}\u{200d}\u{2060}\u{feff}";
/// Wider properties come before their parts.
const PROPERTIES: &str = "Alphabetic Lowercase Uppercase White_Space L M N P S Z \
    Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Co";
/// What some engines have of ASCII in place of the dialect's white space or punctuation.
const ASCII_PARTS: [&str; 5] =
    [r"[\t-\r ]", r"[\t\n\f\r ]", r"[\t\n\r ]", r"[\t-\r\x1c- ]", r"[^\P{P}\x80-\x{10ffff}]"];
const LINE_BREAKS: &str = "\n\x0b\x0c\r\u{85}\u{2028}\u{2029}";
const POSIX_CLASSES: &str =
    "alnum alpha blank cntrl digit graph lower print punct space upper word xdigit";

impl Fitting<'_, '_> {
    pub fn settle_sets(&mut self) -> Result<(), Error> {
        self.settle_terminators()?;
        let sample = ('\x01'..='\x7f').chain(SAMPLE.chars()).chain(DISPUTED.chars());
        let subjects = sample.map(String::from).collect_vec();
        let named = [r"\w [\w] \W", r"\d [\d] \D", r"\s [\s] \S", r"\b", "."];
        let named = named.map(|it| (it.split(' ').next().unwrap_or(it).to_owned(), it.to_owned()));
        let posix = POSIX_CLASSES
            .split(' ')
            .map(|name| (format!("[:{name}:]"), format!("[[:{name}:]] [^[:{name}:]]")));
        for (name, patterns) in named.into_iter().chain(posix) {
            let key = format!("sets.{name}");
            if self.with(&key, "a").is_none() {
                continue;
            }
            let probes = patterns.split(' ').map(|it| probe::batch(it, &subjects));
            let probes = self.prober.ask_all(probes)?;
            let class = probes.first().and_then(|probe| match name.as_str() {
                "." => Some(all_but_line_breaks(probe)),
                _ => self.union_of_properties(probe, &name),
            });
            self.choose(&key, class.as_deref(), &probes, Demand::MendMost);
        }
        Ok(())
    }

    fn settle_terminators(&mut self) -> Result<(), Error> {
        let subjects = LINE_BREAKS.chars().map(|c| format!("a{c}b")).collect_vec();
        let probes = self.prober.ask_all(["a$⁄m", "^b⁄m"].map(|it| probe::batch(it, &subjects)))?;
        let breaks = probes.iter().take(1).flat_map(|it| it.matched());
        let class = format!("[{}]", members(breaks.filter_map(|it| it.chars().nth(1))));
        self.choose("lines.terminators", [class.as_str()], &probes, Demand::MendAll);
        Ok(())
    }

    fn union_of_properties(&self, probe: &Probe, name: &str) -> Option<String> {
        let found = CharSet::of(&probe.matched().join(""));
        let ascii = found.intersection(&CharSet::range('\x01', '\x7f'));
        let is_usual = probe.fits(&self.dialect).take(0x7f).all(|fit| fit != Fit::Wrong);
        let may_vary = [r"\s", "[:space:]", "[:punct:]"].contains(&name);
        if !(is_usual
            || may_vary
                && ASCII_PARTS.iter().any(|it| CharSet::from_class(it).as_ref() == Ok(&ascii)))
        {
            return None;
        }
        let (mut covered, mut parts) = (CharSet::empty(), String::new());
        for property in PROPERTIES.split_whitespace().map(|name| format!(r"\p{{{name}}}")) {
            let whole = CharSet::from_class(&property).ok()?;
            let sampled = probe.batch.subjects.iter().flat_map(|it| it.chars());
            let sampled = sampled.filter(|&c| whole.contains(c)).collect_vec();
            if sampled.iter().all(|&c| found.contains(c))
                && sampled.iter().any(|&c| !c.is_ascii() && !covered.contains(c))
            {
                covered = covered.union(&whole);
                parts += &property;
            }
        }
        // NUL is not asked about, since it ends a string in C.
        let nul = (name == "[:cntrl:]").then_some('\0');
        let disputed = DISPUTED.chars().filter(|&c| found.contains(c));
        let single = nul.into_iter().chain(ascii.chars()).chain(disputed);
        Some(format!("[{parts}{}]", members(single.filter(|&c| !covered.contains(c)))))
    }
}

fn all_but_line_breaks(probe: &Probe) -> String {
    let found: String = probe.matched().join("");
    match members(LINE_BREAKS.chars().filter(|&c| !found.contains(c))) {
        none if none.is_empty() => r"[\s\S]".to_owned(),
        some => format!("[^{some}]"),
    }
}

/// The inside of a class with these members.
fn members(characters: impl Iterator<Item = char>) -> String {
    let shown = |code: u32| match char::from_u32(code) {
        Some(c) if c.is_ascii_alphanumeric() || c == '_' => c.to_string(),
        Some(c @ ('\t' | '\n' | '\r')) => c.escape_default().to_string(),
        _ if code < 0x100 => format!(r"\x{code:02x}"),
        _ => format!(r"\x{{{code:x}}}"),
    };
    let set: CharSet = characters.map(u32::from).collect();
    let ranges = set.ranges().iter().map(|&(first, last)| match last - first {
        0 => shown(first),
        1 => shown(first) + &shown(last),
        _ => format!("{}-{}", shown(first), shown(last)),
    });
    ranges.collect()
}
