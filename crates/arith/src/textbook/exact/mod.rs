//! The arithmetics on big fractions. Their numbers grow with each symbol, so the time is
//! quadratic in the message.

mod fraction;
mod rescaling;
mod rule;

use core::ops::Range;

use entropy_core::{BitString, Error, Result};
use num_bigint::BigUint;

use super::Scaling;
use super::arithmetic::Interval;

pub use fraction::Fraction;
pub use rescaling::{Cases, Ending, Rescaling};
pub use rule::{Rule, decode_number, decode_number_observed, shannon_fano_elias};

/// The interval from `low / one` to `high / one`.
#[derive(Debug)]
pub struct Bounds {
    low: BigUint,
    high: BigUint,
    one: BigUint,
}

impl Bounds {
    fn lies_in(&self, half: Scaling) -> bool {
        &self.one * half.start() <= &self.low * 4u8
            && &self.high * 4u8 <= &self.one * (half.start() + 2)
    }
}

/// What the exact arithmetics do differently.
pub trait Exact {
    /// The scalings that it makes after a symbol, and those before the ending.
    fn scalings(&self) -> [&'static [Scaling]; 2];

    fn word(&self, bounds: &Bounds) -> BitString;
}

impl<E: Exact> Interval<Fraction> for E {
    type State = Bounds;
    /// The code's place in the interval, from 0 to 1. Scaling moves both alike.
    type Point = Fraction;

    const MAX_SYMBOLS: u64 = 1 << 16;

    fn check_total(&self, total: u64) -> Result<()> {
        if total == 0 { Err(Error::invalid_argument("the model's total is zero")) } else { Ok(()) }
    }

    fn start(&self) -> Bounds {
        Bounds { low: BigUint::ZERO, high: 1u8.into(), one: 1u8.into() }
    }

    fn ends(&self, bounds: &Bounds) -> [Fraction; 2] {
        [&bounds.low, &bounds.high]
            .map(|end| Fraction { numerator: end.clone(), denominator: bounds.one.clone() })
    }

    fn narrow(&self, bounds: &mut Bounds, span: &Range<u64>, total: u64) {
        let (low, width) = (&bounds.low * total, &bounds.high - &bounds.low);
        *bounds = Bounds {
            low: &low + &width * span.start,
            high: low + width * span.end,
            one: &bounds.one * total,
        };
    }

    fn scaling(&self, bounds: &Bounds) -> Option<Scaling> {
        self.scalings()[0].iter().copied().find(|&half| bounds.lies_in(half))
    }

    fn last_scaling(&self, bounds: &Bounds) -> Option<Scaling> {
        self.scalings()[1].iter().copied().find(|&half| bounds.lies_in(half))
    }

    fn scale(&self, bounds: &mut Bounds, scaling: Scaling) {
        // 2 (x - q/4) is (4x - q) / 2.
        let start = &bounds.one * scaling.start();
        let scaled = |end: &BigUint| end * 4u8 - &start;
        *bounds =
            Bounds { low: scaled(&bounds.low), high: scaled(&bounds.high), one: &bounds.one * 2u8 };
    }

    fn ending(&self, bounds: &Bounds) -> BitString {
        self.word(bounds)
    }

    fn point(&self, code: &mut dyn Iterator<Item = bool>) -> Fraction {
        Fraction::from(&code.collect::<BitString>())
    }

    fn value(&self, _: &Bounds, point: &Fraction) -> Fraction {
        point.clone()
    }

    fn locate(&self, _: &Bounds, point: &Fraction, total: u64) -> u64 {
        u64::try_from(&point.numerator * total / &point.denominator).unwrap_or(u64::MAX)
    }

    fn follow(&self, _: &Bounds, point: &mut Fraction, span: &Range<u64>, total: u64) {
        point.numerator = &point.numerator * total - &point.denominator * span.start;
        point.denominator *= span.end - span.start;
    }

    fn shift(&self, _: &mut Fraction, _: bool) {}
}
