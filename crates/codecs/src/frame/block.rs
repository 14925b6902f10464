//! Coding one block, which any thread may do.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;

use super::record::{Block, Header};
use super::{Method, Options};
use crate::pipeline::{Job, Worker};
use crate::{Codec, Error, ErrorKind, Result};

/// One thread's codecs, each built when a block first needs it.
pub(super) struct BlockCoder {
    options: Options,
    codecs: Vec<(Method, Box<dyn Codec + Send + Sync>)>,
}

impl Worker for BlockCoder {
    type Setup = Options;

    fn with_setup(options: Options) -> Self {
        Self { options, codecs: Vec::new() }
    }
}

impl BlockCoder {
    fn codec(&mut self, method: Method) -> &mut dyn Codec {
        let index = self.codecs.iter().position(|(known, _)| *known == method);
        let index = index.unwrap_or_else(|| {
            self.codecs.push((method, (method.in_frames().build)(self.options.settings)));
            self.codecs.len() - 1
        });
        &mut *self.codecs[index].1
    }

    /// Decodes into `data`, which has the block's length.
    pub(super) fn decode_into(
        &mut self,
        block: &Block,
        payload: &[u8],
        data: &mut [u8],
    ) -> Result<()> {
        let len = match block.header.method {
            Some(method) => self.codec(method).decode_into(payload, data),
            None => {
                data.copy_from_slice(payload);
                Ok(data.len())
            }
        };
        verify(block, len.map(|len| &data[..len]))
    }

    /// Decodes into memory that grows with the data, and not on the header's word.
    pub(super) fn decode(&mut self, block: &Block, payload: &[u8]) -> Result<Vec<u8>> {
        let data = match block.header.method {
            Some(method) => self.codec(method).decode(payload, block.header.len.into()),
            None => Ok(payload.to_vec()),
        };
        verify(block, data.as_deref().map_err(Error::clone))?;
        data
    }
}

fn verify(block: &Block, decoded: Result<&[u8]>) -> Result<()> {
    let error = match decoded {
        Ok(data) if data.len() != block.header.len => Error::corrupt("a block is too short"),
        Ok(data) if crc32fast::hash(data) == block.header.checksum => return Ok(()),
        Ok(_) => Error::new(ErrorKind::Checksum, "a block is damaged: its checksum is wrong"),
        Err(error) if error.kind() == ErrorKind::MemoryLimit => {
            let advice = "; raise it with `Options::with_memory_limit`";
            return Err(Error::new(error.kind(), format!("{}{advice}", error.message())));
        }
        Err(error) if error.kind() == ErrorKind::OutOfMemory => error,
        // The header is sound and the payload is whole, so neither is the file cut nor
        // the caller's limit too low.
        Err(error) => {
            let fault = match error.kind() {
                ErrorKind::Truncated => "its payload ends too soon",
                ErrorKind::OutputLimit => "it is longer than its header says",
                _ => error.message(),
            };
            Error::corrupt(format!("a block is damaged: {fault}")).at(error.offset().unwrap_or(0))
        }
    };
    Err(error.at(block.payload_at))
}

/// Encodes `data`, with `buffer` for the payload.
#[derive(Default)]
pub(super) struct Encode<D> {
    pub(super) data: D,
    pub(super) buffer: Vec<u8>,
}

pub(super) struct Encoded<D> {
    pub(super) header: Header,
    pub(super) job: Encode<D>,
}

impl<D: AsRef<[u8]> + Send> Job for Encode<D> {
    type Worker = BlockCoder;
    type Done = Encoded<D>;

    fn weight(&self) -> usize {
        self.data.as_ref().len()
    }

    fn run(mut self, coder: &mut BlockCoder) -> Result<Encoded<D>> {
        let (data, method) = (self.data.as_ref(), coder.options.method);
        self.buffer.clear();
        coder.codec(method).encode_into(data, &mut self.buffer)?;
        let header = Header {
            method: (self.buffer.len() < data.len()).then_some(method),
            payload_len: self.buffer.len().min(data.len()),
            len: data.len(),
            checksum: crc32fast::hash(data),
        };
        Ok(Encoded { header, job: self })
    }
}

impl<D: AsRef<[u8]>> Encoded<D> {
    pub(super) fn payload(&self) -> &[u8] {
        if self.header.method.is_some() { &self.job.buffer } else { self.job.data.as_ref() }
    }
}
