//! Any text, in any dialect: parsing does not panic, spans lie in the text, and what the printer
//! writes matches as the original does.
#![no_main]

use rexamine_oracle::{Dialect, Flags, Mode, Oracle, Pattern};

libfuzzer_sys::fuzz_target!(|input: (u8, u8, &str)| {
    let (dialect, flags, text) = input;
    let dialects: Vec<&Dialect> = Dialect::all().iter().chain(Dialect::variants()).collect();
    let dialect = dialects[usize::from(dialect) % dialects.len()];
    let letters = dialect.flag_letters().chars().zip(0..8);
    let flags =
        letters.fold(Flags::NONE, |all, (letter, bit)| all.with(letter, flags >> bit & 1 == 1));
    let pattern = match Pattern::parse(text, flags, dialect) {
        Ok(pattern) => pattern,
        Err(refusal) => {
            return assert!(refusal.span.is_none_or(|span| text.get(span.range()).is_some()));
        }
    };
    assert!(pattern.expr().nodes().all(|node| text.get(node.span.range()).is_some()));
    let Ok(printed) = pattern.print(dialect) else { return };
    let again =
        Pattern::parse(&printed, Flags::NONE, dialect).expect("the printer has read it back");
    let [mut before, mut after] = [again.with_rules(*pattern.rules()), pattern]
        .map(|pattern| Oracle::from(pattern).with_budget(20_000));
    for subject in [text, "", "aAb\n1 é"] {
        if let (Ok(before), Ok(after)) =
            (before.answer(subject, Mode::All), after.answer(subject, Mode::All))
        {
            assert_eq!(before, after, "{dialect} prints {text:?} as {printed:?}");
        }
    }
});
