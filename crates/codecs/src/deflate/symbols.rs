//! The decoder's hot loop.
//!
//! It runs while both buffers have room to spare, and stops before anything unusual: the end
//! of the block, or a fault. Each turn refills 56 bits, which hold three literals or a copy.

use entropy_core::kernel::{Kernel, Simd};
use lz::window::copy_match;

use super::alphabet::{COPY, LITERAL, LONGEST_COPY};
use super::bits::{Held, Input, Output};
use super::codes::Codes;
use super::history::{History, SPARE};

/// The most that a turn reads or changes.
const INPUT_MARGIN: usize = 8;
const OUTPUT_MARGIN: usize = LONGEST_COPY + 64;

pub(super) struct Expand<'a, 'b, 'c> {
    pub(super) codes: &'a Codes,
    pub(super) history: &'a History,
    pub(super) input: &'a mut Input<'b>,
    pub(super) output: &'a mut Output<'c>,
}

impl Expand<'_, '_, '_> {
    /// Whether there is room, and no field is partly read.
    pub(super) fn can_start(&self) -> bool {
        self.input.held.count < 8
            && self.input.bytes.len() - self.input.read >= 2 * INPUT_MARGIN
            && self.output.bytes.len() - self.output.written >= OUTPUT_MARGIN
    }
}

impl Kernel for Expand<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { codes: Codes { symbols, distances, .. }, history, input, output } = self;
        let (bytes, mut at) = (&mut *output.bytes, output.written);
        let Some(last_place) = bytes.len().checked_sub(OUTPUT_MARGIN) else { return };
        let (mut rest, Held { mut bits, mut count }) = (&input.bytes[input.read..], input.held);
        macro_rules! refill {
            ($otherwise:expr) => {
                let Some(&word) = rest.first_chunk::<INPUT_MARGIN>() else { $otherwise };
                bits |= u64::from_le_bytes(word).wrapping_shl(count);
                rest = &rest[(!count as usize >> 3) % 8..];
                count |= 56;
            };
        }
        macro_rules! skip {
            ($field:expr) => {
                (bits, count) = (bits.wrapping_shr($field.width()), count - $field.width());
            };
        }
        refill!(return);
        // Each field is looked up before the refill or the copy, which so run beside the load.
        let mut field = symbols.look_up_short(bits);
        while at <= last_place {
            refill!(break);
            if field.is(LITERAL) {
                for _ in 0..3 {
                    skip!(field);
                    (bytes[at], at) = (field.base() as u8, at + 1);
                    field = symbols.look_up_short(bits);
                    if !field.is(LITERAL) {
                        break;
                    }
                }
                if field.is(LITERAL) {
                    continue;
                }
                refill!(break);
            }
            if !field.is(COPY) {
                field = symbols.look_up(bits);
                if field.is(LITERAL) {
                    skip!(field);
                    (bytes[at], at) = (field.base() as u8, at + 1);
                    field = symbols.look_up_short(bits);
                    continue;
                } else if !field.is(COPY) {
                    break;
                }
            }
            let later_bits = bits.wrapping_shr(field.width());
            let mut far = distances.look_up_short(later_bits);
            if !far.is(COPY) {
                far = distances.look_up(later_bits);
                if !far.is(COPY) {
                    break;
                }
            }
            let (len, distance) = (field.value(bits) as usize, far.value(later_bits) as usize);
            // A refill loads 64 bits, though it counts fewer, so there are 16 more for this.
            let next_bits = later_bits.wrapping_shr(far.width());
            let next = symbols.look_up_short(next_bits);
            let is_copied = match distance.checked_sub(at) {
                None | Some(0) => copy_match(bytes, at, distance, len).is_ok(),
                Some(back) => copy_from_history(history, back, len, &mut bytes[at..]),
            };
            if !is_copied {
                break;
            }
            (bits, count) = (next_bits, count - field.width() - far.width());
            (field, at) = (next, at + len);
        }
        // The whole bytes that are held go back.
        input.read = input.bytes.len() - rest.len() - count as usize / 8;
        input.held = Held { bits: bits & ((1 << (count % 8)) - 1), count: count % 8 };
        output.written = at;
    }
}

/// Copies from `back` bytes before this step's output, if all `len` are there.
#[inline(always)]
fn copy_from_history(history: &History, back: usize, len: usize, room: &mut [u8]) -> bool {
    let Some(source) = history.last(back).filter(|_| len <= back) else { return false };
    if len <= SPARE {
        room[..SPARE].copy_from_slice(&source[..SPARE]);
    } else {
        room[..len].copy_from_slice(&source[..len]);
    }
    true
}
