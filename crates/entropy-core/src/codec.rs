//! The contract: learn one codec and you know them all.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::bits::{BitRead, BitWrite};
use crate::{Limit, Result};

/// A lossless codec of bytes.
///
/// A value holds the codec's options and its working memory, which later calls
/// reuse. It remembers nothing else: the same input and options give the same
/// bytes on every call and every CPU. No input makes a decoder panic or hang.
///
/// ```
/// use entropy_core::{Codec, Result};
///
/// /// Works with any codec of the family.
/// fn ratio(codec: &mut dyn Codec, data: &[u8]) -> Result<f64> {
///     let coded = codec.encode(data)?;
///     assert_eq!(codec.decode(&coded, data.len().into())?, data);
///     Ok(data.len() as f64 / coded.len() as f64)
/// }
/// ```
pub trait Codec {
    /// Encodes `input` as one stream.
    ///
    /// # Errors
    /// If the format cannot express the input.
    fn encode(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.encode_into(input, &mut output)?;
        Ok(output)
    }

    /// Appends the stream for `input` to `output`.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode). `output` is then as it was.
    fn encode_into(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()>;

    /// Decodes the one stream that `input` holds.
    ///
    /// Memory grows with what the stream really yields, whatever it claims.
    ///
    /// # Errors
    /// If the stream is cut or damaged, or yields more than `limit`.
    fn decode(&mut self, input: &[u8], limit: Limit) -> Result<Vec<u8>>;

    /// Decodes into the start of `output`, and returns the decoded length. The bytes after
    /// that may have changed too.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode), with the length of `output` as limit.
    fn decode_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
        let decoded = self.decode(input, output.len().into())?;
        output[..decoded.len()].copy_from_slice(&decoded);
        Ok(decoded.len())
    }
}

/// A lossless codec of messages over any alphabet, on the caller's bit stream.
///
/// A message delimits itself, so it can stand among other fields. Those of this
/// family are a [`Codec`] of bytes too, whose stream is the message's bits, high bit
/// first, with zeros up to the next byte.
pub trait SymbolCodec<S> {
    /// Writes `message`.
    ///
    /// # Errors
    /// If the writer fails, or the codec cannot express the message.
    fn write<W: BitWrite>(&self, message: &[S], writer: &mut W) -> Result<()>;

    /// Reads one message, and not a bit more.
    ///
    /// # Errors
    /// If the bits are cut or damaged, or yield more symbols than `limit`.
    fn read<R: BitRead>(&self, reader: &mut R, limit: Limit) -> Result<Vec<S>>;
}

macro_rules! forward_codec {
    ($($pointer:ty),*) => {$(
        impl<C: Codec + ?Sized> Codec for $pointer {
            fn encode_into(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
                (**self).encode_into(input, output)
            }

            fn decode(&mut self, input: &[u8], limit: Limit) -> Result<Vec<u8>> {
                (**self).decode(input, limit)
            }

            fn decode_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize> {
                (**self).decode_into(input, output)
            }
        }
    )*};
}

forward_codec!(&mut C, Box<C>);
