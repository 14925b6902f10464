//! Endless data that is alike all through, so that its cost should follow its length.

use std::iter;
use std::ops::Range;
use std::sync::OnceLock;

/// The data repeats after this many bytes. That is more than any block or window that is
/// measured, and does not divide 2^32, so an offset that wraps gives other bytes.
const PERIOD: usize = 20_000_000;

const WORDS: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// Random words, of which a few are common.
    Text,
    /// Runs of black and white bytes.
    Page,
    /// The same in pixels of 4 bits.
    Nibbles,
    Noise,
}

impl Kind {
    /// The bytes at `range`, in pieces.
    pub(super) fn pieces(self, mut range: Range<u64>) -> impl Iterator<Item = &'static [u8]> {
        static PERIODS: [OnceLock<Vec<u8>>; 4] = [const { OnceLock::new() }; 4];
        let period = PERIODS[self as usize].get_or_init(|| self.period());
        iter::from_fn(move || {
            let rest = &period[(range.start % PERIOD as u64) as usize..];
            let len = (range.end - range.start).min(rest.len().min(64 << 10) as u64);
            range.start += len;
            (len > 0).then(|| &rest[..len as usize])
        })
    }

    fn period(self) -> Vec<u8> {
        let mut rng = fastrand::Rng::with_seed(0);
        let word = |_| (0..rng.u8(2..10)).map(|_| rng.u8(b'a'..=b'z')).chain(*b" ").collect();
        let words: Vec<Vec<u8>> = (0..WORDS).map(word).collect();
        let mut bytes = Vec::new();
        while bytes.len() < PERIOD {
            match self {
                Self::Text => {
                    let rarest = WORDS >> rng.u32(..WORDS.ilog2());
                    bytes.extend(&words[rng.usize(..rarest)]);
                }
                Self::Page | Self::Nibbles => {
                    let black = if matches!(self, Self::Page) { u8::MAX } else { 15 };
                    bytes.extend(iter::repeat_n(0, rng.usize(1..200)));
                    bytes.extend(iter::repeat_n(black, rng.usize(1..20)));
                }
                Self::Noise => bytes.extend(rng.u64(..).to_le_bytes()),
            }
        }
        bytes.truncate(PERIOD);
        bytes
    }
}
