//! The ways to choose words, one to a file, as the textbooks give them.

mod canonical;
mod fano;
mod huffman;
mod limited;
mod shannon;

use alloc::vec::Vec;

use entropy_core::{BitString, Distribution};

use crate::Code;

pub use fano::FanoSplit;
pub use huffman::HuffmanMerge;
pub(crate) use limited::lengths as limited_lengths;

fn used_weights<S>(source: &Distribution<S>) -> Vec<u64> {
    source.used().map(|(_, weight)| weight).collect()
}

impl<S: Ord + Clone> Code<S> {
    /// The code whose words count up from zero, all of the least length that suffices.
    pub fn fixed_length(source: &Distribution<S>) -> Self {
        let symbols = source.used().count();
        let width = symbols.next_power_of_two().ilog2();
        Self::for_used(
            source,
            (0..symbols as u64).map(|n| BitString::from_value(n, width)).collect(),
        )
    }

    /// Gives `words` to the symbols of `source` that can occur.
    fn for_used(source: &Distribution<S>, mut words: Vec<BitString>) -> Self {
        if let [lone] = &mut words[..] {
            *lone = BitString::from_value(0, 1);
        }
        Self::new(source.used().map(|(symbol, _)| symbol.clone()).collect(), words)
    }
}
