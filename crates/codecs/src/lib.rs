#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "fax")]
pub mod fax;
#[cfg(feature = "frame")]
pub mod frame;
mod level;
pub mod registry;

#[cfg(feature = "arith")]
pub use arith;
pub use entropy_core;
pub use entropy_core::{Codec, Error, ErrorKind, Isa, Limit, Result, stream};
pub use level::Level;
#[cfg(feature = "lz")]
pub use lz;
#[cfg(feature = "prefix-codes")]
pub use prefix_codes;
#[cfg(feature = "rle")]
pub use rle;
