//! Reading one row after another, and what is done about damage.

use alloc::format;
use alloc::vec::Vec;

use entropy_core::kernel::Quirks;

use super::boundary::{Boundary, MAX_TRAILING_ZEROS, Next, seek_end_of_line};
use super::options::{Coding, Mark, Options, Scheme};
use super::row_reader::{Halt, RowReader};
use super::run_codes::END_OF_LINE_ZEROS;
use super::window::Window;
use super::{DAMAGED_ROW, REPEATED_END_OF_LINE};
use crate::stream::Quirk;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    /// [`Page::last_row`] is new.
    Row,
    NeedsBits,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    BetweenRows,
    InRow,
    /// Damage can end a row early at just the width, so it is sound only if a code follows.
    AwaitingEndOfLine,
    AfterDamage,
}

#[derive(Clone, Debug)]
pub(super) struct Page {
    pub(super) window: Window,
    options: Options,
    phase: Phase,
    boundary: Boundary,
    reader: RowReader,
    rows: u64,
    skipped_rows: u32,
    damaged_rows: Vec<u64>,
}

impl Page {
    pub(super) fn new(options: Options) -> Self {
        Self {
            window: Window::default(),
            options,
            phase: Phase::BetweenRows,
            boundary: Boundary::default(),
            reader: RowReader::new(options.width),
            rows: 0,
            skipped_rows: 0,
            damaged_rows: Vec::new(),
        }
    }

    pub(super) fn restart(&mut self) {
        self.window.clear();
        self.reader.whiten_above();
        self.damaged_rows.clear();
        (self.phase, self.boundary) = (Phase::BetweenRows, Boundary::default());
        (self.rows, self.skipped_rows) = (0, 0);
    }

    pub(super) fn load(&mut self, input: &[u8]) -> usize {
        self.window.load(input, self.options.fill_order)
    }

    /// The ends of its runs.
    #[inline(always)]
    pub(super) fn last_row(&self) -> &[u32] {
        self.reader.above()
    }

    pub(super) fn damaged_rows(&self) -> &[u64] {
        &self.damaged_rows
    }

    /// Reads as far as the next event.
    #[inline(always)]
    pub(super) fn advance(&mut self, quirks: &mut Quirks) -> Result<Event> {
        loop {
            self.phase = match self.phase {
                Phase::BetweenRows | Phase::AfterDamage
                    if self.has_all_rows() && self.options.end_marker == Mark::Absent =>
                {
                    return Ok(Event::End);
                }
                Phase::BetweenRows => {
                    match self.boundary.read(&mut self.window, &self.options, self.rows) {
                        Some(Next::Row(coding)) => self.reader.begin(coding),
                        Some(Next::EndMarker) => return self.end(),
                        Some(Next::Surplus) => {
                            quirks.note(Quirk::SURPLUS_DATA);
                            return Ok(Event::End);
                        }
                        None => return Ok(Event::NeedsBits),
                    }
                    if self.boundary.end_of_lines > 1 {
                        quirks.note(REPEATED_END_OF_LINE);
                    }
                    Phase::InRow
                }
                Phase::InRow => match self.reader.read(&mut self.window) {
                    Ok(()) if self.skips_damage() && self.options.height != Some(self.rows + 1) => {
                        Phase::AwaitingEndOfLine
                    }
                    Ok(()) => return Ok(self.accept_row()),
                    Err(Halt::NeedsBits) => return Ok(Event::NeedsBits),
                    Err(Halt::Damaged(fault)) => {
                        return self.skip_row(ErrorKind::Corrupt, fault, quirks);
                    }
                    Err(Halt::Uncompressed) => {
                        let fault = "is in uncompressed mode, which is not supported";
                        return self.skip_row(ErrorKind::Unsupported, fault, quirks);
                    }
                },
                Phase::AwaitingEndOfLine => {
                    return match self.window.zeros(0) {
                        Some(END_OF_LINE_ZEROS..) => Ok(self.accept_row()),
                        Some(_) => {
                            self.skip_row(ErrorKind::Corrupt, "is longer than the width", quirks)
                        }
                        None => Ok(Event::NeedsBits),
                    };
                }
                Phase::AfterDamage => match seek_end_of_line(&mut self.window) {
                    Some(()) => Phase::BetweenRows,
                    None => return Ok(Event::NeedsBits),
                },
            };
        }
    }

    /// The event if no more bits come. [`Event::NeedsBits`] stands for a cut row.
    pub(super) fn finish(&mut self, quirks: &mut Quirks) -> Result<Event> {
        match self.phase {
            Phase::InRow => Ok(Event::NeedsBits),
            Phase::AwaitingEndOfLine => Ok(self.accept_row()),
            Phase::BetweenRows | Phase::AfterDamage => {
                self.window.skip(self.window.bits_left());
                self.end()?;
                if self.options.end_marker == Mark::Present {
                    quirks.note(Quirk::MISSING_END);
                }
                Ok(Event::End)
            }
        }
    }

    #[inline(always)]
    fn has_all_rows(&self) -> bool {
        self.options.height == Some(self.rows)
    }

    /// Only end-of-line codes show where a row should have ended.
    #[inline(always)]
    fn skips_damage(&self) -> bool {
        self.options.max_damaged_rows > 0
            && self.boundary.end_of_lines > 0
            && self.options.scheme != Scheme::Group4
    }

    #[inline(always)]
    fn is_above_damaged(&self) -> bool {
        self.damaged_rows.last().is_some_and(|row| row + 1 == self.rows)
    }

    #[inline(always)]
    fn accept_row(&mut self) -> Event {
        if self.is_above_damaged() && self.reader.coding() == Coding::Modes {
            self.damaged_rows.push(self.rows);
        }
        self.reader.accept();
        self.count_row(Phase::BetweenRows)
    }

    #[cold]
    fn skip_row(&mut self, kind: ErrorKind, fault: &str, quirks: &mut Quirks) -> Result<Event> {
        if !self.skips_damage() || self.skipped_rows == self.options.max_damaged_rows {
            let message = format!("row {} {fault}", self.rows);
            return Err(Error::new(kind, message).at(self.window.offset()));
        }
        quirks.note(DAMAGED_ROW);
        if self.is_above_damaged() {
            self.reader.whiten_above();
        }
        self.skipped_rows += 1;
        self.damaged_rows.push(self.rows);
        self.window.rewind(MAX_TRAILING_ZEROS);
        Ok(self.count_row(Phase::AfterDamage))
    }

    #[inline(always)]
    fn count_row(&mut self, next: Phase) -> Event {
        (self.rows, self.boundary, self.phase) = (self.rows + 1, self.boundary.next(), next);
        Event::Row
    }

    fn end(&self) -> Result<Event> {
        match self.options.height {
            Some(height) if self.rows < height => {
                let message = format!("the image ends after {} of {height} rows", self.rows);
                Err(Error::new(ErrorKind::Truncated, message).at(self.window.offset()))
            }
            _ => Ok(Event::End),
        }
    }
}
