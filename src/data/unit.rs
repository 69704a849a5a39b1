//! Units, spelled as people type them.

use unicode_normalization::UnicodeNormalization;

use super::Fault;
use super::text::quoted;

pub use super::dimension::Dimension;

/// No unit takes more bytes than this.
const LONGEST_UNIT: usize = 40;

/// What may follow a signal's unit to say that it is an rms value, as in `mVrms`.
const RMS_MARKS: [&str; 2] = ["rms", "eff"];

/// What may follow a signal's unit to say that it is a peak or peak-to-peak value, as in `Vpp`. A mark stands before
/// those that are a part of it.
const PEAK_MARKS: [&str; 8] = ["pk-pk", "pkpk", "p-p", "pp", "ss", "peak", "pk", "p"];

/// A unit that is no power of ten times the one in which its dimension's values are held.
struct NonDecimalUnit {
    /// In lower case, the usual one first.
    names: &'static [&'static str],
    dimension: Dimension,
    factor: f64,
}

const NON_DECIMAL_UNITS: [NonDecimalUnit; 6] = [
    NonDecimalUnit { names: &["in", "inch", "inches", "\"", "′′"], dimension: Dimension::Length, factor: 0.0254 },
    NonDecimalUnit { names: &["ft", "foot", "feet"], dimension: Dimension::Length, factor: 0.3048 },
    NonDecimalUnit { names: &["mil", "mils"], dimension: Dimension::Length, factor: 2.54e-5 },
    NonDecimalUnit { names: &["ohm/km", "ohms/km", "ω/km"], dimension: Dimension::ResistancePerLength, factor: 1e-3 },
    NonDecimalUnit {
        names: &["mohm/ft", "mohms/ft", "mω/ft"],
        dimension: Dimension::ResistancePerLength,
        factor: 1e-3 / 0.3048,
    },
    NonDecimalUnit {
        names: &["rad", "radian", "radians"],
        dimension: Dimension::Angle,
        factor: 180.0 / std::f64::consts::PI,
    },
];

#[derive(Clone, Copy, PartialEq)]
struct SiPrefix {
    letter: &'static str,
    /// The second spelling of kilo and of mega is that in `kilohm` and `megohm`.
    words: &'static [&'static str],
    exponent: i32,
}

const MILLI: SiPrefix = SiPrefix { letter: "m", words: &["milli"], exponent: -3 };
const MEGA: SiPrefix = SiPrefix { letter: "M", words: &["mega", "meg"], exponent: 6 };

/// Letters are compared in lower case, so the letter M finds milli first. [`milli_or_mega`] then decides.
const PREFIXES: [SiPrefix; 10] = [
    SiPrefix { letter: "f", words: &["femto"], exponent: -15 },
    SiPrefix { letter: "p", words: &["pico"], exponent: -12 },
    SiPrefix { letter: "n", words: &["nano"], exponent: -9 },
    SiPrefix { letter: "u", words: &["micro"], exponent: -6 },
    MILLI,
    SiPrefix { letter: "c", words: &["centi"], exponent: -2 },
    SiPrefix { letter: "k", words: &["kilo", "kil"], exponent: 3 },
    MEGA,
    SiPrefix { letter: "G", words: &["giga"], exponent: 9 },
    SiPrefix { letter: "T", words: &["tera"], exponent: 12 },
];

/// Where a linear unit stands, which decides what a capital M before it means.
#[derive(Clone, Copy, PartialEq)]
enum UnitUse {
    Alone,
    /// After `dB`, where M is always milli.
    LevelReference,
}

/// A unit with its prefix, perhaps as a level in dB.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub dimension: Dimension,
    /// The unit is `factor`·10^`exponent` times the unit in which the dimension's values are held.
    pub exponent: i32,
    pub factor: f64,
    /// Whether numbers are levels: decibels above one such unit, as in dBµV.
    pub level: bool,
    /// The usual spelling, in ASCII.
    pub symbol: String,
}

