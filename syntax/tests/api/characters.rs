//! Character sets, case folding, and the Unicode data that generators draw from.

use rexamine_syntax::repertoire::{PropertyKind, settled};
use rexamine_syntax::{CaseFold, CharSet, ages};

#[test]
fn operations_agree_with_bit_masks() {
    let set = |mask: u32| (0..6).filter(|bit| mask >> bit & 1 == 1).collect::<CharSet>();
    for a in 0..64 {
        for b in 0..64 {
            assert_eq!(set(a).union(&set(b)), set(a | b));
            assert_eq!(set(a).intersection(&set(b)), set(a & b));
            assert_eq!(set(a).difference(&set(b)), set(a & !b));
        }
        for bit in 0..7u32 {
            assert_eq!(set(a).contains(bit), a >> bit & 1 == 1);
            assert_eq!(set(a).complement().contains(bit), a >> bit & 1 == 0);
        }
    }
}

#[test]
fn complement_reaches_both_ends() {
    assert_eq!(CharSet::empty().complement(), CharSet::all());
    assert!(CharSet::all().complement().is_empty());
}

#[test]
fn foldings_differ_on_the_known_hard_letters() {
    let close = |fold: CaseFold, c: char| fold.close(&CharSet::single(c));
    assert_eq!(close(CaseFold::Ascii, 'k'), CharSet::of("kK"));
    assert_eq!(close(CaseFold::Simple, 'k'), CharSet::of("kK\u{212a}"));
    assert_eq!(close(CaseFold::Simple, 'i'), CharSet::of("iI"));
    assert_eq!(close(CaseFold::LowerOfUpper, 'i'), CharSet::of("iIİı"));
    assert_eq!(close(CaseFold::Lower, 's'), CharSet::of("sS"));
    assert_eq!(close(CaseFold::UpperOutsideAscii, 's'), CharSet::of("sS"));
    assert_eq!(close(CaseFold::UpperOutsideAscii, 'σ'), CharSet::of("σςΣ"));
}

#[test]
fn what_a_later_version_added_or_changed_is_not_settled() {
    let changed = ages::changed().map(|(version, set, _)| (version, set));
    let mut later = ages::added().iter().chain(&changed);
    assert!(later.all(|(_, set)| set.intersection(settled()).is_empty()));
    assert!("aé\u{212a}\u{378}\u{ffff}😀\u{10ffff}".chars().all(|c| settled().contains(c)));
}

/// Unicode 9.0 has 135 scripts beside Common and Inherited.
#[test]
fn the_scripts_are_those_of_unicode_9() {
    let scripts = PropertyKind::Script.names();
    assert_eq!(scripts.len(), 137, "{scripts:?}");
    assert!(scripts.contains(&"Adlam") && !scripts.contains(&"Nushu"));
}
