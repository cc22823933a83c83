//! `quickcheck::Arbitrary`.

use quickcheck::{Arbitrary, Gen};

use super::{CaseOf, Source};
use crate::shrink::smaller_cases;

impl<S: Source> Arbitrary for CaseOf<S> {
    fn arbitrary(source: &mut Gen) -> Self {
        let bytes: Vec<u8> = (0..600).map(|_| u64::arbitrary(source) as u8).collect();
        S::generator().case_from_bytes(&bytes).into()
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(smaller_cases(&self.case, S::generator().dialect()).into_iter().map(Self::from))
    }
}
