//! Items that live in another crate than the one that released them keep their API under the old
//! path. cargo-semver-checks cannot follow them, so `.ci/moved_items.py` leaves them to this test.

use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use rexamine_differential::suites::{Format, Suite};

fn is_plain_data<T>()
where
    T: Copy + Debug + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe,
{
}

#[test]
fn the_formats_of_suites() {
    is_plain_data::<Format>();
    let _: fn(&Suite) -> Format = Suite::format;
    let formats = [
        (Format::Rexamine, "rexamine"),
        (Format::RustToml, "rust-toml"),
        (Format::Re2Log, "re2-log"),
        (Format::Perl, "perl"),
        (Format::Testregex, "testregex"),
        (Format::Kuklewicz, "kuklewicz"),
        (Format::Pcre2test, "pcre2test"),
    ];
    for (discriminant, (format, name)) in formats.into_iter().enumerate() {
        assert_eq!((format as usize, format.name()), (discriminant, name));
    }
}
