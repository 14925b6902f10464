//! Satz 3.22 and 3.23 of the lecture, on the text 0 1^n.

use codecs::Lz78Rl;
use codecs::entropy_core::measure::entropy_of_order;
use codecs::lz::textbook::Lz78;

#[test]
fn lz78_grows_as_the_root_of_a_run_and_with_run_lengths_as_its_entropy() {
    for run in [100, 1000, 10_000, 1_000_000] {
        let text = [vec![0u8], vec![1; run]].concat();
        let alone = Lz78::new([0, 1]).unwrap().encode_bits(&text).unwrap().len() as f64;
        let with_runs = Lz78Rl::new([0, 1]).unwrap().encode_bits(&text).unwrap().len() as f64;
        let n = text.len() as f64;
        assert!(alone >= n.sqrt() / 2.0 * n.log2(), "{alone} bits for {run}");
        assert!(with_runs < alone, "{with_runs} bits for {run}");
        assert!(with_runs < 3.0 * n * entropy_of_order(&text, 0), "{with_runs} bits for {run}");
    }
}

#[test]
fn the_example_of_the_lecture() {
    // aab0ac00 is a, ab, 0, ac, 00, with a, b, c and 0 numbered from 0.
    let code = Lz78Rl::new(*b"abc").unwrap().encode_bits(b"aaabbacccc").unwrap();
    assert_eq!(code.to_string(), "00  1 01  00 11  01 10  011 11".replace(' ', ""));
}
