//! Numbers with units, and complex impedances, as engineers write them.

use super::Fault;
use super::text::quoted;
use super::unit::{Dimension, Unit};
use crate::numerics::complex::Complex;

/// Sizes beyond this, or its inverse, describe nothing physical and would overflow when squared a few times.
pub const LARGEST: f64 = 1e30;

/// Any larger exponent is out of range as well, and this one cannot overflow when a prefix is added to it.
const LARGEST_EXPONENT: i32 = 100_000;

/// A number with its dimension. The value is in the unit that [`Dimension::symbol`] names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub value: f64,
    pub dimension: Dimension,
}

impl Amount {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        Self::with_unit(text).map(|(amount, _)| amount)
    }

    /// The amount, and the unit that it was written in.
    pub fn with_unit(text: &str) -> Result<(Self, Unit), Fault> {
        if let Some(gauge) = wire_gauge(text) {
            return Ok((Self { value: gauge, dimension: Dimension::WireGauge }, Dimension::WireGauge.into()));
        }
        let (number, unit_text) = split_number(text.trim())?;
        let unit = Unit::parse(unit_text.trim())?;
        let value = if unit.level {
            unit.value_of(number.times_power_of_ten(0))
        } else {
            number.times_power_of_ten(unit.exponent) * unit.factor
        };
        let is_zero = !unit.level && number.is_zero();
        if !is_zero && !(1.0 / LARGEST..=LARGEST).contains(&value.abs()) {
            let cause = format!("{} is out of range", quoted(text));
            return Err(Fault::new(cause, "sizes from 1e-30 to 1e30 are accepted"));
        }
        // Adding 0 turns −0 into 0.
        Ok((Self { value: value + 0.0, dimension: unit.dimension }, unit))
    }
}

/// A number as it is written, before it is rounded to binary.
struct WrittenNumber {
    /// With the sign, and with a point as the decimal mark.
    digits: String,
    exponent: i32,
}

impl WrittenNumber {
    /// Shifting the decimal exponent before rounding makes `1.13 mm` the very same number as `0.00113 m`.
    fn times_power_of_ten(&self, power: i32) -> f64 {
        format!("{}e{}", self.digits, self.exponent + power).parse().unwrap_or(f64::NAN)
    }

    fn is_zero(&self) -> bool {
        !self.digits.contains(|digit| ('1'..='9').contains(&digit))
    }
}

/// Reads `22 AWG` or `AWG 22`. Above gauge 0, both `2/0 AWG` and `00 AWG` are gauge −1, and so on.
fn wire_gauge(text: &str) -> Option<f64> {
    let lower = text.trim().to_ascii_lowercase();
    let size = lower.strip_prefix("awg").or_else(|| lower.strip_suffix("awg"))?.trim();
    if let Some(zeros) = size.strip_suffix("/0") {
        return Some(1.0 - f64::from(zeros.parse::<u8>().ok()?));
    }
    if !size.is_empty() && size.bytes().all(|digit| digit == b'0') {
        return Some(1.0 - size.len() as f64);
    }
    size.parse::<u8>().ok().map(f64::from)
}

/// Whether a text starts the way a number does.
pub fn starts_as_number(text: &str) -> bool {
    let unsigned = without_sign(text);
    let digits = unsigned.strip_prefix(['.', ',']).unwrap_or(unsigned);
    digits.starts_with(|character: char| character.is_ascii_digit())
}

/// The text without the plus or minus sign at its start, if it has one.
pub(super) fn without_sign(text: &str) -> &str {
    text.strip_prefix(|character| character == '+' || is_minus(character)).unwrap_or(text)
}

/// Whether a character is a minus sign, or a dash or hyphen that a word processor puts in its place.
fn is_minus(character: char) -> bool {
    matches!(character, '-' | '−' | '–' | '‐' | '‑')
}

/// Whether a character may stand between groups of three digits in any language.
pub fn is_group_mark(character: char) -> bool {
    matches!(character, ' ' | '\u{A0}' | '\u{2009}' | '\u{202F}' | '_' | '\'' | '’')
}

/// The number at the start of a text, and the rest of the text.
fn split_number(text: &str) -> Result<(WrittenNumber, &str), Fault> {
    if !starts_as_number(text) {
        return Err(Fault::new(format!("{} is not a number", quoted(text)), ""));
    }
    let (mut digits, rest) = split_digits(without_sign(text));
    check_decimal_mark(text, &digits)?;
    if text.starts_with(is_minus) {
        digits.insert(0, '-');
    }
    let (exponent, rest) = split_exponent(rest).unwrap_or((0, rest));
    Ok((WrittenNumber { digits: digits.replace(',', "."), exponent }, rest))
}

