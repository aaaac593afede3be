//! Exact decimal amounts.

use std::fmt;
use std::iter::Sum;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::support::error::{Error, quoted};

const DECIMALS: i32 = 6;
const ONE: u128 = 10u128.pow(DECIMALS as u32);

/// A program that prints a binary fraction in full, as in 0.30000000000000004, means this many
/// digits.
const MEANT_DIGITS: usize = 15;

/// A cost: zero or more, with up to six decimals. Amounts are summed and compared exactly.
///
/// ```
/// use fpls_par::Amount;
///
/// let total: Amount = ["0.1", "0,2"].iter().map(|text| text.parse().unwrap()).sum();
/// assert_eq!(total, Amount::try_from(0.3)?);
/// assert_eq!(Amount::from(12).to_string(), "12");
/// # Ok::<(), fpls_par::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Amount(u128);

impl Amount {
    pub(crate) const fn from_millionths(millionths: u128) -> Self {
        Self(millionths)
    }

    pub(crate) const fn millionths(self) -> u128 {
        self.0
    }

    /// Rounded down.
    pub(crate) fn whole(self) -> usize {
        usize::try_from(self.0 / ONE).unwrap_or(usize::MAX)
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::INFINITY)
    }

    /// The error is what is wrong with the text, to follow its name in a sentence.
    pub(crate) fn parse(text: &str) -> Result<Self, &'static str> {
        match Self::parse_rounded(text)? {
            (_, true) => Err("has more than six decimals; round it"),
            (amount, false) => Ok(amount),
        }
    }

    /// Keeps every digit up to the sixth decimal, and rounds there. Also tells whether that has lost
    /// more than the noise of a binary fraction.
    pub(crate) fn parse_rounded(text: &str) -> Result<(Self, bool), &'static str> {
        const NO_NUMBER: &str = "is not a number";
        let text = text.trim();
        let unsigned = text.strip_prefix(['+', '-', '\u{2212}']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        let exponent = i64::from(exponent.parse::<i32>().map_err(|_| NO_NUMBER)?);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(NO_NUMBER);
        }
        let significant = digits.trim_matches('0');
        if significant.is_empty() {
            return Ok((Self(0), false));
        }
        if text.starts_with(['-', '\u{2212}']) {
            return Err("is negative");
        }
        let last_zeros = digits.len() - digits.trim_end_matches('0').len();
        let shift = exponent + i64::from(DECIMALS) + last_zeros as i64 - fraction.len() as i64;
        // The digits that stand before the seventh decimal, which may be fewer than none.
        let places = significant.len() as i64 + shift;
        let (kept, lost) = significant.split_at(places.clamp(0, significant.len() as i64) as usize);
        let rounds_up = places >= 0 && lost >= "5";
        let meant = &lost[..lost.len().min(MEANT_DIGITS.saturating_sub(kept.len()))];
        let is_noise =
            places >= 0 && meant.bytes().all(|digit| digit == if rounds_up { b'9' } else { b'0' });
        let value = if kept.is_empty() { Some(0) } else { kept.parse::<u128>().ok() };
        let factor = u32::try_from(shift.max(0)).ok().and_then(|shift| 10u128.checked_pow(shift));
        let scaled = value.zip(factor).and_then(|(value, factor)| value.checked_mul(factor));
        let scaled = scaled.filter(|&scaled| scaled < 1 << 100).ok_or("is too large")?;
        Ok((Self(scaled + u128::from(rounds_up)), !is_noise))
    }
}

/// Takes a decimal point or a decimal comma, and an exponent.
impl FromStr for Amount {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text).map_err(|cause| Error::Invalid(format!("{} {cause}", quoted(text))))
    }
}

impl From<u64> for Amount {
    fn from(whole: u64) -> Self {
        Self(u128::from(whole) * ONE)
    }
}

/// Rounds to six decimals. Fails for a number that is negative or not finite.
impl TryFrom<f64> for Amount {
    type Error = Error;

    fn try_from(number: f64) -> Result<Self, Error> {
        match Self::parse(&number.to_string()) {
            Err(_) if number > 0.0 && number.is_finite() => format!("{number:.6}").parse(),
            _ => number.to_string().parse(),
        }
    }
}

impl Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        Self(amounts.map(|amount| amount.0).sum())
    }
}

/// With no more decimals than it needs.
impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let full = format!("{}.{:06}", self.0 / ONE, self.0 % ONE);
        f.pad_integral(true, "", full.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Debug for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// For JSON alone, as a number with every digit.
#[doc(hidden)]
impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

#[doc(hidden)]
impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<RawValue>::deserialize(deserializer)?.get().parse().map_err(de::Error::custom)
    }
}

/// How far apart a value and its bound are, in percent of the greater.
pub(crate) fn gap_percent(one: Amount, other: Amount) -> f64 {
    let [one, other] = [one, other].map(Amount::millionths);
    100.0 * one.abs_diff(other) as f64 / one.max(other).max(1) as f64
}

pub(crate) fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 && b != a {
        (a, b) = (b, a % b);
    }
    a
}

#[cfg(test)]
mod tests {
    use super::Amount;

    #[test]
    fn text_is_read_exactly_or_refused() {
        let read = [
            ("0", "0"),
            ("-0.0", "0"),
            ("100", "100"),
            ("+1.50", "1.5"),
            (",25", "0.25"),
            ("7.", "7"),
            ("1E-06", "0.000001"),
            ("1,2E+3", "1200"),
            ("999999999999.999999", "999999999999.999999"),
            ("0.30000000000000004", "0.3"),
            ("0.7999999999999999", "0.8"),
            ("1000000000.0000041", "1000000000.000004"),
            ("1000000000.000003", "1000000000.000003"),
        ];
        for (text, value) in read {
            assert_eq!(Amount::parse(text).unwrap().to_string(), value);
        }
        for text in
            ["", ".", "-1", "nan", "inf", "1e", "1.2.3", "1,000.5", "0.1234567", "1e99", "1e-7"]
        {
            assert!(Amount::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn floating_point_is_rounded_to_six_decimals() {
        assert_eq!(Amount::try_from(1.0 / 3.0).unwrap().to_string(), "0.333333");
        assert_eq!(Amount::try_from(1e-9).unwrap(), Amount::default());
        assert!([-1e-9, f64::NAN, f64::INFINITY].iter().all(|&bad| Amount::try_from(bad).is_err()));
    }
}
