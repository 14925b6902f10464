//! A decoder whose output has a limit or a known length.

use alloc::format;

use super::{Feed, Progress, Quirk, Resumable, Status};
use crate::kernel::Quirks;
use crate::{Error, ErrorKind, Limit, Result};

/// What [`Resumable::with_limit`] and [`Resumable::with_length`] return.
#[derive(Clone, Debug)]
pub struct Bounded<D> {
    decoder: D,
    bound: Bound,
    read: u64,
    written: u64,
    quirks: Quirks,
    outcome: Option<Result<Status>>,
}

#[derive(Clone, Copy, Debug)]
enum Bound {
    Limit(Limit),
    Length(u64),
}

impl<D: Resumable> Bounded<D> {
    pub(super) fn by_limit(decoder: D, limit: Limit) -> Self {
        Self::new(decoder, Bound::Limit(limit))
    }

    pub(super) fn by_length(decoder: D, len: u64) -> Self {
        Self::new(decoder, Bound::Length(len))
    }

    fn new(decoder: D, bound: Bound) -> Self {
        Self { decoder, bound, read: 0, written: 0, quirks: Quirks::default(), outcome: None }
    }

    /// The decoder inside.
    pub fn get_ref(&self) -> &D {
        &self.decoder
    }

    /// The decoder inside, to reset it for a stream with another bound.
    pub fn into_inner(self) -> D {
        self.decoder
    }

    fn room(&self) -> u64 {
        match self.bound {
            Bound::Limit(limit) => limit.get() - self.written,
            Bound::Length(len) => len - self.written,
        }
    }

    /// The answer when the decoder has a byte beyond the bound.
    fn judge_surplus(&mut self) -> Result<Status> {
        match self.bound {
            Bound::Limit(limit) => Err(limit.exceeded().at(self.read)),
            Bound::Length(_) => {
                self.quirks.note(Quirk::SURPLUS_DATA);
                Ok(Status::Done)
            }
        }
    }

    fn judge(&mut self, status: Result<Status>) -> Result<Status> {
        let Bound::Length(len) = self.bound else { return status };
        let is_whole = self.written == len;
        let falls_short = |offset| {
            let message = format!("the data ends after {} of {len} bytes", self.written);
            Err(Error::new(ErrorKind::Truncated, message).at(offset))
        };
        match status.as_ref().map_err(Error::kind) {
            Ok(Status::Done) | Err(ErrorKind::Truncated) if !is_whole => falls_short(self.read),
            Err(ErrorKind::Truncated | ErrorKind::Corrupt) if is_whole => {
                self.quirks.note(Quirk::MISSING_END);
                Ok(Status::Done)
            }
            _ => status,
        }
    }
}

impl<D: Resumable> Resumable for Bounded<D> {
    fn step(&mut self, input: &[u8], output: &mut [u8], feed: Feed) -> Progress {
        if let Some(outcome) = &self.outcome {
            return Progress { read: 0, written: 0, status: outcome.clone() };
        }
        let room = output.len().min(self.room().try_into().unwrap_or(usize::MAX));
        let Progress { mut read, written, mut status } =
            self.decoder.step(input, &mut output[..room], feed);
        self.written += written as u64;

        let mut has_surplus = false;
        if self.room() == 0 && status == Ok(Status::OutputFull) {
            // Only a try for one more byte tells whether the stream ends here.
            let beyond = self.decoder.step(&input[read..], &mut [0], feed);
            (read, status, has_surplus) = (read + beyond.read, beyond.status, beyond.written > 0);
        }
        self.read += read as u64;
        self.decoder.tolerated().iter().for_each(|&quirk| self.quirks.note(quirk));

        let status = if has_surplus { self.judge_surplus() } else { self.judge(status) };
        if matches!(status, Ok(Status::Done) | Err(_)) {
            self.outcome = Some(status.clone());
        }
        Progress { read, written, status }
    }

    fn reset(&mut self) {
        self.decoder.reset();
        (self.read, self.written, self.quirks, self.outcome) = (0, 0, Quirks::default(), None);
    }

    fn tolerated(&self) -> &[Quirk] {
        &self.quirks
    }
}
