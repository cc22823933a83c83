//! Every opening and closing of a group in a match.

use rexamine_oracle::{Bracket, Dialect, Flags, Mode, Pattern, history};

#[test]
fn every_iteration_is_recorded_and_no_abandoned_one() {
    let pattern = Pattern::parse("((a)|b)*(a)", Flags::NONE, &Dialect::JAVASCRIPT).unwrap();
    let brackets = history(&pattern, "abba", Mode::Full).unwrap().unwrap();
    let written: Vec<String> = brackets.iter().map(Bracket::to_string).collect();
    assert_eq!(written.join(" "), "(1@0 (2@0 )2@1 )1@1 (1@1 )1@2 (1@2 )1@3 (3@3 )3@4");
    assert_eq!(history(&pattern, "ab", Mode::Full), Ok(None));
}
