//! The kinds of quantity, and how the unit of each is spelled.

use Dimension::*;

/// What a unit measures. Values are held in SI units, except angles in degrees and percentages, decibels and
/// wire gauges as they are written.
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
    Energy,
    VoltageSquared,
    CurrentSquared,
    /// An electric field strength.
    ElectricField,
    /// A magnetic field strength.
    MagneticField,
    ElectricSquared,
    MagneticSquared,
    Time,
    Conductance,
    ResistancePerLength,
    InductancePerLength,
    Percent,
    Decibel,
    WireGauge,
}

const ALL: [Dimension; 29] = [
    Number,
    Frequency,
    Length,
    Wavelengths,
    Area,
    Volume,
    Resistance,
    LineImpedances,
    Capacitance,
    Inductance,
    Conductivity,
    Angle,
    Voltage,
    Current,
    Power,
    Energy,
    VoltageSquared,
    CurrentSquared,
    ElectricField,
    MagneticField,
    ElectricSquared,
    MagneticSquared,
    Time,
    Conductance,
    ResistancePerLength,
    InductancePerLength,
    Percent,
    Decibel,
    WireGauge,
];

/// How a dimension and its unit are written.
struct Spelling {
    symbol: &'static str,
    /// The power to which a prefix is raised: 2 in mm². It is 0 where no prefix is allowed.
    prefix_power: i32,
    description: &'static str,
    /// Other spellings of the unit, in lower case and without spaces or carets.
    synonyms: &'static [&'static str],
}

impl Spelling {
    fn new(
        symbol: &'static str,
        prefix_power: i32,
        description: &'static str,
        synonyms: &'static [&'static str],
    ) -> Self {
        Self { symbol, prefix_power, description, synonyms }
    }

    fn matches(&self, lower_case: &str) -> bool {
        let symbol = self.symbol.bytes().filter(|&byte| byte != b'^').map(|byte| byte.to_ascii_lowercase());
        symbol.eq(lower_case.bytes()) || self.synonyms.contains(&lower_case)
    }
}

impl Dimension {
    pub fn all() -> impl Iterator<Item = Self> {
        ALL.into_iter()
    }

    /// The dimension whose unit is spelled so, in lower case and without a prefix, spaces or carets.
    pub(super) fn with_unit_spelled(lower_case: &str) -> Option<Self> {
        Self::all().find(|dimension| dimension.spelling().matches(lower_case))
    }

    #[rustfmt::skip]
    fn spelling(self) -> Spelling {
        match self {
            Number => Spelling::new("", 0, "a plain number", &[]),
            Frequency => Spelling::new("Hz", 1, "a frequency", &["hertz"]),
            Length => Spelling::new("m", 1, "a length", &["meter", "meters", "metre", "metres"]),
            Wavelengths => Spelling::new("lambda", 0, "a number of wavelengths", &["λ", "lambdas", "wavelength", "wavelengths"]),
            Area => Spelling::new("m^2", 2, "an area", &[]),
            Volume => Spelling::new("m^3", 3, "a volume", &[]),
            Resistance => Spelling::new("ohm", 1, "a resistance", &["ohms", "ω"]),
            LineImpedances => Spelling::new("Zc", 0, "a multiple of the line's impedance", &["z_c"]),
            Capacitance => Spelling::new("F", 1, "a capacitance", &["farad", "farads"]),
            Inductance => Spelling::new("H", 1, "an inductance", &["henry", "henrys", "henries"]),
            Conductivity => Spelling::new("S/m", 1, "a conductivity", &["siemens/m"]),
            Angle => Spelling::new("deg", 0, "an angle", &["°", "degs", "degree", "degrees"]),
            Voltage => Spelling::new("V", 1, "a voltage", &["volt", "volts"]),
            Current => Spelling::new("A", 1, "a current", &["amp", "amps", "ampere", "amperes"]),
            Power => Spelling::new("W", 1, "a power", &["watt", "watts"]),
            Energy => Spelling::new("J", 1, "an energy", &["joule", "joules"]),
            VoltageSquared => Spelling::new("V^2", 2, "a squared voltage", &[]),
            CurrentSquared => Spelling::new("A^2", 2, "a squared current", &[]),
            ElectricField => Spelling::new("V/m", 1, "an electric field strength", &["volt/m", "volts/m", "volt/meter", "volts/meter", "volt/metre", "volts/metre", "vm-1"]),
            MagneticField => Spelling::new("A/m", 1, "a magnetic field strength", &["am-1"]),
            ElectricSquared => Spelling::new("V^2/m^2", 2, "a squared electric field strength", &["v/m2"]),
            MagneticSquared => Spelling::new("A^2/m^2", 2, "a squared magnetic field strength", &["a/m2"]),
            Time => Spelling::new("s", 1, "a time", &["sec", "secs", "second", "seconds"]),
            Conductance => Spelling::new("S", 1, "a conductance", &["siemens", "mho"]),
            ResistancePerLength => Spelling::new("ohm/m", 1, "a resistance per length", &["ohms/m", "ω/m"]),
            InductancePerLength => Spelling::new("H/m", 1, "an inductance per length", &["henry/m"]),
            Percent => Spelling::new("%", 0, "a percentage", &["percent"]),
            Decibel => Spelling::new("dB", 0, "a ratio in dB", &["decibel", "decibels"]),
            WireGauge => Spelling::new("AWG", 0, "a wire gauge", &[]),
        }
    }

    /// The unit in which values are held, in ASCII.
    pub fn symbol(self) -> &'static str {
        self.spelling().symbol
    }

    /// Such as "a length".
    pub fn described(self) -> &'static str {
        self.spelling().description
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
            ElectricSquared => Some(ElectricField),
            MagneticSquared => Some(MagneticField),
            _ => None,
        }
    }

    /// Whether this is what a receiver or a probe reads, which can be given as a level in dB.
    pub fn is_signal(self) -> bool {
        matches!(self, Voltage | Current | Power | ElectricField | MagneticField)
    }

    /// Whether a unit like dBµV or dBΩ/m can give it.
    pub fn has_level(self) -> bool {
        self.is_signal() || self == ResistancePerLength
    }

    /// 20 for magnitudes, 10 for squares, powers and their ratios.
    pub fn decibels_per_decade(self) -> f64 {
        let is_magnitude = matches!(self, Voltage | Current | ElectricField | MagneticField | ResistancePerLength);
        if is_magnitude { 20.0 } else { 10.0 }
    }
}
