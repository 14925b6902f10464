//! `encode` and `decode`.

use codecs::registry;

use crate::sandbox::{Sandbox, failure, success, text};

/// The example of the PDF specification.
const DASHES: &[u8] = b"-----A---B";
const DASHES_IN_LZW: &[u8] = &[0x80, 0x0B, 0x60, 0x50, 0x22, 0x0C, 0x0C, 0x85, 0x01];

#[test]
fn every_codec_writes_the_stream_of_the_library() {
    let (sandbox, text) = (Sandbox::new(), text());
    for entry in registry::all() {
        let (name, data) = (entry.name(), &text[..2000usize.next_multiple_of(entry.row_len())]);
        let stream = success(sandbox.pipe(&format!("encode {name}"), data));
        assert!(stream == entry.codec().encode(data).unwrap(), "{name}");
        assert!(success(sandbox.pipe(&format!("decode {name}"), &stream)) == data, "{name}");
        let too_long = sandbox.pipe(&format!("decode {name} --max-output 1999"), &stream);
        failure(&too_long, "raise --max-output");
        failure(&sandbox.pipe(&format!("decode {name} --length 9999"), &stream), "9999");
    }
}

#[test]
fn the_options_of_lzw_reach_the_stream() {
    let sandbox = Sandbox::new();
    assert_eq!(success(sandbox.pipe("encode lzw-pdf --early-change 1", DASHES)), DASHES_IN_LZW);
    // The codes 4, 1 and 5, of three bits each.
    assert_eq!(success(sandbox.pipe("encode lzw-gif --code-size 2", &[1])), [0b0100_1100, 1]);
    assert_eq!(
        success(sandbox.pipe("encode lzw --max-bits 12 --no-block-mode", b"")),
        [0x1F, 0x9D, 12]
    );

    sandbox.succeeds("encode lzw-pdf --early-change 0 -o late a");
    assert!(sandbox.succeeds("decode lzw-pdf --early-change 0 late") == text());
    sandbox.fails("decode lzw-pdf late", "beyond the dictionary");
}

#[test]
fn what_is_tolerated_is_a_warning_and_a_fault_keeps_what_came_before() {
    let sandbox = Sandbox::new();
    let surplus = sandbox.pipe("decode lzw-tiff --length 6", DASHES_IN_LZW);
    assert_eq!((surplus.status.code(), &surplus.stdout[..]), (Some(0), &DASHES[..6]));
    assert!(String::from_utf8_lossy(&surplus.stderr).contains("warning: the stream holds more"));
    assert_eq!(success(sandbox.pipe("decode lzw-tiff -q --length 6", DASHES_IN_LZW)), &DASHES[..6]);

    let cut = sandbox.pipe("decode lzw-tiff", &DASHES_IN_LZW[..6]);
    failure(&cut, "cut short (at byte 6)");
    assert_eq!(cut.stdout, &DASHES[..6]);

    failure(&sandbox.pipe("encode lzw-gif --code-size 2 -o out", &[0, 4]), "(at byte 1)");
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn a_wrong_option_is_a_usage_error() {
    for (arguments, message) in [
        ("encode lzw-tiff --code-size 4", "lzw-tiff has no option --code-size"),
        ("decode lzw-gif --code-size 12", "1 to 11"),
        ("decode lzw-pdf --early-change 2", "--early-change"),
        ("encode nothing", "lzw-gif"),
        ("compress --format Z -m huffman", "--method is for --format cdz"),
    ] {
        let output = Sandbox::new().pipe(arguments, b"");
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{arguments}");
    }
}
