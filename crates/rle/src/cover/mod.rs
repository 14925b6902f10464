//! Run lengths in two dimensions: the black pixels of a bitmap as few rectangles.
//!
//! A *cover* is a set of rectangles that holds every black pixel and no white one. They may
//! overlap. Finding a least cover is NP-hard, so [`least`] and [`suffice`] work within a
//! [`Budget`] and say what they have proven. [`greedy()`] takes one pass and proves nothing.
//! [`Rectangles`] is a [`Codec`](crate::Codec) that stores a bitmap as its cover.
//!
//! ```
//! use rle::cover::{self, Answer, Bitmap, Budget};
//!
//! let rows = [0b0110_0000, 0b1111_0000, 0b0110_0000];
//! let cross = Bitmap::from_packed(4, 3, &rows)?;
//!
//! let cover = cover::least(&cross, Budget::default());
//! let sizes: Vec<_> = cover.rectangles().iter().map(|r| (r.width, r.height)).collect();
//! assert_eq!(sizes, [(2, 3), (4, 1)]);
//! assert!(cover.is_proven_least());
//! assert_eq!(cover::suffice(&cross, 1, Budget::default()), Answer::No);
//! # Ok::<(), rle::Error>(())
//! ```
//!
//! The search lists the [`maximal_rectangles`] and the few pixels that matter, shrinks the choice
//! by reduction rules, and splits what is left into independent components. It solves each by
//! branch and bound, with bounds from prices on the pixels. All its arithmetic is in integers.

mod answer;
mod bitmap;
mod budget;
mod codec;
mod columns;
mod component;
mod greedy;
mod keys;
mod lists;
mod maximal;
mod numbering;
mod paint;
mod problem;
mod rectangle;
mod reduce;
mod relax;
mod round;
mod search;
mod solve;
mod split;
mod stream;

pub use answer::{Answer, Cover, Origin, Steps};
pub use bitmap::Bitmap;
pub use budget::Budget;
pub use codec::Rectangles;
pub use greedy::greedy;
pub use maximal::maximal_rectangles;
pub use rectangle::Rectangle;
pub use solve::{least, suffice};
