//! What the fuzz targets share.

use std::env;
use std::sync::LazyLock;

use arbitrary::Arbitrary;
use codecs::registry::{self, Entry};
use codecs::stream::{Feed, Resumable, Status};
use codecs::{Limit, Result};

/// The most that a decoder may give.
pub const LIMIT: Limit = Limit::new(1 << 16);

/// One of the codecs that `CODECS` lists between commas, or of all.
pub fn entry(choice: u8) -> &'static Entry {
    static ENTRIES: LazyLock<Vec<&Entry>> = LazyLock::new(|| match env::var("CODECS") {
        Ok(names) => names.split(',').map(|name| registry::find(name).expect(name)).collect(),
        Err(_) => registry::all().collect(),
    });
    ENTRIES[usize::from(choice) % ENTRIES.len()]
}

/// Data in parts that repeat, so that a short input can stand for runs and copies.
#[derive(Arbitrary, Debug)]
pub struct Data<'a>(Vec<(u8, &'a [u8])>);

impl Data<'_> {
    /// Whole rows of `row_len`, within the limit.
    pub fn rows(&self, row_len: usize) -> Vec<u8> {
        let parts = self.0.iter().flat_map(|&(times, part)| part.repeat(usize::from(times) + 1));
        let mut bytes: Vec<u8> = parts.take(LIMIT.get() as usize / 4).collect();
        bytes.resize(bytes.len().next_multiple_of(row_len), 0);
        bytes
    }
}

/// A stream to decode. Damage to a sound one gets past headers that chance would not.
#[derive(Arbitrary, Debug)]
pub enum Stream<'a> {
    Any(&'a [u8]),
    Damaged { changes: Vec<(u16, u8)>, cut: u8, data: Data<'a> },
}

impl Stream<'_> {
    pub fn bytes(&self, encode: impl FnOnce(&Data<'_>) -> Vec<u8>) -> Vec<u8> {
        match self {
            Self::Any(bytes) => bytes.to_vec(),
            Self::Damaged { changes, cut, data } => {
                let mut stream = encode(data);
                let len = stream.len();
                for &(at, bits) in changes.iter().filter(|_| len > 0) {
                    stream[usize::from(at) % len] ^= bits;
                }
                stream.truncate(len.saturating_sub((*cut).into()));
                stream
            }
        }
    }
}

/// The sizes of the input and the output of each step, in turn.
#[derive(Arbitrary, Debug)]
pub struct Buffers([[u16; 2]; 3]);

impl Buffers {
    /// Runs `coder` from its start, with `feed` until the input ends. It returns the output, and
    /// the bytes read or the error.
    pub fn run(
        &self,
        mut coder: impl Resumable,
        input: &[u8],
        feed: Feed,
    ) -> (Vec<u8>, Result<usize>) {
        coder.reset();
        let (mut output, mut read, mut offered) = (Vec::new(), 0, 0);
        // The low bits choose a scale, so that small buffers are as likely as large ones.
        let sizes = self.0.map(|pair| pair.map(|size| usize::from(size >> (size % 16))));
        for [more, room] in sizes.into_iter().chain([[1, 1]]).cycle() {
            offered = input.len().min(offered.max(read + more));
            let mut buffer = vec![0; room];
            let feed = if offered == input.len() { Feed::End } else { feed };
            let progress = coder.step(&input[read..offered], &mut buffer, feed);
            output.extend_from_slice(&buffer[..progress.written]);
            read += progress.read;
            if matches!(progress.status, Ok(Status::Done) | Err(_)) {
                return (output, progress.status.map(|_| read));
            }
        }
        unreachable!("a cycle has no end")
    }

    /// Checks that these buffers give what one call does, even for a damaged `stream`.
    pub fn check_decoder(&self, mut decoder: impl Resumable, stream: &[u8]) {
        let mut whole = Vec::new();
        let verdict =
            decoder.run(stream, &mut whole, LIMIT).map(drop).map_err(|error| error.kind());
        let (stepped, stepped_verdict) = self.run(decoder.with_limit(LIMIT), stream, Feed::More);
        assert_eq!(stepped_verdict.map(drop).map_err(|error| error.kind()), verdict);
        assert!(stepped == whole);
    }
}
