//! Every codec of the registry gives its data back, at any level and through any buffers.

#![no_main]

use codecs::registry::Entry;
use codecs::stream::Feed;
use codecs::{Isa, Level};
use fuzz::{Buffers, Data, LIMIT};

fn check(entry: &Entry, level: Level, buffers: &Buffers, data: &[u8]) {
    let stream = entry.codec_with(level, Isa::PORTABLE).encode(data).unwrap();
    for isa in Isa::available() {
        let mut codec = entry.codec_with(level, isa);
        assert!(codec.decode(&stream, LIMIT).unwrap() == data, "{isa}");
        assert!(isa == Isa::PORTABLE || codec.encode(data).unwrap() == stream, "{isa}");
    }

    if let Some(mut encoder) = entry.encoder_with(level, Isa::best()) {
        assert!(buffers.run(&mut encoder, data, Feed::More) == (stream, Ok(data.len())));
        let (flushed, _) = buffers.run(encoder, data, Feed::Flush);
        let decoder = entry.decoder_with(Isa::best()).unwrap();
        assert!(buffers.run(decoder, &flushed, Feed::More) == (data.to_vec(), Ok(flushed.len())));
    }
}

libfuzzer_sys::fuzz_target!(|case: (u8, u8, Buffers, Data<'_>)| {
    let entry = fuzz::entry(case.0);
    fuzz::in_turn(entry.name(), || {
        let data = case.3.rows(entry.row_len()).into_boxed_slice();
        check(entry, fuzz::level(case.1), &case.2, &data);
    });
});