impl From<Dimension> for Unit {
    fn from(dimension: Dimension) -> Self {
        Self { dimension, exponent: 0, factor: 1.0, level: false, symbol: dimension.symbol().to_owned() }
    }
}

impl Unit {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let unknown = || Fault::new(format!("{} is not a known unit", quoted(text)), "");
        if text.len() > LONGEST_UNIT {
            return Err(unknown());
        }
        let plain = normalized(text);
        if let Some(unit) = Self::linear_or_level(&plain)? {
            return Ok(unit);
        }
        if let Some(unit) = Self::marked_by(&plain, &RMS_MARKS) {
            return Ok(unit);
        }
        if let Some(unit) = Self::marked_by(&plain, &PEAK_MARKS) {
            let cause = format!(
                "{} is a peak or peak-to-peak value, which may differ from the field's kind of amplitude",
                quoted(text)
            );
            return Err(Fault::new(cause, format!("convert the numbers if need be, and give them in {}", unit.symbol)));
        }
        Err(unknown())
    }

    /// The unit of a signal that has one of the `marks` in it, such as `mVrms` or `Vrms/m`.
    fn marked_by(plain: &str, marks: &[&str]) -> Option<Self> {
        let lower = plain.to_ascii_lowercase();
        for mark in marks {
            let Some(start) = lower.rfind(mark).filter(|&start| start > 0) else { continue };
            let before = plain[..start].trim_end_matches(['_', '-', ',']);
            let after = &plain[start + mark.len()..];
            if let Ok(Some(unit)) = Self::linear_or_level(&format!("{before}{after}"))
                && unit.dimension.is_signal()
            {
                return Some(unit);
            }
        }
        None
    }

    /// `None` if the text is no unit, and a fault if it is an ambiguous one.
    fn linear_or_level(plain: &str) -> Result<Option<Self>, Fault> {
        let Some(unit) = Self::linear(plain, UnitUse::Alone)? else { return Self::level(plain) };
        // Only the letter case tells siemens from seconds.
        if unit.dimension == Dimension::Time && plain.ends_with('S') && plain.len() <= 2 {
            return Ok(Some(Self { dimension: Dimension::Conductance, symbol: plain.to_owned(), ..unit }));
        }
        Ok(Some(unit))
    }

    /// A unit like `dBm` or `dBuV/m`.
    fn level(plain: &str) -> Result<Option<Self>, Fault> {
        let Some((start, rest)) = plain.split_at_checked(2) else { return Ok(None) };
        if !start.eq_ignore_ascii_case("db") {
            return Ok(None);
        }
        let reference = if rest.eq_ignore_ascii_case("m") { "mW" } else { rest };
        match Self::linear(reference, UnitUse::LevelReference)? {
            Some(unit) if unit.dimension.has_level() => {
                let symbol = if unit.symbol == "mW" { "dBm".into() } else { format!("dB{}", unit.symbol) };
                Ok(Some(Self { level: true, symbol, ..unit }))
            }
            _ => Ok(None),
        }
    }

    /// A unit like `V`, `inch`, `kohm` or `millimetres`.
    fn linear(plain: &str, unit_use: UnitUse) -> Result<Option<Self>, Fault> {
        let lower = plain.to_lowercase();
        if let Some(dimension) = Dimension::with_unit_spelled(&lower) {
            return Ok(Some(dimension.into()));
        }
        if let Some(unit) = NON_DECIMAL_UNITS.iter().find(|unit| unit.names.contains(&lower.as_str())) {
            return Ok(Some(Self { factor: unit.factor, symbol: unit.names[0].into(), ..unit.dimension.into() }));
        }
        for prefix in PREFIXES {
            if let Some(dimension) = prefix.words.iter().find_map(|word| dimension_after_prefix(&lower, word)) {
                return Ok(Some(Self::prefixed(prefix, dimension)));
            }
            if let Some(dimension) = dimension_after_prefix(&lower, prefix.letter) {
                let may_be_mega = prefix == MILLI && unit_use == UnitUse::Alone;
                let prefix = if may_be_mega { milli_or_mega(plain, dimension)? } else { prefix };
                return Ok(Some(Self::prefixed(prefix, dimension)));
            }
        }
        Ok(None)
    }

    fn prefixed(prefix: SiPrefix, dimension: Dimension) -> Self {
        let exponent = prefix.exponent * dimension.prefix_power();
        Self { exponent, symbol: format!("{}{}", prefix.letter, dimension.symbol()), ..dimension.into() }
    }

    /// Converts a number in this unit to the unit in which the dimension's values are held.
    pub fn value_of(&self, number: f64) -> f64 {
        let linear = if self.level { libm::exp10(number / self.dimension.decibels_per_decade()) } else { number };
        // Positive powers of ten are exact and negative ones are not, so dividing saves a rounding.
        let power = if self.exponent == 0 { 1.0 } else { libm::exp10(f64::from(self.exponent.abs())) };
        let scaled = if self.exponent < 0 { linear / power } else { linear * power };
        self.factor * scaled
    }
}

