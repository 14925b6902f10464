//! What the fuzz targets share.

mod buffers;
mod inputs;
mod turns;

use codecs::registry::{self, Entry};
use codecs::{Level, Limit};

pub use buffers::Buffers;
pub use inputs::{Damage, Data, Stream, sample};
pub use turns::in_turn;

/// The most that a decoder may give. It is more than one chunk of PPM, or window of DEFLATE.
pub const LIMIT: Limit = Limit::new(MAX_LEN as u64);
pub const MAX_LEN: usize = 80 << 10;

/// The codec that any byte stands for.
pub fn entry(choice: u8) -> &'static Entry {
    registry::all().cycle().nth(choice.into()).expect("a cycle has no end")
}

/// The level that any byte stands for.
pub fn level(choice: u8) -> Level {
    Level::new(1 + choice % 9).expect("that is 1 to 9")
}

pub fn pick<T>(is_second: bool, first: T, second: T) -> T {
    if is_second { second } else { first }
}
