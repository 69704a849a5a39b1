//! The kinds of quantity, and how the unit of each is spelled.

use Dimension::*;

/// Defines the dimensions from one table, whose columns are the fields of [`Spelling`].
macro_rules! dimensions {
    ($($(#[$doc:meta])* $name:ident: $symbol:literal, $power:literal, $description:literal, $synonyms:expr;)*) => {
        /// What a unit measures. Values are held in SI units, except angles in degrees and percentages, decibels and
        /// wire gauges as they are written.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Dimension {
            $($(#[$doc])* $name,)*
        }

        impl Dimension {
            pub fn all() -> impl Iterator<Item = Self> {
                [$($name),*].into_iter()
            }

            fn spelling(self) -> Spelling {
                match self {
                    $($name => Spelling { symbol: $symbol, prefix_power: $power, description: $description, synonyms: &$synonyms },)*
                }
            }
        }
    };
}

dimensions! {
    Number: "", 0, "a plain number", [];
    Frequency: "Hz", 1, "a frequency", ["hertz"];
    Length: "m", 1, "a length", ["meter", "meters", "metre", "metres"];
    /// Multiples of the wavelength at a row's frequency.
    Wavelengths: "lambda", 0, "a number of wavelengths", ["λ", "lambdas", "wavelength", "wavelengths"];
    Area: "m^2", 2, "an area", [];
    Volume: "m^3", 3, "a volume", [];
    Resistance: "ohm", 1, "a resistance", ["ohms", "ω"];
    /// Multiples of a line's Zc.
    LineImpedances: "Zc", 0, "a multiple of the line's impedance", ["z_c"];
    Capacitance: "F", 1, "a capacitance", ["farad", "farads"];
    Inductance: "H", 1, "an inductance", ["henry", "henrys", "henries"];
    Conductivity: "S/m", 1, "a conductivity", ["siemens/m"];
    Angle: "deg", 0, "an angle", ["°", "degs", "degree", "degrees"];
    Voltage: "V", 1, "a voltage", ["volt", "volts"];
    Current: "A", 1, "a current", ["amp", "amps", "ampere", "amperes"];
    Power: "W", 1, "a power", ["watt", "watts"];
    Energy: "J", 1, "an energy", ["joule", "joules"];
    VoltageSquared: "V^2", 2, "a squared voltage", [];
    CurrentSquared: "A^2", 2, "a squared current", [];
    /// An electric field strength.
    ElectricField: "V/m", 1, "an electric field strength", ["volt/m", "volts/m", "volt/meter", "volts/meter", "volt/metre", "volts/metre", "vm-1"];
    /// A magnetic field strength.
    MagneticField: "A/m", 1, "a magnetic field strength", ["am-1"];
    ElectricSquared: "V^2/m^2", 2, "a squared electric field strength", ["v/m2"];
    MagneticSquared: "A^2/m^2", 2, "a squared magnetic field strength", ["a/m2"];
    Time: "s", 1, "a time", ["sec", "secs", "second", "seconds"];
    Conductance: "S", 1, "a conductance", ["siemens", "mho"];
    ResistancePerLength: "ohm/m", 1, "a resistance per length", ["ohms/m", "ω/m"];
    InductancePerLength: "H/m", 1, "an inductance per length", ["henry/m"];
    Percent: "%", 0, "a percentage", ["percent"];
    Decibel: "dB", 0, "a ratio in dB", ["decibel", "decibels"];
    WireGauge: "AWG", 0, "a wire gauge", [];
}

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
    fn matches(&self, lower_case: &str) -> bool {
        let symbol = self.symbol.bytes().filter(|&byte| byte != b'^').map(|byte| byte.to_ascii_lowercase());
        symbol.eq(lower_case.bytes()) || self.synonyms.contains(&lower_case)
    }
}

impl Dimension {
    /// The dimension whose unit is spelled so, in lower case and without a prefix, spaces or carets.
    pub(super) fn with_unit_spelled(lower_case: &str) -> Option<Self> {
        Self::all().find(|dimension| dimension.spelling().matches(lower_case))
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
