//! Reading frames as a stream, and seeking in them.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::string::ToString;
use std::vec::Vec;
use std::{fmt, mem};

use super::Options;
use super::block::BlockCoder;
use super::record::Block;
use super::scanner::Scanner;
use crate::pipeline::{Job, Pipeline, Spawner};
use crate::{Error, Limit, Result};

/// Decompresses one or more frames.
///
/// It hands over only bytes whose checksum it has verified, and all of those that
/// come before a fault. Its errors convert to an [`Error`] with the details. Any error,
/// `WouldBlock` included, is final until the next seek.
///
/// With several threads it reads up to three blocks ahead for each, so use one
/// thread where the sender waits for a reply.
///
/// If the input can [`Seek`], so can this. A seek reads only headers. From then on,
/// the reader decodes just the blocks that a `read` asks for, so a longer buffer
/// keeps more threads busy.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
/// use codecs::{Limit, frame};
///
/// let packed = frame::compress(b"abracadabra")?;
/// let mut reader = frame::Reader::new(Cursor::new(packed), Limit::NONE);
/// reader.seek(SeekFrom::Start(4))?;
/// let mut word = [0; 3];
/// reader.read_exact(&mut word)?;
/// assert_eq!(&word, b"cad");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Reader<R> {
    scanner: Scanner<R>,
    options: Options,
    limit: Limit,
    pipeline: Pipeline<Decode>,
    spare: Vec<Buffers>,
    current: Buffers,
    /// Where the current block starts in the output.
    current_start: u64,
    position: u64,
    /// Where the last seek went.
    origin: Option<u64>,
    /// What stopped the reading. It is due once the blocks before it are out.
    fault: Option<io::Error>,
}

#[derive(Default)]
struct Buffers {
    payload: Vec<u8>,
    data: Vec<u8>,
}

struct Decode {
    block: Block,
    buffers: Buffers,
}

impl Job for Decode {
    type Worker = BlockCoder;
    type Done = Self;

    fn weight(&self) -> usize {
        self.block.header.len
    }

    fn run(mut self, coder: &mut BlockCoder) -> Result<Self> {
        let Buffers { payload, data } = &mut self.buffers;
        if self.block.header.len <= data.capacity() {
            data.resize(self.block.header.len, 0);
            coder.decode_into(&self.block, payload, data)?;
        } else {
            *data = coder.decode(&self.block, payload)?;
        }
        Ok(self)
    }
}

impl<R: Read> Reader<R> {
    /// A reader on all cores that fails rather than give more than `limit` bytes,
    /// counted from the last seek. Before any seek, it does not decode a block that would
    /// pass the limit.
    pub fn new(inner: R, limit: Limit) -> Self {
        Self::with_options(inner, limit, Options::new())
    }

    /// As [`new`](Self::new), with the threads and the memory limit of `options`.
    pub fn with_options(inner: R, limit: Limit, options: Options) -> Self {
        Self {
            scanner: Scanner::new(inner),
            options,
            limit,
            pipeline: Pipeline::new(options, options.threads, Vec::new()),
            spare: Vec::new(),
            current: Buffers::default(),
            current_start: 0,
            position: 0,
            origin: None,
            fault: None,
        }
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.scanner.source.inner
    }

    /// Returns the inner reader, from which blocks may have been read ahead.
    pub fn into_inner(self) -> R {
        self.scanner.source.inner
    }

    /// What the current block has from byte `position` of the output on.
    fn current_from(&self, position: u64) -> &[u8] {
        let skip = position.checked_sub(self.current_start).and_then(|skip| skip.try_into().ok());
        skip.and_then(|skip: usize| self.current.data.get(skip..)).unwrap_or_default()
    }

    /// The next bytes, of which the caller would like `wanted`.
    fn available(&mut self, wanted: usize) -> io::Result<&[u8]> {
        let origin = self.origin.unwrap_or(0);
        let end = origin.saturating_add(self.limit.get());
        if self.current_from(self.position).is_empty() {
            let wanted = if self.origin.is_some() { wanted as u64 } else { u64::MAX };
            self.read_ahead(self.position.saturating_add(wanted - 1).min(end));
            self.take_next_block()?;
        }
        let bytes = self.current_from(self.position);
        if !bytes.is_empty() {
            self.limit.check(self.position - origin + 1)?;
        }
        Ok(&bytes[..(bytes.len() as u64).min(end - self.position) as usize])
    }

    /// Starts on as many blocks as fit, up to the one that holds byte `last`.
    fn read_ahead(&mut self, last: u64) {
        self.drop_current();
        while self.fault.is_none() && !self.pipeline.is_full() && self.scanner.next_start() <= last
        {
            let mut buffers = self.spare.pop().unwrap_or_default();
            // After a seek, the caller may want less than a block, however low the limit.
            let limit = if self.origin.is_some() { Limit::NONE } else { self.limit };
            match self.scanner.read_block(&mut buffers.payload, limit) {
                Ok(Some(block)) => {
                    self.pipeline.push(Decode { block, buffers }, &Spawner::DETACHED);
                }
                Ok(None) => break,
                Err(error) => self.fault = Some(error),
            }
        }
    }

    fn take_next_block(&mut self) -> io::Result<()> {
        match self.pipeline.pop() {
            Some(Ok(Decode { block, buffers })) => {
                (self.current, self.current_start) = (buffers, block.start);
                return Ok(());
            }
            Some(Err(error)) => {
                self.drop_blocks_ahead();
                self.fault = Some(error.into());
            }
            None => {}
        }
        // The fault stays, so that reading on cannot skip it.
        let Some(fault) = &mut self.fault else { return Ok(()) };
        let copy = match fault.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
            Some(ours) => ours.clone().into(),
            None => io::Error::new(fault.kind(), fault.to_string()),
        };
        Err(mem::replace(fault, copy))
    }

    fn drop_current(&mut self) {
        if self.current.data.capacity() > 0 {
            self.spare.push(mem::take(&mut self.current));
        }
    }

    fn drop_blocks_ahead(&mut self) {
        self.pipeline =
            Pipeline::new(self.options, self.options.threads, self.pipeline.take_workers());
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let len = self.available(buffer.len())?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.available(1)
    }

    fn consume(&mut self, len: usize) {
        self.position += len as u64;
    }
}

impl<R: Read + Seek> Reader<R> {
    /// Points the scanner at the block that holds byte `target`.
    fn find(&mut self, target: u64) -> io::Result<()> {
        self.drop_current();
        self.drop_blocks_ahead();
        let interrupted = self.fault.replace(io::Error::other("an earlier seek failed"));
        if interrupted.is_some() {
            self.scanner.rewind()?;
        }
        self.scanner.find(target)?;
        self.fault = None;
        Ok(())
    }
}

/// As in a file, a place beyond the end is allowed, and reads as empty.
impl<R: Read + Seek> Seek for Reader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(target) => Some(target),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => {
                self.find(u64::MAX)?;
                let target = self.scanner.next_start().checked_add_signed(step);
                if target.is_none() {
                    self.find(self.position)?;
                }
                target
            }
        };
        let target = target.ok_or_else(|| Error::invalid_argument("the seek is out of range"))?;
        if self.current_from(target).is_empty() {
            self.find(target)?;
        }
        (self.position, self.origin) = (target, Some(target));
        Ok(target)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("position", &self.position).finish_non_exhaustive()
    }
}
