//! Lazy matching: before a copy is taken, see whether the next byte starts a better one.

use entropy_core::kernel::{Kernel, Simd};

use super::chains::{Chains, Finder};
use super::text::{Emitter, Match, Recent, Text};

/// A copy this long is taken at once.
const GOOD_LEN: usize = 16;

/// About what a copy saves for each of its bytes, in bits.
const BYTE_BITS: i32 = 4;

/// What it costs to put a copy off by a literal.
const LITERAL_LOSS: i32 = 3;

/// The gain of a copy that is no better than its literals.
const NO_GAIN: i32 = -2;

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
            while best.copy.len < GOOD_LEN && at + 1 < end {
                let to_beat = Offer { gain: best.gain + LITERAL_LOSS, ..best };
                let Some(later) =
                    better(to_beat, &mut finder, text, emitter.recent, at + 1, depth.div_ceil(2))
                else {
                    break;
                };
                (at, best) = (at + 1, later);
            }
            finder.pass_over_periods(at, best.copy);
            emitter.emit_widened(text, at, best.copy);
            at = emitter.covered;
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
    let mut weigh = |copy: Match, distance_bits: u32| {
        let gain = BYTE_BITS * copy.len.min(1 << 20) as i32 - distance_bits as i32;
        if gain > best.gain {
            best = Offer { copy, gain };
        }
    };
    if text.has_cheap_repeats {
        for distance in recent.0 {
            let copy = text.copy(at, text.word(at), distance as usize);
            if copy.len >= text.shortest {
                weigh(copy, 0);
            }
        }
    }
    finder.search(
        at,
        rival.copy.len - 1,
        depth,
        #[inline(always)]
        |copy| weigh(copy, (copy.distance | 1).ilog2()),
    );
    (best.gain > rival.gain).then_some(best)
}
