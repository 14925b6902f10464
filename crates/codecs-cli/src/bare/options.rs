//! The options that only some formats have.

use clap::Args;
use codecs::registry::Entry;

#[derive(Args)]
pub(super) struct FormatOptions {
    /// lzw-gif: the bits of a pixel, which is the byte before the image's data [default: 8]
    #[arg(long, value_name = "BITS")]
    pub(super) code_size: Option<u8>,
    /// lzw-pdf: the parameter of that name [default: 1]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    pub(super) early_change: Option<u8>,
    /// lzw, to encode: the widest code, from 9 to 16 [default: 16]
    #[arg(long, value_name = "BITS")]
    pub(super) max_bits: Option<u8>,
    /// lzw, to encode: never clear the dictionary, as compress 2.0
    #[arg(long)]
    pub(super) no_block_mode: bool,
}

impl FormatOptions {
    /// Those that the command line has.
    pub(super) fn given(&self) -> impl Iterator<Item = &'static str> {
        let options = [
            ("code-size", self.code_size.is_some()),
            ("early-change", self.early_change.is_some()),
            ("max-bits", self.max_bits.is_some()),
            ("no-block-mode", self.no_block_mode),
        ];
        options.into_iter().filter_map(|(name, is_given)| is_given.then_some(name))
    }

    pub(super) fn image_len(&self, _: &Entry) -> Option<u64> {
        None
    }
}
