//! zlib-rs and libdeflate, at level 6, on bare DEFLATE.
//!
//! They decode the stream that our encoder wrote, so that all decoders have the same work.

use anyhow::{Result, anyhow, ensure};
use codecs::deflate::{Deflate, Wrapper};
use codecs::{Codec, Level};
use zlib_rs::{DeflateFlush, InflateFlush, Status};

use crate::race::Runner;

/// Codes all of an input into an output, and returns the length.
type Call = Box<dyn FnMut(&[u8], &mut [u8]) -> Result<usize>>;

struct Peer {
    encode: Call,
    decode: Call,
    buffer: Vec<u8>,
    our_streams: Vec<Vec<u8>>,
}

fn peer(encode: Call, decode: Call) -> Box<dyn Runner> {
    Box::new(Peer { encode, decode, buffer: Vec::new(), our_streams: Vec::new() })
}

pub fn zlib_rs() -> Box<dyn Runner> {
    let (mut encoder, mut decoder) =
        (zlib_rs::Deflate::new(6, false, 15), zlib_rs::Inflate::new(false, 15));
    peer(
        Box::new(move |input, output| {
            encoder.reset();
            let status = encoder.compress(input, output, DeflateFlush::Finish);
            ensure!(status == Ok(Status::StreamEnd), "zlib-rs cannot encode");
            Ok(encoder.total_out() as usize)
        }),
        Box::new(move |input, output| {
            decoder.reset(false);
            let status = decoder.decompress(input, output, InflateFlush::Finish);
            ensure!(status == Ok(Status::StreamEnd), "zlib-rs cannot decode");
            Ok(decoder.total_out() as usize)
        }),
    )
}

pub fn libdeflate() -> Result<Box<dyn Runner>> {
    let level = libdeflater::CompressionLvl::new(6).map_err(|_| anyhow!("there is no level 6"))?;
    let (mut encoder, mut decoder) =
        (libdeflater::Compressor::new(level), libdeflater::Decompressor::new());
    Ok(peer(
        Box::new(move |input, output| Ok(encoder.deflate_compress(input, output)?)),
        Box::new(move |input, output| Ok(decoder.deflate_decompress(input, output)?)),
    ))
}

impl Runner for Peer {
    fn prepare(&mut self, pieces: &[&[u8]]) -> Result<()> {
        let mut ours = Deflate::new(Wrapper::None, Level::default());
        self.our_streams =
            pieces.iter().map(|piece| ours.encode(piece)).collect::<Result<_, _>>()?;
        self.buffer.resize(2 * pieces[0].len() + 1024, 0);
        Ok(())
    }

    fn encode(&mut self, pieces: &[&[u8]]) -> Result<usize> {
        pieces.iter().map(|piece| (self.encode)(piece, &mut self.buffer)).sum()
    }

    fn decode(&mut self, pieces: &mut [&mut [u8]]) -> Result<()> {
        for (piece, stream) in pieces.iter_mut().zip(&self.our_streams) {
            ensure!((self.decode)(stream, piece)? == piece.len(), "too little came back");
        }
        Ok(())
    }
}
