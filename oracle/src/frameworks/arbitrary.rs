//! `arbitrary::Arbitrary`. Fewer and smaller bytes give smaller cases, which is how fuzzers shrink.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::{CaseOf, Source};

impl<'a, S: Source> Arbitrary<'a> for CaseOf<S> {
    fn arbitrary(data: &mut Unstructured<'a>) -> Result<Self> {
        Ok(S::generator().case_from_bytes(<&[u8]>::arbitrary(data)?).into())
    }

    fn arbitrary_take_rest(data: Unstructured<'a>) -> Result<Self> {
        Ok(S::generator().case_from_bytes(data.take_rest()).into())
    }
}
