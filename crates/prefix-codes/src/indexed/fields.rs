//! Decoding a word and the plain bits after it with one lookup.
//!
//! ```text
//! | base, 16 bits | kind 2 | kind 1 | word's length, 6 bits | no word | longer | width, 6 bits |
//! ```
//!
//! A shift takes the low six bits of its count, so neither length needs a mask there.

use alloc::vec::Vec;
use core::fmt;

use entropy_core::{Error, Fullness, Result};

use super::{MAX_LENGTH, count_by_length, reversed};

const NO_WORD: u32 = 1 << 7;
const LONGER: u32 = 1 << 6;
const KIND_SHIFT: u32 = 14;

/// What a symbol stands for: a base, to which the plain bits after its word are added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meaning(u32);

impl Meaning {
    /// For a symbol that has a word but must not occur.
    pub const NONE: Self = Self(NO_WORD);

    /// A meaning of a `kind` that the format chooses, such as literal or length.
    ///
    /// # Panics
    /// If `kind` is above 2, or `plain_bits` above 16.
    pub const fn new(kind: u8, base: u16, plain_bits: u8) -> Self {
        assert!(kind <= 2 && plain_bits <= 16);
        Self((base as u32) << 16 | (kind as u32) << KIND_SHIFT | plain_bits as u32)
    }
}

/// A word with its plain bits, as it is found in a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field(u32);

impl Field {
    /// Whether a word was found, and its meaning is of this `kind`.
    #[inline(always)]
    pub fn is(self, kind: u8) -> bool {
        match kind {
            0 => self.0 & (3 << KIND_SHIFT | NO_WORD | LONGER) == 0,
            _ => self.0 & u32::from(kind) << KIND_SHIFT & 0xFFFF != 0,
        }
    }

    /// The number of its bits. If there is no word, that many bits show it.
    #[inline(always)]
    pub fn width(self) -> u32 {
        self.0 % 32
    }

    /// What is left of `bits` after it.
    #[inline(always)]
    pub fn skip(self, bits: u64) -> u64 {
        bits.wrapping_shr(self.0)
    }

    /// The base of its meaning.
    #[inline(always)]
    pub fn base(self) -> u32 {
        self.0 >> 16
    }

    /// The base plus the plain bits, given the `bits` that were looked up.
    #[inline(always)]
    pub fn value(self, bits: u64) -> u32 {
        let field = bits as u32 & !(u32::MAX << self.width());
        self.base() + field.wrapping_shr(self.0 >> 8)
    }
}

/// Finds the field at the start of some bits, whose first is the lowest.
///
/// `ROOT_LEN` is a power of 2, up to 2^15. Longer words than index that many entries take a second lookup.
#[derive(Clone)]
pub struct FieldTable<const ROOT_LEN: usize> {
    root: [u32; ROOT_LEN],
    /// A table for each start of longer words.
    rest: Vec<u32>,
    rest_mask: usize,
    shortest_first: Vec<Meaning>,
}

impl<const ROOT_LEN: usize> FieldTable<ROOT_LEN> {
    const ROOT_BITS: u32 = {
        assert!(ROOT_LEN.is_power_of_two() && ROOT_LEN <= 1 << MAX_LENGTH);
        ROOT_LEN.ilog2()
    };

    /// The table of a code with no words.
    pub fn new() -> Self {
        Self {
            root: [NO_WORD; ROOT_LEN],
            rest: Vec::new(),
            rest_mask: 0,
            shortest_first: Vec::new(),
        }
    }

    /// Makes this the table for the symbols with these `lengths` and `meanings`, and returns
    /// whether every string of bits starts with a word.
    ///
    /// # Errors
    /// If a length is above 15, the lengths are over-full, or there are fewer meanings. The
    /// table is then as it was.
    pub fn rebuild(&mut self, lengths: &[u8], meanings: &[Meaning]) -> Result<Fullness> {
        let (counts, fullness) = count_by_length(lengths)?;
        if meanings.len() < lengths.len() {
            return Err(Error::invalid_argument("a symbol has no meaning"));
        }
        let mut ends = counts;
        (1..ends.len()).for_each(|length| ends[length] += ends[length - 1]);
        self.shortest_first.resize(lengths.len(), Meaning::NONE);
        for (&length, &meaning) in lengths.iter().zip(meanings).rev() {
            ends[usize::from(length)] -= 1;
            self.shortest_first[ends[usize::from(length)]] = meaning;
        }

        let longest = counts.iter().rposition(|&count| count > 0).unwrap_or(0) as u32;
        let (no_word, rest_len) = (NO_WORD | longest, 1 << longest.saturating_sub(Self::ROOT_BITS));
        self.rest.clear();
        (self.rest_mask, self.root[0]) = (rest_len - 1, no_word);
        let mut word = 0;
        for length in 1..=longest.max(Self::ROOT_BITS) {
            // The root doubles for each length, so a word is written once and then copied.
            if length <= Self::ROOT_BITS {
                self.root.copy_within(..1 << (length - 1), 1 << (length - 1));
            }
            for meaning in &self.shortest_first[ends[length as usize]..][..counts[length as usize]]
            {
                let (bits, entry) =
                    (usize::from(reversed(word, length)), meaning.0 + (length << 8 | length));
                word += 1;
                let slot = &mut self.root[bits % ROOT_LEN];
                if length <= Self::ROOT_BITS {
                    *slot = entry;
                    continue;
                }
                if *slot == no_word {
                    *slot = (self.rest.len() as u32) << 16 | LONGER;
                    self.rest.resize(self.rest.len() + rest_len, no_word);
                }
                let table = &mut self.rest[(*slot >> 16) as usize..][bits / ROOT_LEN..rest_len];
                table
                    .iter_mut()
                    .step_by(1 << (length - Self::ROOT_BITS))
                    .for_each(|slot| *slot = entry);
            }
            word *= 2;
        }
        Ok(fullness)
    }

    /// The field that `bits` start with.
    #[inline(always)]
    pub fn look_up(&self, bits: u64) -> Field {
        let field = self.look_up_short(bits);
        if field.0 & LONGER == 0 {
            return field;
        }
        Field(
            self.rest
                [field.base() as usize + ((bits >> Self::ROOT_BITS) as usize & self.rest_mask)],
        )
    }

    /// The same with no branch, but a longer word gives a field of no kind and no width.
    #[inline(always)]
    pub fn look_up_short(&self, bits: u64) -> Field {
        Field(self.root[bits as usize % ROOT_LEN])
    }
}

impl<const ROOT_LEN: usize> Default for FieldTable<ROOT_LEN> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const ROOT_LEN: usize> fmt::Debug for FieldTable<ROOT_LEN> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FieldTable").finish_non_exhaustive()
    }
}
