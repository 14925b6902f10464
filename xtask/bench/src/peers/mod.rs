//! The codecs to beat, each at its best settings.

mod constriction;
mod deflate;
mod fax;
mod htscodecs;
mod huff0;
mod libtiff;
mod ppmd;
mod weezl;
mod zstd;

use anyhow::Result;
use codecs::registry::Entry;
use codecs::{Isa, Level};

use crate::process;
use crate::race::{Ours, Runner};
use crate::stepped::{self, STEP_LEN};

/// Another project's codec, and the one of ours that it is measured against.
pub struct Peer {
    pub name: &'static str,
    /// Our codec's name in the registry.
    pub codec: &'static str,
    /// Whether a speed target is set against it.
    pub is_target: bool,
    pub build: fn() -> Result<Box<dyn Runner>>,
}

pub fn all() -> impl Iterator<Item = &'static Peer> {
    PEERS.iter().chain(fax::PEERS)
}

const PEERS: &[Peer] = &[
    Peer { name: "zstd", codec: "lz", is_target: true, build: || zstd::build(3) },
    Peer { name: "zlib-rs", codec: "deflate", is_target: true, build: || Ok(deflate::zlib_rs()) },
    Peer { name: "libdeflate", codec: "deflate", is_target: false, build: deflate::libdeflate },
    Peer { name: "huff0", codec: "huffman", is_target: true, build: huff0::build },
    Peer { name: "htscodecs", codec: "rans", is_target: true, build: || Ok(htscodecs::rans(0)) },
    Peer { name: "htscodecs", codec: "rans-o1", is_target: true, build: || Ok(htscodecs::rans(1)) },
    Peer {
        name: "constriction",
        codec: "range-static",
        is_target: true,
        build: || Ok(constriction::build()),
    },
    Peer {
        name: "htscodecs",
        codec: "range",
        is_target: true,
        build: || Ok(htscodecs::adaptive()),
    },
    Peer { name: "ppmd-rust", codec: "ppm", is_target: true, build: || Ok(ppmd::build()) },
    Peer {
        name: "libtiff",
        codec: "lzw-tiff",
        is_target: true,
        build: || Ok(libtiff::build(libtiff::LZW)),
    },
    Peer {
        name: "weezl",
        codec: "lzw-tiff",
        is_target: true,
        build: || Ok(weezl::tiff(usize::MAX)),
    },
    Peer { name: "weezl", codec: "lzw-gif", is_target: true, build: || Ok(weezl::gif(usize::MAX)) },
    Peer {
        name: "libtiff",
        codec: "packbits",
        is_target: true,
        build: || Ok(libtiff::build(libtiff::PACKBITS)),
    },
];

/// A race that is not one call on each side, in memory.
pub struct Duel {
    /// How it is run.
    pub label: &'static str,
    pub ours: fn(&Entry) -> Result<Box<dyn Runner>>,
    pub peer: Peer,
}

const fn in_steps(codec: &'static str, build: fn() -> Result<Box<dyn Runner>>) -> Duel {
    let peer = Peer { name: "weezl", codec, is_target: true, build };
    Duel { label: "8 KiB buffers", ours: stepped::build, peer }
}

pub const DUELS: &[Duel] = &[
    Duel {
        label: "level 9 and zstd's level 12",
        ours: |entry| Ok(Ours::boxed(entry.codec_with(Level::new(9)?, Isa::best()))),
        peer: Peer { name: "zstd", codec: "lz", is_target: true, build: || zstd::build(12) },
    },
    in_steps("lzw-tiff", || Ok(weezl::tiff(STEP_LEN))),
    in_steps("lzw-gif", || Ok(weezl::gif(STEP_LEN))),
    Duel {
        label: "whole process",
        ours: |_| process::ours(&["compress", "--format", "Z"]),
        peer: Peer {
            name: "ncompress",
            codec: "lzw",
            is_target: true,
            build: || process::build("compress", [&["-cf"], &["-dc"]]),
        },
    },
];
