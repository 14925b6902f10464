//! Sorting all suffixes in linear time, by the induced sorting of Nong, Zhang and Chan.
//!
//! A suffix is *rising* if it is less than the next one, and a *valley* if it rises and the
//! one before does not. The order of the valleys gives that of all suffixes in two passes.
//! The same passes on unsorted valleys sort the pieces from each to the next, and the numbers
//! of those pieces are a text of half the length, whose suffixes are the valleys.

use alloc::vec;
use alloc::vec::Vec;

const EMPTY: u32 = u32::MAX;

/// The starts of the suffixes of `text` in their order. Its items are below `symbols`.
pub(super) fn suffix_array(text: &[u32], symbols: usize) -> Vec<u32> {
    if text.is_empty() {
        return Vec::new();
    }
    let sorter = Sorter::new(text, symbols);
    let valleys: Vec<u32> =
        (0..text.len() as u32).filter(|&at| sorter.is_valley(at as usize)).collect();

    let mut by_piece = sorter.induce(&valleys);
    by_piece.retain(|&at| sorter.is_valley(at as usize));
    // No two valleys are neighbours, so half a position tells them apart.
    let (mut numbers, mut pieces) = (vec![0; text.len() / 2 + 1], 0);
    for equals in
        by_piece.chunk_by(|&one, &other| sorter.are_equal_pieces(one as usize, other as usize))
    {
        equals.iter().for_each(|&at| numbers[at as usize / 2] = pieces);
        pieces += 1;
    }
    if (pieces as usize) < valleys.len() {
        let shorter: Vec<u32> = valleys.iter().map(|&at| numbers[at as usize / 2]).collect();
        by_piece = suffix_array(&shorter, pieces as usize);
        by_piece.iter_mut().for_each(|index| *index = valleys[*index as usize]);
    }
    sorter.induce(&by_piece)
}

struct Sorter<'a> {
    text: &'a [u32],
    rises: Vec<bool>,
    /// The suffixes that start with symbol `s` lie from `bounds[s]` up to `bounds[s + 1]`.
    bounds: Vec<u32>,
}

impl<'a> Sorter<'a> {
    fn new(text: &'a [u32], symbols: usize) -> Self {
        let (mut rises, mut bounds) = (vec![false; text.len()], vec![0; symbols + 1]);
        for at in (1..text.len()).rev() {
            rises[at - 1] = text[at - 1] < text[at] || (text[at - 1] == text[at] && rises[at]);
        }
        text.iter().for_each(|&symbol| bounds[symbol as usize + 1] += 1);
        (0..symbols).for_each(|symbol| bounds[symbol + 1] += bounds[symbol]);
        Self { text, rises, bounds }
    }

    fn is_valley(&self, at: usize) -> bool {
        at > 0 && self.rises[at] && !self.rises[at - 1]
    }

    /// Whether the text is the same from each of two valleys to the next.
    fn are_equal_pieces(&self, one: usize, other: usize) -> bool {
        for (one, other, is_start) in (one..self.text.len())
            .zip(other..self.text.len())
            .map(|(at, other)| (at, other, at == one))
        {
            if (self.text[one], self.rises[one]) != (self.text[other], self.rises[other]) {
                return false;
            }
            if !is_start && self.is_valley(one) {
                return true;
            }
        }
        false
    }

    fn induce(&self, valleys: &[u32]) -> Vec<u32> {
        let mut order = vec![EMPTY; self.text.len()];
        let put_last = |ends: &mut [u32], order: &mut [u32], at: u32| {
            let end = &mut ends[self.text[at as usize] as usize + 1];
            *end -= 1;
            order[*end as usize] = at;
        };
        let before = |suffix: u32, rising: bool| {
            suffix.checked_sub(1).filter(|&at| suffix != EMPTY && self.rises[at as usize] == rising)
        };

        let mut ends = self.bounds.clone();
        valleys.iter().rev().for_each(|&at| put_last(&mut ends, &mut order, at));

        let mut starts = self.bounds.clone();
        // The empty suffix comes before all others.
        for rank in 0..=order.len() {
            let suffix = if rank == 0 { order.len() as u32 } else { order[rank - 1] };
            if let Some(at) = before(suffix, false) {
                let start = &mut starts[self.text[at as usize] as usize];
                order[*start as usize] = at;
                *start += 1;
            }
        }

        let mut ends = self.bounds.clone();
        for rank in (0..order.len()).rev() {
            if let Some(at) = before(order[rank], true) {
                put_last(&mut ends, &mut order, at);
            }
        }
        order
    }
}
