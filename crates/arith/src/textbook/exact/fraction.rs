//! Fractions of any size.

use alloc::format;
use alloc::string::{String, ToString};
use core::cmp::Ordering;
use core::fmt;
use core::str::FromStr;

use entropy_core::measure::self_information;
use entropy_core::{BitString, Error, Result};
use num_bigint::BigUint;
use num_integer::Integer;

/// An exact fraction that is not negative.
///
/// It is shown in lowest terms, as `147/250`, and parses from that or from `0.588`. With a
/// precision, as in `{:.2}`, it is shown as a decimal that is cut off there: `0.58`.
#[derive(Clone, Debug)]
pub struct Fraction {
    // Not reduced, since a greatest common divisor costs more than a whole coding step.
    pub(super) numerator: BigUint,
    pub(super) denominator: BigUint,
}

impl Fraction {
    fn reduced(&self) -> (BigUint, BigUint) {
        let divisor = self.numerator.gcd(&self.denominator);
        (&self.numerator / &divisor, &self.denominator / divisor)
    }

    /// The decimal digits, if they end.
    pub fn to_decimal(&self) -> Option<String> {
        // A denominator has fewer factors of 2, and of 5, than it has bits.
        let places = u32::try_from(self.denominator.bits()).ok()?;
        let (digits, rest) = self.divided(places);
        (rest == BigUint::ZERO).then(|| digits.trim_end_matches('0').trim_end_matches('.').into())
    }

    /// The digits up to so many `places` after the point, and the remainder.
    fn divided(&self, places: u32) -> (String, BigUint) {
        let (scaled, rest) =
            (&self.numerator * BigUint::from(10u8).pow(places)).div_rem(&self.denominator);
        let digits = scaled.to_string();
        let mut digits = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
        digits.insert(digits.len() - places as usize, '.');
        (digits, rest)
    }

    /// The digits up to so many `places`. The leading bits of a long fraction mostly settle them.
    fn cut_off(&self, places: u32) -> String {
        let dropped = self.size().saturating_sub(4 * u64::from(places) + 64);
        let (above, below) = (&self.numerator >> dropped, &self.denominator >> dropped);
        let bounds = [(above.clone(), &below + 1u8), (above + 1u8, below)];
        let [least, most] = bounds
            .map(|(numerator, denominator)| Self { numerator, denominator }.divided(places).0);
        if least == most { least } else { self.divided(places).0 }
    }

    /// The distance to `other`, such as the width of an interval.
    #[must_use]
    pub fn abs_diff(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a.max(b) - a.min(b))
    }

    /// The number halfway to `other`.
    #[must_use]
    pub fn midpoint(&self, other: &Self) -> Self {
        let sum = self.combined(other, |a, b| a + b);
        Self { denominator: sum.denominator * 2u8, ..sum }
    }

    /// Applies `combine` to the numerators over one denominator.
    fn combined(&self, other: &Self, combine: fn(&BigUint, &BigUint) -> BigUint) -> Self {
        if self.denominator == other.denominator {
            let numerator = combine(&self.numerator, &other.numerator);
            return Self { numerator, denominator: self.denominator.clone() };
        }
        let (ours, theirs) = (&self.denominator, &other.denominator);
        let numerator = combine(&(&self.numerator * theirs), &(&other.numerator * ours));
        Self { numerator, denominator: ours * theirs }
    }

    /// The self-information of this as a probability, even one too small for a float.
    pub fn self_information(&self) -> f64 {
        let log2 = |number: &BigUint| {
            let dropped = number.bits().saturating_sub(u64::BITS.into());
            let leading = u64::try_from(number >> dropped).unwrap_or(u64::MAX);
            dropped as f64 - self_information(leading as f64)
        };
        log2(&self.denominator) - log2(&self.numerator)
    }

    /// The bits of the denominator as it is held. Showing the fraction in full takes time in
    /// the square of this.
    pub fn size(&self) -> u64 {
        self.denominator.bits()
    }
}

/// The binary fraction 0.`bits`.
impl From<&BitString> for Fraction {
    fn from(bits: &BitString) -> Self {
        let denominator = BigUint::from(1u8) << (8 * bits.as_bytes().len());
        Self { numerator: BigUint::from_bytes_be(bits.as_bytes()), denominator }
    }
}

impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |digits: &str| {
            digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
        };
        let parts = match text.split_once('/') {
            Some((above, below)) => number(above).zip(number(below)),
            None => {
                let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
                number(&format!("{whole}{fraction}"))
                    .zip(number(&format!("1{}", "0".repeat(fraction.len()))))
            }
        };
        match parts {
            Some((numerator, denominator)) if denominator != BigUint::ZERO => {
                Ok(Self { numerator, denominator })
            }
            _ => Err(Error::invalid_argument(format!(
                "{text:?} is not a fraction such as 3/8 or 0.375"
            ))),
        }
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(places) = f.precision() {
            return f.pad_integral(true, "", self.cut_off(places as u32).trim_end_matches('.'));
        }
        match self.reduced() {
            (whole, one) if one.bits() == 1 => f.pad(&whole.to_string()),
            (numerator, denominator) => f.pad(&format!("{numerator}/{denominator}")),
        }
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Fraction {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
