//! Every codec of the registry gives its data back, at any level and through any buffers.

#![no_main]

use codecs::stream::Feed;
use codecs::{Isa, Level};
use fuzz::{Buffers, Data, LIMIT};

libfuzzer_sys::fuzz_target!(|case: (u8, u8, Buffers, Data<'_>)| {
    let (entry, level, buffers) =
        (fuzz::entry(case.0), Level::new(1 + case.1 % 9).unwrap(), case.2);
    let data = case.3.rows(entry.row_len());
    let stream = entry.codec_with(level, Isa::PORTABLE).encode(&data).unwrap();
    for isa in Isa::available().skip(1) {
        assert!(entry.codec_with(level, isa).encode(&data).unwrap() == stream, "{isa}");
    }
    assert!(entry.codec().decode(&stream, LIMIT).unwrap() == data);

    if let Some(mut encoder) = entry.encoder_with(level, Isa::best()) {
        assert!(buffers.run(&mut encoder, &data, Feed::More) == (stream, Ok(data.len())));
        let (flushed, _) = buffers.run(encoder, &data, Feed::Flush);
        let decoder = entry.decoder_with(Isa::best()).unwrap();
        assert!(buffers.run(decoder, &flushed, Feed::More) == (data, Ok(flushed.len())));
    }
});
