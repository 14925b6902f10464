//! Canonical codes for formats that make a new one for every block, such as DEFLATE.
//!
//! Symbols are numbers, a code is the list of its word lengths, with 0 for an unused symbol,
//! and memory is reused. That is far quicker to set up than a [`Code`](crate::Code).
//!
//! ```
//! use prefix_codes::bits::LsbFirst;
//! use prefix_codes::indexed::{FieldTable, Meaning, optimal_lengths, words};
//!
//! let mut lengths = [0; 3];
//! optimal_lengths(&[1, 9, 2], 15, &mut lengths)?;
//! assert_eq!(lengths, [2, 1, 2]);
//! assert!(words::<LsbFirst>(&lengths)?.eq([0b01, 0b0, 0b11]));
//!
//! // Symbol s stands for 10 s, plus the s bits that follow its word.
//! let mut table = FieldTable::<256>::new();
//! table.rebuild(&lengths, &[0, 1, 2].map(|s| Meaning::new(0, 10 * u16::from(s), s)))?;
//! let bits = 0b10_11;
//! let field = table.look_up(bits);
//! assert_eq!((field.value(bits), field.width()), (22, 4));
//! # Ok::<(), prefix_codes::Error>(())
//! ```

mod fields;
mod lengths;

use alloc::format;
use core::cmp::Ordering;

use entropy_core::bits::BitOrder;
use entropy_core::{Error, Fullness, Result};

pub use fields::{Field, FieldTable, Meaning};
pub use lengths::optimal_lengths;

/// The longest word.
const MAX_LENGTH: usize = 15;

/// How many words there are of each length, and whether they fill the code space.
fn count_by_length(lengths: &[u8]) -> Result<([usize; MAX_LENGTH + 1], Fullness)> {
    let mut counts = [0; MAX_LENGTH + 1];
    for &length in lengths {
        let too_long =
            || Error::invalid_argument(format!("a word has at most 15 bits, not {length}"));
        *counts.get_mut(usize::from(length)).ok_or_else(too_long)? += 1;
    }
    let space = counts[1..].iter().fold(0, |space, &count| 2 * space + count as u64);
    match space.cmp(&(1 << MAX_LENGTH)) {
        Ordering::Less => Ok((counts, Fullness::RoomLeft)),
        Ordering::Equal => Ok((counts, Fullness::Complete)),
        Ordering::Greater => Err(Error::invalid_argument("the code is over-full")),
    }
}

fn reversed(word: u32, length: u32) -> u16 {
    (word as u16).reverse_bits().unbounded_shr(16 - length)
}

/// Each symbol's word, as the value that a writer in the order `O` takes with its length.
///
/// # Errors
/// If a length is above 15, or the lengths are over-full.
pub fn words<O: BitOrder>(lengths: &[u8]) -> Result<impl Iterator<Item = u16>> {
    let (counts, _) = count_by_length(lengths)?;
    let mut next = [0; MAX_LENGTH + 1];
    (2..=MAX_LENGTH)
        .for_each(|length| next[length] = 2 * (next[length - 1] + counts[length - 1] as u32));
    Ok(lengths.iter().map(move |&length| {
        let word = next[usize::from(length)];
        next[usize::from(length)] += u32::from(length > 0);
        if O::HIGH_BIT_FIRST { word as u16 } else { reversed(word, length.into()) }
    }))
}
