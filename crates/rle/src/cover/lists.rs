//! Many short lists in one allocation.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Index;

/// Lists of indices, laid end to end.
#[derive(Clone)]
pub(super) struct Lists {
    /// Where each list starts, and where the last ends.
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Lists {
    pub(super) fn new() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }

    pub(super) fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.entries.extend(list);
        self.starts.push(self.entries.len() as u32);
    }

    pub(super) fn len(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    /// The length of all the lists together.
    pub(super) fn entries(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.entries[ends[0] as usize..ends[1] as usize])
    }

    /// For each index below `len`, the lists that have it, in order.
    pub(super) fn inverted(&self, len: usize) -> Self {
        let mut starts = vec![0; len + 1];
        self.entries.iter().for_each(|&entry| starts[entry as usize] += 1);
        (0..len).for_each(|index| starts[index + 1] += starts[index]);
        // Each list fills from its end, which so moves to its start.
        let mut entries = vec![0; self.entries.len()];
        for list in (0..self.len()).rev() {
            for &entry in &self[list] {
                starts[entry as usize] -= 1;
                entries[starts[entry as usize] as usize] = list;
            }
        }
        Self { starts, entries }
    }
}

impl Index<u32> for Lists {
    type Output = [u32];

    fn index(&self, list: u32) -> &[u32] {
        &self.entries[self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize]
    }
}