/// The digits, points and commas at the start of a text, without the marks between thousands, and the rest of it.
fn split_digits(mut text: &str) -> (String, &str) {
    let mut digits = String::new();
    loop {
        let length = text.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',')).count();
        let (group, rest) = text.split_at(length);
        digits.push_str(group);
        match rest.strip_prefix(is_group_mark) {
            Some(next) if count_leading_digits(next) == 3 && count_leading_digits(group) <= 3 => text = next,
            _ => return (digits, rest),
        }
    }
}

/// Refuses the `digits` of a `text` unless they have at most one mark, which clearly is the decimal mark.
fn check_decimal_mark(text: &str, digits: &str) -> Result<(), Fault> {
    if digits.matches(['.', ',']).count() > 1 {
        let cause = format!("{} has more than one comma or point", quoted(text));
        return Err(Fault::new(cause, "write it without thousands separators, and several values as a list in [ ]"));
    }
    let Some((whole, fraction)) = digits.split_once(',') else { return Ok(()) };
    if fraction.is_empty() {
        let cause = format!("{} has a stray comma", quoted(text));
        return Err(Fault::new(cause, "write several values as a list in [ ]"));
    }
    if fraction.len() == 3 && !whole.trim_start_matches('0').is_empty() {
        let cause = format!("{} is ambiguous: the comma could mark decimals or thousands", quoted(text));
        return Err(Fault::new(cause, format!("write {whole}.{fraction} or {whole}{fraction}")));
    }
    Ok(())
}

/// The exponent at the start of a text like `e-3 V`, and the rest of the text.
fn split_exponent(text: &str) -> Option<(i32, &str)> {
    let signed = text.strip_prefix(['e', 'E'])?;
    let unsigned = without_sign(signed);
    let (digits, rest) = unsigned.split_at(count_leading_digits(unsigned));
    if digits.is_empty() {
        return None;
    }
    let size = digits.parse().unwrap_or(i32::MAX).min(LARGEST_EXPONENT);
    Some((if signed.starts_with(is_minus) { -size } else { size }, rest))
}

fn count_leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// Reads `50+25j ohm`, `50 - j25`, `(1+2i) kohm`, `25j ohm` or `50 ohm + 25j ohm`, and gives it in ohms.
pub fn parse_complex_impedance(text: &str) -> Option<Complex> {
    let text = without_decoration(text);
    let imaginary_mark = text.find(['j', 'J']).or_else(|| text.find('i'))?;
    let split = last_sign(&text[..imaginary_mark]).unwrap_or(0);
    let real_text = if split == 0 { "0" } else { &text[..split] };
    let imaginary_text = format!("{}{}", &text[split..imaginary_mark], &text[imaginary_mark + 1..]);

    let (real, real_unit) = Amount::with_unit(real_text).ok()?;
    let (imaginary, imaginary_unit) = Amount::with_unit(&imaginary_text).ok()?;
    if !may_be_ohms(&real_unit) || !may_be_ohms(&imaginary_unit) {
        return None;
    }
    // A unit that stands only at the end applies to both parts.
    let resistance = match real_unit.dimension {
        Dimension::Number => imaginary_unit.value_of(real.value),
        _ => real.value,
    };
    Some(Complex::new(resistance, imaginary.value))
}

/// The text without spaces, brackets and multiplication signs, and with ASCII minus signs.
fn without_decoration(text: &str) -> String {
    let mut plain = String::new();
    for character in text.chars() {
        if is_minus(character) {
            plain.push('-');
        } else if !character.is_whitespace() && !"()*·".contains(character) {
            plain.push(character);
        }
    }
    plain
}

/// Where the last sign stands that does not belong to an exponent.
fn last_sign(text: &str) -> Option<usize> {
    let mut signs = text.rmatch_indices(['+', '-']).map(|(index, _)| index);
    signs.find(|&index| !text[..index].ends_with(['e', 'E']))
}

