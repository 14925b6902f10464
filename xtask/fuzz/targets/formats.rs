//! The stream formats with any of their options, of which the registry has only one set.

#![no_main]

use arbitrary::Arbitrary;
use codecs::fax::{self, Alignment, Fax, FillOrder, Mark, Scheme, Tags};
use codecs::lz::lzw::{BlockMode, Dialect, EarlyChange, Lzw};
use codecs::rle::bmp::{Bmp, Depth};
use codecs::rle::packbits::PackBits;
use codecs::rle::pcx::Pcx;
use codecs::rle::tga::Tga;
use codecs::stream::{Feed, StreamCodec};
use codecs::{Codec, Result};
use fuzz::{Buffers, Data, LIMIT, Stream};

#[derive(Arbitrary, Debug)]
enum Format {
    Gif { code_size: u8 },
    LatePdf,
    Compress { max_width: u8, has_clear: bool },
    PackBits { row_len: u8 },
    Pcx { row_len: u8 },
    Tga { pixel_len: u8, width: u8 },
    Bmp { has_nibbles: bool, width: u8, height: Option<u8> },
    Fax { scheme: u8, width: u16, height: Option<u8>, damaged_rows: u8, flags: [bool; 5] },
}

fn pick<T>(is_second: bool, first: T, second: T) -> T {
    if is_second { second } else { first }
}

/// `row` has the bits that each byte of a row may have.
fn check(mut codec: impl Codec + StreamCodec, row: &[u8], buffers: &Buffers, stream: &Stream<'_>) {
    let stream = stream.bytes(|data: &Data<'_>| {
        let mut data = data.rows(row.len());
        data.iter_mut().zip(row.iter().cycle()).for_each(|(byte, mask)| *byte &= mask);
        // The options may ask for another height, or be only for decoding.
        let Ok(stream) = codec.encode(&data) else { return Vec::new() };
        assert!(codec.decode(&stream, LIMIT).unwrap() == data);
        assert!(buffers.run(codec.encoder(), &data, Feed::More).0 == stream);
        stream
    });
    buffers.check_decoder(codec.decoder(), &stream);
}

fn run(format: Format, buffers: &Buffers, stream: &Stream<'_>) -> Result<()> {
    let lzw = |dialect, mask| check(Lzw::new(dialect), &[mask], buffers, stream);
    match format {
        Format::Gif { code_size } => {
            lzw(Dialect::gif(code_size % 12)?, !u8::MAX.unbounded_shl((code_size % 12).into()))
        }
        Format::LatePdf => lzw(Dialect::pdf(EarlyChange::Off), u8::MAX),
        Format::Compress { max_width, has_clear } => {
            lzw(
                Dialect::compress(
                    9 + max_width % 4,
                    pick(has_clear, BlockMode::Off, BlockMode::On),
                )?,
                u8::MAX,
            );
        }
        Format::PackBits { row_len } => {
            check(PackBits::new().with_row_len(row_len.into())?, &[u8::MAX], buffers, stream)
        }
        Format::Pcx { row_len } => {
            check(Pcx::new().with_row_len(row_len.into())?, &[u8::MAX], buffers, stream)
        }
        Format::Tga { pixel_len, width } => {
            let pixel = vec![u8::MAX; 1 + usize::from(pixel_len % 4)];
            check(Tga::new(pixel.len())?.with_width(width.into())?, &pixel, buffers, stream);
        }
        Format::Bmp { has_nibbles, width, height } => {
            let bmp = Bmp::new(pick(has_nibbles, Depth::Eight, Depth::Four), width.into())?;
            let bmp = height.map_or(Ok(bmp.clone()), |height| bmp.with_height(height.into()))?;
            check(bmp, &vec![pick(has_nibbles, u8::MAX, 15); width.into()], buffers, stream);
        }
        Format::Fax { scheme, width, height, damaged_rows, flags } => {
            let scheme = match scheme % 8 {
                0 => Scheme::ModifiedHuffman,
                1..=3 => Scheme::Group4,
                k => Scheme::Group3 { k: u32::from(k) - 4 },
            };
            let width = width >> (width % 16);
            let options = fax::Options::new(scheme, width.into())?
                .with_alignment(pick(flags[0], Alignment::Bit, Alignment::Byte))
                .with_fill_order(pick(flags[1], FillOrder::MsbFirst, FillOrder::LsbFirst))
                .with_end_of_line(pick(flags[2], Mark::Absent, Mark::Present))
                .with_end_marker(pick(flags[3], Mark::Absent, Mark::Present))
                .with_tags(pick(flags[4], Tags::EveryRow, Tags::AfterEndOfLine))
                .with_max_damaged_rows(damaged_rows.into());
            let options =
                height.map_or(Ok(options), |height| options.with_height(height.into()))?;
            let mut row = vec![u8::MAX; options.row_len()];
            row[options.row_len() - 1] <<= width.wrapping_neg() % 8;
            check(Fax::new(options), &row, buffers, stream);
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|case: (Format, Buffers, Stream<'_>)| {
    // Options that are refused are no fault.
    let _ = run(case.0, &case.1, &case.2);
});
