//! Units, spelled as people type them.

use unicode_normalization::UnicodeNormalization;

use super::{Fault, quoted};

/// What a unit measures. Values are held in SI units, except angles in degrees and the last three as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Number,
    Frequency,
    Length,
    /// Multiples of the wavelength at a row's frequency.
    Wavelengths,
    Area,
    Volume,
    Resistance,
    /// Multiples of a line's Zc.
    LineImpedances,
    Capacitance,
    Inductance,
    Conductivity,
    Angle,
    Voltage,
    Current,
    Power,
    VoltageSquared,
    CurrentSquared,
    Electric,
    Magnetic,
    ElectricSquared,
    MagneticSquared,
    Time,
    Conductance,
    Percent,
    Decibel,
    WireGauge,
}

use Dimension::*;

struct Spelling {
    dimension: Dimension,
    symbol: &'static str,
    /// Other spellings, in lower case and without spaces or carets.
    others: &'static [&'static str],
    /// The power to which a prefix is raised; 0 where none is allowed.
    prefix_power: i32,
    what: &'static str,
}

const fn spelled(
    dimension: Dimension,
    symbol: &'static str,
    prefix_power: i32,
    what: &'static str,
    others: &'static [&'static str],
) -> Spelling {
    Spelling { dimension, symbol, others, prefix_power, what }
}

#[rustfmt::skip]
const SPELLINGS: [Spelling; 26] = [
    spelled(Number, "", 0, "a plain number", &[]),
    spelled(Frequency, "Hz", 1, "a frequency", &["hertz"]),
    spelled(Length, "m", 1, "a length", &["meter", "meters", "metre", "metres"]),
    spelled(Wavelengths, "lambda", 0, "a number of wavelengths", &["λ", "lambdas", "wavelength", "wavelengths"]),
    spelled(Area, "m^2", 2, "an area", &[]),
    spelled(Volume, "m^3", 3, "a volume", &[]),
    spelled(Resistance, "ohm", 1, "a resistance", &["ohms", "ω"]),
    spelled(LineImpedances, "Zc", 0, "a multiple of the line's impedance", &["z_c"]),
    spelled(Capacitance, "F", 1, "a capacitance", &["farad", "farads"]),
    spelled(Inductance, "H", 1, "an inductance", &["henry", "henrys", "henries"]),
    spelled(Conductivity, "S/m", 1, "a conductivity", &["siemens/m"]),
    spelled(Angle, "deg", 0, "an angle", &["°", "degs", "degree", "degrees"]),
    spelled(Voltage, "V", 1, "a voltage", &["volt", "volts"]),
    spelled(Current, "A", 1, "a current", &["amp", "amps", "ampere", "amperes"]),
    spelled(Power, "W", 1, "a power", &["watt", "watts"]),
    spelled(VoltageSquared, "V^2", 2, "a squared voltage", &[]),
    spelled(CurrentSquared, "A^2", 2, "a squared current", &[]),
    spelled(Electric, "V/m", 1, "an electric field strength", &["volt/m", "volts/m", "volt/meter", "volts/meter", "volt/metre", "volts/metre", "vm-1"]),
    spelled(Magnetic, "A/m", 1, "a magnetic field strength", &["am-1"]),
    spelled(ElectricSquared, "V^2/m^2", 2, "a squared electric field strength", &["v/m2"]),
    spelled(MagneticSquared, "A^2/m^2", 2, "a squared magnetic field strength", &["a/m2"]),
    spelled(Time, "s", 1, "a time", &["sec", "secs", "second", "seconds"]),
    spelled(Conductance, "S", 1, "a conductance", &["siemens", "mho"]),
    spelled(Percent, "%", 0, "a percentage", &["percent"]),
    spelled(Decibel, "dB", 0, "a ratio in dB", &["decibel", "decibels"]),
    spelled(WireGauge, "AWG", 0, "a wire gauge", &[]),
];

/// Units that are no power of ten of their dimension's own.
const MULTIPLES: [(&[&str], Dimension, f64); 4] = [
    (&["in", "inch", "inches", "\"", "′′"], Length, 0.0254),
    (&["ft", "foot", "feet"], Length, 0.3048),
    (&["mil", "mils"], Length, 2.54e-5),
    (&["rad", "radian", "radians"], Angle, 180.0 / std::f64::consts::PI),
];

