//! The decoder's dictionary, and its hot loop.
//!
//! An entry holds the last chunk of its string, and links to the entry that is the string
//! without that chunk. So most codes are one load and one store of a chunk, and no entry
//! points into the caller's output.
//!
//! ```text
//! a string of 37 bytes   [ 16 bytes ] <- [ 16 bytes ] <- [ 5 bytes, then anything ]
//! ```

use alloc::vec;
use alloc::vec::Vec;
use core::{fmt, mem};

use entropy_core::kernel::{Kernel, Simd};

use super::schedule::Schedule;

/// Writing a string may change this many bytes, less one, beyond its end.
pub(super) const CHUNK: usize = 16;

type Chunk = [u8; CHUNK];

/// What only a string of more than a chunk needs: the code of the rest, and its first byte.
type Link = (u16, u8);

#[derive(Clone, Default)]
pub(super) struct Strings {
    /// One more than there are codes, as a place for the byte that completes no entry.
    chunks: Vec<Chunk>,
    /// 0 for a code that stands for no bytes.
    lens: Vec<u16>,
    links: Vec<Link>,
    /// Where in the chunks the open entry's last byte goes.
    gap: usize,
}

impl Strings {
    /// Starts on a stream.
    pub(super) fn prepare(&mut self, schedule: &Schedule) {
        let capacity = schedule.capacity;
        if self.lens.len() != capacity {
            // Plain zeros come from the system untouched, so a short stream pays only for its part.
            self.chunks = vec![[0; CHUNK]; capacity + 1];
            (self.lens, self.links) = (vec![0; capacity], vec![(0, 0); capacity]);
        }
        self.lens[..schedule.first_entry()].fill(0);
        for (code, byte) in (0..schedule.symbols).zip(0..=u8::MAX) {
            (self.chunks[code][0], self.lens[code]) = (byte, 1);
        }
        self.clear();
    }

    pub(super) fn clear(&mut self) {
        self.gap = self.lens.len() * CHUNK;
    }

    /// The length of the string for `code`, which is 0 if it has none while `open` is open.
    pub(super) fn len(&self, code: usize, open: usize) -> usize {
        len_of(&self.lens, code, open)
    }

    /// Writes the string for `code` to the start of `output`, completes the entry `open`
    /// with its first byte, and opens the next.
    pub(super) fn expand(&mut self, code: usize, open: usize, output: &mut [u8]) {
        let Self { chunks, lens, links, gap } = self;
        let (len, capacity) = (lens[code].into(), lens.len());
        let mut table = Table { chunks, lens, links, gap: *gap };
        table.complete(code, len);
        table.write(code, len, output);
        table.gap = capacity * CHUNK;
        if open + 1 < capacity {
            table.open(open + 1, code, len);
        }
        *gap = table.gap;
    }
}

#[inline(always)]
fn len_of(lens: &[u16], code: usize, open: usize) -> usize {
    lens.get(code).filter(|_| code <= open).map_or(0, |&len| len.into())
}

impl fmt::Debug for Strings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strings").finish_non_exhaustive()
    }
}

/// [`Strings`] as a hot loop holds it in registers.
struct Table<'a> {
    chunks: &'a mut [Chunk],
    lens: &'a mut [u16],
    links: &'a mut [Link],
    gap: usize,
}

impl Table<'_> {
    #[inline(always)]
    fn first_byte(&self, code: usize, len: usize) -> u8 {
        if len <= CHUNK { self.chunks[code][0] } else { self.links[code].1 }
    }

    /// This comes first, so `code` may be the very entry that it completes.
    #[inline(always)]
    fn complete(&mut self, code: usize, len: usize) {
        self.chunks.as_flattened_mut()[self.gap] = self.first_byte(code, len);
    }

    #[inline(always)]
    fn write(&self, mut code: usize, len: usize, output: &mut [u8]) {
        let (first, later) = output.as_chunks_mut().0[..len.div_ceil(CHUNK)].split_at_mut(1);
        for chunk in later.iter_mut().rev() {
            *chunk = self.chunks[code];
            code = self.links[code].0.into();
        }
        first[0] = self.chunks[code];
    }

    /// Makes `entry` the string for `code` and a byte that is yet to come.
    #[inline(always)]
    fn open(&mut self, entry: usize, code: usize, len: usize) {
        self.chunks[entry] = self.chunks[code];
        self.lens[entry] = len as u16 + 1;
        self.gap = entry * CHUNK + len % CHUNK;
        if len >= CHUNK {
            let link = if len.is_multiple_of(CHUNK) { code as u16 } else { self.links[code].0 };
            self.links[entry] = (link, self.first_byte(code, len));
        }
    }

    /// Expands `codes` up to the first that is not plain data or does not fit, and returns
    /// their number. `output` is left as the rest.
    #[inline(always)]
    fn expand_all<const GROWS: bool>(
        &mut self,
        codes: &[u16],
        open: usize,
        output: &mut &mut [u8],
    ) -> usize {
        let (mut done, mut written) = (0, 0);
        while done < codes.len() {
            let short = expand_short::<GROWS>(
                self.chunks,
                self.lens,
                &mut self.gap,
                &codes[done..],
                open + done,
                &mut output[written..],
            );
            (done, written) = (done + short.0, written + short.1);
            let Some(code) = codes.get(done).map(|&code| usize::from(code)) else { break };
            let len = len_of(self.lens, code, open + done);
            if len == 0 || output.len() - written < len + CHUNK {
                break;
            }
            if GROWS {
                self.complete(code, len);
                self.open(open + done + 1, code, len);
            }
            self.write(code, len, &mut output[written..]);
            (done, written) = (done + 1, written + len);
        }
        *output = &mut mem::take(output)[written..];
        done
    }
}

