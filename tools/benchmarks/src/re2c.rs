//! The same parser as a C program for re2c.

use anyhow::{Result, bail};
use itertools::Itertools;
use rexamine_syntax::{Expr, Kind, Pattern};

/// A program like `driver.rs.txt`. Without `has_tags` it only recognizes.
pub fn program(pattern: &Pattern, history: &[usize], has_tags: bool) -> Result<String> {
    let groups = if has_tags { 1..pattern.group_count() + 1 } else { 0..0 };
    let tags = groups.flat_map(|group| [(group, "start"), (group, "end")]);
    let (declarations, sums): (String, String) = tags
        .map(|(group, side)| match history.contains(&group) {
            true => (format!("long {side}{group}; "), format!("ADD_ALL({side}{group}); ")),
            false => (format!("Place {side}{group}; "), format!("ADD({side}{group}); ")),
        })
        .unzip();
    let sigil = |group| has_tags.then(|| if history.contains(&group) { '#' } else { '@' });
    Ok(include_str!("driver.re.txt")
        .replace("DECLARATIONS", &declarations)
        .replace("SUMS", &sums)
        .replace("EXPRESSION", &expression(pattern.expr(), &sigil)?))
}

fn expression(expr: &Expr, sigil: &dyn Fn(usize) -> Option<char>) -> Result<String> {
    let parts: Vec<_> = expr.children().iter().map(|it| expression(it, sigil)).try_collect()?;
    Ok(match &expr.kind {
        Kind::Empty => r#""""#.to_owned(),
        Kind::Chars(set) => {
            let ranges = set.ranges().iter().filter(|range| range.0 <= 0xff);
            let mut ranges = ranges.map(|&(a, b)| format!(r"\x{a:02x}-\x{:02x}", b.min(0xff)));
            format!("[{}]", ranges.join(""))
        }
        Kind::Concat(_) | Kind::NonCapturing(_) => format!("({})", parts.join(" ")),
        Kind::Alt(_) => format!("({})", parts.join(" | ")),
        Kind::Repeat(count, _) => {
            let max = count.max.map_or(String::new(), |max| max.to_string());
            format!("({}{{{},{max}}})", parts[0], count.min)
        }
        Kind::Group(group, _) => match sigil(*group) {
            Some(sigil) => format!("({sigil}start{group} {} {sigil}end{group})", parts[0]),
            None => parts[0].clone(),
        },
        other => bail!("re2c has nothing for {other:?}"),
    })
}

/// The states and registers in re2c's output. A state has a label unless it is only fallen into, so
/// this counts the places that read a character.
pub fn size(code: &str) -> (usize, usize) {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric());
    let registers = words.filter(|word| word.starts_with("yyt")).unique().count();
    (code.matches("yych = *").count(), registers)
}
