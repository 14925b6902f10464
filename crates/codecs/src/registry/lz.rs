//! The codecs of `lz`.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
