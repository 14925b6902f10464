//! The codecs of `fax`.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[];
