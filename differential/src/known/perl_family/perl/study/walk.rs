//! The optimizer's walk over a program.

use rexamine_syntax::Assertion;

use super::super::faults::{Fault, Faults};
use super::super::program::{Id, Look, Op, Program, Stop};
use super::super::text::{Case, Text, vertical_space};
use super::Extent;
use super::first_class::Class;
use super::needles::Needles;
use super::state::{Chunk, Groups, Notes, Place};
use super::tries::{self, Outcome};

const MAX_STEPS: u32 = 100_000;
const LONGEST_LOOKBEHIND: usize = 255;

pub(super) struct Study<'s, 't> {
    pub program: &'s mut Program<'t>,
    pub faults: Faults,
    pub needles: Needles,
    /// The group whose end was passed last.
    pub last_closed: usize,
    pub cache_rows: usize,
    /// A trie near the start makes Perl study the program a second time.
    pub wants_another: bool,
    steps: u32,
}

impl<'s, 't> Study<'s, 't> {
    pub fn new(program: &'s mut Program<'t>, faults: Faults) -> Self {
        let (needles, last_closed, cache_rows, wants_another, steps) = Default::default();
        Study { program, faults, needles, last_closed, cache_rows, wants_another, steps }
    }

    pub fn chunk(
        &mut self,
        mut chunk: Chunk,
        start: Id,
        notes: &mut Notes,
        place: &Place,
    ) -> Result<(Extent, Class), Stop> {
        chunk.is_unbounded = chunk.seeks_needles && notes.is_unbounded;
        if let Op::Open(number) = *self.program.op(start) {
            chunk.whole = Some(number);
        }
        self.walk(&mut chunk, start, notes, place)?;
        if chunk.seeks_needles && chunk.is_unbounded {
            self.needles.lose_bound();
        }
        // Without groups of its own, the chunk passes on what its last loop reported.
        match chunk.groups {
            0 => {}
            1 if chunk.whole.is_some() => notes.groups = Groups::Whole,
            _ => notes.groups = Groups::Several,
        }
        Ok((chunk.extent, chunk.class.finish()))
    }

    fn walk(
        &mut self,
        chunk: &mut Chunk,
        mut id: Id,
        notes: &mut Notes,
        place: &Place,
    ) -> Result<(), Stop> {
        while Some(id) != place.stop {
            self.steps += 1;
            if self.steps > MAX_STEPS {
                return Err(Stop::Unknown);
            }
            let node = self.program.nodes[id].clone();
            let called = place.calls.last().copied();
            match node.op {
                Op::End | Op::Done | Op::BehindDone | Op::Again => break,
                Op::Close(number) if called == Some(number) => break,
                op => stacker::maybe_grow(256 << 10, 4 << 20, || {
                    self.operation(chunk, id, op, notes, place)
                })?,
            }
            if matches!(self.program.op(id), Op::Loop(of) if of.group.is_some() && of.group == called)
            {
                break;
            }
            id = node.next;
        }
        Ok(())
    }

    fn operation(
        &mut self,
        chunk: &mut Chunk,
        id: Id,
        op: Op<'t>,
        notes: &mut Notes,
        place: &Place,
    ) -> Result<(), Stop> {
        let next = self.program.nodes[id].next;
        match op {
            Op::Text(text) => self.text(chunk, &text),
            Op::Set(set) => {
                self.pass(chunk, Extent::between(1, 1));
                chunk.class.character(&set);
            }
            Op::LineBreak => {
                self.pass(chunk, Extent::between(1, 2));
                chunk.class.text(vertical_space());
            }
            Op::Reference(..) => self.unknown(chunk),
            Op::Assert(
                end @ (Assertion::TextEnd | Assertion::LastLineEnd(_) | Assertion::LineEnd(_)),
            ) if chunk.seeks_needles => {
                let is_usable = self.program.is_multiline || !matches!(end, Assertion::LineEnd(_));
                self.needles.cut_at_line_end(chunk.is_unbounded, Some(is_usable));
            }
            Op::Fail => {
                self.pass(chunk, Extent::default());
                chunk.seeks_needles = false;
            }
            Op::Open(number) => chunk.groups += usize::from(place.calls.last() != Some(&number)),
            Op::Close(number) => {
                let is_last = matches!(self.program.op(self.program.after(id)), Op::Again);
                chunk.whole = chunk.whole.filter(|&whole| whole != number || is_last);
                if !notes.are_absent {
                    self.last_closed = number;
                }
            }
            Op::Choice(branches) => {
                let starts = branches.iter().map(|branch| (Extent::default(), branch.start));
                self.branches(chunk, starts.collect(), next, notes, place)?;
                if place.calls.is_empty() {
                    let outcome = tries::build(self.program, id, &branches);
                    self.wants_another |= place.is_top
                        && (outcome == Outcome::Prefixed
                            || (outcome == Outcome::Trie && self.is_first(id)));
                }
            }
            Op::Trie(words) => {
                // Each rest is added to the shortest and the longest of all words.
                let lengths = words.iter().map(|(text, _)| extent_of(text));
                let word = lengths.reduce(Extent::or).unwrap_or_default();
                let starts = words.iter().map(|(_, rest)| (word, rest.start));
                self.branches(chunk, starts.collect(), next, notes, place)?;
            }
            Op::If(yes, no) => {
                let starts = [yes, no].map(|branch| (Extent::default(), branch));
                self.branches(chunk, starts.into(), next, notes, place)?;
            }
            Op::Define(body) => {
                let outer = (std::mem::take(&mut self.last_closed), self.cache_rows);
                let place = Place { in_define: true, ..place.inner(None) };
                self.chunk(Chunk::apart(false, false), body, &mut Notes::default(), &place)?;
                (self.last_closed, self.cache_rows) = outer;
            }
            Op::Atomic(body) => self.walk(chunk, body, notes, &place.inner(None))?,
            Op::Call(number) => self.call(chunk, number, notes, place)?,
            Op::Look(look) => self.look(chunk, id, look, notes, place)?,
            Op::Loop(of) => self.repeat(chunk, id, of, notes, place)?,
            _ => {}
        }
        Ok(())
    }

