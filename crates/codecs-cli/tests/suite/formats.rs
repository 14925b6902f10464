//! The formats of whole files other than our own.

use crate::sandbox::{Sandbox, failure, success, text};

/// What ncompress writes for "aaaaaa".
const SIX_AS: &[u8] = &[0x1F, 0x9D, 0x90, 0x61, 0x02, 0x0A, 0x04];

#[test]
fn a_z_file_is_named_written_and_told_by_its_magic() {
    let sandbox = Sandbox::new();
    assert_eq!(success(sandbox.pipe("compress --format Z", b"aaaaaa")), SIX_AS);
    assert_eq!(success(sandbox.pipe("decompress", SIX_AS)), b"aaaaaa");

    sandbox.succeeds("compress --format Z --rm a");
    sandbox.succeeds("test a.Z");
    sandbox.succeeds("decompress a.Z");
    assert!(sandbox.names() == ["a", "a.Z"] && sandbox.read("a") == text());
}

#[test]
fn a_z_file_is_bounded_and_has_no_blocks_to_seek() {
    let sandbox = Sandbox::new();
    failure(&sandbox.pipe("decompress --max-output 5", SIX_AS), "raise --max-output");
    failure(&sandbox.pipe("decompress --range 1..2", SIX_AS), "needs a .cdz file");
    failure(&sandbox.pipe("info", SIX_AS), "needs a .cdz file");
}
