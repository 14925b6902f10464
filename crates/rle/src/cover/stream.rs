//! The stream of a cover.
//!
//! ```text
//! width | height | count | 3 orders | for each rectangle: gap, width - 1, height - 1 | zeros
//! ```
//!
//! The gap is the number of pixels, in reading order, from the top left of the rectangle before.
//! All numbers are in exponential Golomb codes: of order 0 in the header, and then of one order
//! for each of the three fields.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::{array, mem};

use entropy_core::bits::{FastReader, FastWriter, MsbFirst};
use entropy_core::{Error, Limit, Result};

use super::bitmap::packed_len;
use super::{Bitmap, Rectangle};

/// No number is above [`Bitmap::MAX_PIXELS`], so no code has more digits after its first 1.
const MAX_DIGITS: u32 = Bitmap::MAX_PIXELS.ilog2();

/// Appends the stream for `cover`, which is in reading order.
pub(super) fn write(bitmap: &Bitmap, cover: &[Rectangle], output: &mut Vec<u8>) {
    let records = cover.iter().scan(0, |before, rectangle| {
        let place = rectangle.y * bitmap.width() + rectangle.x;
        let gap = place - mem::replace(before, place);
        Some([gap, rectangle.width - 1, rectangle.height - 1])
    });
    let orders: [u32; 3] =
        array::from_fn(|field| best_order(&records.clone().map(|record| record[field])));

    let mut writer = FastWriter::<MsbFirst>::new(output);
    let mut put = |number: u32, order: u32| {
        let digits = digits(number, order);
        writer.write(0, digits - order);
        writer.write((number + (1 << order)).into(), digits + 1);
    };
    let header = [bitmap.width(), bitmap.height(), cover.len() as u32].into_iter().chain(orders);
    header.for_each(|number| put(number, 0));
    for record in records {
        record.into_iter().zip(orders).for_each(|(number, order)| put(number, order));
    }
    writer.finish();
}

/// The bits after the first 1 in the code of `number`. As many less `order` zeros come before.
fn digits(number: u32, order: u32) -> u32 {
    (number + (1 << order)).ilog2()
}

/// The first order that the next does not improve on.
fn best_order(numbers: &(impl Iterator<Item = u32> + Clone)) -> u32 {
    let bits = |order| -> u64 {
        numbers.clone().map(|number| u64::from(2 * digits(number, order) + 1 - order)).sum()
    };
    (0..MAX_DIGITS - 1).find(|&order| bits(order) <= bits(order + 1)).unwrap_or(MAX_DIGITS - 1)
}

/// Reads the height and cover of a bitmap that has `width` and packs into no more than `limit`.
pub(super) fn read(input: &[u8], width: u32, limit: Limit) -> Result<(u32, Vec<Rectangle>)> {
    let mut numbers = Numbers { reader: FastReader::new(input), start: 0 };
    let stated = numbers.next(0)?;
    if stated != width {
        return Err(numbers.fault(format!("the rows have {stated} pixels, not {width}")));
    }
    let height = numbers.next(0)?;
    let len = packed_len(width.into(), height.into());
    limit.check(len.map_err(|error| numbers.fault(error.message()))? as u64)?;
    let count = numbers.next(0)?;
    if count > width * height {
        return Err(numbers.fault("there are more rectangles than pixels"));
    }
    let [gap_order, width_order, height_order] =
        [numbers.order()?, numbers.order()?, numbers.order()?];

    let (mut cover, mut place) = (Vec::new(), 0);
    for _ in 0..count {
        place += numbers.next(gap_order)?;
        let (x, y) = (place % width, place / width);
        let columns = x..x + numbers.next(width_order)? + 1;
        let rows = y..y + numbers.next(height_order)? + 1;
        if columns.end > width || rows.end > height {
            return Err(numbers.fault("a rectangle reaches beyond the bitmap"));
        }
        cover.push(Rectangle::spanning(columns, rows));
    }
    numbers.finish(input.len() as u64)?;
    Ok((height, cover))
}

struct Numbers<'a> {
    reader: FastReader<'a, MsbFirst>,
    /// The byte in which the latest number starts.
    start: u64,
}

impl Numbers<'_> {
    fn next(&mut self, order: u32) -> Result<u32> {
        self.start = self.reader.position() / 8;
        let mut digits = order;
        while digits <= MAX_DIGITS && self.reader.read(1) == 0 {
            digits += 1;
        }
        self.reader.check()?;
        if digits > MAX_DIGITS {
            return Err(self.fault("a number is too long"));
        }
        let rest = self.reader.read(digits) as u32;
        self.reader.check()?;
        Ok((1 << digits) + rest - (1 << order))
    }

    fn order(&mut self) -> Result<u32> {
        let order = self.next(0)?;
        if order < MAX_DIGITS { Ok(order) } else { Err(self.fault("a code's order is too high")) }
    }

    fn finish(mut self, len: u64) -> Result<()> {
        let position = self.reader.position();
        let end = position.div_ceil(8);
        if self.reader.read((8 * end - position) as u32) != 0 {
            return Err(Error::corrupt("the last byte is not padded with zeros").at(end - 1));
        }
        if end < len {
            return Err(Error::corrupt("data follows the end of the stream").at(end));
        }
        Ok(())
    }

    fn fault(&self, message: impl Into<String>) -> Error {
        Error::corrupt(message.into()).at(self.start)
    }
}
