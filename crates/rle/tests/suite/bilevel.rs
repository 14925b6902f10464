//! Packed rows against their pixels, taken one by one.

use proptest::prelude::*;
use rle::bilevel::{Black, Painter, Scanner};
use rle::{BitString, Isa, runs};

use crate::steps::stretches;

#[test]
fn empty_runs_and_rows_are_painted() {
    let mut row = [0xAA; 2];
    Painter::new(8, Black::One).paint(&[2, 2, 4, 6, 6, 7], &mut row);
    assert_eq!(row, [0b0000_1110, 0xAA]);
    Painter::new(0, Black::One).paint(&[0], &mut []);
    assert_eq!(Scanner::new(0, Black::One).scan(&[]), [0]);
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn a_row_s_ends_are_those_of_its_pixels_runs(
        row in stretches(256).prop_filter("a row has pixels", |row| !row.is_empty()),
        padding in 0..8usize,
        black in prop::sample::select(&[Black::One, Black::Zero][..]),
    ) {
        let width = 8 * row.len() - padding;
        let pixels: BitString = (0..width).map(|x| row[x / 8] << (x % 8) >= 0x80).collect();
        let white = black == Black::Zero;
        // A white pixel before the row makes the first run white.
        let mut end = 0;
        let lengths = runs([white].into_iter().chain(pixels.iter())).map(|run| run.len as u32);
        let ends: Vec<u32> = lengths.map(|len| { end += len; end - 1 }).collect();

        for isa in Isa::available() {
            let mut scanner = Scanner::new(width as u32, black).with_isa(isa);
            prop_assert_eq!(scanner.scan(&row), &ends);
            let mut painter = Painter::new(width as u32, black).with_isa(isa);
            for _ in 0..2 {
                let mut painted = vec![0xAA; row.len()];
                painter.paint(&ends, &mut painted);
                prop_assert_eq!(painted, pixels.as_bytes());
            }
        }
    }
}
