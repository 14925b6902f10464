//! LZ77 in a sliding window, as a part for your own formats.
//!
//! A [`Parser`] turns bytes into [`Sequence`]s, and [`execute`] turns them back. How they are
//! stored is up to you.
//!
//! ```
//! use lz::window::{Options, Parser, Search, Sequence, execute, gather_literals};
//!
//! // What stands before the start is a preset dictionary, or the blocks before.
//! let (data, start) = (b"to be or not to be, that is the question", 9);
//! let options = Options::new(Search::lazy(16)?).with_window(4096)?.with_lengths(4..=18)?;
//! let (mut sequences, mut literals) = (Vec::new(), Vec::new());
//! Parser::new(options).parse(data, start, &mut sequences)?;
//! assert_eq!(sequences[0], Sequence { literals: 4, len: 5, distance: 13 });
//! gather_literals(&data[start..], &sequences, &mut literals);
//!
//! let mut output = data[..start].to_vec();
//! output.resize(data.len(), 0);
//! execute(sequences, &literals, &mut output, start)?;
//! assert_eq!(output, data);
//! # Ok::<(), lz::Error>(())
//! ```

mod chains;
mod cheapest;
mod execute;
mod lazy;
mod options;
mod prices;
mod tables;
mod text;

use alloc::vec::Vec;
use core::fmt;

use entropy_core::kernel::dispatch;
use entropy_core::{Error, Isa, Result};

pub use execute::{copy_match, execute, execute_with_isa, gather_literals};
use options::Method;
pub use options::{Options, Repeats, Search};
use text::{Emitter, Text};

/// Some literal bytes, and then a copy of earlier ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Sequence {
    /// The number of literals.
    pub literals: u32,
    /// The length of the copy, or 0 if there is none. It may be more than the distance.
    pub len: u32,
    /// How far back the copy starts.
    pub distance: u32,
}

/// Finds the copies in one text, which may be given in parts.
///
/// Its time is linear on any input, and the same calls give the same sequences on every CPU.
#[derive(Clone)]
pub struct Parser {
    options: Options,
    isa: Isa,
    /// A bound on the text's length, until the tables are made ready for it.
    unprepared: Option<usize>,
    /// The length of the text at the last call.
    seen: usize,
    recent: text::Recent,
    tables: tables::Tables,
    chains: chains::Chains,
    planner: cheapest::Planner,
}

impl Parser {
    /// A parser at the start of a text, on the best instruction set.
    pub fn new(options: Options) -> Self {
        let (seen, recent, tables, chains, planner) = Default::default();
        Self {
            options,
            isa: Isa::best(),
            unprepared: Some(usize::MAX),
            seen,
            recent,
            tables,
            chains,
            planner,
        }
    }

    /// This parser on `isa`, for tests and benchmarks. The results are the same on all.
    #[must_use]
    pub fn with_isa(self, isa: Isa) -> Self {
        Self { isa, ..self }
    }

    /// Forgets the text, and keeps the memory. The tables for the next one are no larger than
    /// `expected_len` needs, which saves time on short texts. A longer one finds fewer copies.
    pub fn reset(&mut self, expected_len: usize) {
        (self.unprepared, self.seen, self.recent) = (Some(expected_len), 0, Default::default());
    }

    /// Appends the sequences for `text[start..]`, whose copies may reach back before `start`.
    /// If it ends in literals, the last sequence has no copy.
    ///
    /// Until a reset, `text` must begin with the text of the last call.
    ///
    /// # Errors
    /// If `start` is before the end of the last call's text or beyond this one's, or if the
    /// text has 2 GiB or more.
    pub fn parse(
        &mut self,
        text: &[u8],
        start: usize,
        sequences: &mut Vec<Sequence>,
    ) -> Result<()> {
        if !(self.seen..=text.len()).contains(&start) || i32::try_from(text.len()).is_err() {
            return Err(Error::invalid_argument(
                "a text is parsed in order, and is shorter than 2 GiB",
            ));
        }
        if let Some(expected_len) = self.unprepared.take() {
            self.prepare(expected_len);
        }
        self.seen = text.len();
        let text = Text::new(text, &self.options);
        let emitter = Emitter { sequences, covered: start, recent: self.recent };
        let (tables, chains) = (&mut self.tables, &mut self.chains);
        let emitter = match self.options.search.0 {
            Method::Table { .. } => {
                dispatch(self.isa, tables::Parse::<false> { tables, text, emitter })
            }
            Method::TwoTables { .. } => {
                dispatch(self.isa, tables::Parse::<true> { tables, text, emitter })
            }
            Method::Lazy { depth } => {
                dispatch(self.isa, lazy::Parse { chains, depth, text, emitter })
            }
            Method::CostAware { depth } => {
                let planner = &mut self.planner;
                dispatch(self.isa, cheapest::Parse { planner, chains, depth, text, emitter })
            }
        };
        self.recent = emitter.finish(self.seen);
        Ok(())
    }

    fn prepare(&mut self, expected_len: usize) {
        let reach = expected_len.clamp(256, self.options.window.max(256));
        let reach_bits = reach.next_power_of_two().ilog2();
        match self.options.search.0 {
            Method::Table { bits } => self.tables.prepare(bits.min(reach_bits + 1), None),
            Method::TwoTables { bits } => {
                self.tables.prepare((bits - 1).min(reach_bits), Some(bits.min(reach_bits + 1)));
            }
            Method::Lazy { .. } => self.chains.prepare(reach),
            Method::CostAware { .. } => {
                self.chains.prepare(reach);
                self.planner.restart();
            }
        }
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("options", &self.options).finish_non_exhaustive()
    }
}
