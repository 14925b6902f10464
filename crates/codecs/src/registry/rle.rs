//! The codecs of `rle`.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
