//! The formats of whole files, and telling them apart.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use codecs::deflate::GZIP_MAGIC;
use codecs::frame::Method;
use codecs::lz::lzw::COMPRESS_MAGIC;

use crate::failure::{Failure, Name};
use crate::input::Input;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Checksummed, seekable blocks
    #[default]
    Cdz,
    /// One ordinary gzip member, made on every core
    Gz,
    /// The LZW of Unix compress, which has no checksum
    #[value(name = "Z")]
    Z,
}

impl Format {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Cdz => "cdz",
            Self::Gz => "gz",
            Self::Z => "Z",
        }
    }

    /// Whether asking for `method` makes sense.
    pub(crate) fn takes(self, method: Method) -> bool {
        self == Self::Cdz || (self, method) == (Self::Z, Method::LZW)
    }

    /// The format that a file's name suggests.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }

    /// The format by its magic. The frame's reader is left to say what is wrong with anything else.
    pub(crate) fn of_data(input: &mut Input) -> Result<Self, Failure> {
        input.refuse_terminal()?;
        Ok(match input.peek(2)?.try_into() {
            Ok(COMPRESS_MAGIC) => Self::Z,
            Ok(GZIP_MAGIC) => Self::Gz,
            _ => Self::Cdz,
        })
    }

    /// The name of the file that `path` was made from.
    pub(crate) fn without_extension(path: &Path) -> Result<PathBuf, Failure> {
        match Self::of_name(path) {
            Some(_) => Ok(path.with_extension("")),
            None if path.extension().is_some_and(|found| found.eq_ignore_ascii_case("tgz")) => {
                Ok(path.with_extension("tar"))
            }
            None => Err(Name::of(path)
                .refused("does not end in .cdz, .gz or .Z; name the output with -o, or use -c")),
        }
    }

    /// Fails unless this has the block headers that `feature` needs.
    pub(crate) fn require_frame(self, name: &Name, feature: &str) -> Result<(), Failure> {
        match self {
            Self::Cdz => Ok(()),
            _ => Err(name.refused(format!(
                "is a .{} file, and {feature} needs a .cdz file",
                self.extension()
            ))),
        }
    }
}
