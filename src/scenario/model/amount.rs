//! Quantities of a required kind, and values with a tolerance such as `50 mm ± 5 mm`.

use crate::data::notation::count;
use crate::data::quantity::Amount;
use crate::data::unit::{Dimension, Unit};
use crate::physics::SPEED_OF_LIGHT;
use crate::scenario::syntax::{Entry, Node, NodeKind, Read, Reader, schema};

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
    let Some(mut quantity) = node.quantity() else { return refuse_non_quantity(node, reader, dimensions, example) };
    if let Some(&expected) = dimensions.first()
        && !dimensions.contains(&quantity.dimension)
    {
        if quantity.dimension != Dimension::Number {
            let found = quantity.dimension.described();
            let cause = format!("`{}` needs {}, but {} is {found}", reader.key, expected.described(), node.described());
            return reader.refuse(node.span, cause, hint_with(example));
        }
        if expected == Dimension::Angle && quantity.value != 0.0 {
            let cause = format!("the angle {} is ambiguous without a unit", node.described());
            return reader.refuse(node.span, cause, "add `deg` or `rad`");
        }
        quantity.dimension = expected;
    }
    match sign {
        Sign::Positive if quantity.value <= 0.0 => reader.mismatch(node, "to be above 0", hint_with(example)),
        Sign::NotNegative if quantity.value < 0.0 => reader.mismatch(node, "to be 0 or more", hint_with(example)),
        _ => Some(quantity),
    }
}

fn refuse_non_quantity(node: &Node, reader: &mut Reader, dimensions: &[Dimension], example: &str) -> Option<Amount> {
    let wanted = dimensions.first().map_or("a number", |dimension| dimension.described());
    let advice = hint_with(example);
    if uniform_law(node).is_some() {
        let hint = "make it a whole parameter, like `height: 50 mm ± 5 mm`, write `$height` here, and add `trials`";
        return reader.refuse(node.span, "a value with a tolerance cannot stand here", hint);
    }
    if let Some(text) = node.scalar()
        && let Err(fault) = Amount::parse(faulty_half(&text))
    {
        let hint =
            if fault.hint.is_empty() { format!("`{}` needs {wanted}: {advice}", reader.key) } else { fault.hint };
        return reader.refuse(node.span, fault.cause, hint);
    }
    reader.mismatch(node, wanted, advice)
}

