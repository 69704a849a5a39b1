//! Numbers as text: exact enough for files, or short enough for people.

use std::io::Write;

use super::unit::{Dimension, Unit, typeset};

/// Significant digits in result files.
const DIGITS: usize = 12;

/// Appends `value` with 12 significant digits and no trailing zeros, as C's `%.12g` rounds it.
pub fn push_number(text: &mut Vec<u8>, value: f64) {
    if value == 0.0 || !value.is_finite() {
        let _ = write!(text, "{}", value + 0.0);
        return;
    }
    if value < 0.0 {
        text.push(b'-');
    }
    let (mut mantissa, exponent) = rounded(value.abs(), DIGITS);
    let mut digits = [0u8; DIGITS];
    for pair in digits.rchunks_exact_mut(2) {
        let two = (mantissa % 100) as u8;
        pair.copy_from_slice(&[b'0' + two / 10, b'0' + two % 10]);
        mantissa /= 100;
    }
    let used = digits.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1);
    if (-4..0).contains(&exponent) {
        text.extend_from_slice(&b"0.000"[..(1 - exponent) as usize]);
        text.extend_from_slice(&digits[..used]);
        return;
    }
    let is_fixed = (0..DIGITS as i32).contains(&exponent);
    let whole = if is_fixed { exponent as usize + 1 } else { 1 };
    text.extend_from_slice(&digits[..whole]);
    if used > whole {
        text.push(b'.');
        text.extend_from_slice(&digits[whole..used]);
    }
    if !is_fixed {
        let _ = write!(text, "e{exponent}");
    }
}

/// The powers of ten that are exact.
const POWERS: [f64; 23] = {
    let (mut powers, mut n) = ([1.0; 23], 1);
    while n < 23 {
        powers[n] = powers[n - 1] * 10.0;
        n += 1;
    }
    powers
};

/// value·10^`shift` with one rounding, if the power is exact.
fn shifted(value: f64, shift: i32) -> Option<f64> {
    POWERS.get(shift.unsigned_abs() as usize).map(|power| if shift < 0 { value / power } else { value * power })
}

/// Up to twelve `digits` and the decimal exponent of a positive number.
fn rounded(value: f64, digits: usize) -> (u64, i32) {
    // 1233/4096 is just under log₁₀2, so this is the exponent or one less.
    let estimate = (((value.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    for exponent in [estimate, estimate + 1] {
        let Some(scaled) = shifted(value, digits as i32 - 1 - exponent) else { break };
        let mantissa = (scaled + 0.5) as u64;
        // The rounding is less than 1e-3; nearer to a tie than that, only exact arithmetic can tell.
        if (POWERS[digits - 1]..POWERS[digits] - 1.0).contains(&scaled) && (scaled - mantissa as f64).abs() < 0.499 {
            return (mantissa, exponent);
        }
    }
    let exact = format!("{value:.*e}", digits - 1);
    let (digits, exponent) = exact.split_once('e').expect("the format has an exponent");
    (digits.replace('.', "").parse().expect("digits"), exponent.parse().expect("an exponent"))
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
    let (mantissa, exponent) = rounded(value.abs(), digits);
    let shift = exponent + 1 - digits as i32;
    shifted(mantissa as f64, shift)
        .unwrap_or_else(|| format!("{mantissa}e{shift}").parse().unwrap_or(value))
        .copysign(value)
}

/// `value` with at most `digits` significant digits, for people.
pub fn short(value: f64, digits: usize) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "−∞" }.into();
    }
    let value = round_to(value, digits);
    if value.abs() >= 1e7 { format!("{value:e}") } else { number(value) }.replace('-', "−")
}

/// A count with its thousands apart.
pub fn count(count: u64) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(if count < 10_000 { 4 } else { 3 }).rev();
    groups.map(String::from_utf8_lossy).collect::<Vec<_>>().join(" ")
}

/// A count and its noun, which takes an s unless there is one.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number as u64), if number == 1 { "" } else { "s" })
}

/// Whether `unit` (in ASCII) can take an SI prefix and has none yet.
pub fn takes_prefix(unit: &str) -> bool {
    Unit::parse(unit).is_ok_and(|parsed| parsed == parsed.dimension.into() && parsed.dimension.prefix_power() == 1)
}

/// A number of `unit` (in ASCII) for people, with the SI prefix that suits it if the unit has none yet: `200 MHz`.
pub fn engineering(value: f64, unit: &str, digits: usize) -> String {
    let value = round_to(value, digits);

    let mut thousands = 0;
    if takes_prefix(unit) && value.is_normal() {
        thousands = (libm::log10(value.abs()) / 3.0 + 1e-12).floor() as i32;
    }
    let prefix = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"].get((thousands + 5) as usize);
    let (prefix, size) = match prefix {
        // Cable lengths are thought of in centimetres.
        Some(_) if unit == Dimension::Length.symbol() && (0.1..1.0).contains(&value.abs()) => ("c", 0.01),
        Some(prefix) => (*prefix, libm::exp10(f64::from(3 * thousands))),
        None => ("", 1.0),
    };
    let space = if unit.is_empty() || unit == Dimension::Angle.symbol() { "" } else { " " };
    format!("{}{space}{prefix}{}", short(value / size, digits), typeset(unit))
}

/// A frequency for people.
pub fn hertz(frequency: f64) -> String {
    engineering(frequency, Dimension::Frequency.symbol(), 6)
}

/// A length for people.
pub fn metres(length: f64) -> String {
    engineering(length, Dimension::Length.symbol(), 4)
}

/// An estimated time, to two digits.
pub fn duration(seconds: f64) -> String {
    let (size, unit) = [(3.156e7, "years"), (3600.0, "h"), (60.0, "min")]
        .into_iter()
        .find(|unit| seconds >= 2.0 * unit.0)
        .unwrap_or((1.0, "s"));
    if seconds < 0.1 { "under 0.1 s".into() } else { format!("{} {unit}", short(seconds / size, 2)) }
}

/// A ratio in dB, with its sign.
pub fn decibels(value: f64) -> String {
    let size = if value.is_finite() {
        format!("{:.*}", if value.abs() < 1.0 { 2 } else { 1 }, value.abs())
    } else {
        "∞".into()
    };
    format!("{}{size} dB", if value < 0.0 { "−" } else { "+" })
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
        assert_eq!([count(1000), count(12_345_678)], ["1000", "12 345 678"]);
    }
}
