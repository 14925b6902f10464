//! Run lengths in two dimensions: covering a bitmap with rectangles.
