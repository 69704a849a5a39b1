//! Numbers with units.

use super::unit::{Dimension, Unit};
use super::{Fault, quoted};

/// Sizes beyond this, or its inverse, describe nothing physical and would overflow when squared a few times.
pub const LARGEST: f64 = 1e30;

/// A value in its dimension's own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub value: f64,
    pub dimension: Dimension,
}

impl Amount {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        Self::with_unit(text).map(|(quantity, _)| quantity)
    }

    /// The quantity, and the unit it was written in.
    pub fn with_unit(text: &str) -> Result<(Self, Unit), Fault> {
        if let Some(gauge) = wire_gauge(text) {
            return Ok((Self { value: gauge, dimension: Dimension::WireGauge }, Dimension::WireGauge.into()));
        }
        let (digits, exponent, rest) = split_number(text.trim())?;
        let unit = Unit::parse(rest.trim())?;
        // Shifting the decimal exponent makes `1.13 mm` the very same number as `0.00113 m`.
        let shifted = |shift: i32| format!("{digits}e{}", exponent + shift).parse().unwrap_or(f64::NAN);
        let value = if unit.level { unit.value_of(shifted(0)) } else { shifted(unit.exponent) * unit.factor };
        let is_zero = !unit.level && !digits.contains(|digit| ('1'..='9').contains(&digit));
        if !is_zero && !(1.0 / LARGEST..=LARGEST).contains(&value.abs()) {
            return Err(Fault::new(
                format!("{} is out of range", quoted(text)),
                "sizes from 1e-30 to 1e30 are accepted",
            ));
        }
        Ok((Self { value: value + 0.0, dimension: unit.dimension }, unit))
    }
}

/// `22 AWG`, `AWG 22`, and `2/0 AWG` or `00 AWG` for gauge −1.
fn wire_gauge(text: &str) -> Option<f64> {
    let lower = text.trim().to_ascii_lowercase();
    let size = lower.strip_prefix("awg").or_else(|| lower.strip_suffix("awg"))?.trim();
    let zeros = size.strip_suffix("/0").and_then(|count| count.parse::<u8>().ok());
    let zeros =
        zeros.map(usize::from).or((!size.is_empty() && size.bytes().all(|digit| digit == b'0')).then_some(size.len()));
    zeros.map(|zeros| 1.0 - zeros as f64).or_else(|| size.parse::<u8>().ok().map(f64::from))
}

/// Whether a text starts the way a number does.
pub fn starts_as_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(text);
    unsigned.strip_prefix(['.', ',']).unwrap_or(unsigned).starts_with(|c: char| c.is_ascii_digit())
}

pub fn is_minus(character: char) -> bool {
    matches!(character, '-' | '−' | '–' | '‐' | '‑')
}

/// Whether a character may stand between groups of three digits in any language.
pub fn is_group_mark(character: char) -> bool {
    matches!(character, ' ' | '\u{A0}' | '\u{2009}' | '\u{202F}' | '_' | '\'' | '’')
}

/// The signed digits with a decimal point, the exponent, and the rest of the text.
fn split_number(text: &str) -> Result<(String, i32, &str), Fault> {
    if !starts_as_number(text) {
        return Err(Fault::new(format!("{} is not a number", quoted(text)), ""));
    }
    let leading_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut digits = String::from(if text.starts_with(is_minus) { "-" } else { "" });
    let mut rest = text.trim_start_matches(|c| c == '+' || is_minus(c));
    loop {
        let (part, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').unwrap_or(rest.len()));
        digits.push_str(part);
        rest = after;
        match after.strip_prefix(is_group_mark) {
            Some(group) if leading_digits(group) == 3 && leading_digits(part) <= 3 => rest = group,
            _ => break,
        }
    }
    let unsigned = digits.trim_start_matches('-');
    if unsigned.matches(['.', ',']).count() > 1 {
        let cause = format!("{} has more than one comma or point", quoted(text));
        return Err(Fault::new(cause, "write it without thousands separators, and several values as a list in [ ]"));
    }
    if let Some((whole, fraction)) = unsigned.split_once(',') {
        if fraction.is_empty() {
            return Err(Fault::new(
                format!("{} has a stray comma", quoted(text)),
                "write several values as a list in [ ]",
            ));
        }
        if fraction.len() == 3 && !whole.trim_start_matches('0').is_empty() {
            let cause = format!("{} is ambiguous: the comma could mark decimals or thousands", quoted(text));
            return Err(Fault::new(cause, format!("write {whole}.{fraction} or {whole}{fraction}")));
        }
    }
    let mut exponent = 0;
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let unsigned = signed.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(signed);
        let (size, after) = unsigned.split_at(leading_digits(unsigned));
        if !size.is_empty() {
            exponent =
                size.parse().unwrap_or(i32::MAX).min(100_000) * if signed.starts_with(is_minus) { -1 } else { 1 };
            rest = after;
        }
    }
    Ok((digits.replace(',', "."), exponent, rest))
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
            spellings
                .iter()
                .for_each(|text| assert_eq!(Amount::parse(text), Ok(Amount { value, dimension }), "{text}"));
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
        ];
        let marked = [("5 mVrms", 0.005), ("2 V (RMS)/m", 2.0), ("120 dBµV_eff", 1.0), ("20 ns", 2e-8)];
        for (text, value) in
            values.into_iter().chain(marked).chain([("2 in", 0.0508), ("10 feet", 3.048), ("40 dBuA", 1e-4)])
        {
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
}