/// The text with one spelling for characters that look alike, and without spaces, brackets and signs of operations.
fn normalized(text: &str) -> String {
    // These are replaced first, since Unicode's normalization would turn `º` into the letter o.
    let replaced = text.chars().map(|character| match character {
        'º' | '˚' => '°',
        '∕' | '⁄' => '/',
        other => other,
    });
    let mut plain = String::new();
    for character in replaced.nfkc() {
        match character {
            // The Greek letter mu, small and capital.
            'μ' | 'Μ' => plain.push('u'),
            '−' => plain.push('-'),
            _ if character.is_whitespace() || "^()[]*·⋅×".contains(character) => {}
            _ => plain.push(character),
        }
    }
    plain
}

/// The dimension of the unit that follows the `prefix`, if the text starts with it and the unit takes prefixes.
fn dimension_after_prefix(lower_case: &str, prefix: &str) -> Option<Dimension> {
    let (start, rest) = lower_case.split_at_checked(prefix.len())?;
    if !start.eq_ignore_ascii_case(prefix) {
        return None;
    }
    Dimension::with_unit_spelled(rest).filter(|dimension| dimension.prefix_power() > 0)
}

/// What the letter m or M at the start of a `unit` means. Its case counts only where both readings occur in practice.
fn milli_or_mega(unit: &str, dimension: Dimension) -> Result<SiPrefix, Fault> {
    let is_capital = unit.starts_with('M');
    match dimension {
        Dimension::Frequency if unit == "mHz" => {
            Err(Fault::new("`mHz` would be millihertz", "write MHz, or give the frequency in Hz"))
        }
        Dimension::Frequency => Ok(MEGA),
        Dimension::Length | Dimension::Area | Dimension::Volume => Ok(MILLI),
        Dimension::Resistance | Dimension::Conductivity if is_capital => Ok(MEGA),
        _ if is_capital => Err(Fault::new(
            format!("{} is ambiguous: a capital M means mega, which is unlikely here", quoted(unit)),
            format!("write m{0} for milli, or the number in {0}", dimension.symbol()),
        )),
        _ => Ok(MILLI),
    }
}

/// An ASCII unit as it is printed: Ω, µ, λ and raised powers.
pub fn typeset(symbol: &str) -> String {
    let plain = symbol.replace("ohm", "Ω").replace("lambda", "λ").replace("^2", "²").replace("^3", "³");
    if plain == "deg" { "°".into() } else { plain.replace('u', "µ") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_symbol_reads_back_as_its_dimension() {
        for dimension in Dimension::all() {
            assert_eq!(Unit::parse(dimension.symbol()), Ok(dimension.into()));
            assert_eq!(Unit::parse(&typeset(dimension.symbol())), Ok(dimension.into()));
        }
    }
}
