//! What Perl's optimizer makes of loops.

use super::super::faults::Fault;
use super::super::program::{Id, Loop, Op, Stop, Style, UNBOUNDED};
use super::super::text::{Case, utf8_length};
use super::state::{Chunk, Groups, Notes, Place};
use super::walk::Study;
use super::{Extent, INFINITE};

const MOST_CACHE_ROWS: usize = 15;

impl Study<'_, '_> {
    pub(super) fn repeat(
        &mut self,
        chunk: &mut Chunk,
        id: Id,
        mut of: Loop,
        notes: &mut Notes,
        place: &Place,
    ) -> Result<(), Stop> {
        if self.is_passed_at_a_glance(chunk, of) {
            self.pass(chunk, Extent::between(of.min as usize, INFINITE));
            return Ok(());
        }
        if of.group.is_some() && of.group.as_ref() == place.calls.last() {
            (of.min, of.max) = (1, 1);
        }
        let floor = if notes.are_absent { 0 } else { self.last_closed };
        self.change(id, |of| of.floor = floor);
        if chunk.seeks_needles && of.min == 0 {
            self.needles.cut(chunk.is_unbounded);
        }
        let began = self.needles.offset;
        // The groups of a loop are counted only when the next loop comes.
        chunk.groups += usize::from(std::mem::take(&mut notes.groups) != Groups::None);
        notes.is_unbounded |= chunk.is_unbounded && !notes.are_absent;

        let is_counted = of.min > 1 || (of.max > 1 && of.max != UNBOUNDED);
        let mut inner = Chunk::apart(chunk.class.is_open(), chunk.may_cache && !is_counted);
        inner.seeks_needles = chunk.seeks_needles && of.min > 0;
        let (body, class) = self.chunk(inner, of.body, notes, &place.inner(None))?;
        match body.times(of).min {
            0 => chunk.class.optional(class),
            _ => chunk.class.required(&class),
        }
        chunk.add(body.times(of));
        // Even what came before the chunk makes a loop seem to have no bound.
        if chunk.is_unbounded {
            chunk.extent.slack = INFINITE;
        }

        if of.style == Style::General && !notes.are_absent {
            let may_be_fixed = self.faults.has(Fault::FixedLoops)
                && place.calls.is_empty()
                && notes.groups != Groups::Several;
            if may_be_fixed && body.slack == 0 && body.min > 0 {
                self.make_faster(id, of, notes.groups, place)?;
            } else if chunk.may_cache && of.max == UNBOUNDED && of.cache_row.is_none() {
                let row = Some(self.cache_rows).filter(|&row| row < MOST_CACHE_ROWS);
                self.cache_rows += 1;
                self.change(id, |of| of.cache_row = row);
            }
        }
        if chunk.seeks_needles {
            let miscounts = self.faults.has(Fault::CountedLiteral);
            let passed = self.needles.repeat(of, body, began, chunk.is_unbounded, miscounts);
            passed.ok_or(Stop::Unknown)?;
        }
        Ok(())
    }

    /// Perl looks into the body of `x*` and `x+` only if it hopes to learn something there.
    fn is_passed_at_a_glance(&self, chunk: &Chunk, of: Loop) -> bool {
        let is_text =
            matches!(self.program.op(of.body), Op::Text(text) if text.case == Case::Exact);
        let is_needle = of.min == 1 && is_text && chunk.seeks_needles;
        (of.style, of.group, of.max) == (Style::Simple, None, UNBOUNDED)
            && of.min <= 1
            && !(is_needle || chunk.class.is_open())
    }

    fn change(&mut self, id: Id, change: impl FnOnce(&mut Loop)) {
        if let Op::Loop(of) = &mut self.program.nodes[id].op {
            change(of);
        }
    }

    /// Gives a loop over one width a faster style.
    fn make_faster(&mut self, id: Id, of: Loop, groups: Groups, place: &Place) -> Result<(), Stop> {
        let program = &mut *self.program;
        let (mut last, mut end) = (of.body, of.body);
        while !matches!(program.op(end), Op::Again) {
            (last, end) = (end, program.after(end));
        }
        program.nodes[end].op = Op::Done;
        let (Groups::Whole, &Op::Close(number)) = (groups, program.op(last)) else {
            self.change(id, |of| of.style = Style::Fixed);
            return Ok(());
        };
        let first = program.after(of.body);
        let is_one_step = program.after(first) == last
            && match program.op(first) {
                Op::Text(text) => {
                    matches!(text.letters[..], [letter] if !program.is_utf8 || utf8_length(letter) == 1)
                }
                op => matches!(op, Op::Set(_)),
            };
        (program.nodes[of.body].op, program.nodes[last].op) = (Op::Removed, Op::Removed);
        program.entries[number] = id;
        let (style, body) =
            if is_one_step { (Style::Simple, first) } else { (Style::Fixed, of.body) };
        self.change(id, |of| (of.style, of.body, of.group) = (style, body, Some(number)));
        if !is_one_step {
            let last_closed = self.last_closed;
            let mut notes = Notes { are_absent: true, ..Notes::default() };
            let place = Place { in_define: false, ..place.inner(None) };
            self.chunk(Chunk::apart(false, false), body, &mut notes, &place)?;
            self.last_closed = last_closed;
        }
        Ok(())
    }
}
