//! The ends of one row's runs, from its code.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use entropy_core::bits::{FastReader, MsbFirst};

use super::modes::{Above, BY_BITS, MAX_WORD_BITS, Mode};
use super::options::Coding;
use super::run_codes::{self, ByColour, MAKE_UP_STEP, RunDecoder};
use super::window::Window;
use crate::ErrorKind;

/// Why a row is not whole. The window is then at the word in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    NeedsBits,
    Damaged(&'static str),
    Uncompressed,
}

const TOO_LONG: Halt = Halt::Damaged("is longer than the width");

/// How far a row has got.
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    /// It moves with each make-up word, so a run may stop half way.
    a0: u32,
    runs: usize,
    b1_index: usize,
    /// The runs to read before the next mode.
    runs_due: u8,
}

#[derive(Clone, Debug)]
pub(super) struct RowReader {
    width: u32,
    codes: Cow<'static, ByColour<RunDecoder>>,
    coding: Coding,
    place: Place,
    ends: Vec<u32>,
    ends_above: Vec<u32>,
    runs_above: usize,
}

impl RowReader {
    pub(super) fn new(width: u32) -> Self {
        // Empty runs are legal and take no pixels, so something else must bound them.
        let room = || vec![0; 2 * width as usize + 64];
        let (codes, place) = (run_codes::decoders(), Place::default());
        Self {
            width,
            codes,
            coding: Coding::Runs,
            place,
            ends: room(),
            ends_above: room(),
            runs_above: 0,
        }
    }

    /// The last row that was accepted.
    #[inline(always)]
    pub(super) fn above(&self) -> &[u32] {
        &self.ends_above[..self.runs_above]
    }

    pub(super) fn whiten_above(&mut self) {
        self.runs_above = 0;
    }

    /// Makes the row that was read the row above.
    #[inline(always)]
    pub(super) fn accept(&mut self) {
        mem::swap(&mut self.ends, &mut self.ends_above);
        self.runs_above = self.place.runs;
    }

    #[inline(always)]
    pub(super) fn begin(&mut self, coding: Coding) {
        self.coding = coding;
        self.place = Place { runs_due: (coding == Coding::Runs).into(), ..Place::default() };
    }

    #[inline(always)]
    pub(super) fn coding(&self) -> Coding {
        self.coding
    }

    /// Reads on to the end of the row.
    #[inline(always)]
    pub(super) fn read(&mut self, window: &mut Window) -> Result<(), Halt> {
        let Place { a0, runs, b1_index, runs_due } = self.place;
        let ends_above = &self.ends_above[..self.runs_above];
        let mut row = Row {
            reader: window.reader(),
            bits_left: window.bits_left(),
            codes: &self.codes,
            above: Above { ends: ends_above, width: self.width, b1_index },
            ends: &mut self.ends,
            a0,
            runs,
            runs_due,
        };
        let outcome = match self.coding {
            Coding::Runs => row.read_runs(),
            Coding::Modes => row.read_modes(),
        };
        let Row { a0, runs, runs_due, bits_left, above, .. } = row;
        self.place = Place { a0, runs, b1_index: above.b1_index, runs_due };
        window.skip(window.bits_left() - bits_left);
        outcome
    }
}

/// All that the loops need, as a local that can stay in registers.
struct Row<'a> {
    reader: FastReader<'a, MsbFirst>,
    /// It counts a word only once that has proved sound.
    bits_left: u32,
    codes: &'a ByColour<RunDecoder>,
    above: Above<'a>,
    ends: &'a mut [u32],
    a0: u32,
    runs: usize,
    runs_due: u8,
}

impl Row<'_> {
    #[inline(always)]
    fn read_runs(&mut self) -> Result<(), Halt> {
        loop {
            self.read_run()?;
            if self.a0 == self.above.width {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn read_modes(&mut self) -> Result<(), Halt> {
        let width = self.above.width;
        loop {
            if self.runs_due == 0 {
                self.read_verticals()?;
            }
            while self.runs_due > 0 {
                self.read_run()?;
                self.runs_due -= 1;
            }
            if self.a0 == width {
                return Ok(());
            }
            self.above.follow(self.a0);
        }
    }

    /// Reads to the end of the row, or to just after the word of another mode.
    #[inline(always)]
    fn read_verticals(&mut self) -> Result<(), Halt> {
        loop {
            // There are always bits for one word, so the lookup need not wait for the refill.
            let entry = BY_BITS[self.reader.peek(MAX_WORD_BITS) as usize];
            self.reader.refill();
            self.reader.consume(entry.bits.into());
            let bits_left = self.bits_left.checked_sub(entry.bits.into()).ok_or(Halt::NeedsBits)?;
            if entry.mode != Mode::Vertical {
                match entry.mode {
                    Mode::Horizontal => self.runs_due = 2,
                    Mode::Pass => self.a0 = self.above.b2(),
                    Mode::Extension => return Err(Halt::Uncompressed),
                    _ => return Err(Halt::Damaged("has bits that are no mode")),
                }
                self.bits_left = bits_left;
                return Ok(());
            }

            let a1 = self.above.b1().wrapping_add_signed(entry.shift.into());
            if (a1 as i32) < self.a0 as i32 {
                return Err(Halt::Damaged("has a run of less than no pixels"));
            }
            if a1 >= self.above.width {
                if a1 > self.above.width {
                    return Err(TOO_LONG);
                }
                (self.a0, self.bits_left) = (a1, bits_left);
                return Ok(());
            }
            self.end_run(a1)?;
            self.bits_left = bits_left;
            self.above.follow_change(a1);
        }
    }

    #[inline(always)]
    fn read_run(&mut self) -> Result<(), Halt> {
        loop {
            let start = self.reader.position();
            let len = match self.codes[self.runs % 2].read(&mut self.reader) {
                Ok(&len) => u32::from(len),
                Err(error) if error.kind() == ErrorKind::Truncated => return Err(Halt::NeedsBits),
                Err(_) => return Err(Halt::Damaged("has bits that are no run")),
            };
            let (end, bits) = (self.a0 + len, (self.reader.position() - start) as u32);
            if end > self.above.width {
                return Err(TOO_LONG);
            }
            if len < MAKE_UP_STEP {
                return self.end_run(end).map(|()| self.bits_left -= bits);
            }
            (self.a0, self.bits_left) = (end, self.bits_left - bits);
        }
    }

    #[inline(always)]
    fn end_run(&mut self, end: u32) -> Result<(), Halt> {
        *self.ends.get_mut(self.runs).ok_or(Halt::Damaged("has too many empty runs"))? = end;
        (self.a0, self.runs) = (end, self.runs + 1);
        Ok(())
    }
}
