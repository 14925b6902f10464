//! Writing a frame as a stream.

use std::io::{self, Write};
use std::vec::Vec;
use std::{fmt, mem};

use super::Options;
use super::block::Encode;
use super::record::{Chain, OPENING};
use crate::pipeline::{Pipeline, Spawner};

/// Compresses what is written to it into one frame.
///
/// Other threads encode while the caller's reads and writes. Memory stays within six
/// blocks for each thread. Call [`finish`](Self::finish): a writer that is only
/// dropped leaves a frame that readers report as cut.
///
/// ```
/// use std::io::{Read, Write};
/// use codecs::Limit;
/// use codecs::frame::{Options, Reader, Writer};
///
/// let mut writer = Writer::new(Vec::new(), Options::new());
/// writer.write_all(b"abracadabra")?;
/// let packed = writer.finish()?;
///
/// let mut text = String::new();
/// Reader::new(&packed[..], Limit::new(100)).read_to_string(&mut text)?;
/// assert_eq!(text, "abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Writer<W> {
    inner: W,
    block_len: usize,
    filling: Encode<Vec<u8>>,
    spare: Vec<Encode<Vec<u8>>>,
    pipeline: Pipeline<Encode<Vec<u8>>>,
    /// `None` until the opening is written.
    chain: Option<Chain>,
    /// Whether part of the frame has been lost to an error.
    is_broken: bool,
}

impl<W: Write> Writer<W> {
    /// A writer whose frame goes to `inner`.
    pub fn new(inner: W, options: Options) -> Self {
        Self {
            inner,
            block_len: options.block_len(),
            filling: Encode::default(),
            spare: Vec::new(),
            pipeline: Pipeline::new(options, options.threads, Vec::new()),
            chain: None,
            is_broken: false,
        }
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The inner writer, to drain it. Writing to it breaks the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Writes the rest of the frame, flushes, and returns the inner writer.
    ///
    /// # Errors
    /// If the inner writer fails now, or has failed before.
    pub fn finish(mut self) -> io::Result<W> {
        self.guarded(Self::drain)?;
        let ending = self.chain()?.ending();
        self.inner.write_all(&ending)?;
        self.inner.flush()?;
        Ok(self.inner)
    }

    /// Runs `step` unless an earlier one failed, so that no hole is ever papered over.
    fn guarded(&mut self, step: fn(&mut Self) -> io::Result<()>) -> io::Result<()> {
        if self.is_broken {
            return Err(io::Error::other("an earlier write failed, so the frame is incomplete"));
        }
        step(self).inspect_err(|_| self.is_broken = true)
    }

    fn chain(&mut self) -> io::Result<&mut Chain> {
        if self.chain.is_none() {
            self.inner.write_all(&OPENING)?;
        }
        Ok(self.chain.get_or_insert_with(Chain::new))
    }

    /// Hands the block that is being filled to the pipeline.
    fn submit(&mut self) -> io::Result<()> {
        if !self.filling.data.is_empty() {
            self.pipeline.push(mem::take(&mut self.filling), &Spawner::DETACHED);
            if self.pipeline.is_full() {
                self.write_oldest()?;
            }
            self.filling = self.spare.pop().unwrap_or_default();
        }
        Ok(())
    }

    /// Writes the next block, and returns whether there was one.
    fn write_oldest(&mut self) -> io::Result<bool> {
        let Some(mut encoded) = self.pipeline.pop().transpose()? else { return Ok(false) };
        let record = self.chain()?.block(&encoded.header);
        self.inner.write_all(&record)?;
        self.inner.write_all(encoded.payload())?;
        encoded.job.data.clear();
        self.spare.push(encoded.job);
        Ok(true)
    }

    fn drain(&mut self) -> io::Result<()> {
        self.submit()?;
        while self.write_oldest()? {}
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_broken || self.filling.data.len() == self.block_len {
            self.guarded(Self::submit)?;
        }
        let len = bytes.len().min(self.block_len - self.filling.data.len());
        self.filling.data.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Ends the present block, so that a reader can decode all that was written.
    fn flush(&mut self) -> io::Result<()> {
        self.guarded(Self::drain)?;
        self.inner.flush()
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}
