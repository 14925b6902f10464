//! What a coder expects of the next symbol.
//!
//! | Model | Its probabilities |
//! |---|---|
//! | [`Static`] | Are given, and stay |
//! | [`Adaptive`] | Are the counts so far |
//! | [`Shaped`] | The same, quicker where a few symbols of a large alphabet are common |
//! | [`Ageing`] | Move towards each block's counts at a chosen rate |
//! | [`Bytes`] | Follow recent bytes, tuned for speed |
//! | [`Contexts`] | Are those of another model, kept apart for each context of k symbols |
//! | [`Labelled`] | Are those of another model, for symbols of your own type |
//!
//! Most number their symbols from 0, and take from 1 to 2^24 of them. Encoder and decoder
//! must start from equal models, so clone one that learns before you use it.

mod adaptive;
mod ageing;
mod bytes;
mod contexts;
mod fixed;
mod labelled;
mod shaped;

use alloc::format;
use core::ops::Range;

use entropy_core::{Error, ErrorKind, Result};

pub use adaptive::Adaptive;
pub use ageing::Ageing;
pub use bytes::Bytes;
pub use contexts::Contexts;
pub use fixed::Static;
pub use labelled::Labelled;
pub use shaped::Shaped;

/// A division of `0..total` among the symbols. A symbol's probability is its span's
/// length over the total.
///
/// Use integers only: a float that differs in its last bit between two machines garbles
/// all that follows.
///
/// ```
/// use std::ops::Range;
///
/// /// Heads 99 times in 100.
/// struct BentCoin;
///
/// impl arith::Model for BentCoin {
///     type Symbol = bool;
///
///     fn total(&self) -> u64 {
///         100
///     }
///
///     fn span(&self, is_heads: &bool) -> Range<u64> {
///         if *is_heads { 0..99 } else { 99..100 }
///     }
///
///     fn find(&self, point: u64) -> (bool, Range<u64>) {
///         (point < 99, self.span(&(point < 99)))
///     }
/// }
///
/// let mut encoder = arith::range::Encoder::new(Vec::new());
/// for toss in 1..=1000 {
///     encoder.encode(&mut BentCoin, &(toss % 100 != 0))?;
/// }
/// assert!(encoder.finish()?.len() < 20);
/// # Ok::<(), arith::Error>(())
/// ```
pub trait Model {
    /// What is coded.
    type Symbol;

    /// Where the spans end.
    fn total(&self) -> u64;

    /// The span of `symbol`. It is empty if the symbol cannot occur, or is unknown.
    fn span(&self, symbol: &Self::Symbol) -> Range<u64>;

    /// The symbol whose span has `point`, which is below the total, and that span.
    fn find(&self, point: u64) -> (Self::Symbol, Range<u64>);

    /// Learns that `symbol` came. Both sides call it after each symbol.
    fn update(&mut self, _symbol: &Self::Symbol) {}

    /// The most that the total will ever be. Override it if learning can raise the total.
    fn max_total(&self) -> u64 {
        self.total()
    }
}

const MAX_SYMBOLS: usize = 1 << 24;

fn check_alphabet(symbols: usize) -> Result<()> {
    match symbols {
        1..=MAX_SYMBOLS => Ok(()),
        _ => Err(Error::invalid_argument(format!(
            "an alphabet has 1 to 2^24 symbols, not {symbols}"
        ))),
    }
}

/// The total at which counts are halved unless the caller says otherwise.
fn default_max_total(symbols: usize) -> u64 {
    (64 * symbols as u64).max(1 << 16)
}

/// Halving must leave room to count, and the range coder must take the total.
fn check_max_total(max_total: u64, symbols: usize) -> Result<u64> {
    let least = 2 * symbols as u64;
    if !(least..=crate::range::MAX_TOTAL).contains(&max_total) {
        let message =
            format!("the highest total for {symbols} symbols is {least} to 2^32, not {max_total}");
        return Err(Error::invalid_argument(message));
    }
    Ok(max_total)
}

/// [`Model::span`], checked.
#[inline]
pub(crate) fn span_of<M: Model + ?Sized>(
    model: &M,
    symbol: &M::Symbol,
    total: u64,
) -> Result<Range<u64>> {
    match model.span(symbol) {
        span if span.is_empty() => Err(Error::new(
            ErrorKind::UnknownSymbol,
            "a symbol is outside the model, or has probability zero",
        )),
        span if span.end > total => Err(contradiction()),
        span => Ok(span),
    }
}

/// [`Model::find`], checked.
#[inline]
pub(crate) fn symbol_at<M: Model + ?Sized>(
    model: &M,
    point: u64,
    total: u64,
) -> Result<(M::Symbol, Range<u64>)> {
    Some(model.find(point))
        .filter(|(_, span)| span.contains(&point) && span.end <= total)
        .ok_or_else(contradiction)
}

fn contradiction() -> Error {
    Error::invalid_argument("the model gave a span that is beyond its total, or lacks the point")
}