/// [`Table::expand_all`] for strings of less than a chunk, which need no links. It returns the
/// number of codes and of bytes. As a function of its own, it has all the registers.
#[inline(never)]
fn expand_short<const GROWS: bool>(
    chunks: &mut [Chunk],
    lens: &mut [u16],
    gap: &mut usize,
    codes: &[u16],
    open: usize,
    output: &mut [u8],
) -> (usize, usize) {
    let Some(last_place) = output.len().checked_sub(CHUNK) else { return (0, 0) };
    let known = if GROWS { open + codes.len() + 1 } else { lens.len() };
    let (chunks, lens) = (&mut chunks[..known], &mut lens[..known]);
    let (mut next_gap, mut written, mut done) = (*gap, 0, 0);
    while let Some(&code) = codes.get(done) {
        let (code, entry) = (usize::from(code), open + done + 1);
        if written > last_place
            || code >= if GROWS { entry } else { known }
            || GROWS && entry >= known
        {
            break;
        }
        let len = usize::from(lens[code]);
        if !(1..CHUNK).contains(&len) {
            break;
        }
        if GROWS {
            chunks.as_flattened_mut()[next_gap] = chunks[code][0];
            (chunks[entry], lens[entry], next_gap) =
                (chunks[code], len as u16 + 1, entry * CHUNK + len);
        }
        output[written..][..CHUNK].copy_from_slice(&chunks[code]);
        (written, done) = (written + len, done + 1);
    }
    *gap = next_gap;
    (done, written)
}

/// Expands codes of one width, until the buffers near their ends or one is not plain data.
/// It returns the number of codes and of bytes written.
pub(super) struct ExpandMany<'a, const HIGH_BIT_FIRST: bool, const GROWS: bool> {
    pub(super) strings: &'a mut Strings,
    pub(super) schedule: &'a Schedule,
    pub(super) input: &'a [u8],
    /// The bits of the input's first byte that are used up.
    pub(super) skipped_bits: usize,
    pub(super) output: &'a mut [u8],
}

impl<const HIGH_BIT_FIRST: bool, const GROWS: bool> Kernel
    for ExpandMany<'_, HIGH_BIT_FIRST, GROWS>
{
    type Output = (usize, usize);

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> (usize, usize) {
        let Self { strings, schedule, input, skipped_bits, mut output } = self;
        let (width, room) = (schedule.width as usize, output.len());
        let whole_codes =
            (input.len().saturating_sub(SPARE_INPUT) * 8).saturating_sub(skipped_bits) / width;
        // The code that completes the last entry opens none, and is left to the caller.
        let openings = if GROWS { schedule.free_entries() } else { usize::MAX };
        let count = whole_codes.min(schedule.steady_codes()).min(openings);

        let Strings { chunks, lens, links, gap } = strings;
        let mut table = Table { chunks, lens, links, gap: *gap };
        let (mut done, mut codes) = (0, [0; BATCH_LEN]);
        while done < count {
            let bit = skipped_bits + done * width;
            let codes = &mut codes[..(count - done).next_multiple_of(4).min(BATCH_LEN)];
            unpack::<HIGH_BIT_FIRST>(&input[bit / 8..], bit % 8, width, codes);
            let codes = &codes[..codes.len().min(count - done)];
            let expanded = table.expand_all::<GROWS>(codes, schedule.open + done, &mut output);
            done += expanded;
            if expanded < codes.len() {
                break;
            }
        }
        *gap = table.gap;
        (done, room - output.len())
    }
}

const BATCH_LEN: usize = 128;

/// What [`unpack`] may read after the last code that is wanted.
const SPARE_INPUT: usize = 16;

/// Reads a multiple of four codes. Those of 15 and 16 bits come two at a time.
#[inline(always)]
fn unpack<const HIGH_BIT_FIRST: bool>(input: &[u8], bit: usize, width: usize, codes: &mut [u16]) {
    #[inline(always)]
    fn in_groups<const HIGH_BIT_FIRST: bool, const LEN: usize>(
        input: &[u8],
        mut bit: usize,
        width: usize,
        codes: &mut [u16],
    ) {
        for group in codes.as_chunks_mut::<LEN>().0 {
            let word = *input[bit / 8..].first_chunk().expect("there is input to spare");
            *group = core::array::from_fn(|index| {
                let shifted = match HIGH_BIT_FIRST {
                    true => u64::from_be_bytes(word) << (bit % 8) >> (64 - (index + 1) * width),
                    false => u64::from_le_bytes(word) >> (bit % 8) >> (index * width),
                };
                shifted as u16 & (u16::MAX >> (16 - width))
            });
            bit += LEN * width;
        }
    }
    match width {
        ..=14 => in_groups::<HIGH_BIT_FIRST, 4>(input, bit, width, codes),
        _ => in_groups::<HIGH_BIT_FIRST, 2>(input, bit, width, codes),
    }
}
