//! From a format's name and options to its coder.

use codecs::lz::lzw::{BlockMode, Dialect, EarlyChange, Lzw};
use codecs::registry::Entry;
use codecs::stream::{Resumable, StreamCodec};
use codecs::{Codec, Error, Isa, Level, Result};

use super::options::FormatOptions;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Encode,
    Decode,
}

pub(super) enum Coder {
    InSteps(Box<dyn Resumable>),
    InMemory(Box<dyn Codec>),
}

impl Direction {
    fn of<C>(self, codec: &C) -> Coder
    where
        C: StreamCodec<Encoder: 'static, Decoder: 'static>,
    {
        Coder::InSteps(match self {
            Self::Encode => Box::new(codec.encoder()),
            Self::Decode => Box::new(codec.decoder()),
        })
    }
}

/// The options that a format has. Any other is as the registry builds it.
fn options_of(name: &str) -> &'static [&'static str] {
    match name {
        "lzw" => &["max-bits", "no-block-mode"],
        "lzw-gif" => &["code-size"],
        "lzw-pdf" => &["early-change"],
        _ => &[],
    }
}

pub(super) fn coder(
    entry: &Entry,
    options: &FormatOptions,
    direction: Direction,
    level: Level,
) -> Result<Coder> {
    let name = entry.name();
    if let Some(option) = options.given().find(|option| !options_of(name).contains(option)) {
        return Err(Error::invalid_argument(format!("{name} has no option --{option}")));
    }
    let lzw = |dialect| direction.of(&Lzw::new(dialect));
    Ok(match name {
        "lzw" => {
            let block_mode = if options.no_block_mode { BlockMode::Off } else { BlockMode::On };
            lzw(Dialect::compress(options.max_bits.unwrap_or(16), block_mode)?)
        }
        "lzw-gif" => lzw(Dialect::gif(options.code_size.unwrap_or(8))?),
        "lzw-pdf" if options.early_change == Some(0) => lzw(Dialect::pdf(EarlyChange::Off)),
        _ => {
            let in_steps = match direction {
                Direction::Encode => entry.encoder_with(level, Isa::best()),
                Direction::Decode => entry.decoder_with(Isa::best()),
            };
            match in_steps {
                Some(coder) => Coder::InSteps(coder),
                None => Coder::InMemory(entry.codec_with(level, Isa::best())),
            }
        }
    })
}
