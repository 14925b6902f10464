//! Coding a row against the row above, in the names of T.4.
//!
//! ```text
//!                  b1      b2
//! above    . . . . # # # # . . . .       a0      where the coding has got to
//! this row . . . . . # # # # # . .       a1, a2  the next two changes of colour
//!            a0      a1        a2        b1      the first change above that is right of a0,
//!                                                and to the same colour as a1
//! ```

/// A code word and its number of bits.
pub(super) type Word = (u8, u8);

/// b2 is left of a1: a0 moves to b2, and keeps its colour.
pub(super) const PASS: Word = (0b0001, 4);

/// The runs from a0 to a1 and from a1 to a2 follow.
pub(super) const HORIZONTAL: Word = (0b001, 3);

pub(super) const MAX_SHIFT: u32 = 3;

/// a1 is from 3 pixels left of b1 to 3 right of it.
pub(super) const VERTICAL: [Word; 7] = [
    (0b000_0010, 7),
    (0b00_0010, 6),
    (0b010, 3),
    (1, 1),
    (0b011, 3),
    (0b00_0011, 6),
    (0b000_0011, 7),
];

/// Three more bits name an extension, of which there is just one: uncompressed pixels.
const EXTENSION: Word = (0b000_0001, 7);

pub(super) const MAX_WORD_BITS: u32 = 7;

/// What the next [`MAX_WORD_BITS`] bits start with.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))]
pub(super) struct Entry {
    pub(super) mode: Mode,
    /// a1 minus b1, in vertical mode.
    pub(super) shift: i8,
    pub(super) bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Vertical,
    Horizontal,
    Pass,
    Extension,
    None,
}

pub(super) static BY_BITS: [Entry; 1 << MAX_WORD_BITS] = {
    const fn enter(table: &mut [Entry], (word, bits): Word, mode: Mode, shift: i8) {
        let spare_bits = MAX_WORD_BITS - bits as u32;
        let mut index = (word as usize) << spare_bits;
        while index >> spare_bits == word as usize {
            table[index] = Entry { mode, shift, bits };
            index += 1;
        }
    }
    let mut table = [Entry { mode: Mode::None, shift: 0, bits: MAX_WORD_BITS as u8 }; _];
    enter(&mut table, PASS, Mode::Pass, 0);
    enter(&mut table, HORIZONTAL, Mode::Horizontal, 0);
    enter(&mut table, EXTENSION, Mode::Extension, 0);
    let mut index = 0;
    while index < VERTICAL.len() {
        enter(&mut table, VERTICAL[index], Mode::Vertical, index as i8 - MAX_SHIFT as i8);
        index += 1;
    }
    table
};

/// The row above, and the place of b1 in it. Every `a0` must be less than the width.
#[derive(Clone, Copy, Debug)]
pub(super) struct Above<'a> {
    /// Empty runs count, since other decoders keep them.
    pub(super) ends: &'a [u32],
    pub(super) width: u32,
    /// It is even while a0 is white.
    pub(super) b1_index: usize,
}

impl Above<'_> {
    #[inline(always)]
    fn end(&self, index: usize) -> u32 {
        self.ends.get(index).copied().unwrap_or(self.width)
    }

    #[inline(always)]
    pub(super) fn b1(&self) -> u32 {
        self.end(self.b1_index)
    }

    #[inline(always)]
    pub(super) fn b2(&self) -> u32 {
        self.end(self.b1_index + 1)
    }

    /// Follows an `a0` that has kept its colour.
    #[inline(always)]
    pub(super) fn follow(&mut self, a0: u32) {
        while self.b1() <= a0 {
            self.b1_index += 2;
        }
    }

    /// Follows an `a0` that has changed its colour near b1.
    #[inline(always)]
    pub(super) fn follow_change(&mut self, a0: u32) {
        if self.b1_index > 0 && self.end(self.b1_index - 1) > a0 {
            core::hint::cold_path();
            self.b1_index -= 1;
        } else {
            self.b1_index += 1;
            self.follow(a0);
        }
    }
}