    fn is_first(&self, id: Id) -> bool {
        let mut first = self.program.entries[0];
        while let Op::Open(_) = self.program.op(first) {
            first = self.program.nodes[first].next;
        }
        first == id
    }

    /// Passes something that is no exact text.
    pub fn pass(&mut self, chunk: &mut Chunk, extent: Extent) {
        if chunk.seeks_needles {
            self.needles.pass(extent, chunk.is_unbounded);
        }
        chunk.add(extent);
    }

    fn unknown(&mut self, chunk: &mut Chunk) {
        self.pass(chunk, Extent::UNKNOWN);
        chunk.class.unknown();
    }

    fn text(&mut self, chunk: &mut Chunk, text: &Text) {
        if text.case == Case::Exact && chunk.seeks_needles {
            self.needles.read(&text.letters, chunk.is_unbounded);
            chunk.add(extent_of(text));
        } else {
            self.pass(chunk, extent_of(text));
        }
        if chunk.class.is_open() {
            chunk.class.text(&text.first_letters());
        }
    }

    /// Studies a branch or a lookaround's body, which has notes of its own.
    fn apart(
        &mut self,
        chunk: &mut Chunk,
        seeks_class: bool,
        start: Id,
        outer: &Notes,
        place: &Place,
    ) -> Result<(Extent, Class), Stop> {
        if outer.are_absent {
            self.last_closed = 0;
        }
        let mut notes = Notes::default();
        let place = Place { in_define: false, ..place.clone() };
        let result =
            self.chunk(Chunk::apart(seeks_class, chunk.may_cache), start, &mut notes, &place);
        chunk.groups += usize::from(notes.groups != Groups::None);
        result
    }

    /// Each of `starts` comes after something of the given extent.
    fn branches(
        &mut self,
        chunk: &mut Chunk,
        starts: Vec<(Extent, Id)>,
        join: Id,
        notes: &Notes,
        place: &Place,
    ) -> Result<(), Stop> {
        let (seeks_class, place) = (chunk.class.is_open(), place.inner(Some(join)));
        let mut extents = Vec::new();
        for (before, start) in starts {
            extents.push(before.then(self.apart(chunk, seeks_class, start, notes, &place)?.0));
        }
        let extent = extents.into_iter().reduce(Extent::or).unwrap_or_default();
        self.pass(chunk, extent);
        if chunk.seeks_needles && chunk.is_unbounded {
            self.needles.float();
        }
        // Perl adds the classes of the branches to one that holds everything already.
        match extent.min {
            0 => chunk.class.optional(Class::anything()),
            _ => chunk.class.required(&Class::anything()),
        }
        Ok(())
    }

    fn call(
        &mut self,
        chunk: &mut Chunk,
        number: usize,
        notes: &mut Notes,
        place: &Place,
    ) -> Result<(), Stop> {
        let is_moot = (chunk.is_unbounded || notes.is_unbounded)
            && !(chunk.seeks_needles || chunk.class.is_open());
        if place.in_define || is_moot {
            chunk.add(Extent::UNKNOWN);
        } else if place.calls.contains(&number) {
            self.unknown(chunk);
        } else {
            let mut place = place.inner(None);
            place.calls.push(number);
            let entry = *self.program.entries.get(number).ok_or(Stop::Unknown)?;
            self.walk(chunk, entry, notes, &place)?;
        }
        Ok(())
    }

    fn look(
        &mut self,
        chunk: &mut Chunk,
        id: Id,
        look: Look,
        notes: &Notes,
        place: &Place,
    ) -> Result<(), Stop> {
        if notes.are_absent && look.behind.is_none() {
            return Ok(());
        }
        let seeks_class = chunk.class.is_open() && look.behind.is_none() && !look.negated;
        let (extent, class) =
            self.apart(chunk, seeks_class, look.body, notes, &place.inner(None))?;
        if look.behind.is_some() {
            if extent.max() > LONGEST_LOOKBEHIND && self.faults.has(Fault::OverlongLookbehind) {
                return Err(Stop::Rejects("Lookbehind longer than"));
            }
            let behind = (extent.max() > 0).then_some((extent.min, extent.max()));
            self.program.nodes[id].op = Op::Look(Look { behind, ..look });
        }
        let is_condition = matches!(self.program.op(self.program.nodes[id].next), Op::If(..));
        let is_binding = extent.min > 0 && !is_condition;
        if seeks_class && (is_binding || self.faults.has(Fault::LookaheadAsStart)) {
            chunk.class.lookahead(&class);
        }
        Ok(())
    }
}

fn extent_of(text: &Text) -> Extent {
    Extent::between(text.shortest(), text.letters.len())
}
