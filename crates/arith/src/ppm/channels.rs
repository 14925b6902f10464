//! The three sources of the model's answers: bytes to encode, a stream, and a sample.

use entropy_core::Result;
use entropy_core::io::{Read, Write};

use super::scout::Scout;
use super::trie::{Place, Trie};
use crate::range::{Decoder, Encoder};

/// One of a context's entries, with its span among their weights.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub(super) index: usize,
    pub(super) start: u32,
    pub(super) end: u32,
}

const FOUND: &str = "a context that does not escape has the byte, and its weights sum to the total";

pub(super) trait Channel {
    /// Begins the byte at index `at`, whose context is at `place`.
    fn start(&mut self, _at: usize, _place: Place, _trie: &Trie) {}

    /// That byte, unless it is being decoded.
    fn byte(&self) -> Option<u8>;

    /// Settles a question with this chance of a yes. `is_yes` holds if the byte is known.
    fn decide(&mut self, chance: u32, is_yes: bool) -> Result<bool>;

    /// Settles an entry's index. It is `known` if the byte is, and else `find` gives it for a
    /// point below `total`.
    fn choose(
        &mut self,
        total: u32,
        known: Option<Pick>,
        find: impl FnOnce(u32) -> Option<Pick>,
    ) -> Result<usize>;

    /// Takes the byte at index `at`.
    fn finish(&mut self, _at: usize, _byte: u8) {}
}

/// Bytes that are known. They go to the encoder, or with none only prime the model.
pub(super) struct Sending<'a, W> {
    encoder: Option<&'a mut Encoder<W>>,
    bytes: &'a [u8],
    byte: u8,
    scout: &'a mut Scout,
    /// How often [`choose`](Channel::choose) has been called.
    pub(super) choices: usize,
}

impl<'a, W> Sending<'a, W> {
    #[inline(always)]
    pub(super) fn new(
        encoder: Option<&'a mut Encoder<W>>,
        bytes: &'a [u8],
        scout: &'a mut Scout,
    ) -> Self {
        Self { encoder, bytes, byte: 0, scout, choices: 0 }
    }
}

impl<W: Write> Channel for Sending<'_, W> {
    #[inline(always)]
    fn start(&mut self, at: usize, place: Place, trie: &Trie) {
        self.byte = self.bytes[at];
        self.scout.advance(self.bytes, at, place, trie);
    }

    #[inline(always)]
    fn byte(&self) -> Option<u8> {
        Some(self.byte)
    }

    #[inline(always)]
    fn decide(&mut self, chance: u32, is_yes: bool) -> Result<bool> {
        if let Some(encoder) = &mut self.encoder {
            // Branching first makes both calls straight code, and the model branches next anyway.
            match is_yes {
                true => encoder.encode_decision(chance, true)?,
                false => encoder.encode_decision(chance, false)?,
            }
        }
        Ok(is_yes)
    }

    #[inline(always)]
    fn choose(
        &mut self,
        total: u32,
        known: Option<Pick>,
        _: impl FnOnce(u32) -> Option<Pick>,
    ) -> Result<usize> {
        let Pick { index, start, end } = known.expect(FOUND);
        self.choices += 1;
        if let Some(encoder) = &mut self.encoder {
            encoder.encode_span(start.into(), (end - start).into(), total.into())?;
        }
        Ok(index)
    }
}

pub(super) struct Receiving<'a, R> {
    pub(super) decoder: &'a mut Decoder<R>,
    pub(super) bytes: &'a mut [u8],
}

impl<R: Read> Channel for Receiving<'_, R> {
    #[inline(always)]
    fn byte(&self) -> Option<u8> {
        None
    }

    #[inline(always)]
    fn decide(&mut self, chance: u32, _: bool) -> Result<bool> {
        self.decoder.decode_decision(chance)
    }

    #[inline(always)]
    fn choose(
        &mut self,
        total: u32,
        _: Option<Pick>,
        find: impl FnOnce(u32) -> Option<Pick>,
    ) -> Result<usize> {
        let (unit, point) = self.decoder.locate(total.into())?;
        let Pick { index, start, end } = find(point as u32).expect(FOUND);
        self.decoder
            .narrow::<32>(unit * u64::from(start), unit * u64::from(end - start))
            .map(|()| index)
    }

    #[inline(always)]
    fn finish(&mut self, at: usize, byte: u8) {
        self.bytes[at] = byte;
    }
}
