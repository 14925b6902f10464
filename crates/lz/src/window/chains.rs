//! Hash chains: each place links to the last one before it with the same hash.
//!
//! The chains are keyed by more bytes than the shortest copy has, which keeps them short. A
//! short copy pays only if it is near, so a table with the latest place is enough for those.

use alloc::vec::Vec;
use core::mem;

use entropy_core::kernel::prefetch;

use super::text::{Hash, Match, Text, WORD};

const MAX_HEAD_BITS: u32 = 20;
const MAX_LATEST_BITS: u32 = 17;

/// A copy this long ends a search.
pub(super) const LONG_ENOUGH: usize = 128;

/// Place 0 stands for none.
#[derive(Clone, Default)]
pub(super) struct Chains {
    latest: Vec<u32>,
    heads: Vec<u32>,
    /// A ring that is as long as the window.
    links: Vec<u32>,
    /// The places before this are entered, or passed over.
    entered: usize,
}

impl Chains {
    pub(super) fn prepare(&mut self, reach_bits: u32) {
        for (table, most) in [(&mut self.latest, MAX_LATEST_BITS), (&mut self.heads, MAX_HEAD_BITS)]
        {
            table.clear();
            table.resize(1 << most.min(reach_bits + 1), 0);
        }
        // A link is written before any head leads to it, so old ones may stay.
        if self.links.len() != 1 << reach_bits {
            self.links = alloc::vec![0; 1 << reach_bits];
        }
        self.entered = 0;
    }

    /// For a parse of `text` from `start`.
    #[inline(always)]
    pub(super) fn finder<'a>(&'a mut self, text: Text<'a>, start: usize) -> Finder<'a> {
        let Self { latest, heads, links, entered } = self;
        assert!(!links.is_empty());
        let reach = text.window.min(links.len() - 1);
        let key_len = WORD.min(text.shortest + KEYX);
        *entered = start.saturating_sub(reach).max(*entered);
        let hashes = [
            Hash::new(text.shortest, latest.len().ilog2()),
            Hash::new(key_len, heads.len().ilog2()),
        ];
        Finder { hashes, latest, heads, links, entered, text, reach, key_len }
    }
}
const KEYX: usize = 2;

pub(super) struct Finder<'a> {
    latest: &'a mut [u32],
    heads: &'a mut [u32],
    links: &'a mut [u32],
    entered: &'a mut usize,
    text: Text<'a>,
    reach: usize,
    key_len: usize,
    /// For the latest places, and for the heads.
    hashes: [Hash; 2],
}

impl Finder<'_> {
    #[inline(always)]
    fn slots(&self, word: u64) -> (usize, usize) {
        (self.hashes[0].of(word), self.hashes[1].of(word))
    }

    /// Enters `at`, and returns the latest place and the head of the chain as they were.
    #[inline(always)]
    fn enter(&mut self, at: usize, word: u64) -> (usize, usize) {
        let (latest, head) = self.slots(word);
        let latest = mem::replace(&mut self.latest[latest], at as u32);
        let head = mem::replace(&mut self.heads[head], at as u32);
        self.links[at & (self.links.len() - 1)] = head;
        (latest as usize, head as usize)
    }

    /// Leaves out the places that are not yet entered, up to `at`.
    #[inline(always)]
    pub(super) fn pass_over(&mut self, at: usize) {
        *self.entered = at.max(*self.entered);
    }

    /// Leaves out the middle of a copy at `at` that repeats itself, since its end has all the
    /// same strings. That keeps a run from filling a chain.
    #[inline(always)]
    pub(super) fn pass_over_periods(&mut self, at: usize, copy: Match) {
        self.pass_over((at + copy.len).saturating_sub(copy.distance.max(16)));
    }

    /// Enters all places up to `at`, which has a word. Then it gives `offer` ever longer copies
    /// there, of more than `best_len`, from up to `depth` places of the chain.
    #[inline(always)]
    pub(super) fn search(
        &mut self,
        at: usize,
        mut best_len: usize,
        depth: u32,
        mut offer: impl FnMut(Match),
    ) {
        let text = self.text;
        let word = text.word(at);
        let (latest, head) = self.slots(word >> 8);
        prefetch(self.latest.as_ptr().wrapping_add(latest));
        prefetch(self.heads.as_ptr().wrapping_add(head));
        for (place, bytes) in
            (*self.entered..).zip(text.bytes[*self.entered..at + WORD - 1].array_windows())
        {
            self.enter(place, u64::from_le_bytes(*bytes));
        }
        *self.entered = at + 1;
        let (latest, mut place) = self.enter(at, word);

        let too_far = at.saturating_sub(self.reach + 1);
        if best_len + 1 < self.key_len && latest > too_far {
            let copy = text.copy(at, word, at - latest);
            if copy.len > best_len {
                best_len = copy.len;
                offer(copy);
            }
        }
        let long_enough = LONG_ENOUGH.min(text.longest).min(text.bytes.len() - at);
        let mut tries = depth;
        while best_len < long_enough {
            // Only a place that has these four bytes can be better.
            let skipped = best_len.max(3) - 3;
            let four = |at: usize| &text.bytes[at + skipped..at + skipped + 4];
            let (wanted, mut candidate) = (four(at), 0);
            while candidate == 0 {
                if place <= too_far || tries == 0 {
                    return;
                }
                if four(place) == wanted {
                    candidate = place;
                }
                (place, tries) = (self.links[place & (self.links.len() - 1)] as usize, tries - 1);
            }
            let copy = text.copy(at, word, at - candidate);
            if copy.len > best_len {
                best_len = copy.len;
                offer(copy);
            }
        }
    }
}
