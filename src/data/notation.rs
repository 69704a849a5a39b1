//! Numbers as text: exact enough for files, or short enough for people.

use std::io::Write;

use super::unit::{Dimension, Unit, typeset};

/// Significant digits in result files.
const DIGITS: usize = 12;

/// The SI prefixes from 10⁻¹⁵ to 10¹², in steps of a thousand.
const PREFIXES: [&str; 10] = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
const PREFIXES_BELOW_ONE: i32 = 5;

/// The powers of ten that an `f64` holds exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];

/// Appends `value` with 12 significant digits and no trailing zeros, as C's `%.12g` rounds it.
///
/// The standard library's exact formatting gives the same digits, but is too slow for tables of millions of rows.
pub fn push_number(text: &mut Vec<u8>, value: f64) {
    if value == 0.0 || !value.is_finite() {
        // Adding 0 turns −0 into 0.
        let _ = write!(text, "{}", value + 0.0);
        return;
    }
    if value < 0.0 {
        text.push(b'-');
    }
    let RoundedDecimal { mantissa, exponent } = RoundedDecimal::new(value.abs(), DIGITS);
    let digits = ascii_digits(mantissa);
    let significant = digits.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1);
    let is_small_fraction = (-4..0).contains(&exponent);
    if is_small_fraction {
        let leading_zeros = (-exponent - 1) as usize;
        text.extend_from_slice(b"0.");
        text.extend(std::iter::repeat_n(b'0', leading_zeros));
        text.extend_from_slice(&digits[..significant]);
        return;
    }
    let needs_exponent = !(0..DIGITS as i32).contains(&exponent);
    let before_point = if needs_exponent { 1 } else { exponent as usize + 1 };
    text.extend_from_slice(&digits[..before_point]);
    if significant > before_point {
        text.push(b'.');
        text.extend_from_slice(&digits[before_point..significant]);
    }
    if needs_exponent {
        let _ = write!(text, "e{exponent}");
    }
}

/// The last twelve digits of a number. Taking two at a time halves the number of long divisions.
fn ascii_digits(mut number: u64) -> [u8; DIGITS] {
    let mut digits = [0u8; DIGITS];
    for pair in digits.rchunks_exact_mut(2) {
        let last_two = (number % 100) as u8;
        pair.copy_from_slice(&[b'0' + last_two / 10, b'0' + last_two % 10]);
        number /= 100;
    }
    digits
}

/// value·10^`exponent` with a single rounding; `None` if that power of ten is not exact.
fn times_power_of_ten(value: f64, exponent: i32) -> Option<f64> {
    let power = POWERS_OF_TEN.get(exponent.unsigned_abs() as usize)?;
    Some(if exponent < 0 { value / power } else { value * power })
}

/// A positive number, correctly rounded to some significant digits.
struct RoundedDecimal {
    /// The digits as a whole number.
    mantissa: u64,
    /// The power of ten of the first digit.
    exponent: i32,
}

impl RoundedDecimal {
    /// Rounds to at most twelve `digits`.
    fn new(value: f64, digits: usize) -> Self {
        Self::by_scaling(value, digits).unwrap_or_else(|| Self::by_formatting(value, digits))
    }

    /// The fast way, which gives `None` where it cannot be sure of the last digit.
    fn by_scaling(value: f64, digits: usize) -> Option<Self> {
        let binary_exponent = (value.to_bits() >> 52) as i32 - 1023;
        // 1233/4096 is just under log₁₀2, so this is the decimal exponent or one less.
        let estimate = (binary_exponent * 1233) >> 12;
        let with_so_many_digits = POWERS_OF_TEN[digits - 1]..POWERS_OF_TEN[digits] - 1.0;
        for exponent in [estimate, estimate + 1] {
            let scaled = times_power_of_ten(value, digits as i32 - 1 - exponent)?;
            let mantissa = (scaled + 0.5) as u64;
            // Scaling errs by less than 0.001. Nearer to a tie than that, only exact arithmetic can decide.
            let is_clear_of_tie = (scaled - mantissa as f64).abs() < 0.499;
            if with_so_many_digits.contains(&scaled) && is_clear_of_tie {
                return Some(Self { mantissa, exponent });
            }
        }
        None
    }