const PREFIXES: [(&str, &str, i32); 10] = [
    ("f", "femto", -15),
    ("p", "pico", -12),
    ("n", "nano", -9),
    ("u", "micro", -6),
    ("m", "milli", -3),
    ("c", "centi", -2),
    ("k", "kilo", 3),
    ("M", "mega", 6),
    ("G", "giga", 9),
    ("T", "tera", 12),
];

impl Dimension {
    pub fn all() -> impl Iterator<Item = Self> {
        SPELLINGS.iter().map(|spelling| spelling.dimension)
    }

    fn spelling(self) -> &'static Spelling {
        &SPELLINGS[self as usize]
    }

    /// The unit in which values are held, in ASCII.
    pub fn symbol(self) -> &'static str {
        self.spelling().symbol
    }

    /// Such as "a length".
    pub fn described(self) -> &'static str {
        self.spelling().what
    }

    /// The power to which the unit's prefix is raised; 0 if it takes none.
    pub fn prefix_power(self) -> i32 {
        self.spelling().prefix_power
    }

    /// The dimension whose square this is.
    pub fn root(self) -> Option<Self> {
        match self {
            VoltageSquared => Some(Voltage),
            CurrentSquared => Some(Current),
            ElectricSquared => Some(Electric),
            MagneticSquared => Some(Magnetic),
            _ => None,
        }
    }

    /// Whether this is what a receiver or a probe reads, which can be given as a level in dB.
    pub fn is_signal(self) -> bool {
        matches!(self, Voltage | Current | Power | Electric | Magnetic)
    }

    /// 20 for magnitudes, 10 for squares, powers and their ratios.
    pub fn decibels_per_decade(self) -> f64 {
        if matches!(self, Voltage | Current | Electric | Magnetic) { 20.0 } else { 10.0 }
    }
}

