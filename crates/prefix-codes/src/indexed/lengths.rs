//! Word lengths from counts.

use alloc::vec::Vec;
use alloc::{format, vec};

use entropy_core::{Error, Result};

use super::MAX_LENGTH;
use crate::build::limited_lengths;

/// Sets `lengths` to those of the best code for `counts` that has no word longer than
/// `max_length`. The code is complete, as many decoders demand: if fewer than two symbols
/// occur, the first unused ones get words too.
///
/// # Errors
/// If the slices differ in length or have fewer than two items, if `max_length` is above 15,
/// or if it leaves too few words.
pub fn optimal_lengths(counts: &[u32], max_length: u8, lengths: &mut [u8]) -> Result<()> {
    let mut rarest_first = Vec::with_capacity(counts.len());
    let keys = (0..).zip(counts).map(|(symbol, &count)| u64::from(count) << 32 | symbol);
    rarest_first.extend(keys.clone().filter(|key| key >> 32 > 0));
    rarest_first
        .extend(keys.filter(|key| key >> 32 == 0).take(2usize.saturating_sub(rarest_first.len())));
    rarest_first.sort_unstable();

    let (used, max_length) = (rarest_first.len(), usize::from(max_length));
    if counts.len() != lengths.len()
        || max_length > MAX_LENGTH
        || !(2..=1 << max_length).contains(&used)
    {
        let message =
            format!("{used} of {} symbols make no code of up to {max_length} bits", lengths.len());
        return Err(Error::invalid_argument(message));
    }
    let weights: Vec<u64> = rarest_first.iter().map(|key| key >> 32).collect();
    let mut depths = huffman_depths(&weights);
    if depths[0] > max_length {
        depths = limited_lengths(&weights, max_length);
    }
    lengths.fill(0);
    for (key, depth) in rarest_first.into_iter().zip(depths) {
        lengths[key as u32 as usize] = depth as u8;
    }
    Ok(())
}

/// The depths of the leaves for rising `weights`. The sums rise too, so two queues serve as a heap.
fn huffman_depths(weights: &[u64]) -> Vec<usize> {
    let leaves = weights.len();
    // The leaves, a stop, and then the branches.
    let mut nodes = vec![u64::MAX; 2 * leaves];
    nodes[..leaves].copy_from_slice(weights);
    let mut parents = vec![0; nodes.len()];
    let (mut leaf, mut branch) = (0, leaves + 1);
    for parent in leaves + 1..nodes.len() {
        let mut sum = 0;
        for _ in 0..2 {
            let is_leaf = nodes[leaf] <= nodes[branch];
            let child = if is_leaf { leaf } else { branch };
            (leaf, branch) = (leaf + usize::from(is_leaf), branch + usize::from(!is_leaf));
            (parents[child], sum) = (parent, sum + nodes[child]);
        }
        nodes[parent] = sum;
    }
    // From the root down, each parent gives way to a depth.
    let mut depths = parents;
    for node in (0..nodes.len() - 1).rev().filter(|&node| node != leaves) {
        depths[node] = depths[depths[node]] + 1;
    }
    depths.truncate(leaves);
    depths
}
