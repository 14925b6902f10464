//! Decoded rows into buffers of any size.

use alloc::vec;
use alloc::vec::Vec;

use entropy_core::kernel::{Filler, Kernel, Ledger, Quirks, Simd, Tracked, dispatch};
use rle::bilevel::Painter;

use super::options::Options;
use super::page::{Event, Page};
use crate::Isa;
use crate::stream::{Feed, Progress, Status};

/// The resumable fax decoder. It writes no part of a row before all of its code has come.
#[derive(Clone, Debug)]
pub struct Decoder(Tracked<Output>);

impl Decoder {
    pub(super) fn new(options: Options, isa: Isa) -> Self {
        let row_len = options.row_len();
        Self(Tracked::new(Output {
            isa,
            page: Page::new(options),
            painter: Painter::new(options.width, options.black),
            held: vec![0; row_len],
            sent: row_len,
        }))
    }

    /// The rows so far that may be wrong, counted from 0: each that was damaged, and each that
    /// was coded against such a row. See [`Options::with_max_damaged_rows`].
    pub fn damaged_rows(&self) -> &[u64] {
        self.0.filler.page.damaged_rows()
    }
}

entropy_core::resumable_by_field!(Decoder, 0);

#[derive(Clone, Debug)]
struct Output {
    isa: Isa,
    page: Page,
    painter: Painter,
    /// A row for which the buffer had no room.
    held: Vec<u8>,
    sent: usize,
}

impl Filler for Output {
    fn fill(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        feed: Feed,
        ledger: &mut Ledger,
    ) -> Progress {
        let quirks = &mut ledger.quirks;
        let mut progress = dispatch(self.isa, Fill { state: self, input, output, feed, quirks });
        if progress.status != Ok(Status::NeedsInput) {
            progress.read -= self.page.window.give_back(progress.read);
        }
        progress
    }

    fn restart(&mut self) {
        self.page.restart();
        self.sent = self.held.len();
    }
}

struct Fill<'a> {
    state: &'a mut Output,
    input: &'a [u8],
    output: &'a mut [u8],
    feed: Feed,
    quirks: &'a mut Quirks,
}

impl Kernel for Fill<'_> {
    type Output = Progress;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Progress {
        let Self { state: Output { page, painter, held, sent, .. }, input, output, feed, quirks } =
            self;
        let (mut read, mut written) = (0, 0);
        let status = loop {
            if *sent < held.len() {
                let len = (held.len() - *sent).min(output.len() - written);
                output[written..][..len].copy_from_slice(&held[*sent..][..len]);
                (written, *sent) = (written + len, *sent + len);
                if *sent < held.len() {
                    break Ok(Status::OutputFull);
                }
            }
            let event = match page.advance(quirks) {
                Ok(Event::NeedsBits) if read == input.len() && feed == Feed::End => {
                    page.finish(quirks)
                }
                event => event,
            };
            match event {
                Ok(Event::Row) => {
                    let row = match output[written..].get_mut(..held.len()) {
                        Some(row) => {
                            written += row.len();
                            row
                        }
                        None => {
                            *sent = 0;
                            &mut held[..]
                        }
                    };
                    painter.paint(page.last_row(), row);
                }
                Ok(Event::NeedsBits) if read == input.len() => break Ok(Status::NeedsInput),
                Ok(Event::NeedsBits) => read += page.load(&input[read..]),
                Ok(Event::End) => break Ok(Status::Done),
                Err(error) => break Err(error),
            }
        };
        Progress { read, written, status }
    }
}
