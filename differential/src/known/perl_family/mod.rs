//! The deviations of Perl, Ruby and Mono.

mod imitation;
mod mono;
mod perl;
mod ruby;
mod shapes;

use super::{Deviation, Disagreement, Example, Recogniser};

pub(super) static KNOWN: &[Deviation] = &[
    perl::SHORT_COUNTS,
    perl::BOUNDED_RESETS,
    perl::LAX_REFERENCES,
    perl::OLD_SCRIPT_EXTENSIONS,
    perl::BACKTRACKING_KEEPS_GROUPS,
    perl::NEGATIVE_LOOK_KEEPS_GROUPS,
    perl::FIXED_LOOPS,
    perl::BRANCH_UNSETS_GROUPS,
    perl::RESET_OUTLIVES_BACKTRACKING,
    perl::DEFINE_IN_LOOP,
    perl::CALL_INTO_ZERO_COUNT,
    perl::REPEATED_ONCE,
    perl::ZERO_COUNT,
    perl::SPLIT_LINE_BREAK,
    perl::EMPTY_CONDITION,
    perl::LOOKBEHIND_CONDITION,
    perl::OVERLONG_LOOKBEHIND,
    perl::LOOKAHEAD_AS_START,
    perl::COUNTED_LITERAL,
    perl::HALF_FOLDED,
    perl::REPEATED_FAILURE,
    perl::REPEATED_EMPTY_CLASS,
    perl::SIMILAR_CHARACTER,
    perl::ATOMIC_IN_LOOKBEHIND,
    perl::PARTIAL_MEMO,
    ruby::ESCAPES_IN_COMMENTS,
    ruby::WORDS_WITHOUT_JOINERS,
    ruby::LATIN1_WORDS,
    ruby::LATIN1_CLASSES,
    ruby::UNGROUPED_BRANCHES,
    ruby::UNSAVED_GROUPS,
    ruby::COUNTED_LOOPS,
    ruby::STAYS_CLOSED,
    ruby::EVERY_SETTING_COUNTS,
    ruby::UNCHECKED_ATOMIC_LOOP,
    ruby::DOT_STAR_ANCHOR,
    ruby::LONG_NAMESAKE,
    ruby::EMPTY_REFERENCE,
    ruby::CALLED_LOOP,
    ruby::LONGER_CASE,
    ruby::LINE_START_CRASH,
    ruby::NO_MEMO,
    mono::SKIPPED_POSIX_NAMES,
    mono::HYPHEN_ENDS_NO_RANGE,
    mono::LOWERED_SUBJECT,
    mono::STRAY_MARK,
    mono::MERGED_LOOPS,
    mono::MISSING_BRANCH,
    mono::LOST_GROUP,
    mono::COUNTED_NOTHING,
];
