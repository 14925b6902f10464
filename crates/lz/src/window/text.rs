//! What all searches share: comparing bytes, and noting the copies.

use alloc::vec::Vec;

use super::{Options, Repeats, Sequence};

/// Bytes are hashed and compared this many at a time, so no copy starts closer to the end.
pub(super) const WORD: usize = 8;

/// A hash function of the first bytes of a word.
#[derive(Clone, Copy)]
pub(super) struct Hash {
    /// It ends in a zero byte for each byte that is left out.
    factor: u64,
    shift: u32,
}

impl Hash {
    /// From `key_len` bytes to `bits`.
    #[inline(always)]
    pub(super) fn new(key_len: usize, bits: u32) -> Self {
        Self { factor: 0x9E37_79B1_85EB_CA87 << (64 - 8 * key_len), shift: 64 - bits }
    }

    #[inline(always)]
    pub(super) fn of(self, word: u64) -> usize {
        word.wrapping_mul(self.factor).wrapping_shr(self.shift) as usize
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Match {
    pub(super) len: usize,
    pub(super) distance: usize,
}

/// The bytes, and the bounds on copies.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) window: usize,
    pub(super) shortest: usize,
    pub(super) longest: usize,
    pub(super) has_cheap_repeats: bool,
}

impl<'a> Text<'a> {
    pub(super) fn new(bytes: &'a [u8], options: &Options) -> Self {
        let Options { window, shortest, longest, repeats, .. } = *options;
        Self { bytes, window, shortest, longest, has_cheap_repeats: repeats == Repeats::Cheap }
    }

    /// The places before this have a whole word.
    #[inline(always)]
    pub(super) fn words_end(self) -> usize {
        self.bytes.len().saturating_sub(WORD - 1)
    }

    #[inline(always)]
    pub(super) fn word(self, at: usize) -> u64 {
        u64::from_le_bytes(self.bytes[at..at + WORD].try_into().expect("it is a word long"))
    }

    /// The longest copy at `at` from `distance`, which is at most `at`. `word` is the one at `at`.
    #[inline(always)]
    pub(super) fn copy(self, at: usize, word: u64, distance: usize) -> Match {
        let len = match word ^ self.word(at - distance) {
            0 => self.extend(at, distance),
            differing => differing.trailing_zeros() as usize / 8,
        };
        Match { len, distance }
    }

    /// The same, if `distance` is in the window and the copy has `len` bytes or more.
    #[inline(always)]
    pub(super) fn copy_of_at_least(
        self,
        len: usize,
        at: usize,
        word: u64,
        distance: usize,
    ) -> Option<Match> {
        if distance.wrapping_sub(1) >= self.window {
            return None;
        }
        Some(self.copy(at, word, distance)).filter(|copy| copy.len >= len)
    }

    /// The length of a copy whose first word is equal.
    #[inline(always)]
    fn extend(self, at: usize, distance: usize) -> usize {
        let here = &self.bytes[at..self.bytes.len().min(at + self.longest)];
        let there = &self.bytes[at - distance..][..here.len()];
        let mut len = WORD;
        while let (Some(one), Some(other)) = (here[len..].first_chunk(), there[len..].first_chunk())
        {
            let differing = u64::from_le_bytes(*one) ^ u64::from_le_bytes(*other);
            if differing != 0 {
                return len + differing.trailing_zeros() as usize / 8;
            }
            len += WORD;
        }
        len + here[len..].iter().zip(&there[len..]).take_while(|(one, other)| one == other).count()
    }
}

/// The last different distances, the latest first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recent(pub(super) [u32; 3]);

impl Default for Recent {
    fn default() -> Self {
        Self([1; 3])
    }
}

impl Recent {
    #[inline(always)]
    pub(super) fn after(self, distance: u32) -> Self {
        let [first, second, third] = self.0;
        let is_first = distance == first;
        let third = if is_first | (distance == second) { third } else { second };
        Self([distance, if is_first { second } else { first }, third])
    }
}

pub(super) struct Emitter<'a> {
    pub(super) sequences: &'a mut Vec<Sequence>,
    /// Where the last sequence ends.
    pub(super) covered: usize,
    pub(super) recent: Recent,
}

impl Emitter<'_> {
    #[inline(always)]
    pub(super) fn emit(&mut self, at: usize, Match { len, distance }: Match) {
        let (literals, distance) = ((at - self.covered) as u32, distance as u32);
        self.sequences.push(Sequence { literals, len: len as u32, distance });
        (self.covered, self.recent) = (at + len, self.recent.after(distance));
    }

    /// Emits `copy` with as many of the literals before it as fit it too. If it is as long as
    /// a copy may be, its distance is used again for as long as that holds.
    #[inline(always)]
    pub(super) fn emit_widened(&mut self, text: Text<'_>, mut at: usize, mut copy: Match) {
        while at > self.covered
            && at > copy.distance
            && text.bytes[at - 1] == text.bytes[at - 1 - copy.distance]
            && copy.len < text.longest
        {
            (at, copy.len) = (at - 1, copy.len + 1);
        }
        self.emit(at, copy);
        while copy.len == text.longest && self.covered < text.words_end() {
            copy = text.copy(self.covered, text.word(self.covered), copy.distance);
            if copy.len == text.longest {
                self.emit(self.covered, copy);
            }
        }
    }

    /// How far to go after a failed search at `at`. Where nothing repeats, the steps grow.
    #[inline(always)]
    pub(super) fn stride(&self, at: usize, patience_bits: u32) -> usize {
        1 + ((at - self.covered) >> patience_bits)
    }

    pub(super) fn finish(self, end: usize) -> Recent {
        if self.covered < end {
            self.sequences
                .push(Sequence { literals: (end - self.covered) as u32, ..Sequence::default() });
        }
        self.recent
    }
}