fn may_be_ohms(unit: &Unit) -> bool {
    matches!(unit.dimension, Dimension::Resistance | Dimension::Number)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Dimension::*;
    use super::*;
    use crate::numerics::{assert_close, seeded};

    #[test]
    fn spellings_of_one_quantity_give_the_same_bits() {
        let families: [(f64, Dimension, &[&str]); 13] = [
            (
                50.0,
                Resistance,
                &["50 ohm", "50Ω", "50\u{A0}\u{2126}", "50 Ohms", "0,05 kΩ", "50000 mohm", "0.050 KOHM"],
            ),
            (2e6, Resistance, &["2 Mohm", "2 MΩ", "2 megohm", "2 megaohms"]),
            (
                1e9,
                Frequency,
                &["1e9 Hz", "1 ghz", "1000 mhz", "1 000 MHZ", "1E+3MHz", "1 gigahertz", "1 ㎓", "1_000_000 kHz"],
            ),
            (
                0.00113,
                Length,
                &["1.13 mm", "0.00113 m", "1,13 MM", "1130 µm", "1130 μm", "1130 um", ".113 cm", "1.13 millimetres"],
            ),
            (0.5, Length, &["0,500 m", "+.5 metres"]),
            (4e-6, Area, &["4 mm^2", "4 mm²", "4mm2", "0.04 cm**2"]),
            (-90.0, Angle, &["-90 deg", "−90°", "–90º", "-90 Degrees"]),
            (1e-10, Capacitance, &["100 pF", "100 PF", "0.1nf"]),
            (0.25, Wavelengths, &["0.25 lambda", "0.25λ"]),
            (5.8e7, Conductivity, &["58 MS/m", "5.8e+07 S/m"]),
            (22.0, WireGauge, &["22 AWG", "awg22"]),
            (-1.0, WireGauge, &["2/0 AWG", "00 AWG"]),
            (0.0, Number, &["0", "-0.0", "0e999"]),
        ];
        for (value, dimension, spellings) in families {
            for text in spellings {
                assert_eq!(Amount::parse(text), Ok(Amount { value, dimension }), "{text}");
            }
        }
    }

    #[test]
    fn levels_and_other_multiples_convert() {
        let values = [
            ("120 dBuV/m", 1.0),
            ("120 dB(µV/m)", 1.0),
            ("30 dBm", 1.0),
            ("30 DBM", 1.0),
            ("60 dBmV", 1.0),
            ("0 dBW", 1.0),
            ("5 mVrms", 0.005),
            ("2 V (RMS)/m", 2.0),
            ("120 dBµV_eff", 1.0),
            ("20 ns", 2e-8),
            ("2 in", 0.0508),
            ("10 feet", 3.048),
            ("40 dBuA", 1e-4),
        ];
        for (text, value) in values {
            assert_close(Amount::parse(text).unwrap().value, value, 1e-15);
        }
    }

    #[test]
    fn what_is_ambiguous_or_no_number_is_refused_with_its_cause() {
        let refusals = [
            ("1,500 MHz", "ambiguous"),
            ("1.000,5 m", "more than one"),
            ("3 MV", "ambiguous"),
            ("3 mVpp", "peak-to-peak"),
            ("200 mHz", "millihertz"),
            ("10⁹ Hz", "not a known unit"),
            ("1 5 m", "not a known unit"),
            ("1e400 m", "out of range"),
            ("1e-400 m", "out of range"),
            ("9999 dBm", "out of range"),
            (".inf", "not a number"),
            ("NaN", "not a number"),
            ("1 m, 2 m", "not a known unit"),
        ];
        for (text, cause) in refusals {
            assert!(Amount::parse(text).unwrap_err().cause.contains(cause), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(3000))]
        #[test]
        fn any_text_gives_a_finite_value_or_a_fault(text in "[-+−0-9.,eE _]{0,8}[a-zA-ZµΩ°²/^İ ]{0,6}") {
            prop_assert!(Amount::parse(&text).map_or(true, |quantity| quantity.value.is_finite()));
        }
    }

    #[test]
    fn complex_impedances_are_read_as_engineers_write_them() {
        for text in ["50-25j ohm", "50 − j25 Ω", "(0.05-0.025i) kohm", "5e+1-250e-1j", "50 ohm - 25j ohm"] {
            assert_eq!(parse_complex_impedance(text), Some(Complex::new(50.0, -25.0)), "{text}");
        }
        assert_eq!(parse_complex_impedance("j25 ohm"), Some(Complex::new(0.0, 25.0)));
        assert_eq!(["50+25j pF", "junction", "50 in", "5+j"].map(parse_complex_impedance), [None; 4]);
    }
}
