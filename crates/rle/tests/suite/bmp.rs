//! BMP's RLE8 and RLE4.

use proptest::prelude::*;
use rle::bmp::{Bmp, CLIPPED_ROW, Depth, MAX_SIDE};
use rle::stream::{Quirk, StreamCodec};
use rle::{Codec, Decoder, ErrorKind, Isa, Limit};

use crate::steps::{check, outcome, stretches};

fn bmp(depth: Depth, width: u32, height: u32) -> Bmp {
    Bmp::new(depth, width).unwrap().with_height(height).unwrap()
}

fn rle8(width: u32, height: u32) -> Decoder {
    bmp(Depth::Eight, width, height).decoder()
}

/// Rows of `width`, each given by its start and its first pixels.
fn canvas(width: usize, rows: &[(usize, &[u8])]) -> Vec<u8> {
    let row = |&(start, pixels): &(usize, &[u8])| {
        [&vec![0; start], pixels, &vec![0; width - start - pixels.len()]].concat()
    };
    rows.iter().flat_map(row).collect()
}

#[test]
fn microsoft_s_examples() {
    let stream =
        b"\x03\x04\x05\x06\0\x03\x45\x56\x67\0\x02\x78\0\x02\x05\x01\x02\x78\0\0\x09\x1E\0\x01";
    let first = [4, 4, 4, 6, 6, 6, 6, 6, 0x45, 0x56, 0x67, 0x78, 0x78];
    check(rle8(20, 3), stream, &canvas(20, &[(0, &first), (18, &[0x78; 2]), (0, &[0x1E; 9])]), &[]);

    let stream =
        b"\x03\x04\x05\x06\0\x06\x45\x56\x67\0\x04\x78\0\x02\x05\x01\x04\x78\0\0\x09\x1E\0\x01";
    let first = [0, 4, 0, 0, 6, 0, 6, 0, 4, 5, 5, 6, 6, 7, 7, 8, 7, 8];
    let last = [1, 14, 1, 14, 1, 14, 1, 14, 1];
    let pixels = canvas(27, &[(0, &first), (23, &[7, 8, 7, 8]), (0, &last)]);
    check(bmp(Depth::Four, 27, 3).decoder(), stream, &pixels, &[]);
}

#[test]
fn runs_literals_and_moves_are_clipped_at_the_end_of_a_row() {
    check(rle8(2, 2), &[3, 7, 1, 9, 0, 0, 2, 8, 0, 1], &[7, 7, 8, 8], &[CLIPPED_ROW]);
    check(rle8(2, 2), &[0, 3, 1, 2, 3, 0, 0, 0, 2, 8, 0, 1], &[1, 2, 8, 8], &[CLIPPED_ROW]);
    check(rle8(2, 2), &[0, 2, 9, 0, 0, 0, 2, 8, 0, 1], &[0, 0, 8, 8], &[CLIPPED_ROW]);
}

#[test]
fn an_rle4_literal_takes_half_its_length_rounded_up_to_an_even_count() {
    let decoder = |width| bmp(Depth::Four, width, 1).decoder();
    check(decoder(4), &[0, 3, 0x12, 0x30, 1, 0x90, 0, 1], &[1, 2, 3, 9], &[]);
    check(decoder(6), &[0, 5, 0x12, 0x34, 0x50, 0, 1, 0x90, 0, 1], &[1, 2, 3, 4, 5, 9], &[]);
    let encoder = bmp(Depth::Four, 9, 1).encoder();
    let stream = [0, 9, 0x12, 0x34, 0x56, 0x78, 0x90, 0, 0, 0, 0, 1];
    check(encoder, &[1, 2, 3, 4, 5, 6, 7, 8, 9], &stream, &[]);
}

#[test]
fn the_end_may_be_early_missing_or_late() {
    check(rle8(2, 2), &[1, 7, 0, 1], &[7, 0, 0, 0], &[]);
    check(Bmp::new(Depth::Eight, 2).unwrap().decoder(), &[1, 7, 0, 1], &[7, 0], &[]);
    check(rle8(2, 1), &[2, 7], &[7, 7], &[Quirk::MISSING_END]);
    check(rle8(2, 1), &[2, 7, 0, 0, 2, 8], &[7, 7], &[Quirk::SURPLUS_DATA]);
    let cut = outcome(rle8(2, 2), &[2, 7, 0, 0]);
    assert_eq!((cut.output, cut.verdict), (vec![7, 7], Err((ErrorKind::Truncated, 4))));
}

