//! Decoding a word and the plain bits after it with one lookup.
//!
//! ```text
//! | base, 16 bits | no word | longer | kind, 2 bits | word's length, 4 bits | width, 8 bits |
//! ```
//!
//! The width is lowest, so that a shift can take it without a mask.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use entropy_core::bits::LsbFirst;
use entropy_core::{Error, Fullness, Result};

use super::{first_words, words_from};

const NO_WORD: u32 = 1 << 15;
const LONGER: u32 = 1 << 14;
const KIND_SHIFT: u32 = 12;

/// What a symbol stands for: a base, to which the plain bits after its word are added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meaning(u32);

impl Meaning {
    /// For a symbol that has a word but must not occur.
    pub const NONE: Self = Self(NO_WORD);

    /// A meaning of a `kind` that the format chooses, such as literal or length.
    ///
    /// # Panics
    /// If `kind` is above 3, or `plain_bits` above 16.
    pub const fn new(kind: u8, base: u16, plain_bits: u8) -> Self {
        assert!(kind <= 3 && plain_bits <= 16);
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
        self.0 & 0xF << KIND_SHIFT == u32::from(kind) << KIND_SHIFT
    }

    /// The number of its bits. If there is no word, that many bits show it.
    #[inline(always)]
    pub fn width(self) -> u32 {
        self.0 & 0xFF
    }

    /// The base of its meaning.
    #[inline(always)]
    pub fn base(self) -> u32 {
        self.0 >> 16
    }

    /// The base plus the plain bits, given the `bits` that were looked up.
    #[inline(always)]
    pub fn value(self, bits: u64) -> u32 {
        let field = bits & !u64::MAX.wrapping_shl(self.0);
        self.base() + (field >> (self.0 >> 8 & 0xF)) as u32
    }
}

/// Finds the field at the start of some bits, whose first is the lowest.
///
/// `ROOT_LEN` is a power of 2. Longer words than index that many entries take a second lookup.
#[derive(Clone)]
pub struct FieldTable<const ROOT_LEN: usize> {
    root: Box<[u32; ROOT_LEN]>,
    /// A table for each start of longer words.
    rest: Vec<u32>,
    rest_mask: usize,
}

impl<const ROOT_LEN: usize> FieldTable<ROOT_LEN> {
    const ROOT_BITS: u32 = {
        assert!(ROOT_LEN.is_power_of_two());
        ROOT_LEN.ilog2()
    };

    /// The table of a code with no words.
    pub fn new() -> Self {
        Self { root: Box::new([NO_WORD; ROOT_LEN]), rest: Vec::new(), rest_mask: 0 }
    }

    /// Makes this the table for the symbols with these `lengths` and `meanings`, and returns
    /// whether every string of bits starts with a word.
    ///
    /// # Errors
    /// If a length is above 15, the lengths are over-full, or there are fewer meanings. The
    /// table is then as it was.
    pub fn rebuild(&mut self, lengths: &[u8], meanings: &[Meaning]) -> Result<Fullness> {
        let (firsts, fullness) = first_words(lengths)?;
        if meanings.len() < lengths.len() {
            return Err(Error::invalid_argument("a symbol has no meaning"));
        }
        let longest = u32::from(lengths.iter().copied().max().unwrap_or(0));
        let rest_len = 1 << longest.saturating_sub(Self::ROOT_BITS);
        self.rest.clear();
        self.rest_mask = rest_len - 1;

        // If all words are short, only the start of the root is filled, and then repeated.
        let root = &mut self.root[..ROOT_LEN.min(1 << longest)];
        root.fill(NO_WORD | longest);
        for ((word, &length), meaning) in
            words_from::<LsbFirst>(firsts, lengths).zip(lengths).zip(meanings)
        {
            let (word, length) = (usize::from(word), u32::from(length));
            let entry = meaning.0 + (length << 8 | length);
            let (table, first, step) = match length.checked_sub(Self::ROOT_BITS) {
                _ if length == 0 => continue,
                None | Some(0) => (&mut root[..], word, 1 << length),
                Some(further_bits) => {
                    let link = &mut root[word % ROOT_LEN];
                    if *link & LONGER == 0 {
                        *link = (self.rest.len() as u32) << 16 | LONGER;
                        self.rest.resize(self.rest.len() + rest_len, NO_WORD | longest);
                    }
                    (
                        &mut self.rest[(*link >> 16) as usize..][..rest_len],
                        word / ROOT_LEN,
                        1 << further_bits,
                    )
                }
            };
            let mut index = first;
            while let Some(slot) = table.get_mut(index) {
                (*slot, index) = (entry, index + step);
            }
        }
        for bits in longest..Self::ROOT_BITS {
            self.root.copy_within(..1 << bits, 1 << bits);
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
