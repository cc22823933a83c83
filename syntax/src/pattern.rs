//! A parsed pattern.

use std::sync::LazyLock;

use crate::bytes::Bytes;
use crate::{CharSet, Dialect, Expr, Flags, Options, Refusal, Rules, Units};

/// A tree together with the rules that give it its meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub(crate) source: String,
    pub(crate) expr: Expr,
    pub(crate) rules: Rules,
    pub(crate) group_count: usize,
    pub(crate) names: Vec<(String, usize)>,
    /// Characters of a subject on which the tree does not say what the dialect does, and why.
    pub(crate) blind_spots: Vec<(CharSet, &'static str)>,
    /// Characters of a subject that the dialect's file leaves out, and what they are.
    pub(crate) left_out: Vec<(CharSet, &'static str)>,
    pub(crate) bytes: Option<Bytes>,
}

impl Pattern {
    /// Reads `source` as the dialect's engine does.
    ///
    /// ```
    /// use rexamine_syntax::{Dialect, Flags, Pattern, RefusalKind};
    ///
    /// let pattern = Pattern::parse(r"(a)\1", Flags::NONE, &Dialect::PCRE2).unwrap();
    /// assert_eq!(pattern.group_count(), 1);
    /// let refusal = Pattern::parse(r"(a)\1", Flags::NONE, &Dialect::GO).unwrap_err();
    /// assert_eq!(refusal.kind, RefusalKind::Invalid);
    /// ```
    pub fn parse(source: &str, flags: Flags, dialect: &Dialect) -> Result<Pattern, Refusal> {
        crate::parse::parse(source, flags, dialect)
    }

    /// As [`parse`](Self::parse), for a question with these `options`. A pattern for bytes is read
    /// otherwise than one for text.
    #[doc(hidden)]
    pub fn parse_for(
        source: &str,
        flags: Flags,
        options: &Options,
        dialect: &Dialect,
    ) -> Result<Pattern, Refusal> {
        match options.bytes {
            true => Pattern::parse(source, flags, &dialect.on_bytes()?),
            false => Pattern::parse(source, flags, dialect),
        }
    }

    /// How its subjects are read, if they are bytes.
    #[doc(hidden)]
    pub fn bytes(&self) -> Option<Bytes> {
        self.bytes
    }

    /// The numbers of the groups with this name, in the order of the pattern.
    pub fn groups_named(&self, name: &str) -> Vec<usize> {
        self.names.iter().filter(|(known, _)| known == name).map(|&(_, number)| number).collect()
    }

    /// A pattern from a tree that a program built. Its source is empty.
    pub fn from_expr(expr: Expr, rules: Rules) -> Pattern {
        let group_count = expr.group_numbers().max().unwrap_or(0);
        let (source, names, blind_spots, left_out, bytes) = Default::default();
        Pattern { source, expr, rules, group_count, names, blind_spots, left_out, bytes }
    }

    /// Another tree with the same rules and groups, such as a rewriting of this one. Its spans
    /// still point into this pattern's source.
    pub fn with_expr(&self, expr: Expr) -> Pattern {
        let group_count = expr.group_numbers().fold(self.group_count, usize::max);
        Pattern { expr, group_count, ..self.clone() }
    }

    /// The same tree under other rules.
    pub fn with_rules(&self, rules: Rules) -> Pattern {
        Pattern { rules, ..self.clone() }
    }

    /// The text that the tree's spans point into.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The root of the tree.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// The dialect's rules, as the flags have changed them.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The highest group number. A match has one more span than this, for group 0.
    pub fn group_count(&self) -> usize {
        self.group_count
    }

    /// The name of a group, if it has one.
    pub fn group_name(&self, number: usize) -> Option<&str> {
        self.names.iter().find(|(_, named)| *named == number).map(|(name, _)| name.as_str())
    }

    /// Refuses a subject on which the tree does not capture the dialect's behaviour, such as one
    /// with a character that folds to several. Every matcher asks this before it answers.
    #[inline]
    pub fn check_subject(&self, subject: &str) -> Result<(), Refusal> {
        let is_met = |(set, _): &&(CharSet, &str)| subject.chars().any(|c| set.contains(c));
        match (self.left_out.iter().find(is_met), self.blind_spots.iter().find(is_met)) {
            (Some((_, what)), _) => Err(Refusal::left_out(what)),
            (_, Some((_, why))) => Err(Refusal::unsupported(*why)),
            _ => Ok(()),
        }
    }

    /// Why [`check_subject`](Self::check_subject) refuses some subject, if it refuses any.
    #[doc(hidden)]
    pub fn unsupported_subjects(&self) -> Option<String> {
        static EVERY_CHARACTER: LazyLock<String> = LazyLock::new(|| ('\0'..=char::MAX).collect());
        self.check_subject(&EVERY_CHARACTER).err().map(|refusal| refusal.message)
    }

    /// Fills `units` with the characters that the tree's sets are tested against, after
    /// [`check_subject`](Self::check_subject).
    pub fn read_subject(&self, subject: &str, units: &mut Vec<u32>) -> Result<(), Refusal> {
        self.check_subject(subject)?;
        units.clear();
        match self.rules.units {
            _ if subject.is_ascii() => units.extend(subject.bytes().map(u32::from)),
            Units::CodePoints => units.extend(subject.chars().map(u32::from)),
            Units::Utf16 => units.extend(subject.encode_utf16().map(u32::from)),
        }
        Ok(())
    }
}
