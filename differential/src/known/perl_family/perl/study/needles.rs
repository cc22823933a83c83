//! The texts that Perl's optimizer believes a match must hold.

use super::super::program::Loop;
use super::{Extent, INFINITE};

/// A text, and its least and greatest offset from the start of a match.
#[derive(Clone, Default)]
pub(in super::super) struct Needle {
    pub text: Vec<u32>,
    pub min: usize,
    pub max: usize,
    /// A line must end after it.
    pub ends_line: bool,
}

#[derive(Default)]
pub(super) struct Needles {
    /// The longest at a fixed offset, and the longest after something of varying length.
    pub fixed: Needle,
    pub floating: Needle,
    /// The text that has been read since the last other operation.
    current: Needle,
    is_reading: bool,
    /// The least offset of the next operation, and how much greater it may be.
    pub offset: usize,
    slack: usize,
    floats: bool,
}

impl Needles {
    /// Whether all that was read is one text.
    pub fn is_one_text(&self) -> bool {
        !self.floats && self.is_reading && self.current.min == 0
    }

    pub fn read(&mut self, letters: &[u32], is_unbounded: bool) {
        if !std::mem::replace(&mut self.is_reading, true) {
            (self.current.min, self.current.max) = (self.offset, self.furthest(is_unbounded));
        }
        self.current.text.extend(letters);
        self.offset = self.offset.saturating_add(letters.len());
    }

    fn furthest(&self, is_unbounded: bool) -> usize {
        if is_unbounded { INFINITE } else { self.offset.saturating_add(self.slack) }
    }

    /// Ends the current text, and keeps it if it is the longest.
    pub fn cut(&mut self, is_unbounded: bool) {
        self.cut_at_line_end(is_unbounded, None);
    }

    /// As [`cut`](Self::cut). `line_end` is given before a `$`, and says whether Perl can use it.
    pub fn cut_at_line_end(&mut self, is_unbounded: bool, line_end: Option<bool>) {
        let text = std::mem::take(&mut self.current.text);
        let (min, max) = match text.is_empty() {
            true => (self.offset, self.furthest(false)),
            false => (self.current.min, self.current.max),
        };
        let (best, max) = match self.floats {
            true => (&mut self.floating, if is_unbounded { INFINITE } else { max }),
            false => (&mut self.fixed, min),
        };
        if text.len() > best.text.len() || (text.len() == best.text.len() && line_end.is_some()) {
            *best = Needle { text, min, max, ends_line: line_end == Some(true) };
        }
        self.is_reading = false;
    }

    /// Passes something that is no text.
    pub fn pass(&mut self, extent: Extent, is_unbounded: bool) {
        self.cut(is_unbounded);
        self.offset = self.offset.saturating_add(extent.min);
        self.slack = self.slack.saturating_add(extent.slack);
        self.floats |= extent.slack > 0;
    }

    pub fn float(&mut self) {
        self.floats = true;
    }

    pub fn lose_bound(&mut self) {
        self.slack = INFINITE;
    }

    /// Passes the rest of a loop that began at the offset `began`. If an iteration is required, the
    /// first has been read.
    pub fn repeat(
        &mut self,
        of: Loop,
        body: Extent,
        began: usize,
        is_unbounded: bool,
        miscounts: bool,
    ) -> Option<()> {
        const LONGEST: usize = 1 << 20;
        let more = of.min.saturating_sub(1) as usize;
        let mut last = None;
        if self.is_reading && of.min > 0 {
            let earlier = began.saturating_sub(self.current.min);
            let mut own = self.current.text.get(earlier..)?.to_vec();
            if body.slack == 0 && began >= self.current.min {
                if own.len().saturating_mul(more) > LONGEST {
                    return None;
                }
                self.current.text.extend(own.repeat(more));
                own = own.repeat(more + 1);
            } else {
                // The text is moved to the last iteration, even what stood before the loop.
                if !miscounts && more > 0 && earlier > 0 {
                    self.current.text.clone_from(&own);
                    self.current.min = began;
                    self.current.max = self.current.max.saturating_add(earlier);
                }
                self.current.min = self.current.min.saturating_add(body.min.saturating_mul(more));
                let longest = body.min.saturating_add(self.slack);
                let shift = longest.saturating_mul(of.max.saturating_sub(1) as usize);
                self.current.max =
                    if is_unbounded { INFINITE } else { self.current.max.saturating_add(shift) };
            }
            last = Some(own);
        }
        self.offset = self.offset.saturating_add(body.min.saturating_mul(more));
        let slack = body.times(of).slack;
        let counted = if of.min > 0 && slack != INFINITE { body.slack } else { 0 };
        self.slack = self.slack.saturating_add(slack.saturating_sub(counted));
        if of.min != of.max {
            self.cut(is_unbounded);
            if let Some(text) = last {
                let min = self.offset.saturating_sub(text.len());
                let max = if is_unbounded { INFINITE } else { min.saturating_add(self.slack) };
                (self.current, self.is_reading) =
                    (Needle { text, min, max, ends_line: false }, true);
            }
            self.floats = true;
        }
        Some(())
    }
}
