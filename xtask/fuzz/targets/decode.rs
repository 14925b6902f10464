//! Every decoder of the registry reaches one verdict on any stream, on every instruction set.
//!
//! An input is a byte for the codec, the sizes of the buffers, and then the stream.

#![no_main]

use codecs::registry::Entry;
use codecs::{Isa, Level};
use fuzz::{Buffers, Data, LIMIT, MAX_LEN};

/// One mutation in this many is a new sound stream, so an empty corpus will do.
const SOUND_ODDS: u32 = 64;

fn check(entry: &Entry, buffers: &Buffers, stream: &[u8]) {
    let mut codec = entry.codec();
    let verdict = codec.decode(stream, LIMIT).ok();
    let len = verdict.as_ref().map(Vec::len);
    assert!(len <= Some(MAX_LEN));
    if let Some(len @ 1..) = len {
        assert!(codec.decode_into(stream, &mut vec![0; len - 1]).is_err());
    }

    let mut outputs = Vec::new();
    for isa in Isa::available() {
        let mut buffer = vec![0xA5; len.unwrap_or(MAX_LEN)];
        let len = entry.codec_with(Level::default(), isa).decode_into(stream, &mut buffer);
        assert!(len.ok().map(|len| &buffer[..len]) == verdict.as_deref(), "{isa}");
        outputs.extend(entry.decoder_with(isa).map(|it| buffers.check_decoder(it, stream)));
    }
    assert!(outputs.iter().all(|output| *output == outputs[0]));
}

libfuzzer_sys::fuzz_target!(|case: (u8, Buffers, &[u8])| {
    let entry = fuzz::entry(case.0);
    fuzz::in_turn(entry.name(), || check(entry, &case.1, case.2));
});

libfuzzer_sys::fuzz_mutator!(|input: &mut [u8], len: usize, max_len: usize, seed: u32| {
    if !seed.is_multiple_of(SOUND_ODDS) {
        return libfuzzer_sys::fuzzer_mutate(input, len, max_len);
    }
    let mut rng = fastrand::Rng::with_seed(seed.into());
    let mut sound: Vec<u8> = (0..=Buffers::LEN).map(|_| rng.u8(..)).collect();
    let entry = fuzz::entry(sound[0]);
    fuzz::in_turn(entry.name(), || {
        let mut codec = entry.codec_with(fuzz::level(rng.u8(..)), Isa::best());
        codec.encode_into(&Data::Sample(seed).rows(entry.row_len()), &mut sound).unwrap();
    });
    sound.truncate(max_len);
    input[..sound.len()].copy_from_slice(&sound);
    sound.len()
});