#[test]
fn data_that_does_not_fit_is_refused_at_its_byte() {
    let verdict = |data: &[u8]| outcome(bmp(Depth::Four, 2, 2).encoder(), data).verdict;
    assert_eq!(verdict(&[1, 2, 3, 16]), Err((ErrorKind::UnknownSymbol, 3)));
    for (len, offset) in [(2, 2), (3, 3), (5, 4)] {
        assert_eq!(verdict(&vec![1; len]), Err((ErrorKind::InvalidArgument, offset)));
    }
}

#[test]
fn a_huge_image_is_refused_before_it_is_made() {
    for side in [0, MAX_SIDE + 1] {
        assert!(Bmp::new(Depth::Eight, side).is_err());
        assert!(Bmp::new(Depth::Eight, 1).unwrap().with_height(side).is_err());
    }
    let error = bmp(Depth::Eight, MAX_SIDE, MAX_SIDE).decode(&[0, 1], Limit::new(1 << 39));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::OutputLimit);
}

/// A plain decoder, which paints on a canvas. It returns `None` for a cut stream.
fn paint(depth: Depth, [width, height]: [usize; 2], stream: &[u8]) -> Option<Vec<u8>> {
    let (mut image, mut x, mut y) = (vec![0; width * height], 0, 0);
    let mut bytes = stream.iter().copied();
    loop {
        let (len, source) = match (bytes.next()?, bytes.next()?) {
            (0, 0) => {
                (x, y) = (0, y + 1);
                continue;
            }
            (0, 1) => return Some(image),
            (0, 2) => {
                (x, y) = (x + usize::from(bytes.next()?), y + usize::from(bytes.next()?));
                continue;
            }
            (0, len) => {
                let packed = if depth == Depth::Four { len.div_ceil(2) } else { len };
                (len, bytes.by_ref().take(usize::from(packed).next_multiple_of(2)).collect())
            }
            (len, byte) => (len, vec![byte; len.into()]),
        };
        for at in 0..usize::from(len) {
            let pixel = match depth {
                Depth::Four => source.get(at / 2)? >> (4 - at % 2 * 4) & 15,
                _ => *source.get(at)?,
            };
            if x < width && y < height {
                image[y * width + x] = pixel;
            }
            x += 1;
        }
    }
}

fn depths() -> impl Strategy<Value = (Depth, Vec<u8>)> {
    prop_oneof![(Just(Depth::Four), stretches(16)), (Just(Depth::Eight), stretches(256))]
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn streams_keep_to_their_bound_and_a_plain_decoder_reads_them(
        (depth, mut data) in depths(),
        width in prop_oneof![1..9usize, 1..700usize],
    ) {
        data.resize(data.len().next_multiple_of(width), 0);
        let codec = |isa| Bmp::new(depth, width as u32).unwrap().with_isa(isa);
        let stream = codec(Isa::PORTABLE).encode(&data)?;
        for codec in Isa::available().map(codec) {
            check(codec.encoder(), &data, &stream, &[]);
            check(codec.decoder(), &stream, &data, &[]);
            prop_assert!(stream.len() as u64 <= codec.max_encoded_len(data.len() as u64));
        }
        prop_assert_eq!(paint(depth, [width, data.len() / width], &stream), Some(data));
    }

    #[test]
    fn any_stream_paints_what_the_plain_decoder_paints(
        depth in prop::sample::select(&[Depth::Four, Depth::Eight][..]),
        width in 1..300u32,
        bytes in prop::collection::vec(prop_oneof![4 => Just(0), 4 => 2..6u8, 1 => 2..=255u8], 0..900),
    ) {
        // Every packet has an even length, and the zeros outlast any literal.
        let stream = [&bytes[bytes.len() % 2..], &[0; 260], &[0, 1]].concat();
        let decoded = outcome(bmp(depth, width, 100).decoder(), &stream);
        prop_assert!(decoded.verdict.is_ok());
        prop_assert_eq!(Some(decoded.output), paint(depth, [width as usize, 100], &stream));
    }
}