/// A unit with its prefix, perhaps as a level in dB.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub dimension: Dimension,
    /// The unit is `factor`·10^`exponent` of the dimension's own.
    pub exponent: i32,
    pub factor: f64,
    /// Numbers are decibels above one such unit.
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
        if text.len() > 40 {
            return Err(unknown());
        }
        let looks_like = |c| match c {
            'º' | '˚' => '°',
            '∕' | '⁄' => '/',
            _ => c,
        };
        let plain = text.chars().map(looks_like).nfkc().filter(|c| !c.is_whitespace() && !"^()[]*·⋅×".contains(*c));
        let plain: String = plain
            .map(|c| {
                if "μΜ".contains(c) {
                    'u'
                } else if c == '−' {
                    '-'
                } else {
                    c
                }
            })
            .collect();
        if let Some(unit) = Self::linear_or_level(&plain)? {
            return Ok(unit);
        }
        if let Some(unit) = Self::marked_by(&plain, &["rms", "eff"]) {
            return Ok(unit);
        }
        match Self::marked_by(&plain, &["pk-pk", "pkpk", "p-p", "pp", "ss", "peak", "pk", "p"]) {
            Some(unit) => Err(Fault::new(
                format!(
                    "{} is a peak or peak-to-peak value, which may differ from the field's kind of amplitude",
                    quoted(text)
                ),
                format!("convert the numbers if need be, and give them in {}", unit.symbol),
            )),
            None => Err(unknown()),
        }
    }

    /// The unit of a signal that has one of the `marks` in it, such as `mVrms` or `Vrms/m`.
    fn marked_by(plain: &str, marks: &[&str]) -> Option<Self> {
        let lower = plain.to_ascii_lowercase();
        marks.iter().find_map(|mark| {
            let start = lower.rfind(mark)?;
            let bare = format!("{}{}", plain[..start].trim_end_matches(['_', '-', ',']), &plain[start + mark.len()..]);
            Self::linear_or_level(&bare).ok()?.filter(|unit| start > 0 && unit.dimension.is_signal())
        })
    }

    fn linear_or_level(plain: &str) -> Result<Option<Self>, Fault> {
        if let Some(unit) = Self::linear(plain, false)? {
            // Only the letter case tells siemens from seconds.
            let is_siemens = unit.dimension == Time && plain.ends_with('S') && plain.len() <= 2;
            let symbol = plain.to_owned();
            return Ok(Some(if is_siemens { Self { dimension: Conductance, symbol, ..unit } } else { unit }));
        }
        if !plain.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("db")) {
            return Ok(None);
        }
        let reference = if plain[2..].eq_ignore_ascii_case("m") { "mW" } else { &plain[2..] };
        Ok(Self::linear(reference, true)?.filter(|unit| unit.dimension.is_signal()).map(|unit| {
            let symbol = if unit.symbol == "mW" { "dBm".into() } else { format!("dB{}", unit.symbol) };
            Self { level: true, symbol, ..unit }
        }))
    }

    fn linear(plain: &str, in_level: bool) -> Result<Option<Self>, Fault> {
        let spelling_of = |text: &str| {
            let is_symbol =
                |symbol: &str| symbol.chars().filter(|&c| c != '^').map(|c| c.to_ascii_lowercase()).eq(text.chars());
            SPELLINGS.iter().find(|spelling| is_symbol(spelling.symbol) || spelling.others.contains(&text))
        };
        let lower = plain.to_lowercase();
        if let Some(spelling) = spelling_of(&lower) {
            return Ok(Some(spelling.dimension.into()));
        }
        if let Some(&(names, dimension, factor)) = MULTIPLES.iter().find(|multiple| multiple.0.contains(&&*lower)) {
            return Ok(Some(Self { factor, symbol: names[0].into(), ..dimension.into() }));
        }
        for (letter, word, mut exponent) in PREFIXES.into_iter().chain([("", "kil", 3), ("", "meg", 6)]) {
            let by_word = lower.strip_prefix(word).and_then(spelling_of);
            let by_letter = || lower.strip_prefix(&letter.to_ascii_lowercase()).and_then(spelling_of);
            let Some(spelling) = by_word.or_else(by_letter).filter(|spelling| spelling.prefix_power > 0) else {
                continue;
            };
            if by_word.is_none() && exponent == -3 && !in_level {
                exponent = milli_or_mega(plain, spelling.dimension)?;
            }
            let prefix = PREFIXES.iter().find(|prefix| prefix.2 == exponent).map_or("", |prefix| prefix.0);
            let symbol = format!("{prefix}{}", spelling.symbol);
            return Ok(Some(Self { exponent: exponent * spelling.prefix_power, symbol, ..spelling.dimension.into() }));
        }
        Ok(None)
    }

    /// A number in this unit as a value in the dimension's own.
    pub fn value_of(&self, number: f64) -> f64 {
        let linear = if self.level { libm::exp10(number / self.dimension.decibels_per_decade()) } else { number };
        let power = if self.exponent == 0 { 1.0 } else { libm::exp10(f64::from(self.exponent.abs())) };
        self.factor * if self.exponent < 0 { linear / power } else { linear * power }
    }
}

/// Case counts only for the prefix m, and only where both readings occur in practice.
fn milli_or_mega(unit: &str, dimension: Dimension) -> Result<i32, Fault> {
    match (dimension, unit.starts_with('M')) {
        (Frequency, _) if unit == "mHz" => {
            Err(Fault::new("`mHz` would be millihertz", "write MHz, or give the frequency in Hz"))
        }
        (Frequency, _) | (Resistance | Conductivity, true) => Ok(6),
        (Length | Area | Volume, _) | (_, false) => Ok(-3),
        (_, true) => Err(Fault::new(
            format!("{} is ambiguous: a capital M means mega, which is unlikely here", quoted(unit)),
            format!("write m{0} for milli, or the number in {0}", dimension.symbol()),
        )),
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
    fn the_table_of_spellings_is_in_the_order_of_the_dimensions() {
        for (index, spelling) in SPELLINGS.iter().enumerate() {
            assert_eq!(spelling.dimension as usize, index);
            assert_eq!(Unit::parse(spelling.symbol), Ok(spelling.dimension.into()));
            assert_eq!(Unit::parse(&typeset(spelling.symbol)), Ok(spelling.dimension.into()));
        }
    }
}
