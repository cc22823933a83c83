//! What the printer writes matches as the tree does. These tests need the generators and the oracle.

use rexamine_oracle::generate::Generator;
use rexamine_oracle::{Dialect, Flags, Mode, Oracle, Pattern, RefusalKind};

/// How many of 400 random patterns of `from` could be written in `to`.
fn translate(from: &Dialect, to: &Dialect, flags: Flags) -> usize {
    let generator = Generator::new(from);
    let translated = (0..400).filter_map(|index| {
        let batch = generator.batch(3, index);
        let pattern = Pattern::parse(&batch.pattern, batch.flags, from).ok()?;
        let text = pattern
            .print_for(to, flags)
            .inspect_err(|refusal| assert_eq!(refusal.kind, RefusalKind::Unsupported, "{refusal}"))
            .ok()?;
        let printed = Pattern::parse(&text, flags, to).unwrap().with_rules(*pattern.rules());
        let [mut before, mut after] =
            [pattern, printed].map(|p| Oracle::from(p).with_budget(100_000));
        for subject in &batch.subjects {
            let case = batch.on(subject);
            // Each dialect has subjects on which it is not supported.
            if [&before, &after].iter().any(|side| side.pattern().check_subject(subject).is_err()) {
                continue;
            }
            let [a, b] = [&mut before, &mut after]
                .map(|side| side.answer(subject, Mode::All).map_err(|refusal| refusal.kind));
            if a != Err(RefusalKind::GaveUp) && b != Err(RefusalKind::GaveUp) {
                assert_eq!(a, b, "{from} {case:?} as {to} {text}");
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
