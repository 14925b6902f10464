//! Coding in steps of any size.

use arbitrary::Arbitrary;
use codecs::Result;
use codecs::stream::{Feed, Resumable, Status};

use crate::LIMIT;

/// After this many steps the buffers grow, or a long stream would take all the time.
const SMALL_STEPS: usize = 512;

/// The sizes of the input and the output of each step, in turn.
#[derive(Arbitrary, Debug)]
pub struct Buffers([[u16; 2]; 3]);

impl Buffers {
    /// The bytes of the fuzzer's input that it takes.
    pub const LEN: usize = size_of::<Self>();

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
        for (step, sizes) in sizes.into_iter().chain([[1, 1]]).cycle().enumerate() {
            let [more, room] = sizes.map(|size| size + step / SMALL_STEPS * 61);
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

    /// Checks that these buffers give what one call does, even for a damaged `stream`, and that a
    /// known length gives the start of that. It returns the output.
    pub fn check_decoder(&self, mut decoder: impl Resumable, stream: &[u8]) -> Vec<u8> {
        let mut whole = Vec::new();
        let verdict = decoder.run(stream, &mut whole, LIMIT).map_err(|error| error.kind());
        let (stepped, stepped_verdict) =
            self.run((&mut decoder).with_limit(LIMIT), stream, Feed::More);
        assert_eq!(stepped_verdict.map_err(|error| error.kind()), verdict);
        assert!(stepped == whole);

        let len = usize::from(self.0[0][0]).min(whole.len());
        assert!(self.run(decoder.with_length(len as u64), stream, Feed::More).0 == whole[..len]);
        whole
    }
}
