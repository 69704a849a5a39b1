//! Complex impedances as engineers write them.

use super::quantity::{Amount, is_minus};
use super::unit::{Dimension, Unit};
use crate::numerics::complex::Complex;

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
    use super::*;

    #[test]
    fn complex_impedances_are_read_as_engineers_write_them() {
        for text in ["50-25j ohm", "50 − j25 Ω", "(0.05-0.025i) kohm", "5e+1-250e-1j", "50 ohm - 25j ohm"] {
            assert_eq!(parse_complex_impedance(text), Some(Complex::new(50.0, -25.0)), "{text}");
        }
        assert_eq!(parse_complex_impedance("j25 ohm"), Some(Complex::new(0.0, 25.0)));
        assert_eq!(["50+25j pF", "junction", "50 in", "5+j"].map(parse_complex_impedance), [None; 4]);
    }
}