    fn by_formatting(value: f64, digits: usize) -> Self {
        let exact = format!("{value:.*e}", digits - 1);
        let (mantissa, exponent) = exact.split_once('e').expect("the format has an exponent");
        Self {
            mantissa: mantissa.replace('.', "").parse().expect("the mantissa has only digits"),
            exponent: exponent.parse().expect("the exponent is a whole number"),
        }
    }
}

/// `value` as it stands in result files.
pub fn number(value: f64) -> String {
    let mut text = Vec::new();
    push_number(&mut text, value);
    String::from_utf8_lossy(&text).into_owned()
}

/// `value` rounded to up to twelve significant `digits`.
pub fn round_to(value: f64, digits: usize) -> f64 {
    if !value.is_normal() {
        return value;
    }
    let RoundedDecimal { mantissa, exponent } = RoundedDecimal::new(value.abs(), digits);
    let last_digit_exponent = exponent + 1 - digits as i32;
    let size = match times_power_of_ten(mantissa as f64, last_digit_exponent) {
        Some(size) => size,
        None => format!("{mantissa}e{last_digit_exponent}").parse().unwrap_or(value),
    };
    size.copysign(value)
}

/// `value` with at most `digits` significant digits, for people.
pub fn short(value: f64, digits: usize) -> String {
    if value.is_infinite() {
        return String::from(if value > 0.0 { "∞" } else { "−∞" });
    }
    let value = round_to(value, digits);
    let text = if value.abs() >= 1e7 { format!("{value:e}") } else { number(value) };
    text.replace('-', "−")
}

/// A count with spaces between its thousands, if it has more than four digits.
pub fn count(count: u64) -> String {
    let mut text = count.to_string();
    if count >= 10_000 {
        let mut group_start = text.len();
        while group_start > 3 {
            group_start -= 3;
            text.insert(group_start, ' ');
        }
    }
    text
}

/// A count and its noun, which is in the plural unless the count is 1.
pub fn counted(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", count(number as u64))
}

/// Whether `unit` (in ASCII) can take an SI prefix and has none yet.
pub fn takes_prefix(unit: &str) -> bool {
    Unit::parse(unit).is_ok_and(|parsed| parsed == parsed.dimension.into() && parsed.dimension.prefix_power() == 1)
}

/// A number of `unit` (in ASCII) for people, with the SI prefix that suits it if the unit has none yet: `200 MHz`.
pub fn engineering(value: f64, unit: &str, digits: usize) -> String {
    let value = round_to(value, digits);
    let (prefix, prefix_value) = suitable_prefix(value, unit).unwrap_or(("", 1.0));
    let space = if unit.is_empty() || unit == Dimension::Angle.symbol() { "" } else { " " };
    format!("{}{space}{prefix}{}", short(value / prefix_value, digits), typeset(unit))
}

/// The prefix that brings a value between 1 and 1000, and the number that it stands for.
fn suitable_prefix(value: f64, unit: &str) -> Option<(&'static str, f64)> {
    if !takes_prefix(unit) || !value.is_normal() {
        return None;
    }
    // Cable lengths are thought of in centimetres.
    if unit == Dimension::Length.symbol() && (0.1..1.0).contains(&value.abs()) {
        return Some(("c", 0.01));
    }
    // The small addition keeps a power of 1000 from being rounded down to the prefix below.
    let thousands = (libm::log10(value.abs()) / 3.0 + 1e-12).floor() as i32;
    let index = usize::try_from(thousands + PREFIXES_BELOW_ONE).ok()?;
    Some((PREFIXES.get(index)?, libm::exp10(f64::from(3 * thousands))))
}

/// A frequency for people.
pub fn hertz(frequency: f64) -> String {
    engineering(frequency, Dimension::Frequency.symbol(), 6)
}

