//! A block of pixels.

use core::ops::Range;

/// A block of at least one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Rectangle {
    /// Its leftmost column.
    pub x: u32,
    /// Its top row.
    pub y: u32,
    /// Its number of columns.
    pub width: u32,
    /// Its number of rows.
    pub height: u32,
}

impl Rectangle {
    pub(super) fn spanning(columns: Range<u32>, rows: Range<u32>) -> Self {
        let (x, y) = (columns.start, rows.start);
        Self { x, y, width: columns.end - x, height: rows.end - y }
    }

    pub(super) fn columns(self) -> Range<u32> {
        self.x..self.x + self.width
    }

    pub(super) fn rows(self) -> Range<u32> {
        self.y..self.y + self.height
    }

    /// A key that sorts by the top left pixel, as one reads.
    pub(super) fn reading_order(&self) -> [u32; 4] {
        [self.y, self.x, self.width, self.height]
    }
}
