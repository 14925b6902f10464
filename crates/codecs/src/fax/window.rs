//! The decoder's own copy of the next bytes, with the high bit first.
//!
//! A word that the input cuts in two just stays in the window until more comes, so the decoder
//! can stop between any two words and never inside one.

use alloc::vec::Vec;

use entropy_core::bits::{FastReader, MsbFirst};

use super::options::FillOrder;

/// Short, since a step that ends after one row gives the rest back.
const LOAD_LEN: usize = 1024;

/// The most zeros that [`Window::zeros`] counts.
pub(super) const MAX_ZEROS: u32 = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Window {
    bytes: Vec<u8>,
    /// Where `bytes` starts in the stream.
    start: u64,
    /// The bits of `bytes` that are used.
    used: usize,
}

impl Window {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        (self.start, self.used) = (0, 0);
    }

    /// Appends a start of `input`, and returns its length. One used byte stays for a rewind.
    pub(super) fn load(&mut self, input: &[u8], order: FillOrder) -> usize {
        let stale = (self.used / 8).saturating_sub(1);
        self.bytes.drain(..stale);
        (self.start, self.used) = (self.start + stale as u64, self.used - 8 * stale);

        let (kept, len) = (self.bytes.len(), input.len().min(LOAD_LEN));
        self.bytes.extend_from_slice(&input[..len]);
        order.reorder(&mut self.bytes[kept..]);
        len
    }

    /// Drops up to `max_len` bytes of which no bit is used, and returns how many.
    pub(super) fn give_back(&mut self, max_len: usize) -> usize {
        let len = max_len.min(self.bytes.len() - self.used.div_ceil(8));
        self.bytes.truncate(self.bytes.len() - len);
        len
    }

    /// The byte of the stream that has the next bit.
    pub(super) fn offset(&self) -> u64 {
        self.start + self.used as u64 / 8
    }

    #[inline(always)]
    pub(super) fn bits_left(&self) -> u32 {
        (8 * self.bytes.len() - self.used) as u32
    }

    #[inline(always)]
    pub(super) fn bits_to_boundary(&self) -> u32 {
        (self.used.wrapping_neg() % 8) as u32
    }

    /// A reader at the next bit, with 49 or more buffered. Past the end it reads zeros.
    #[inline(always)]
    pub(super) fn reader(&self) -> FastReader<'_, MsbFirst> {
        let mut reader = FastReader::new(&self.bytes[self.used / 8..]);
        reader.read(self.used as u32 % 8);
        reader
    }

    /// The zeros after the next `skipped` bits, of which there are 17 at most. It is `None` if
    /// the window ends before a 1 or [`MAX_ZEROS`].
    #[inline(always)]
    pub(super) fn zeros(&self, skipped: u32) -> Option<u32> {
        let zeros = (self.reader().peek(skipped + MAX_ZEROS) as u32).leading_zeros();
        (skipped + MAX_ZEROS.min(zeros + 1) <= self.bits_left()).then_some(zeros)
    }

    #[inline(always)]
    pub(super) fn skip(&mut self, bits: u32) {
        self.used += bits as usize;
    }

    /// Goes back by less than a byte.
    pub(super) fn rewind(&mut self, bits: u32) {
        self.used = self.used.saturating_sub(bits as usize);
    }
}
