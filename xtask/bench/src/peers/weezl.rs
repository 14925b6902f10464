//! weezl, with its coders reused, in one call or through small buffers.

use anyhow::{Result, ensure};
use weezl::decode::Decoder;
use weezl::encode::Encoder;
use weezl::{BitOrder, BufferResult, LzwStatus};

use crate::race::Runner;

struct Weezl {
    encoder: Encoder,
    decoder: Decoder,
    /// The most input and output for one call.
    step_len: usize,
    streams: Vec<(Vec<u8>, usize)>,
}

pub fn gif(step_len: usize) -> Box<dyn Runner> {
    let (encoder, decoder) = (Encoder::new(BitOrder::Lsb, 8), Decoder::new(BitOrder::Lsb, 8));
    Box::new(Weezl { encoder, decoder, step_len, streams: Vec::new() })
}

pub fn tiff(step_len: usize) -> Box<dyn Runner> {
    let encoder = Encoder::with_tiff_size_switch(BitOrder::Msb, 8);
    let decoder = Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
    Box::new(Weezl { encoder, decoder, step_len, streams: Vec::new() })
}

/// Calls `step`, which is told whether its input is the last, until it is done. It returns
/// the number of bytes written.
fn in_steps(
    input: &[u8],
    output: &mut [u8],
    step_len: usize,
    mut step: impl FnMut(&[u8], &mut [u8], bool) -> BufferResult,
) -> Result<usize> {
    let (mut read, mut written) = (0, 0);
    while written < output.len() {
        let (from, to) = (&input[read..], &mut output[written..]);
        let room = to.len().min(step_len);
        let result =
            step(&from[..from.len().min(step_len)], &mut to[..room], from.len() <= step_len);
        (read, written) = (read + result.consumed_in, written + result.consumed_out);
        if !matches!(result.status?, LzwStatus::Ok) {
            break;
        }
    }
    Ok(written)
}

impl Runner for Weezl {
    fn encode(&mut self, pieces: &[&[u8]]) -> Result<usize> {
        self.streams.resize(pieces.len(), Default::default());
        for (piece, (stream, len)) in pieces.iter().zip(&mut self.streams) {
            stream.resize(2 * piece.len() + 16, 0);
            self.encoder.reset();
            *len = in_steps(piece, stream, self.step_len, |input, output, is_last| {
                if is_last {
                    self.encoder.finish();
                }
                self.encoder.encode_bytes(input, output)
            })?;
        }
        Ok(self.streams.iter().map(|(_, len)| len).sum())
    }

    fn decode(&mut self, pieces: &mut [&mut [u8]]) -> Result<()> {
        for (piece, (stream, len)) in pieces.iter_mut().zip(&self.streams) {
            self.decoder.reset();
            let written = in_steps(&stream[..*len], piece, self.step_len, |input, output, _| {
                self.decoder.decode_bytes(input, output)
            })?;
            ensure!(written == piece.len(), "weezl gave {written} of {} bytes", piece.len());
        }
        Ok(())
    }
}
