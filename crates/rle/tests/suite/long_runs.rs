//! The format of the frame's method `rle`.

use proptest::prelude::*;
use rle::{Codec, ErrorKind, Isa, Limit, LongRuns};

use crate::steps::stretches;

#[test]
fn streams_are_as_specified() {
    let letters: Vec<u8> = (b'a'..=b'p').collect();
    let cases: [(Vec<u8>, Vec<u8>); _] = [
        (vec![], vec![0]),
        (b"abccccd".into(), b"\x22abc\x10d".into()),
        (vec![7; 16], vec![0x0E, 7, 0]),
        (vec![7; 17], vec![0x0F, 0, 7, 0]),
        (vec![7; 17 + (1 << 21)], vec![0x0F, 0x80, 0x80, 0x80, 1, 7, 0]),
        ([&letters[..], b"zzzz"].concat(), [&[0xF2, 1], &letters[..], b"z\0"].concat()),
        ([&letters[..], b"zzz"].concat(), [&[0xF0, 4], &letters[..], b"zzz"].concat()),
    ];
    for (data, stream) in cases {
        assert_eq!(LongRuns::new().encode(&data).unwrap(), stream);
        assert!(LongRuns::new().decode(&stream, data.len().into()).unwrap() == data);
    }
}

#[test]
fn a_claim_of_exabytes_is_an_error_and_no_allocation() {
    let fault =
        |parts: &[&[u8]], limit| LongRuns::new().decode(&parts.concat(), limit).unwrap_err().kind();
    let largest = [&[0xFF; 9][..], &[1]].concat();
    for (limit, kind) in
        [(Limit::new(1 << 30), ErrorKind::OutputLimit), (Limit::NONE, ErrorKind::OutOfMemory)]
    {
        assert_eq!(fault(&[&[0x0F], &largest, &[7, 0]], limit), kind);
        assert_eq!(fault(&[&[0xF0], &largest, &[7]], limit), ErrorKind::Truncated);
    }
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn data_comes_back_within_the_bound(data in stretches(256)) {
        for mut codec in Isa::available().map(|isa| LongRuns::new().with_isa(isa)) {
            let stream = codec.encode(&data)?;
            prop_assert!(stream.len() as u64 <= codec.max_encoded_len(data.len() as u64));
            prop_assert_eq!(&codec.decode(&stream, data.len().into())?, &data);
        }
    }
}
