//! The codecs of `rle`.

use alloc::boxed::Box;

use rle::textbook::{BitScheme, Scheme};

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[
    Entry::new("rle-pairs", "an 8-bit count and a byte for each run", |_| Box::new(Scheme::Pairs)),
    Entry::new("rle-short-pairs", "a 4-bit count and a byte for each run", |_| {
        Box::new(Scheme::ShortPairs)
    }),
    Entry::new("rle-literals", "runs, and stretches of bytes as they are", |_| {
        Box::new(Scheme::Literals)
    }),
    Entry::new("rle-bits", "a byte for each run of bits, with the value in its top bit", |_| {
        Box::new(BitScheme::TopBit)
    }),
    Entry::new("rle-alternating", "the lengths of the runs of 0s and 1s in turn", |_| {
        Box::new(BitScheme::Alternating)
    }),
];
