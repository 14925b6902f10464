//! Inputs that are the same on every run.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub(crate) fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    TestRng::deterministic_rng(RngAlgorithm::XorShift).fill_bytes(&mut bytes);
    bytes
}

/// About 20 values, some far likelier than others.
pub(crate) fn skewed(len: usize) -> Vec<u8> {
    noise(len).into_iter().map(|byte| b'a' + 255 / byte.max(8)).collect()
}

/// Counts that make the deepest Huffman tree.
pub(crate) fn fibonacci(symbols: u8) -> Vec<u8> {
    let counts = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)));
    (0..symbols).zip(counts).flat_map(|(symbol, (count, _))| vec![symbol; count]).collect()
}

/// Words that come again, from near and far.
pub(crate) fn wordy(len: usize) -> Vec<u8> {
    let word =
        |pair: &[u8]| format!("{:x} ", u64::from(pair[0] & pair[1]).pow(u32::from(pair[0] % 7)));
    noise(2 * len).chunks(2).flat_map(|pair| word(pair).into_bytes()).take(len).collect()
}

/// Text, long runs, short periods and noise, with a second copy of some of it.
pub(crate) fn mixed(len: usize) -> Vec<u8> {
    let part = len / 8;
    let periods: Vec<u8> =
        (1..=40).flat_map(|period| noise(period).repeat(part / 40 / period)).collect();
    [wordy(3 * part), vec![0; part], noise(part), periods, skewed(part), wordy(part)].concat()
}
