//! Timing several codecs on one input, turn about.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use codecs::Codec;

const MIN_ROUNDS: usize = 5;

/// A race that has taken this long needs only two rounds.
const LONG_RACE: Duration = Duration::from_secs(3);

/// Rounds go on until each runner has had about this long.
const TIME_PER_RUNNER: Duration = Duration::from_millis(200);

/// A turn repeats its work for this long, so that the caches are warm for its best run.
const TURN: Duration = Duration::from_millis(4);

/// A codec that keeps its own streams between encoding and decoding.
pub trait Runner {
    /// Whether encoding, and decoding, are its own. A peer that lacks one borrows it for the
    /// round trip, and gets no speed for it.
    fn directions(&self) -> [bool; 2] {
        [true; 2]
    }

    /// How many settings give the same stream. Each is timed, and the best counts.
    fn settings(&self) -> usize {
        1
    }

    /// Does what is not timed, before a race on these pieces.
    fn prepare(&mut self, _pieces: &[&[u8]]) -> Result<()> {
        Ok(())
    }

    fn choose(&mut self, _setting: usize) {}

    /// The time of the last call, if the runner leaves some of it out.
    fn take_own_time(&mut self) -> Option<Duration> {
        None
    }

    /// Encodes each piece by itself, and returns the size of all the streams.
    fn encode(&mut self, pieces: &[&[u8]]) -> Result<usize>;

    /// Decodes the last streams into pieces of the same lengths.
    fn decode(&mut self, pieces: &mut [&mut [u8]]) -> Result<()>;
}

/// One of our codecs, through the contract that users call.
pub struct Ours {
    codec: Box<dyn Codec>,
    streams: Vec<u8>,
    ends: Vec<usize>,
}

impl Ours {
    pub fn boxed(codec: Box<dyn Codec>) -> Box<dyn Runner> {
        Box::new(Self { codec, streams: Vec::new(), ends: Vec::new() })
    }
}

impl Runner for Ours {
    fn encode(&mut self, pieces: &[&[u8]]) -> Result<usize> {
        self.streams.clear();
        self.ends.clear();
        for piece in pieces {
            self.codec.encode_into(piece, &mut self.streams)?;
            self.ends.push(self.streams.len());
        }
        Ok(self.streams.len())
    }

    fn decode(&mut self, pieces: &mut [&mut [u8]]) -> Result<()> {
        let mut start = 0;
        for (piece, &end) in pieces.iter_mut().zip(&self.ends) {
            let len = self.codec.decode_into(&self.streams[start..end], piece)?;
            ensure!(len == piece.len(), "{len} bytes came back from {}", piece.len());
            start = end;
        }
        Ok(())
    }
}

/// A runner's size and best speeds. Speeds are in MB/s of the original.
#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub bytes: usize,
    pub encode: Option<f64>,
    pub decode: Option<f64>,
}

/// Scores each runner on `data`, cut into pieces of `piece_len`. Every turn's round
/// trip is verified.
pub fn race(runners: &mut [Box<dyn Runner>], data: &[u8], piece_len: usize) -> Result<Vec<Score>> {
    let pieces: Vec<&[u8]> = data.chunks(piece_len).collect();
    runners.iter_mut().try_for_each(|runner| runner.prepare(&pieces))?;
    let mut decoded = vec![0; data.len()];
    let mut scores = vec![Score::default(); runners.len()];
    let best = |so_far: Option<f64>, time: Duration| {
        (data.len() as f64 / time.as_secs_f64() / 1e6).max(so_far.unwrap_or(0.0))
    };
    let (start, budget) = (Instant::now(), TIME_PER_RUNNER * runners.len() as u32);

    for round in 0.. {
        let least_rounds = if start.elapsed() < LONG_RACE { MIN_ROUNDS } else { 2 };
        if round >= least_rounds && start.elapsed() >= budget {
            break;
        }
        for (runner, score) in runners.iter_mut().zip(&mut scores) {
            for setting in 0..runner.settings() {
                runner.choose(setting);
                let [encodes, decodes] = runner.directions();
                let time = best_time(runner, |runner| {
                    runner.encode(&pieces).map(|bytes| score.bytes = bytes)
                })?;
                score.encode = encodes.then(|| best(score.encode, time));

                // Every byte starts out wrong, so a decoder cannot pass on another's output.
                decoded.iter_mut().zip(data).for_each(|(wrong, byte)| *wrong = !byte);
                let mut outputs: Vec<&mut [u8]> = decoded.chunks_mut(piece_len).collect();
                let time = best_time(runner, |runner| runner.decode(&mut outputs))?;
                score.decode = decodes.then(|| best(score.decode, time));
                ensure!(decoded == data, "a round trip changed the data");
            }
        }
    }
    Ok(scores)
}

fn best_time(
    runner: &mut Box<dyn Runner>,
    mut work: impl FnMut(&mut dyn Runner) -> Result<()>,
) -> Result<Duration> {
    let (turn, mut best) = (Instant::now(), Duration::MAX);
    while turn.elapsed() < TURN || best == Duration::MAX {
        let start = Instant::now();
        work(&mut **runner)?;
        let elapsed = start.elapsed();
        best = best.min(runner.take_own_time().unwrap_or(elapsed));
    }
    Ok(best)
}
