//! zstd, with its contexts reused and no checksum.

use std::ptr::NonNull;

use anyhow::{Context, Result, ensure};
use zstd_sys::{ZSTD_CCtx, ZSTD_DCtx};

use crate::race::Runner;

struct Zstd {
    level: i32,
    encoder: NonNull<ZSTD_CCtx>,
    decoder: NonNull<ZSTD_DCtx>,
    streams: Vec<(Vec<u8>, usize)>,
}

pub fn build(level: i32) -> Result<Box<dyn Runner>> {
    // SAFETY: these only allocate.
    let (encoder, decoder) = unsafe { (zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx()) };
    let (encoder, decoder) =
        NonNull::new(encoder).zip(NonNull::new(decoder)).context("zstd has no memory")?;
    Ok(Box::new(Zstd { level, encoder, decoder, streams: Vec::new() }))
}

impl Runner for Zstd {
    fn encode(&mut self, pieces: &[&[u8]]) -> Result<usize> {
        self.streams.resize(pieces.len(), Default::default());
        for (piece, (stream, len)) in pieces.iter().zip(&mut self.streams) {
            stream.resize(2 * piece.len() + 1024, 0);
            let (to, from) = (stream.as_mut_ptr().cast(), piece.as_ptr().cast());
            // SAFETY: the context is alive, and the buffers are as long as they are said to be.
            *len = unsafe {
                zstd_sys::ZSTD_compressCCtx(
                    self.encoder.as_ptr(),
                    to,
                    stream.len(),
                    from,
                    piece.len(),
                    self.level,
                )
            };
            ensure!(*len <= stream.len(), "zstd cannot encode");
        }
        Ok(self.streams.iter().map(|(_, len)| len).sum())
    }

    fn decode(&mut self, pieces: &mut [&mut [u8]]) -> Result<()> {
        for (piece, (stream, len)) in pieces.iter_mut().zip(&self.streams) {
            let (to, from) = (piece.as_mut_ptr().cast(), stream.as_ptr().cast());
            // SAFETY: as in `encode`.
            let len = unsafe {
                zstd_sys::ZSTD_decompressDCtx(self.decoder.as_ptr(), to, piece.len(), from, *len)
            };
            ensure!(len == piece.len(), "zstd cannot decode");
        }
        Ok(())
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: the contexts are alive, and are not used again.
        unsafe {
            zstd_sys::ZSTD_freeCCtx(self.encoder.as_ptr());
            zstd_sys::ZSTD_freeDCtx(self.decoder.as_ptr());
        }
    }
}
