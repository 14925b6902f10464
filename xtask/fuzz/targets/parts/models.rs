//! The range coder and the textbook arithmetic coders, with a user's models.

use std::ops::Range;

use arbitrary::Arbitrary;
use codecs::Result;
use codecs::arith::Model;
use codecs::arith::binary::Context;
use codecs::arith::model::{Adaptive, Ageing, Bytes, Contexts, Labelled, Shaped, Static};
use codecs::arith::range::{Decoder, Encoder};
use codecs::arith::textbook::{
    Arithmetic, Cases, Coder, DivisionFree, End, Ending, Ppm, Rescaling, Rule, WittenNealCleary,
};
use fuzz::{Damage, pick};

use crate::{bits_of, check_symbols};

/// Exact arithmetic takes quadratic time.
const MAX_EXACT_LEN: usize = 64;

#[derive(Arbitrary, Debug)]
pub struct Case<'a> {
    kind: Kind,
    symbols: u8,
    coder: u8,
    option: u8,
    damage: Damage,
    message: &'a [u8],
}

#[derive(Arbitrary, Debug)]
enum Kind {
    Static(Vec<u64>),
    Adaptive { limit: u16 },
    Shaped { limit: u16 },
    Ageing { block_bits: u8, total_bits: u8, rate: [u32; 2] },
    Contexts { order: u8, most: u8 },
    Bytes,
    Ppm { max_states: u16 },
    Faulty(Faulty),
}

/// A model whose spans may be empty, overlap, or pass its total.
#[derive(Arbitrary, Clone, Debug)]
struct Faulty {
    total: u64,
    spans: [Range<u64>; 2],
}

impl Model for Faulty {
    type Symbol = u8;

    fn total(&self) -> u64 {
        self.total
    }

    fn span(&self, &symbol: &u8) -> Range<u64> {
        self.spans[usize::from(symbol % 2)].clone()
    }

    fn find(&self, point: u64) -> (u8, Range<u64>) {
        let symbol = u8::from(point >= self.spans[0].end);
        (symbol, self.span(&symbol))
    }
}

impl Case<'_> {
    pub fn run(&self) -> Result<()> {
        let symbols = usize::from(self.symbols) + 1;
        match self.kind {
            Kind::Static(ref counts) => {
                let counts = counts.iter().take(256).map(|count| count >> (count % 64));
                self.numbered(Static::from_counts(counts.clone())?, counts.len())
            }
            Kind::Adaptive { limit } => {
                self.numbered(Adaptive::new(symbols)?.with_max_total(limit.into())?, symbols)
            }
            Kind::Shaped { limit } => {
                self.numbered(Shaped::new(symbols)?.with_max_total(limit.into())?, symbols)
            }
            Kind::Ageing { block_bits, total_bits, rate: [new, whole] } => {
                let model = Ageing::new(symbols, block_bits.into(), total_bits.into())?;
                self.numbered(model.with_rate(new, whole)?, symbols)
            }
            Kind::Contexts { order, most } => {
                let model = Contexts::new(order.into(), Adaptive::new(symbols)?);
                self.numbered(model.with_max_contexts(most.into()), symbols)
            }
            Kind::Bytes => self.check(Bytes::new(), self.message),
            Kind::Ppm { max_states } => {
                let ppm = Ppm::new(0..=self.symbols, max_states.into())?;
                check_symbols(&ppm, &self.message_of(symbols), &self.damage)
            }
            // Nothing need come back, so it gets no message.
            Kind::Faulty(ref model) => self.check(model.clone(), &[]),
        }
    }

    fn message_of(&self, symbols: usize) -> Vec<u8> {
        self.message.iter().map(|&byte| (usize::from(byte) % symbols) as u8).collect()
    }

    fn numbered(&self, model: impl Model<Symbol = usize> + Clone, symbols: usize) -> Result<()> {
        self.check(Labelled::new((0..=u8::MAX).take(symbols), model)?, &self.message_of(symbols))
    }

    fn check(&self, model: impl Model<Symbol = u8> + Clone, message: &[u8]) -> Result<()> {
        let (option, short) = (self.option, &message[..message.len().min(MAX_EXACT_LEN)]);
        match self.coder % 6 {
            0 => self.textbook(WittenNealCleary::new(option.into())?, model, message),
            1 => self.textbook(DivisionFree::new(option.into())?, model, message),
            2 => {
                let endings = [Ending::ByLow, Ending::ByMidpoint, Ending::Half];
                let cases = pick(option > 127, Cases::All, Cases::Halves);
                self.textbook(Rescaling::new(cases, endings[usize::from(option % 3)]), model, short)
            }
            3 => {
                let rules = [Rule::Midpoint, Rule::Ceiling, Rule::Shortest, Rule::Dyadic];
                let (rule, block_len) = (rules[usize::from(option % 4)], usize::from(option / 4));
                let _ = self.textbook(rule, model.clone(), short);
                let coder = Coder::new(rule, model)?;
                let code = coder.encode_blocks(short, block_len)?;
                assert_eq!(coder.decode_blocks(&code, block_len, short.len()).unwrap(), short);
                coder.decode_blocks(&bits_of(short), block_len, MAX_EXACT_LEN).map(drop)
            }
            _ => self.range(&model, message),
        }
    }

    fn textbook<M>(&self, arithmetic: impl Arithmetic, model: M, message: &[u8]) -> Result<()>
    where
        M: Model<Symbol = u8> + Clone,
    {
        let coder = Coder::new(arithmetic, model)?;
        let code = bits_of(&self.message[..self.message.len().min(MAX_EXACT_LEN)]);
        let _ = coder.trace_decoding(&code, &End::Symbol(0, MAX_EXACT_LEN.into()));
        check_symbols(&coder, message, &self.damage)
    }

    /// A symbol, a decision and raw bits in turn.
    fn range(&self, fresh: &(impl Model<Symbol = u8> + Clone), message: &[u8]) -> Result<()> {
        let (width, odds) = (u32::from(self.option % 33), Context::from_chance(1, 1 << 20)?);
        let fields = |&symbol: &u8| (symbol, symbol > 0, u32::MAX.unbounded_shr(32 - width));
        let decode = |stream: &[u8], len| -> Result<Vec<_>> {
            let (mut decoder, mut model, mut odds) = (Decoder::new(stream)?, fresh.clone(), odds);
            // It goes on after an error, as a careless caller might.
            let steps = (0..len).map(|_| {
                let (symbol, bit) = (decoder.decode(&mut model), decoder.decode_bit(&mut odds));
                Ok((symbol?, bit?, decoder.decode_raw(width)?))
            });
            let steps: Vec<Result<_>> = steps.collect();
            decoder.finish().and(steps.into_iter().collect())
        };
        let _ = decode(self.message, 32);

        let (mut encoder, mut model, mut odds) = (Encoder::new(Vec::new()), fresh.clone(), odds);
        for (symbol, bit, raw) in message.iter().map(fields) {
            encoder.encode(&mut model, &symbol)?;
            encoder.encode_bit(&mut odds, bit)?;
            encoder.encode_raw(raw, width)?;
        }
        let stream = encoder.finish()?;
        assert!(decode(&stream, message.len()).unwrap().into_iter().eq(message.iter().map(fields)));
        decode(&self.damage.done_to(stream), message.len()).map(drop)
    }
}
