//! The pass in which Ruby takes out comments, knowing only a little of the syntax.

use rexamine_oracle::Case;

/// A group such as `(?x:...)` that changes the flag, or the whole pattern.
struct Scope {
    is_extended: bool,
    /// The parentheses that are open in it.
    depth: usize,
}

pub(super) fn stripped(case: &Case) -> Case {
    let mut scope = Scope { is_extended: case.flags.has('x'), depth: 0 };
    let (mut outer, mut brackets) = (Vec::new(), 0usize);
    let (mut kept, mut rest) = (String::new(), case.pattern.chars());
    while let Some(c) = rest.next() {
        match c {
            '\\' => {
                kept.extend([c].into_iter().chain(rest.next()));
                continue;
            }
            '[' => brackets += 1,
            ']' => brackets = brackets.saturating_sub(1),
            _ if brackets > 0 => {}
            '#' if scope.is_extended => {
                rest.find(|&c| c == '\n');
                continue;
            }
            '(' => match (after_comment(rest.as_str()), change_of_x(rest.as_str())) {
                (Some(after), _) => {
                    rest = after.chars();
                    continue;
                }
                (_, Some((is_extended, ':'))) if is_extended != scope.is_extended => {
                    // This parenthesis is counted in the outer scope, and closed in the inner.
                    scope.depth += 1;
                    outer.push(std::mem::replace(&mut scope, Scope { is_extended, depth: 0 }));
                }
                (_, change) => {
                    scope.is_extended = change.map_or(scope.is_extended, |(on, _)| on);
                    scope.depth += 1;
                }
            },
            ')' if scope.depth > 0 => scope.depth -= 1,
            ')' => scope = outer.pop().unwrap_or(scope),
            _ => {}
        }
        kept.push(c);
    }
    Case::new(kept, &case.subject).with_flags(case.flags).with_mode(case.mode)
}

/// What follows the comment, if `text` is that of one after its parenthesis.
fn after_comment(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix("?#")?.chars();
    loop {
        match rest.next()? {
            ')' => return Some(rest.as_str()),
            '\\' => drop(rest.next()),
            _ => {}
        }
    }
}

/// The new setting of `x` and the `:` or `)` after the flags, if `text` starts with such.
fn change_of_x(text: &str) -> Option<(bool, char)> {
    let text = text.strip_prefix('?')?;
    let (letters, after) = text.split_at(text.find(|c| !"-imxadu".contains(c))?);
    let is_on = !letters[..letters.rfind('x')?].contains('-');
    after.chars().next().filter(|c| ":)".contains(*c)).map(|end| (is_on, end))
}
