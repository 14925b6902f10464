//! The figures of `docs/rectangles.md`: covers of noise and of a fax page.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use codecs::rle::cover::{self, Bitmap, Budget, Rectangles};
use codecs::{Codec, Limit};

const PAGE_WIDTH: u32 = 1728;

/// The side, the percentage of black, and the number of seeds.
const NOISE: [(u32, u64, u64); 9] = [
    (64, 50, 1000),
    (64, 90, 1000),
    (64, 95, 1000),
    (128, 90, 50),
    (128, 95, 50),
    (256, 90, 50),
    (256, 95, 1),
    (1024, 90, 1),
    (1024, 95, 1),
];

/// Times the search for least rectangle covers, and the codec that stores covers
#[derive(Parser)]
struct Arguments {
    /// A folder that has the fax page `ptt5`
    dir: PathBuf,
}

fn main() -> Result<()> {
    let path = Arguments::parse().dir.join("ptt5");
    let rows = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let height = u32::try_from(rows.len() / (PAGE_WIDTH as usize / 8))?;
    let page = Bitmap::from_packed(PAGE_WIDTH, height, &rows)?;

    println!("| Bitmap | Proven | Bound | Cover | Greedy | Time | Slowest | Greedy's time |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    print_covers("`ptt5`", &[page]);
    for (side, percent, seeds) in NOISE {
        let bitmaps: Result<Vec<_>> = (0..seeds).map(|seed| noise(side, percent, seed)).collect();
        print_covers(&format!("{side} x {side}, {percent}% black"), &bitmaps?);
    }

    println!("\n| Cover | Bytes | Encode | Decode |\n|---|--:|--:|--:|");
    let codec = Rectangles::new(PAGE_WIDTH)?;
    print_codec("Greedy", codec.clone(), &rows)?;
    print_codec("Least", codec.with_budget(Budget::default()), &rows)
}

/// Each pixel is black if the next number from `SplitMix64`, modulo 100, is below `percent`.
fn noise(side: u32, percent: u64, seed: u64) -> Result<Bitmap> {
    let steps = [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB), (31, 1)];
    let mix =
        |value: u64, (shift, factor): (u32, u64)| (value ^ value >> shift).wrapping_mul(factor);
    let mut state = seed;
    Ok(Bitmap::from_fn(side, side, |_, _| {
        state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        steps.into_iter().fold(state, mix) % 100 < percent
    })?)
}

fn timed<T>(task: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (task(), start.elapsed())
}

/// Prints means over `bitmaps`.
fn print_covers(name: &str, bitmaps: &[Bitmap]) {
    let (covers, times): (Vec<_>, Vec<_>) =
        bitmaps.iter().map(|bitmap| timed(|| cover::least(bitmap, Budget::default()))).unzip();
    let (greedy, greedy_time) =
        timed(|| bitmaps.iter().map(|each| cover::greedy(each).len()).sum());
    let count = bitmaps.len();
    let mean = |total: usize| (total as f64 / count as f64 * 10.0).round() / 10.0;
    println!(
        "| {name} | {} of {count} | {} | {} | {} | {:.1?} | {:.1?} | {:.1?} |",
        covers.iter().filter(|cover| cover.is_proven_least()).count(),
        mean(covers.iter().map(|cover| cover.lower_bound()).sum()),
        mean(covers.iter().map(|cover| cover.rectangles().len()).sum()),
        mean(greedy),
        times.iter().sum::<Duration>() / count as u32,
        times.iter().max().copied().unwrap_or_default(),
        greedy_time / count as u32,
    );
}

fn print_codec(name: &str, mut codec: Rectangles, rows: &[u8]) -> Result<()> {
    let (stream, encode_time) = timed(|| codec.encode(rows));
    let stream = stream?;
    let (decoded, decode_time) = timed(|| codec.decode(&stream, Limit::NONE));
    ensure!(decoded? == rows, "the page did not come back");
    println!("| {name} | {} | {encode_time:.1?} | {decode_time:.1?} |", stream.len());
    Ok(())
}
