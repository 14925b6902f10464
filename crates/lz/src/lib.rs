#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod lzw;
pub mod textbook;
pub mod window;

pub use entropy_core::{
    BitString, Codec, Error, ErrorKind, Isa, Limit, Result, Symbol, SymbolCodec, bits, io, stream,
};
