//! What the printer writes matches as the tree does. These tests need the generators and the oracle.

use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Dialect, Flags, Mode, Oracle, Pattern};

/// How many of 400 random patterns of `from` could be written in `to`.
fn translate(from: &Dialect, to: &Dialect, flags: Flags) -> usize {
    let generator = Generator::new(from);
    let translated = (0..400).filter_map(|index| {
        let batch = generator.batch(3, index);
        let pattern = Pattern::parse(&batch.pattern, batch.flags, from).ok()?;
        let text = pattern.print_for(to, flags).ok()?;
        let printed = Pattern::parse(&text, flags, to).unwrap().with_rules(*pattern.rules());
        let [mut before, mut after] =
            [pattern, printed].map(|p| Oracle::from(p).with_budget(100_000));
        for subject in &batch.subjects {
            if let (Ok(a), Ok(b)) =
                (before.answer(subject, Mode::All), after.answer(subject, Mode::All))
            {
                assert_eq!(a, b, "{from} {:?} as {to} {text}", batch.on(subject));
            }
        }
        Some(())
    });
    translated.count()
}

#[test]
fn a_dialect_can_write_nearly_all_that_it_reads() {
    for dialect in [
        Dialect::PCRE2,
        Dialect::JAVA,
        Dialect::JAVASCRIPT,
        Dialect::PYTHON,
        Dialect::GO,
        Dialect::RUST,
    ] {
        let written = translate(&dialect, &dialect, Flags::NONE);
        assert!(written > 340, "{dialect}: {written}");
    }
}

#[test]
fn anchors_and_classes_keep_their_meaning_in_another_dialect() {
    assert!(translate(&Dialect::JAVA, &Dialect::PCRE2, Flags::NONE) > 300);
    assert!(translate(&Dialect::PCRE2, &Dialect::JAVASCRIPT, "u".parse().unwrap()) > 250);
    assert!(translate(&Dialect::RUST, &Dialect::PYTHON, Flags::NONE) > 300);
}