/// A frequency for a sentence: to three digits, unless it is a number that someone may have typed.
pub fn rough_hertz(frequency: f64) -> String {
    engineering(frequency, Dimension::Frequency.symbol(), if is_round(frequency) { 6 } else { 3 })
}

/// Whether five digits give a value exactly.
pub fn is_round(value: f64) -> bool {
    (round_to(value, 5) - value).abs() <= 1e-11 * value.abs()
}

/// A result for people: to four digits, but a level to no more than a hundredth of a dB.
pub fn readable(value: f64, unit: &str) -> String {
    // Adding 0 turns −0 into 0.
    let value = if unit.starts_with("dB") { (100.0 * value).round() / 100.0 + 0.0 } else { value };
    engineering(value, unit, 4)
}

/// A probability for people, in percent. It is rounded to neither never nor always.
pub fn chance(probability: f64) -> String {
    let percent = 100.0 * probability;
    if percent > 0.0 && percent < 1e-6 {
        "less than 0.000001 %".into()
    } else if (99.95..100.0).contains(&percent) {
        "more than 99.9 %".into()
    } else {
        format!("{} %", short(percent, 3))
    }
}

/// A length for people.
pub fn metres(length: f64) -> String {
    engineering(length, Dimension::Length.symbol(), 4)
}

/// An estimated time, to two digits.
pub fn duration(seconds: f64) -> String {
    if seconds < 0.1 {
        return "under 0.1 s".into();
    }
    for (unit, seconds_per_unit) in [("years", 3.156e7), ("h", 3600.0), ("min", 60.0)] {
        if seconds >= 2.0 * seconds_per_unit {
            return format!("{} {unit}", short(seconds / seconds_per_unit, 2));
        }
    }
    format!("{} s", short(seconds, 2))
}

/// A ratio in dB, with its sign.
pub fn decibels(value: f64) -> String {
    let sign = if value < 0.0 { "−" } else { "+" };
    if !value.is_finite() {
        return format!("{sign}∞ dB");
    }
    let decimals = match value.abs() {
        // A change just beyond the default tolerance of `diff` must not read as none.
        0.0005..0.005 => 3,
        ..1.0 => 2,
        _ => 1,
    };
    format!("{sign}{:.decimals$} dB", value.abs())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::seeded;

    proptest! {
        #![proptest_config(seeded(20_000))]
        #[test]
        fn numbers_are_rounded_correctly_to_twelve_digits(digits in 1..10_000_000_000_000i64, exponent in -40..20) {
            let value: f64 = format!("{digits}e{exponent}").parse().unwrap();
            prop_assert_eq!(number(-value).parse::<f64>(), format!("{:.11e}", -value).parse());
            prop_assert_eq!(Ok(round_to(-value, 4)), format!("{:.3e}", -value).parse());
        }
    }

    #[test]
    fn files_get_plain_numbers() {
        let values = [2e8, 0.00113, 1.0 / 3.0, 9.9999999999999e-5, 1.5e-7, 1e12, -0.0, f64::NEG_INFINITY];
        assert_eq!(
            values.map(number),
            ["200000000", "0.00113", "0.333333333333", "0.0001", "1.5e-7", "1e12", "0", "-inf"]
        );
    }

    #[test]
    fn people_get_prefixes() {
        let cases = [
            (2e8, "Hz"),
            (0.01, "V"),
            (999.97, "ohm"),
            (0.5155, "m"),
            (1200.0, "mV"),
            (-3.0, "dBuV"),
            (90.0, "deg"),
            (0.0, "A"),
        ];
        let wanted = ["200 MHz", "10 mV", "1 kΩ", "51.55 cm", "1200 mV", "−3 dBµV", "90°", "0 A"];
        assert_eq!(cases.map(|(value, unit)| engineering(value, unit, 4)), wanted);
        assert_eq!([0.0, -0.0012, 0.126, 12.04].map(decibels), ["+0.00 dB", "−0.001 dB", "+0.13 dB", "+12.0 dB"]);
        assert_eq!([count(1000), count(12_345_678)], ["1000", "12 345 678"]);
    }
}
