//! The cost-aware parse: a shortest path, where places are nodes, and literals and copies edges.
//!
//! All edges go forwards, so one pass settles each place in turn. It works a stretch at a time,
//! and the prices learn from each.

use alloc::vec::Vec;

use entropy_core::kernel::{Kernel, Simd};

use super::Sequence;
use super::chains::{Chains, Finder, LONG_ENOUGH};
use super::prices::Prices;
use super::text::{Emitter, Match, Recent, Text};

const STRETCH_LEN: usize = 4096;

/// Less than any literal that is worth weighing: a sixteenth of a bit.
const BYPASS_PRICE: u32 = 16;

/// The cheapest known way to a place: its price, and its last step. As one number, the
/// cheaper of two is their minimum.
///
/// ```text
/// | price, 32 bits | distance, 24 bits, or 0 for a literal | length, 8 bits |
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u64);

impl Arrival {
    const NEVER: Self = Self(u64::MAX);

    #[inline(always)]
    fn new(price: u32, Match { len, distance }: Match) -> Self {
        Self(u64::from(price) << 32 | (distance as u64) << 8 | len as u64)
    }

    fn price(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn step(self) -> Match {
        Match { len: usize::from(self.0 as u8), distance: (self.0 as u32 >> 8) as usize }
    }
}

#[derive(Clone, Default)]
pub(super) struct Planner {
    prices: Option<Prices>,
    arrivals: Vec<Arrival>,
    /// For each settled place, the distances on the way to it.
    recents: Vec<Recent>,
    /// The steps of the chosen path, from its end.
    path: Vec<Match>,
}

impl Planner {
    pub(super) fn restart(&mut self) {
        self.prices = None;
    }
}

pub(super) struct Parse<'a> {
    pub(super) planner: &'a mut Planner,
    pub(super) chains: &'a mut Chains,
    pub(super) depth: u32,
    pub(super) text: Text<'a>,
    pub(super) emitter: Emitter<'a>,
}

impl<'a> Kernel for Parse<'a> {
    type Output = Emitter<'a>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Emitter<'a> {
        let Self { planner, chains, depth, text, mut emitter } = self;
        let Planner { prices, arrivals, recents, path } = planner;
        let (mut at, end) = (emitter.covered.max(1), text.words_end());
        let prices = prices.get_or_insert_with(|| Prices::new(&text.bytes[emitter.covered..]));
        let mut finder = chains.finder(text, emitter.covered);
        let mut barren_stretches = 0;

        while at < end {
            // Where nothing repeats, ever fewer places are searched.
            let stride = 1 + barren_stretches / 2;
            let stretch = Stretch { text, prices, depth, stride, arrivals, recents };
            let (len, long_copy) = stretch.settle(&mut finder, at, emitter.recent);

            path.clear();
            let mut place = len;
            while place > 0 {
                path.push(arrivals[place].step());
                place -= arrivals[place].step().len;
            }
            let copied: usize = path.iter().chain(&long_copy).map(|step| step.len - 1).sum();
            barren_stretches = if copied < len / 256 { barren_stretches + 1 } else { 0 };

            for &step in path.iter().rev().chain(&long_copy) {
                let recent = text.has_cheap_repeats.then_some(emitter.recent);
                if step.distance == 0 {
                    prices.count(&text.bytes[at..=at], Sequence::default(), recent);
                } else {
                    if step.len < LONG_ENOUGH {
                        emitter.emit(at, step);
                    } else {
                        emitter.emit_widened(text, at, step);
                    }
                    prices.count(&[], emitter.sequences[emitter.sequences.len() - 1], recent);
                }
                at += step.len;
            }
            if let Some(copy) = long_copy {
                at = emitter.covered;
                finder.pass_over_periods(at, copy.distance);
            }
            prices.update_if_due();
        }
        emitter
    }
}

struct Stretch<'a> {
    text: Text<'a>,
    prices: &'a Prices,
    depth: u32,
    stride: usize,
    arrivals: &'a mut Vec<Arrival>,
    recents: &'a mut Vec<Recent>,
}

impl Stretch<'_> {
    /// Finds the arrivals from `start` on. It returns the length of the stretch, and the copy
    /// that ended it by being too good to weigh.
    #[inline(always)]
    fn settle(
        self,
        finder: &mut Finder<'_>,
        start: usize,
        first: Recent,
    ) -> (usize, Option<Match>) {
        let Self { text, prices, depth, stride, arrivals, recents } = self;
        let searchable = text.words_end() - start;
        let total = STRETCH_LEN.min(text.bytes.len() - start);
        arrivals.clear();
        arrivals.resize(LONG_ENOUGH, Arrival::NEVER);
        arrivals[0] = Arrival(0);
        recents.clear();
        let mut next_search = 0;

        for place in 0..total {
            let (at, arrival) = (start + place, arrivals[place]);
            let recent = match arrival.step() {
                Match { len: 0, .. } => first,
                Match { len, distance: 0 } => recents[place - len],
                Match { len, distance } => recents[place - len].after(distance as u32),
            };
            recents.push(recent);
            arrivals.push(Arrival::NEVER);
            let ahead = &mut arrivals[place..][..LONG_ENOUGH];
            let literal = arrival.price() + prices.literal(text.bytes[at]);
            ahead[1] = ahead[1].min(Arrival::new(literal, Match { len: 1, distance: 0 }));
            if place < next_search || place >= searchable {
                continue;
            }
            next_search = place + stride;

            // If the next place is as cheap to reach, a new copy from there does as well as from here.
            let depth = if ahead[1].price() <= arrival.price() + BYPASS_PRICE { 0 } else { depth };
            let mut longest = Match { len: text.shortest - 1, distance: 0 };
            let mut relax = |copy: Match, distance_price: u32| {
                let price = arrival.price() + distance_price;
                let lens = longest.len + 1..LONG_ENOUGH.min(copy.len + 1);
                lens.for_each(|len| {
                    let step = Match { len, distance: copy.distance };
                    ahead[len] = ahead[len].min(Arrival::new(price + prices.lengths[len], step));
                });
                if copy.len > longest.len {
                    longest = copy;
                }
                longest.len
            };
            let mut best_len = text.shortest - 1;
            if text.has_cheap_repeats {
                for (rank, distance) in recent.0.into_iter().enumerate() {
                    best_len =
                        relax(text.copy(at, text.word(at), distance as usize), prices.repeat(rank));
                }
            }
            if stride > 1 {
                finder.pass_over(at);
            }
            finder.search(
                at,
                best_len,
                depth,
                #[inline(always)]
                |copy| _ = relax(copy, prices.distance(copy.distance)),
            );
            if longest.len >= LONG_ENOUGH {
                return (place, Some(longest));
            }
        }
        (total, None)
    }
}
