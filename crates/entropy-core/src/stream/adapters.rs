//! `Read` and `Write` over any encoder or decoder.

use std::boxed::Box;
use std::io::{self, BufRead, Read, Write};
use std::ops::Range;
use std::{fmt, vec};

use super::{Feed, Resumable, Status};
use crate::Error;

/// Reads what a coder makes of another reader's bytes.
///
/// It takes no byte beyond the end of a stream from that reader. All that was decoded
/// before a fault is delivered before the error, which wraps an [`Error`].
#[derive(Debug)]
pub struct Reader<R, C> {
    inner: R,
    coder: C,
    feed: Feed,
    /// Until the coder asks for input, the inner reader is left alone, since it may block.
    needs_input: bool,
}

impl<R: BufRead, C: Resumable> Reader<R, C> {
    /// A reader of what `coder` makes of `inner`.
    pub fn new(inner: R, coder: C) -> Self {
        Self { inner, coder, feed: Feed::More, needs_input: false }
    }

    /// The coder, to ask what it has tolerated.
    pub fn coder(&self) -> &C {
        &self.coder
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// Returns the inner reader. To use a coder again, give [`new`](Self::new) a `&mut` to it.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: BufRead, C: Resumable> Read for Reader<R, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            let mut input: &[u8] = &[];
            if self.needs_input {
                input = self.inner.fill_buf()?;
                self.feed = if input.is_empty() { Feed::End } else { Feed::More };
            }
            let progress = self.coder.step(input, buffer, self.feed);
            // Input that is left over is in the inner reader's buffer, so it will not block.
            self.needs_input = match progress.status {
                Ok(Status::NeedsInput) => true,
                Ok(Status::OutputFull) => progress.read < input.len(),
                _ => false,
            };
            self.inner.consume(progress.read);
            if progress.written > 0 || progress.status? == Status::Done {
                return Ok(progress.written);
            }
        }
        Ok(0)
    }
}

/// Passes what is written to it through a coder, and on to another writer.
///
/// Call [`finish`](Self::finish): a writer that is only dropped leaves a cut stream. Once
/// a decoder's stream has ended, writing more is an error, which does not keep `finish` from working.
pub struct Writer<W, C> {
    inner: W,
    coder: C,
    buffer: Box<[u8]>,
    /// What the inner writer has not taken yet, so that its failure loses nothing.
    unsent: Range<usize>,
}

impl<W: Write, C: Resumable> Writer<W, C> {
    const BUFFER_LEN: usize = 64 << 10;

    /// A writer that sends what `coder` makes to `inner`.
    pub fn new(inner: W, coder: C) -> Self {
        Self { inner, coder, buffer: vec![0; Self::BUFFER_LEN].into(), unsent: 0..0 }
    }

    /// The coder, to ask what it has tolerated.
    pub fn coder(&self) -> &C {
        &self.coder
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The inner writer, to drain it. Writing to it breaks the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Ends the stream, flushes, and returns the inner writer.
    ///
    /// # Errors
    /// If the coder or the inner writer fails.
    pub fn finish(mut self) -> io::Result<W> {
        self.drain(Feed::End)?;
        Ok(self.inner)
    }

    fn send(&mut self) -> io::Result<()> {
        while !self.unsent.is_empty() {
            match self.inner.write(&self.buffer[self.unsent.clone()]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => self.unsent.start += len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Steps until the coder has taken some input or has nothing more to give.
    fn pump(&mut self, input: &[u8], feed: Feed) -> io::Result<usize> {
        loop {
            self.send()?;
            let progress = self.coder.step(input, &mut self.buffer, feed);
            self.unsent = 0..progress.written;
            if progress.read > 0 {
                // Nothing may fail once bytes are taken. An error comes again next time.
                return Ok(progress.read);
            }
            self.send()?;
            if progress.status? != Status::OutputFull {
                return Ok(0);
            }
        }
    }

    fn drain(&mut self, feed: Feed) -> io::Result<()> {
        self.pump(&[], feed)?;
        self.inner.flush()
    }
}

impl<W: Write, C: Resumable> Write for Writer<W, C> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.pump(bytes, Feed::More)? {
            0 if !bytes.is_empty() => {
                Err(Error::corrupt("data follows the end of the stream").into())
            }
            taken => Ok(taken),
        }
    }

    /// Steps with [`Feed::Flush`], and flushes the inner writer.
    fn flush(&mut self) -> io::Result<()> {
        self.drain(Feed::Flush)
    }
}

impl<W, C> fmt::Debug for Writer<W, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}
