//! Quantities of a required kind.

use super::super::syntax::{Node, Read, Reader, schema};
use crate::data::notation::count;
use crate::data::quantity::Amount;
use crate::data::unit::{Dimension, Unit};
use crate::physics::SPEED_OF_LIGHT;

/// Which values are possible.
#[derive(Clone, Copy, PartialEq)]
pub enum Sign {
    Any,
    NotNegative,
    Positive,
}

/// Reads a quantity of one of the `dimensions`, or of any if none is listed. A bare number is of the first.
pub fn read_quantity(
    node: &Node,
    reader: &mut Reader,
    dimensions: &[Dimension],
    sign: Sign,
    example: &str,
) -> Option<Amount> {
    let wanted = dimensions.first().map_or("a number", |dimension| dimension.described());
    let hint = || format!("write it like `{example}`");
    let Some(mut quantity) = node.quantity() else {
        return match node.scalar().map(|text| Amount::parse(&text)) {
            Some(Err(fault)) => reader.refuse(
                node.span,
                fault.cause,
                if fault.hint.is_empty() { format!("`{}` needs {wanted}: {}", reader.key, hint()) } else { fault.hint },
            ),
            _ => reader.mismatch(
                node,
                wanted,
                format!("{}; to sweep it, name it under `parameters` and write `$name` here", hint()),
            ),
        };
    };
    match (dimensions.first(), quantity.dimension) {
        (_, found) if dimensions.is_empty() || dimensions.contains(&found) => {}
        (Some(Dimension::Angle), Dimension::Number) if quantity.value != 0.0 => {
            return reader.refuse(
                node.span,
                format!("the angle {} is ambiguous without a unit", node.described()),
                "add `deg` or `rad`",
            );
        }
        (Some(&first), Dimension::Number) => quantity.dimension = first,
        (_, found) => {
            let cause = format!("`{}` needs {wanted}, but {} is {}", reader.key, node.described(), found.described());
            return reader.refuse(node.span, cause, hint());
        }
    }
    match sign {
        Sign::Positive if quantity.value <= 0.0 => reader.mismatch(node, "to be above 0", hint()),
        Sign::NotNegative if quantity.value < 0.0 => reader.mismatch(node, "to be 0 or more", hint()),
        _ => Some(quantity),
    }
}

/// Any number, with or without a unit.
#[derive(Clone, Copy, Debug)]
pub struct AnyQuantity(pub Amount);

impl Read for AnyQuantity {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        read_quantity(node, reader, &[], Sign::Any, "1.5 m").map(Self)
    }
}

schema!(@shared AnyQuantity as "Quantity" => {
    "type": ["number", "string"],
    "pattern": "^\\s*([-+−–]?[.,]?[0-9]|[Aa][Ww][Gg])",
    "patternErrorMessage": "Expected a number, with its unit if it has one.",
});

/// A number in the own unit of one dimension.
macro_rules! amounts {
    ($($name:ident: $dimension:ident, $sign:ident, $example:literal;)*) => {$(
        #[derive(Clone, Copy, Debug)]
        pub struct $name(#[allow(dead_code, reason = "a sweep's values are only checked")] pub f64);

        impl Read for $name {
            fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
                read_quantity(node, reader, &[Dimension::$dimension], Sign::$sign, $example).map(|quantity| Self(quantity.value))
            }
        }

        schema!($name => AnyQuantity);
    )*};
}

amounts! {
    Frequency: Frequency, Positive, "200 MHz";
    Area: Area, Positive, "4 mm^2";
    Volume: Volume, Positive, "180 m^3";
    Resistance: Resistance, Positive, "242 ohm";
    Angle: Angle, Any, "90 deg";
    Factor: Number, Positive, "2";
}

/// A number that may be written as a percentage.
#[derive(Clone, Copy, Debug)]
pub struct Fraction(pub f64);

impl Read for Fraction {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let share =
            read_quantity(node, reader, &[Dimension::Number, Dimension::Percent], Sign::NotNegative, "0.8` or `80 %")?;
        Some(Self(if share.dimension == Dimension::Percent { share.value / 100.0 } else { share.value }))
    }
}

schema!(Fraction => AnyQuantity);

/// A length in metres or in wavelengths, above 0 unless it is `SIGNED`.
#[derive(Clone, Copy, Debug)]
pub struct Length<const SIGNED: bool = false>(pub Amount);

impl<const SIGNED: bool> Length<SIGNED> {
    pub fn at(self, frequency: f64) -> f64 {
        if self.0.dimension == Dimension::Wavelengths {
            self.0.value * (SPEED_OF_LIGHT / frequency)
        } else {
            self.0.value
        }
    }
}

impl<const SIGNED: bool> Read for Length<SIGNED> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let sign = if SIGNED { Sign::Any } else { Sign::Positive };
        read_quantity(
            node,
            reader,
            &[Dimension::Length, Dimension::Wavelengths],
            sign,
            "1.5 m`, `32 mm` or `0.25 lambda",
        )
        .map(Self)
    }
}

schema!([const SIGNED: bool] Length<SIGNED> => AnyQuantity);

/// A whole number from `LEAST` to `MOST`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count<const LEAST: u64, const MOST: u64>(pub u64);

impl<const LEAST: u64, const MOST: u64> Count<LEAST, MOST> {
    pub fn small(self) -> u32 {
        const { assert!(MOST <= u32::MAX as u64) };
        self.0 as u32
    }
}

impl<const LEAST: u64, const MOST: u64> Read for Count<LEAST, MOST> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let value = read_quantity(node, reader, &[Dimension::Number], Sign::Any, "36")?.value;
        if (value - value.round()).abs() > 1e-12 * value.abs() {
            return reader.mismatch(node, "a whole number", "round it; a range does that with `round: true`");
        }
        if !(LEAST as f64..=MOST as f64).contains(&value.round()) {
            let advice = if value > MOST as f64 { "that is the limit: take fewer" } else { "take more" };
            return reader.mismatch(node, &format!("to be from {LEAST} to {}", count(MOST)), advice);
        }
        // Beyond 2⁵³ only the digits tell two seeds apart.
        Some(Self(if value > 9e15 { node.flow().parse().unwrap_or(value as u64) } else { value.round() as u64 }))
    }
}

schema!([const LEAST: u64, const MOST: u64] Count<LEAST, MOST> => {
    "type": ["integer", "string"], "minimum": LEAST, "maximum": MOST, "pattern": "^[0-9]",
    "patternErrorMessage": "Expected a whole number.",
});

impl Read for Unit {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let hint = "write it like `mV`, `dBuV`, `dBm`, `MHz` or `V/m`";
        match node.scalar().map(|text| Unit::parse(if text == "1" { "" } else { &text })) {
            Some(Ok(unit)) => Some(unit),
            Some(Err(fault)) => {
                reader.refuse(node.span, fault.cause, if fault.hint.is_empty() { hint.into() } else { fault.hint })
            }
            None => reader.mismatch(node, "a unit", hint),
        }
    }
}

schema!(Unit => { "type": ["string", "integer"] });
