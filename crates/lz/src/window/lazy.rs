//! Lazy matching: before a copy is taken, see whether the next byte starts a better one.

use entropy_core::kernel::{Kernel, Simd};

use super::chains::{Chains, Finder};
use super::text::{Emitter, Match, Recent, Text};

/// A copy this long gives way only to a repeat.
const GOOD_LEN: usize = 16;

/// About what a copy saves for each of its bytes, in bits.
const BYTE_BITS: i32 = 4;

/// What it costs to put a copy off by a literal.
const LITERAL_LOSS: i32 = 3;

/// The gain of a copy that is no better than its literals.
const NO_GAIN: i32 = 1;

/// What a repeat saves beside the bits of its distance.
const REPEAT_GAIN: i32 = 2;

/// A copy, and about the bits that it saves.
#[derive(Clone, Copy)]
struct Offer {
    copy: Match,
    gain: i32,
}

pub(super) struct Parse<'a> {
    pub(super) chains: &'a mut Chains,
    pub(super) depth: u32,
    pub(super) text: Text<'a>,
    pub(super) emitter: Emitter<'a>,
}

impl<'a> Kernel for Parse<'a> {
    type Output = Emitter<'a>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Emitter<'a> {
        let Self { chains, depth, text, mut emitter } = self;
        let mut finder = chains.finder(text, emitter.covered);
        let (mut at, end) = (emitter.covered.max(1), text.words_end());
        while at < end {
            let nothing = Offer { copy: Match { len: text.shortest, distance: 0 }, gain: NO_GAIN };
            let Some(mut best) = better(nothing, &mut finder, text, emitter.recent, at, depth)
            else {
                let stride = emitter.stride(at, 8);
                at += stride;
                if stride > 4 {
                    finder.pass_over(at.min(end));
                }
                continue;
            };
            while at + 1 < end && (best.copy.len < GOOD_LEN || text.has_cheap_repeats) {
                let to_beat = Offer { gain: best.gain + LITERAL_LOSS, ..best };
                let depth = if best.copy.len < GOOD_LEN { depth.div_ceil(2) } else { 0 };
                let Some(later) = better(to_beat, &mut finder, text, emitter.recent, at + 1, depth)
                else {
                    break;
                };
                (at, best) = (at + 1, later);
            }
            emitter.emit_widened(text, at, best.copy);
            at = emitter.covered;
            finder.pass_over_periods(at, best.copy.distance);
        }
        emitter
    }
}

/// The best copy at `at`, if it gains more than `rival`.
#[inline(always)]
fn better(
    rival: Offer,
    finder: &mut Finder<'_>,
    text: Text<'_>,
    recent: Recent,
    at: usize,
    depth: u32,
) -> Option<Offer> {
    let mut best = rival;
    let mut weigh = |copy: Match, distance_bits: i32| {
        let gain = BYTE_BITS * copy.len.min(1 << 20) as i32 - distance_bits;
        if gain > best.gain {
            best = Offer { copy, gain };
        }
    };
    let mut depth = depth;
    if text.has_cheap_repeats {
        for distance in recent.0 {
            let copy = text.copy(at, text.word(at), distance as usize);
            if copy.len >= text.shortest {
                weigh(copy, -REPEAT_GAIN);
            }
            // A longer copy would seldom make up for its distance.
            depth = if copy.len >= 2 * GOOD_LEN { 0 } else { depth };
        }
    }
    finder.search(
        at,
        rival.copy.len - 1,
        depth,
        #[inline(always)]
        |copy| weigh(copy, (copy.distance | 1).ilog2() as i32),
    );
    (best.gain > rival.gain).then_some(best)
}
