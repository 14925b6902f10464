//! What each codec makes of some data.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::time::Duration;

use codecs::analysis::{Analysis, Sample};
use codecs::entropy_core::measure::entropy_of_order;
use codecs::registry;

use crate::samples::{noise, skewed};

const AMPLE: Duration = Duration::from_secs(3600);

/// It cannot seek, and gives odd amounts at a time.
struct Pipe<R>(R);

impl<R: Read> Read for Pipe<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(50_001).read(buffer)
    }
}

impl<R> Seek for Pipe<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}

#[test]
fn entropies_are_those_of_the_plain_definition() {
    for data in [Vec::new(), b"ab".to_vec(), skewed(5000), noise(3000)] {
        for (order, entropy) in Sample::of(&data).entropies().into_iter().enumerate() {
            assert!((entropy - entropy_of_order(&data, order)).abs() < 1e-9, "order {order}");
        }
    }
}

#[test]
fn a_short_source_is_taken_whole() {
    let data = noise(700_001);
    let sample = Sample::read(Pipe(&data[..]), AMPLE).unwrap();
    assert!(sample.bytes() == data && !sample.is_cut_short());
}

#[test]
fn each_quarter_of_a_long_source_is_a_quarter_of_its_sample() {
    let data: Vec<u8> = (0..4).map(|quarter| vec![quarter; 10 << 20]).collect::<Vec<_>>().concat();
    let from_file = Sample::read(Cursor::new(&data), AMPLE).unwrap();
    for sample in [Sample::of(&data), from_file, Sample::read(Pipe(&data[..]), AMPLE).unwrap()] {
        let len = sample.bytes().len();
        assert!((7 << 20..=8 << 20).contains(&len) && sample.source_len() == 40 << 20);
        for quarter in 0..4 {
            let count = sample.bytes().iter().filter(|&&byte| byte == quarter).count();
            assert!(count.abs_diff(len / 4) < len / 25, "{count} of {len}");
        }
    }
}

#[test]
fn an_endless_source_is_cut_short() {
    let sample = Sample::read(Pipe(io::repeat(7)), Duration::from_millis(20)).unwrap();
    assert!(sample.is_cut_short() && !sample.bytes().is_empty());
}

#[test]
fn with_time_to_spare_each_size_is_that_of_the_whole() {
    let data = skewed(40_001);
    let analysis = Analysis::of(&Sample::of(&data), registry::all(), AMPLE, |_| {});
    assert_eq!(analysis.rows().len(), registry::all().count());
    for (entry, outcome) in analysis.rows() {
        let expected = entry.codec().encode(&data).ok().map(|coded| coded.len() as u64);
        assert_eq!(outcome.as_ref().ok().map(|it| it.coded_len), expected, "{}", entry.name());
    }
    let sizes = analysis.measured().map(|(_, measured)| measured.coded_len);
    assert_eq!(analysis.smallest().map(|(_, measured)| measured.coded_len), sizes.min());
}

#[test]
fn with_no_time_all_are_compared_on_one_short_sample() {
    let sample = Sample::of(&skewed(216 * 256 * 20));
    let analysis = Analysis::of(&sample, registry::all(), Duration::ZERO, |_| {});
    let mut lens: Vec<u64> = analysis.measured().map(|(_, it)| it.sample_len).collect();
    assert_eq!(lens.len(), registry::all().count());
    lens.dedup();
    assert!(lens.len() <= 1 && lens.iter().all(|len| (1..=32 << 10).contains(len)), "{lens:?}");
}
