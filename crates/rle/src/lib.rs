#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod bilevel;
pub mod bmp;
pub mod cover;
mod finder;
mod long_runs;
pub mod packbits;
mod packets;
pub mod pcx;
pub mod pdf;
mod runs;
pub mod textbook;
pub mod tga;

pub use entropy_core::{
    BitString, Codec, Error, ErrorKind, Isa, Limit, Result, Symbol, SymbolCodec, bits, io, stream,
};

pub use long_runs::LongRuns;
pub use packets::{Decoder, Encoder};
pub use runs::{Run, expand, runs};
