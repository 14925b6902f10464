//! libtiff, on an image of one strip in memory.
//!
//! Only the calls that code the strip are timed. It reads the file in place, and writes
//! through a buffer that is reused.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::time::{Duration, Instant};
use std::{mem, ptr, slice};

use anyhow::{Result, ensure};

use crate::race::Runner;

/// How the data is shown to libtiff.
#[derive(Clone, Copy)]
pub struct Scheme {
    compression: u32,
    pixel_bits: u32,
    /// With none, all the data is one row, which is the best case.
    row_len: Option<usize>,
}

pub const LZW: Scheme = Scheme { compression: 5, pixel_bits: 8, row_len: None };
pub const PACKBITS: Scheme = Scheme { compression: 32773, pixel_bits: 8, row_len: None };
pub const GROUP_4: Scheme = Scheme { compression: 4, pixel_bits: 1, row_len: Some(216) };

const WIDTH: u32 = 256;
const HEIGHT: u32 = 257;
const PIXEL_BITS: u32 = 258;
const COMPRESSION: u32 = 259;
const PHOTOMETRIC: u32 = 262;
const ROWS_IN_STRIP: u32 = 278;

type File = Cursor<Vec<u8>>;

#[link(name = "tiff")]
unsafe extern "C" {
    fn TIFFClientOpen(
        name: *const c_char,
        mode: *const c_char,
        file: *mut c_void,
        read: unsafe extern "C" fn(*mut c_void, *mut u8, isize) -> isize,
        write: unsafe extern "C" fn(*mut c_void, *const u8, isize) -> isize,
        seek: unsafe extern "C" fn(*mut c_void, u64, c_int) -> u64,
        close: extern "C" fn(*mut c_void) -> c_int,
        size: unsafe extern "C" fn(*mut c_void) -> u64,
        map: unsafe extern "C" fn(*mut c_void, *mut *const u8, *mut u64) -> c_int,
        unmap: extern "C" fn(*mut c_void, *mut u8, u64),
    ) -> *mut c_void;
    fn TIFFSetField(tiff: *mut c_void, tag: u32, ...) -> c_int;
    fn TIFFWriteBufferSetup(tiff: *mut c_void, buffer: *mut u8, len: isize) -> c_int;
    fn TIFFWriteEncodedStrip(tiff: *mut c_void, strip: u32, data: *const u8, len: isize) -> isize;
    fn TIFFReadEncodedStrip(tiff: *mut c_void, strip: u32, data: *mut u8, len: isize) -> isize;
    fn TIFFRawStripSize64(tiff: *mut c_void, strip: u32) -> u64;
    fn TIFFClose(tiff: *mut c_void);
}

unsafe extern "C" fn read(file: *mut c_void, to: *mut u8, len: isize) -> isize {
    // SAFETY: libtiff passes the file that it was opened on, and a buffer of `len`.
    let read = unsafe { (*file.cast::<File>()).read(slice::from_raw_parts_mut(to, len as usize)) };
    read.map_or(-1, |len| len as isize)
}

unsafe extern "C" fn write(file: *mut c_void, from: *const u8, len: isize) -> isize {
    // SAFETY: as in `read`.
    let written =
        unsafe { (*file.cast::<File>()).write(slice::from_raw_parts(from, len as usize)) };
    written.map_or(-1, |len| len as isize)
}

unsafe extern "C" fn seek(file: *mut c_void, offset: u64, whence: c_int) -> u64 {
    let to = match whence {
        0 => SeekFrom::Start(offset),
        1 => SeekFrom::Current(offset as i64),
        _ => SeekFrom::End(offset as i64),
    };
    // SAFETY: as in `read`.
    unsafe { (*file.cast::<File>()).seek(to) }.unwrap_or(u64::MAX)
}

unsafe extern "C" fn size(file: *mut c_void) -> u64 {
    // SAFETY: as in `read`.
    unsafe { (*file.cast::<File>()).get_ref().len() as u64 }
}

