//! The key pixels: maximal rectangles that cover these cover all.
//!
//! A maximal rectangle through a pixel is no wider than that pixel's run. So it reaches up and
//! down at least as far as the whole run could slide, and the pixels that it passes there need no
//! thought. The same holds for columns. Of pixels that imply each other, the first is kept.
//!
//! ```text
//! . # # .      . K . .
//! # # # #      K . . .
//! # # # #      . . . .
//! ```

use alloc::vec;

use super::Bitmap;

/// The bitmap with only its key pixels black.
pub(super) fn key_pixels(bitmap: &Bitmap) -> Bitmap {
    let mut keys = unswept(&bitmap.transposed()).transposed();
    keys.intersect(&unswept(bitmap));
    keys
}

/// The black pixels that no run of another row can slide over.
fn unswept(bitmap: &Bitmap) -> Bitmap {
    let mut kept = bitmap.clone();
    // In each column, the narrowest run that has slid this far. If it sticks, so do all wider.
    let mut sliding = vec![0..0; bitmap.width() as usize];
    let downwards = (0..bitmap.height()).map(|y| (y.wrapping_sub(1), y));
    let upwards = (0..bitmap.height()).rev().map(|y| (y + 1, y));
    for (from, y) in downwards.chain(upwards) {
        for run in bitmap.runs(y) {
            for x in run.clone() {
                let slider = &mut sliding[x as usize];
                let fits = run.start <= slider.start && slider.end <= run.end;
                if !fits || !bitmap.is_black(x, from) {
                    *slider = run.clone();
                } else if *slider != run || from < y {
                    kept.whiten(x, y);
                }
            }
        }
    }
    kept
}
