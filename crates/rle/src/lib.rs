#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod cover;
mod runs;
pub mod textbook;

pub use entropy_core::{
    BitString, Codec, Error, ErrorKind, Isa, Limit, Result, Symbol, SymbolCodec, bits, stream,
};

pub use runs::{Run, expand, runs};
