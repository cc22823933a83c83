//! Ways to make the relation of Definition 2.2 finite. The one that a search uses is in `demand.rs`.

use rexamine_syntax::Refusal;

/// The strings that a subexpression may match at some place. With a string, it has its prefixes.
pub(super) trait Scope: Clone {
    /// The scope after these letters, or `None` if no string of this one begins with them.
    fn after(&self, letters: impl IntoIterator<Item = char>) -> Result<Option<Self>, Refusal>;

    /// The scope of the operand, if the transducer with this index stands here.
    fn under(&self, t: usize) -> Result<Self, Refusal>;
}

/// All strings up to some length, and the substrings of some texts.
#[derive(Clone, Debug)]
pub(super) struct Listed<'t> {
    length: usize,
    texts: &'t [&'t str],
    /// What has been matched since the subject or the operand of a transducer began.
    matched: String,
}

impl<'t> Listed<'t> {
    pub fn new(length: usize, texts: &'t [&'t str]) -> Self {
        Listed { length, texts, matched: String::new() }
    }
}

impl Scope for Listed<'_> {
    fn after(&self, letters: impl IntoIterator<Item = char>) -> Result<Option<Self>, Refusal> {
        let matched: String = self.matched.chars().chain(letters).collect();
        let is_listed = matched.chars().count() <= self.length
            || self.texts.iter().any(|text| text.contains(&matched));
        Ok(is_listed.then_some(Listed { matched, ..*self }))
    }

    fn under(&self, _: usize) -> Result<Self, Refusal> {
        Ok(Listed::new(self.length, self.texts))
    }
}
