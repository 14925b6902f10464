//! A byte-wise range coder for any [`Model`](crate::Model), and two codecs of bytes
//! built on its arithmetic.
//!
//! [`Encoder`] and [`Decoder`] stream. Each symbol may have a model of its own, and raw
//! bits and [binary decisions](crate::binary) may come between. The decoder must make
//! the same calls with the same models, so it has to know when to stop: send a length
//! first, or end with a symbol kept for that.
//!
//! ```
//! use arith::model::Adaptive;
//! use arith::range::{Decoder, Encoder};
//!
//! const END: usize = 1000;
//! let (mut encoder, mut model) = (Encoder::new(Vec::new()), Adaptive::new(END + 1)?);
//! for token in [7, 7, 950, 7, END] {
//!     encoder.encode(&mut model, &token)?;
//! }
//! let bytes = encoder.finish()?;
//!
//! let (mut decoder, mut model) = (Decoder::new(&bytes[..])?, Adaptive::new(END + 1)?);
//! let mut tokens = Vec::new();
//! while let token @ ..END = decoder.decode(&mut model)? {
//!     tokens.push(token);
//! }
//! assert_eq!(tokens, [7, 7, 950, 7]);
//! # Ok::<(), arith::Error>(())
//! ```

mod adaptive;
mod decoder;
mod encoder;
mod interval;
mod lanes;
mod two_pass;

pub use adaptive::AdaptiveRange;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use two_pass::StaticRange;

use alloc::format;

use entropy_core::{Error, Result};

/// The greatest total that a model may have. Rounding then wastes less than 2^-15 bits
/// a symbol.
pub const MAX_TOTAL: u64 = 1 << 32;

#[inline]
fn check_total(total: u64) -> Result<u64> {
    match total {
        1..=MAX_TOTAL => Ok(total),
        _ => {
            Err(Error::invalid_argument(format!("a model's total must be 1 to 2^32, not {total}")))
        }
    }
}

#[inline]
fn check_width(width: u32) -> Result<()> {
    match width {
        ..=32 => Ok(()),
        _ => Err(Error::invalid_argument(format!("raw bits go 32 at a time, not {width}"))),
    }
}
