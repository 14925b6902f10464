//! Every dialect against the plain decoder.

use lz::lzw::{BlockMode, Dialect, EarlyChange, Lzw};
use lz::stream::{Feed, Resumable, Status, StreamCodec};
use lz::{Codec, ErrorKind, Isa, Limit};
use proptest::prelude::*;

use crate::noise;
use crate::plain_lzw::{Rules, TIFF, gif};

fn compress(max_width: u8, block_mode: BlockMode) -> (Dialect, Rules) {
    let controls = usize::from(block_mode == BlockMode::On);
    let rules = Rules { max_width: max_width.into(), controls, ..gif(8) };
    (Dialect::compress(max_width, block_mode).unwrap(), rules)
}

fn dialects() -> Vec<(Dialect, Rules)> {
    let mut all = vec![
        (Dialect::TIFF, TIFF),
        (Dialect::pdf(EarlyChange::On), TIFF),
        (Dialect::pdf(EarlyChange::Off), Rules { early_change: 0, ..TIFF }),
    ];
    all.extend((2..=8).map(|size| (Dialect::gif(size).unwrap(), gif(size.into()))));
    all.extend(
        (9..=16)
            .flat_map(|width| [BlockMode::On, BlockMode::Off].map(|mode| compress(width, mode))),
    );
    all
}

/// The output of steps that are given one byte and `room` for the output.
pub(crate) fn bytewise(
    mut coder: impl Resumable,
    mut input: &[u8],
    room: usize,
) -> (Vec<u8>, lz::Result<()>) {
    let (mut output, mut buffer) = (Vec::new(), vec![0; room]);
    loop {
        let feed = if input.is_empty() { Feed::End } else { Feed::More };
        let progress = coder.step(&input[..input.len().min(1)], &mut buffer, feed);
        input = &input[progress.read..];
        output.extend_from_slice(&buffer[..progress.written]);
        if matches!(progress.status, Ok(Status::Done) | Err(_)) {
            return (output, progress.status.map(drop));
        }
    }
}

/// Returns the number of clear codes.
#[track_caller]
fn check((dialect, rules): (Dialect, Rules), data: &[u8]) -> usize {
    let data: Vec<u8> =
        data.iter().map(|&byte| (u32::from(byte) % (1 << rules.symbol_bits)) as u8).collect();
    let case = format!("{dialect:?}, {} bytes", data.len());
    let lzw = Lzw::new(dialect);
    let stream = lzw.clone().encode(&data).unwrap();
    let (plain, clears) = rules.decode(&stream[if rules.controls < 2 { 3 } else { 0 }..]);
    assert!(plain == data, "{case}");
    for isa in Isa::available() {
        assert!(
            Lzw::new(dialect).with_isa(isa).decode(&stream, Limit::NONE).expect(&case) == data,
            "{case}"
        );
    }
    assert!(bytewise(lzw.encoder(), &data, 1) == (stream.clone(), Ok(())), "{case}");
    assert!(bytewise(lzw.decoder(), &stream, 40) == (data, Ok(())), "{case}");
    clears
}

#[test]
fn the_example_of_the_pdf_specification() {
    let stream = Lzw::new(Dialect::pdf(EarlyChange::On)).encode(b"-----A---B").unwrap();
    assert_eq!(stream, [0x80, 0x0B, 0x60, 0x50, 0x22, 0x0C, 0x0C, 0x85, 0x01]);
}

#[test]
fn full_dictionaries_and_long_strings() {
    let data = [noise(150_000, 256), vec![1; 50_000], noise(30_000, 3)].concat();
    for dialect in dialects() {
        check(dialect, &data);
    }
}

#[test]
fn a_stream_may_end_at_any_code_around_a_new_width_or_a_clear() {
    // No two neighbours repeat, so each byte is one code.
    let data: Vec<u8> =
        (1..32).flat_map(|step| (0..=255u8).map(move |at| at.wrapping_mul(2 * step - 1))).collect();
    let chosen = [(Dialect::TIFF, TIFF), (Dialect::gif(8).unwrap(), gif(8))];
    let compress =
        [(9, BlockMode::On), (9, BlockMode::Off), (12, BlockMode::On), (12, BlockMode::Off)];
    for dialect in
        chosen.into_iter().chain(compress.map(|(width, mode)| self::compress(width, mode)))
    {
        for len in (0..3).chain([254, 766, 3836].into_iter().flat_map(|len| len - 2..len + 7)) {
            check(dialect, &data[..len]);
        }
    }
}

#[test]
fn block_mode_clears_when_the_ratio_drops_and_only_then() {
    let [first, second] = [b"abcd", b"wxyz"].map(|letters| {
        noise(200_000, 4).into_iter().map(|index| letters[usize::from(index)]).collect::<Vec<u8>>()
    });
    let dialect = compress(12, BlockMode::On);
    assert_eq!(check(dialect, &first), 0);
    assert!(check(dialect, &[first, second].concat()) > 0);
}

#[test]
fn the_longest_strings_of_a_gif() {
    let data = vec![0; 8_400_000];
    let mut lzw = Lzw::new(Dialect::gif(2).unwrap());
    let stream = lzw.encode(&data).unwrap();
    assert!(gif(2).decode(&stream) == (data.clone(), 2));
    assert!(lzw.decode(&stream, Limit::NONE).unwrap() == data);
}

#[test]
fn widths_that_no_format_has_are_refused() {
    let dialects = [
        Dialect::gif(0),
        Dialect::gif(12),
        Dialect::compress(8, BlockMode::On),
        Dialect::compress(17, BlockMode::Off),
    ];
    assert_eq!(
        dialects.map(|dialect| dialect.unwrap_err().kind()),
        [ErrorKind::InvalidArgument; 4]
    );
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn runs_come_back(
        dialect in prop::sample::select(dialects()),
        runs in prop::collection::vec((0..6u8, 1..400usize), 0..60),
    ) {
        check(dialect, &runs.into_iter().flat_map(|(byte, len)| vec![byte; len]).collect::<Vec<u8>>());
    }

    #[test]
    fn any_codes_in_the_dictionary_decode_as_the_specification_says(
        choices in prop::collection::vec(any::<(u8, u16)>(), 0..6000),
    ) {
        let (mut codes, mut since_clear) = (vec![256], 0);
        for (kind, number) in choices {
            let entries = since_clear.min(4096 - 258);
            codes.push(match (kind, usize::from(number)) {
                (0, ..2000) => 256,
                (..100, number) if entries > 0 => 258 + number % entries,
                (..230, number) if entries > 0 => 257 + entries - number % entries.min(2),
                (_, number) => number % 256,
            });
            since_clear = if codes.last() == Some(&256) { 0 } else { since_clear + 1 };
        }
        codes.push(257);
        for (dialect, rules) in [(Dialect::TIFF, TIFF), (Dialect::gif(8)?, gif(8))] {
            let stream = rules.pack(&codes);
            prop_assert!(Lzw::new(dialect).decode(&stream, Limit::NONE)? == rules.decode(&stream).0);
        }
    }
}
