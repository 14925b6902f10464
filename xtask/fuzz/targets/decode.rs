//! Every decoder of the registry reaches one verdict on any stream, on every instruction set.

#![no_main]

use codecs::{Isa, Level};
use fuzz::{Buffers, LIMIT, Stream};

libfuzzer_sys::fuzz_target!(|case: (u8, Buffers, Stream<'_>)| {
    let (entry, buffers, stream) = (fuzz::entry(case.0), case.1, case.2);
    let stream = stream.bytes(|data| entry.codec().encode(&data.rows(entry.row_len())).unwrap());
    let verdict = entry.codec().decode(&stream, LIMIT);
    assert!(verdict.as_ref().map_or(0, Vec::len) as u64 <= LIMIT.get());

    for isa in Isa::available() {
        let mut buffer = vec![0; verdict.as_ref().map_or(LIMIT.get() as usize, Vec::len)];
        let len = entry.codec_with(Level::default(), isa).decode_into(&stream, &mut buffer);
        assert!(len.ok().map(|len| &buffer[..len]) == verdict.as_deref().ok(), "{isa}");
        if let Some(decoder) = entry.decoder_with(isa) {
            buffers.check_decoder(decoder, &stream);
        }
    }
});
