//! Method `lz`, against a decoder that follows `docs/lz-format.md`.

use codecs::arith::rans::Rans;
use codecs::prefix_codes::Huffman;
use codecs::{Codec, ErrorKind, Isa, Level, Limit, Lz};

use crate::samples::{mixed, noise, wordy};

fn varint(bytes: &mut &[u8]) -> usize {
    let len = bytes.iter().position(|&byte| byte < 0x80).unwrap() + 1;
    bytes
        .split_off(..len)
        .unwrap()
        .iter()
        .rfold(0, |high, &byte| high << 7 | usize::from(byte & 0x7F))
}

fn sized<'a>(bytes: &mut &'a [u8]) -> &'a [u8] {
    let len = varint(bytes);
    bytes.split_off(..len).unwrap()
}

fn stream(bytes: &mut &[u8], len: usize) -> Vec<u8> {
    let header = varint(bytes);
    let coded = bytes.split_off(..header >> 2).unwrap();
    let decoded = match header % 4 {
        0 => coded.to_vec(),
        1 => Huffman::new().decode(coded, Limit::NONE).unwrap(),
        _ => Rans::default().decode(coded, Limit::NONE).unwrap(),
    };
    assert_eq!(decoded.len(), len);
    decoded
}

fn section(bytes: &mut &[u8], block: &mut Vec<u8>) {
    let (literal_total, count) = (varint(bytes), varint(bytes));
    let mut literals = stream(bytes, literal_total).into_iter();
    if count > 0 {
        let mut bits =
            sized(bytes).iter().flat_map(|byte| (0..8).map(move |at| usize::from(byte >> at & 1)));
        let mut excesses = sized(bytes);
        let [literal_counts, lengths, codes] = [(); 3].map(|()| stream(bytes, count));
        let mut widened =
            |byte: u8| usize::from(byte) + if byte == 255 { varint(&mut excesses) } else { 0 };
        let mut distances: Vec<usize> = Vec::new();
        for index in 0..count {
            block.extend(literals.by_ref().take(widened(literal_counts[index])));
            let code = usize::from(codes[index]);
            distances.push(match (code / 8).checked_sub(1) {
                None => distances[index - 1 - code],
                Some(width) => {
                    let plain: usize = (0..width).map(|place| bits.next().unwrap() << place).sum();
                    8 * ((1 << width) + plain) + code % 8 - 7
                }
            });
            (0..widened(lengths[index]) + 3)
                .for_each(|_| block.push(block[block.len() - distances[index]]));
        }
    }
    block.extend(literals);
}

fn plainly(mut bytes: &[u8]) -> Vec<u8> {
    let mut data = Vec::new();
    while !bytes.is_empty() {
        let (header, mut block) = (varint(&mut bytes), Vec::new());
        match header % 4 {
            0 => block.extend(bytes.split_off(..header >> 3).unwrap()),
            1 => block.resize(header >> 3, *bytes.split_off_first().unwrap()),
            _ => {}
        }
        while block.len() < header >> 3 {
            section(&mut bytes, &mut block);
        }
        assert_eq!((block.len(), header & 4 != 0), (header >> 3, bytes.is_empty()));
        data.extend(block);
    }
    data
}

#[test]
fn every_level_writes_the_format_and_more_effort_pays() {
    let data = mixed(1_200_000);
    let sizes = Vec::from_iter((1..=9).map(|level| {
        let level = Level::new(level).unwrap();
        let stream = Lz::new(level).encode(&data).unwrap();
        assert!(plainly(&stream) == data, "{level:?}");
        for isa in Isa::available() {
            assert!(
                Lz::new(Level::default()).with_isa(isa).decode(&stream, Limit::NONE).unwrap()
                    == data,
                "{level:?}"
            );
        }
        assert!(
            Lz::new(level).with_isa(Isa::PORTABLE).encode(&data).unwrap() == stream,
            "{level:?}"
        );
        stream.len()
    }));
    assert!(sizes[0] > sizes[5] && sizes[5] > sizes[8], "{sizes:?}");
}

#[test]
fn the_top_level_is_no_larger_than_the_one_below_on_a_list_of_numbers() {
    let data: Vec<u8> =
        (0..120_000).flat_map(|number| format!("{number}\n").into_bytes()).collect();
    let [lazy, best] =
        [8, 9].map(|level| Lz::new(Level::new(level).unwrap()).encode(&data).unwrap());
    assert!(best.len() <= lazy.len() && plainly(&best) == data);
}

#[test]
fn noise_is_stored_and_a_far_second_copy_of_it_is_found() {
    let data = noise(1_500_000);
    assert!(Lz::default().encode(&data).unwrap().len() <= data.len() + 4);
    let twice = data.repeat(2);
    for level in [6, 7, 9] {
        let stream = Lz::new(Level::new(level).unwrap()).encode(&twice).unwrap();
        assert!(
            stream.len() < data.len() * 11 / 10 && plainly(&stream) == twice,
            "level {level}: {}",
            stream.len()
        );
    }
}

#[test]
fn sizes_around_a_step_and_a_block() {
    let data = wordy((1 << 20) + 1);
    for len in [64 << 10, 96 << 10, 1 << 20].into_iter().flat_map(|len| len - 1..=len + 1) {
        assert!(
            plainly(&Lz::new(Level::new(1).unwrap()).encode(&data[..len]).unwrap()) == data[..len]
        );
    }
}

/// The example of the specification: `ab`, a copy of 6 from 2 back, `c`, and 3 from as far back.
const EXAMPLE: [u8; 18] = [0x66, 3, 2, 0x0C, b'a', b'b', b'c', 0, 0, 8, 2, 1, 8, 3, 0, 8, 0x09, 0];

#[test]
fn the_example_of_the_specification() {
    assert_eq!(Lz::default().decode(&EXAMPLE, Limit::NONE).unwrap(), b"ababababcbcb");
}

#[test]
fn each_fault_is_named() {
    for (at, byte, message) in [
        (16, 0x0A, "before the start of the output"),
        (17, 1, "before the start of the output"),
        (16, 0x11, "distances are malformed"),
        (16, 0xFF, "distances are malformed"),
        (13, 4, "longer than its block"),
        (10, 4, "literals run out"),
        (2, 9, "too long"),
        (3, 0x08, "wrong length"),
    ] {
        let mut damaged = EXAMPLE;
        damaged[at] = byte;
        let error = Lz::default().decode(&damaged, Limit::NONE).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Corrupt && error.message().contains(message),
            "{at}: {error}"
        );
    }
}
