//! From a cover back to pixels.
//!
//! To fill rectangle after rectangle would take the sum of their areas, which overlaps can make
//! huge. This notes only their edges, and counts along each row how many it is inside.

use alloc::vec;
use alloc::vec::Vec;

use super::Rectangle;
use super::bitmap::{bit_of, row_len};
use super::lists::Lists;

/// The packed rows of a bitmap that holds `cover`, in time linear in the two.
pub(super) fn paint(width: u32, height: u32, cover: &[Rectangle]) -> Vec<u8> {
    let mut edge_rows = Lists::new();
    cover.iter().for_each(|rectangle| edge_rows.push([rectangle.y, rectangle.rows().end]));
    let edges_in_row = edge_rows.inverted(height as usize + 1);

    let mut row = vec![0; row_len(width)];
    // How many more rectangles lie on each pixel of the row than on the one before.
    let mut rises = vec![0; 8 * row.len() + 1];
    let mut packed = Vec::with_capacity(row.len() * height as usize);
    for (y, edges) in (0..height).zip(edges_in_row.iter()) {
        for rectangle in edges.iter().map(|&index| cover[index as usize]) {
            let change = if rectangle.y == y { 1 } else { -1 };
            rises[rectangle.x as usize] += change;
            rises[rectangle.columns().end as usize] -= change;
        }
        if !edges.is_empty() {
            pack(&rises, &mut row);
        }
        packed.extend_from_slice(&row);
    }
    packed
}

fn pack(rises: &[i32], row: &mut [u8]) {
    let mut layers = 0;
    for (byte, rises) in row.iter_mut().zip(rises.as_chunks::<8>().0) {
        *byte = 0;
        for (rise, x) in rises.iter().zip(0..) {
            layers += rise;
            *byte |= if layers > 0 { bit_of(x) } else { 0 };
        }
    }
}
