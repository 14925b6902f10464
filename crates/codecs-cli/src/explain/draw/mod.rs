//! The pictures, one kind to a file.

mod cover;
mod intervals;
mod phrases;
mod tree;

pub(super) use cover::cover;
pub(super) use intervals::{MAX_ZOOMS, Zoom, intervals};
pub(super) use phrases::{Phrase, phrases};
pub(super) use tree::tree;

use crate::canvas::{Canvas, Point};
use crate::table::grouped;

/// What a caption adds if a picture has only the start of a long message.
fn only_the_first(shown: usize, len: usize) -> String {
    if shown < len {
        format!(" These are the first {shown} of {} symbols.", grouped(len))
    } else {
        String::new()
    }
}

fn arrow_down(canvas: &mut Canvas, (x, y): Point, colour: &str) {
    canvas.area(&[(x, y), (x - 4.0, y - 8.0), (x + 4.0, y - 8.0)], colour);
}