unsafe extern "C" fn map(file: *mut c_void, start: *mut *const u8, len: *mut u64) -> c_int {
    // SAFETY: as in `read`. Only a file that is open for reading is mapped, so it stays put.
    unsafe { (*start, *len) = ((*file.cast::<File>()).get_ref().as_ptr(), size(file)) };
    1
}

extern "C" fn close(_: *mut c_void) -> c_int {
    0
}

extern "C" fn unmap(_: *mut c_void, _: *mut u8, _: u64) {}

/// Runs `work` on libtiff's handle for `file`.
fn with_open<T>(file: &mut File, mode: &CStr, work: impl FnOnce(*mut c_void) -> T) -> Result<T> {
    file.set_position(0);
    let (name, file) = (c"memory".as_ptr(), ptr::from_mut(file).cast());
    // SAFETY: the file outlives the handle, and the callbacks are for its type.
    let tiff = unsafe {
        TIFFClientOpen(name, mode.as_ptr(), file, read, write, seek, close, size, map, unmap)
    };
    ensure!(!tiff.is_null(), "libtiff cannot open its file");
    let outcome = work(tiff);
    // SAFETY: the handle is open, and is not used again.
    unsafe { TIFFClose(tiff) };
    Ok(outcome)
}

struct Libtiff {
    scheme: Scheme,
    files: Vec<File>,
    buffer: Vec<u8>,
    working: Duration,
}

pub fn build(scheme: Scheme) -> Box<dyn Runner> {
    let buffer = vec![0; 64 << 10];
    Box::new(Libtiff { scheme, files: Vec::new(), buffer, working: Duration::ZERO })
}

impl Runner for Libtiff {
    fn take_own_time(&mut self) -> Option<Duration> {
        Some(mem::take(&mut self.working))
    }

    fn encode(&mut self, pieces: &[&[u8]]) -> Result<usize> {
        let Scheme { compression, pixel_bits, row_len } = self.scheme;
        self.files.resize(pieces.len(), File::default());
        let mut bytes = 0;
        for (piece, file) in pieces.iter().zip(&mut self.files) {
            let row_len = row_len.unwrap_or(piece.len());
            let height = (piece.len() / row_len) as u32;
            let fields = [
                (WIDTH, row_len as u32 * (8 / pixel_bits)),
                (HEIGHT, height),
                (ROWS_IN_STRIP, height),
                (PIXEL_BITS, pixel_bits),
                (PHOTOMETRIC, 0),
                (COMPRESSION, compression),
            ];
            file.get_mut().clear();
            // SAFETY: each of these tags takes one integer, the buffer outlives the handle, and
            // libtiff changes the data only to swap its bits or bytes, which it is not asked to.
            let taken = with_open(file, c"w", |tiff| unsafe {
                fields.iter().for_each(|&(tag, value)| _ = TIFFSetField(tiff, tag, value));
                TIFFWriteBufferSetup(tiff, self.buffer.as_mut_ptr(), self.buffer.len() as isize);
                let start = Instant::now();
                let taken = TIFFWriteEncodedStrip(tiff, 0, piece.as_ptr(), piece.len() as isize);
                self.working += start.elapsed();
                bytes += TIFFRawStripSize64(tiff, 0) as usize;
                taken
            })?;
            ensure!(taken == piece.len() as isize, "libtiff cannot encode");
        }
        Ok(bytes)
    }

    fn decode(&mut self, pieces: &mut [&mut [u8]]) -> Result<()> {
        for (piece, file) in pieces.iter_mut().zip(&mut self.files) {
            let len = with_open(file, c"r", |tiff| {
                let start = Instant::now();
                // SAFETY: the handle is open, and the piece is as long as it is said to be.
                let len = unsafe {
                    TIFFReadEncodedStrip(tiff, 0, piece.as_mut_ptr(), piece.len() as isize)
                };
                self.working += start.elapsed();
                len
            })?;
            ensure!(len == piece.len() as isize, "libtiff cannot decode");
        }
        Ok(())
    }
}
