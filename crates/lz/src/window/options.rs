//! What a format allows, and how hard to look.

use alloc::format;
use core::fmt::Display;
use core::ops::RangeInclusive;

use entropy_core::{Error, Result};

const MAX_WINDOW: usize = (1 << 24) - 1;

fn checked<T: PartialOrd + Display>(name: &str, value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(Error::invalid_argument(format!("{name} is {least} to {most}, not {value}")))
}

/// A way to find copies. They are listed from the fastest to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Search(pub(super) Method);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Table { bits: u32 },
    TwoTables { bits: u32 },
    Lazy { depth: u32 },
    CostAware { depth: u32 },
}

impl Search {
    /// Takes the first copy that a hash table of 2^`bits` recent places offers.
    ///
    /// # Errors
    /// If `bits` is not 8 to 24.
    pub fn table(bits: u32) -> Result<Self> {
        Ok(Self(Method::Table { bits: checked("a table's number of bits", bits, 8..=24)? }))
    }

    /// Asks a table of 2^`bits` places for a long copy first, and then one of half that size.
    ///
    /// # Errors
    /// If `bits` is not 8 to 24.
    pub fn two_tables(bits: u32) -> Result<Self> {
        Ok(Self(Method::TwoTables { bits: checked("a table's number of bits", bits, 8..=24)? }))
    }

    /// Tries up to `depth` places from a hash chain, and puts a copy off if the next byte
    /// starts a better one. The chains take four bytes for each byte of the window.
    ///
    /// # Errors
    /// If `depth` is not 1 to 4,096.
    pub fn lazy(depth: u32) -> Result<Self> {
        Ok(Self(Method::Lazy { depth: checked("the depth", depth, 1..=4096)? }))
    }

    /// Searches the chains at every byte, and takes the cheapest path through all the copies
    /// found. It prices them as an entropy coder would, from its own choices so far.
    ///
    /// # Errors
    /// If `depth` is not 1 to 4,096.
    pub fn cost_aware(depth: u32) -> Result<Self> {
        Ok(Self(Method::CostAware { depth: checked("the depth", depth, 1..=4096)? }))
    }
}

/// What a format pays for a distance that one of the last few copies had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repeats {
    /// As much as for any other, as in DEFLATE.
    #[default]
    Plain,
    /// Next to nothing, so such copies are sought and preferred.
    Cheap,
}

/// The settings of a [`Parser`](super::Parser).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(super) search: Search,
    pub(super) window: usize,
    pub(super) shortest: usize,
    pub(super) longest: usize,
    pub(super) repeats: Repeats,
}

impl Options {
    /// `search` in a window of 1 MiB, for copies of 4 bytes or more.
    pub fn new(search: Search) -> Self {
        Self {
            search,
            window: 1 << 20,
            shortest: 4,
            longest: i32::MAX as usize,
            repeats: Repeats::Plain,
        }
    }

    /// Sets the greatest distance of a copy.
    ///
    /// # Errors
    /// If `window` is 0, or 16 MiB or more.
    pub fn with_window(self, window: usize) -> Result<Self> {
        Ok(Self { window: checked("the window", window, 1..=MAX_WINDOW)?, ..self })
    }

    /// Sets the shortest and the longest copy.
    ///
    /// # Errors
    /// If the shortest is not 3 to 8, or the longest is below 8.
    pub fn with_lengths(self, lengths: RangeInclusive<u32>) -> Result<Self> {
        let shortest = checked("the shortest copy", *lengths.start(), 3..=8)? as usize;
        let longest = checked("the longest copy", *lengths.end(), 8..=u32::MAX)?;
        Ok(Self { shortest, longest: longest.min(i32::MAX as u32) as usize, ..self })
    }

    /// Says what repeated distances cost.
    pub fn with_repeats(self, repeats: Repeats) -> Self {
        Self { repeats, ..self }
    }
}
