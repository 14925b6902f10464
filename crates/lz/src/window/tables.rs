//! The fast searches: hash tables that remember one place for each hash.
//!
//! An entry has more bits of the hash beside the place, so a false one is mostly known
//! without a look at the text, which would miss the cache.
//!
//! ```text
//! | the place, modulo 2^24 | 8 bits of the hash |
//! ```

use alloc::vec::Vec;

use entropy_core::kernel::{Kernel, Simd};

use super::text::{Emitter, Hash, Text, WORD};

/// A copy at the last distance is worth it from this length.
const REPEAT_LEN: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Tables {
    short: Vec<u32>,
    long: Vec<u32>,
    /// Where the last call ended.
    parsed: usize,
}

impl Tables {
    pub(super) fn prepare(&mut self, short_bits: u32, long_bits: Option<u32>) {
        for (table, bits) in
            [(&mut self.short, short_bits), (&mut self.long, long_bits.unwrap_or(0))]
        {
            table.clear();
            table.resize(1 << bits, 0);
        }
        self.parsed = 0;
    }
}

struct Table<'a> {
    entries: &'a mut [u32],
    hash: Hash,
}

impl<'a> Table<'a> {
    #[inline(always)]
    fn new(entries: &'a mut [u32], key_len: usize) -> Self {
        Self { hash: Hash::new(key_len, entries.len().ilog2() + 8), entries }
    }

    /// Enters `at`, and returns the distance to the place that it replaces. That is 2^24 or
    /// more if the place had another hash.
    #[inline(always)]
    fn swap(&mut self, word: u64, at: usize) -> usize {
        let hash = self.hash.of(word);
        let entry = &mut self.entries[hash >> 8];
        let new = (at as u32) << 8 | u32::from(hash as u8);
        new.wrapping_sub(core::mem::replace(entry, new)).rotate_right(8) as usize
    }
}

/// With `TWO`, the long table is used as well.
pub(super) struct Parse<'a, const TWO: bool> {
    pub(super) tables: &'a mut Tables,
    pub(super) text: Text<'a>,
    pub(super) emitter: Emitter<'a>,
}

impl<'a, const TWO: bool> Kernel for Parse<'a, TWO> {
    type Output = Emitter<'a>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Emitter<'a> {
        let Self { tables, text, mut emitter } = self;
        let mut short = Table::new(&mut tables.short, text.shortest.max(if TWO { 5 } else { 4 }));
        let mut long = Table::new(&mut tables.long, WORD);
        // A search looks at the next place too.
        let (start, end) = (emitter.covered, text.words_end().saturating_sub(1));
        for at in tables.parsed.max(start.saturating_sub(text.window))..start.min(end) {
            short.swap(text.word(at), at);
            long.swap(text.word(at), at);
        }
        tables.parsed = text.bytes.len();

        let repeat_len =
            if text.has_cheap_repeats { REPEAT_LEN.max(text.shortest) } else { usize::MAX };
        let mut at = start.max(1);
        while at < end {
            let (word, next_word) = (text.word(at), text.word(at + 1));
            let long_distance = if TWO { long.swap(word, at) } else { 0 };
            let short_distance = short.swap(word, at);
            let searched = at;

            let mut copy = text.copy(at + 1, next_word, emitter.recent.0[0] as usize);
            if copy.len >= repeat_len {
                at += 1;
            } else if TWO
                && let Some(long_copy) = text.copy_of_at_least(WORD, at, word, long_distance)
            {
                copy = long_copy;
            } else if let Some(short_copy) =
                text.copy_of_at_least(text.shortest, at, word, short_distance)
            {
                copy = short_copy;
                let distance = if TWO { long.swap(next_word, at + 1) } else { 0 };
                if let Some(later) =
                    text.copy_of_at_least(copy.len + 1, at + 1, next_word, distance)
                {
                    (at, copy) = (at + 1, later);
                }
            } else {
                at += emitter.stride(at, if TWO { 8 } else { 6 });
                continue;
            }
            emitter.emit_widened(text, at, copy);
            at = emitter.covered;

            // Entering all the places in a copy would take long, and crowd out older ones.
            if at < end {
                let (early, late) = (text.word(searched + 2), text.word(at - 2));
                short.swap(early, searched + 2);
                short.swap(late >> 8, at - 1);
                if TWO {
                    long.swap(early, searched + 2);
                    long.swap(late, at - 2);
                }
            }
            while at < end
                && let copy = text.copy(at, text.word(at), emitter.recent.0[1] as usize)
                && copy.len >= repeat_len
            {
                short.swap(text.word(at), at);
                if TWO {
                    long.swap(text.word(at), at);
                }
                emitter.emit(at, copy);
                at = emitter.covered;
            }
        }
        emitter
    }
}