fn hint_with(example: &str) -> String {
    format!("write it like `{example}`")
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

/// Defines types that hold a number of one dimension, without a prefix: hertz for a frequency, for example.
macro_rules! amounts {
    ($($name:ident: $dimension:ident, $sign:ident, $example:literal;)*) => {$(
        #[derive(Clone, Copy, Debug)]
        pub struct $name(#[allow(dead_code, reason = "a sweep's values are only checked")] pub f64);

        impl Read for $name {
            fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
                let quantity = read_quantity(node, reader, &[Dimension::$dimension], Sign::$sign, $example)?;
                Some(Self(quantity.value))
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
    ResistancePerLength: ResistancePerLength, NotNegative, "14 mohm/m";
    InductancePerLength: InductancePerLength, Any, "1.1 nH/m";
    Boost: Decibel, NotNegative, "6 dB";
    Margin: Decibel, Positive, "3 dB";
    Factor: Number, Positive, "2";
    DecayRate: Number, NotNegative, "4e7";
    Instant: Time, Any, "100 ns";
    Duration: Time, Positive, "10 ns";
    DurationOrZero: Time, NotNegative, "10 ns";
    Voltage: Voltage, Positive, "33 V";
    SignedVoltage: Voltage, Any, "3.3 V";
    Current: Current, Positive, "1 mA";
    ResistanceOrZero: Resistance, NotNegative, "0.5 ohm";
    CapacitanceOrZero: Capacitance, NotNegative, "300 pF";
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
    /// The length in metres at a frequency.
    pub fn at(self, frequency: f64) -> f64 {
        self.metres(Some(SPEED_OF_LIGHT / frequency))
    }

    /// The length in metres. A line with any size in wavelengths is built anew for each `wavelength`.
    pub fn metres(self, wavelength: Option<f64>) -> f64 {
        match self.0.dimension {
            Dimension::Wavelengths => self.0.value * wavelength.expect("such a line is built for a frequency"),
            _ => self.0.value,
        }
    }
}

impl<const SIGNED: bool> Read for Length<SIGNED> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let sign = if SIGNED { Sign::Any } else { Sign::Positive };
        let dimensions = [Dimension::Length, Dimension::Wavelengths];
        read_quantity(node, reader, &dimensions, sign, "1.5 m`, `32 mm` or `0.25 lambda").map(Self)
    }
}

schema!([const SIGNED: bool] Length<SIGNED> => AnyQuantity);

/// A whole number from `LEAST` to `MOST`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count<const LEAST: u64, const MOST: u64>(pub u64);

impl<const LEAST: u64, const MOST: u64> Count<LEAST, MOST> {
    /// The count as a `u32`. This compiles only if `MOST` fits one.
    pub fn as_u32(self) -> u32 {
        const { assert!(MOST <= u32::MAX as u64) };
        self.0 as u32
    }
}

impl<const LEAST: u64, const MOST: u64> Read for Count<LEAST, MOST> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        read_count(node, reader, LEAST, MOST).map(Self)
    }
}

fn read_count(node: &Node, reader: &mut Reader, least: u64, most: u64) -> Option<u64> {
    let value = read_quantity(node, reader, &[Dimension::Number], Sign::Any, "36")?.value;
    let rounded = value.round();
    if (value - rounded).abs() > 1e-12 * value.abs() {
        return reader.mismatch(node, "a whole number", "round it; a range does that with `round: true`");
    }
    if !(least as f64..=most as f64).contains(&rounded) {
        let advice = if value > most as f64 { "that is the limit: take fewer" } else { "take more" };
        return reader.mismatch(node, &format!("to be from {least} to {}", count(most)), advice);
    }
    // Beyond 2⁵³ a float skips whole numbers, so a large seed is read from its digits.
    if value > 9e15
        && let Ok(exact) = node.on_one_line().parse()
    {
        return Some(exact);
    }
    Some(rounded as u64)
}

schema!(@impl [const LEAST: u64, const MOST: u64] Count<LEAST, MOST>, _generator => count_schema(LEAST, MOST));

fn count_schema(least: u64, most: u64) -> schemars::Schema {
    schemars::json_schema!({
        "type": ["integer", "string"],
        "minimum": least,
        "maximum": most,
        "pattern": "^[0-9]",
        "patternErrorMessage": "Expected a whole number.",
    })
}

impl Read for Unit {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let hint = "write it like `mV`, `dBuV`, `dBm`, `MHz` or `V/m`";
        let Some(text) = node.scalar() else { return reader.mismatch(node, "a unit", hint) };
        // The unit of a plain number is written `1`.
        let symbol = if text == "1" { "" } else { &text };
        match Unit::parse(symbol) {
            Ok(unit) => Some(unit),
            Err(fault) if fault.hint.is_empty() => reader.refuse(node.span, fault.cause, hint),
            Err(fault) => reader.refuse(node.span, fault.cause, fault.hint),
        }
    }
}

schema!(Unit => { "type": ["string", "integer"] });

const TOLERANCE_SIGNS: [&str; 3] = ["±", "+/-", "+-"];

/// The uniform law for which a value with a tolerance, such as `50 mm ± 5 mm`, is short; `None` for any other `node`.
pub fn uniform_law(node: &Node) -> Option<Node> {
    let text = node.scalar()?;
    let (mean, tolerance) = TOLERANCE_SIGNS.iter().find_map(|sign| text.split_once(sign))?;
    let (mut mean, tolerance) = (mean.trim().to_owned(), tolerance.trim());
    let is_bare = Amount::parse(&mean).ok()?.dimension == Dimension::Number;
    let (_, unit) = Amount::with_unit(tolerance).ok()?;
    if is_bare && !matches!(unit.dimension, Dimension::Number | Dimension::Percent) {
        // In `50 ± 5 mm` the unit is that of both.
        mean = format!("{mean} {}", spelling_of(&unit, tolerance)?);
    }
    let entry = |key: &str, text: &str| {
        let value = Node { span: node.span, kind: NodeKind::Scalar(text.into(), Default::default()) };
        Entry { key: key.into(), span: node.span, value }
    };
    let entries = vec![entry("random", "uniform"), entry("mean", &mean), entry("tolerance", tolerance)];
    Some(Node { span: node.span, kind: NodeKind::Map(entries) })
}

/// Of a value with a tolerance, the half that is no quantity. Any other text is returned whole.
fn faulty_half(text: &str) -> &str {
    match TOLERANCE_SIGNS.iter().find_map(|sign| text.split_once(sign)) {
        Some((mean, tolerance)) if Amount::parse(mean).is_ok() && Amount::parse(tolerance).is_err() => tolerance.trim(),
        Some((mean, tolerance)) if Amount::parse(mean).is_err() && Amount::parse(tolerance).is_ok() => mean.trim(),
        _ => text,
    }
}

/// The shortest end of `quantity` that reads as its `unit`.
fn spelling_of<'a>(unit: &Unit, quantity: &'a str) -> Option<&'a str> {
    let mut ends = quantity.char_indices().rev().map(|(start, _)| &quantity[start..]);
    ends.find(|end| Unit::parse(end).is_ok_and(|read| read == *unit))
}
