//! What the words of a heading say of its column, in English and German.

use crate::data::unit::{Dimension, Unit};

/// What a heading says. Most say only one of these things, and some nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Meaning {
    pub subject: Option<ColumnSubject>,
    pub part: Option<Part>,
    pub summary: Option<Summary>,
    pub component: Option<VectorComponent>,
    /// Whether the name is a single word, like `Max` and unlike `Max field`.
    pub is_one_word: bool,
}

/// What a column is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnSubject {
    Quantity(Dimension),
    Stirrer,
    /// The stirrer's position, or the probe's if another column gives the stirrer's.
    Position,
    Probe,
    RowNumber,
    InputPower,
    ReceivedPower,
    QualityFactor,
    Scattering,
    /// A gain, a loss or a correction.
    Ratio,
    Limit,
    /// Something that is logged beside a measurement, such as "a temperature".
    Aside(&'static str),
}

/// A part of a complex number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

/// A figure that stands for several readings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Summary {
    Mean,
    Rms,
    Maximum,
    Peak,
    Minimum,
    Deviation,
    Percentile,
    Total,
}

/// A component of a field vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum VectorComponent {
    X,
    Y,
    Z,
}

// In these lists, a word that ends in `*` stands for all that start so. The first entry that fits a heading counts.

const ASIDES: [(&str, &str); 6] = [
    ("a temperature", "temp temperatur* celsius kelvin"),
    ("a figure of the climate", "humid* feuchte* luftfeucht* pressure"),
    ("a margin", "margin* reserve delta diff difference differenz"),
    ("an uncertainty", "uncert* unc unsicherheit messunsicherheit error err fehler tol toleran*"),
    ("a noise floor", "floor noisefloor ambient background rauschen"),
    ("an instrument's setting", "rbw vbw ifbw bandwidth bandbreite dwell"),
];

const SUBJECTS: [(ColumnSubject, &str); 17] = [
    (ColumnSubject::Scattering, "gamma γ rho refl reflection reflexion* vswr swr return"),
    (ColumnSubject::QualityFactor, "q quality güte* guete*"),
    (ColumnSubject::Ratio, "gain loss attenuation att dämpfung factor faktor correction corr korrektur transducer"),
    (ColumnSubject::Quantity(Dimension::Time), "time* zeit* seconds sec elapsed date datum"),
    (ColumnSubject::Quantity(Dimension::ElectricField), "field* feld* efield"),
    (ColumnSubject::Quantity(Dimension::Voltage), "volt* spannung"),
    (ColumnSubject::Quantity(Dimension::Current), "current strom"),
    (ColumnSubject::Quantity(Dimension::Power), POWER),
    (ColumnSubject::Quantity(Dimension::Frequency), "freq* fréq*"),
    (ColumnSubject::Quantity(Dimension::Resistance), "resistance reactance impedan* widerstand reaktanz"),
    (ColumnSubject::Quantity(Dimension::Conductance), "conductance susceptance admittan*"),
    (ColumnSubject::Quantity(Dimension::Inductance), "inductance induktivität"),
    (ColumnSubject::Quantity(Dimension::Capacitance), "capacitance kapazität"),
    (ColumnSubject::Probe, "probe* sonde* sensor location loc ort"),
    (ColumnSubject::Stirrer, "stirrer* tuner* paddle* rührer* ruehrer* angle winkel step*"),
    (ColumnSubject::Position, "pos posn position*"),
    (ColumnSubject::RowNumber, "index idx no nr num number nummer row zeile"),
];

/// Symbols that mean something only if they are the whole name.
const SYMBOLS: [(ColumnSubject, &str); 8] = [
    (ColumnSubject::Quantity(Dimension::Frequency), "f"),
    (ColumnSubject::Quantity(Dimension::Time), "t"),
    (ColumnSubject::Quantity(Dimension::ElectricField), "e e0 ex ey ez"),
    (ColumnSubject::Quantity(Dimension::Power), "p"),
    (ColumnSubject::Quantity(Dimension::Resistance), "|z| rp xp rs xs"),
    (ColumnSubject::Probe, "at"),
    (ColumnSubject::RowNumber, "n # point unnamed:0"),
    (ColumnSubject::Aside("a noise floor"), "noise"),
];

const POWER: &str = "power pwr leistung";

const PARTS: [(Part, &str); 4] = [
    (Part::Real, "re real realteil zre zreal rez"),
    (Part::Imaginary, "im imag imagin* zim zimag imz"),
    (Part::Phase, "phase* arg ang angle winkel pha phs"),
    (Part::Magnitude, "mag magnitude abs betrag modulus"),
];

const SUMMARIES: [(Summary, &str); 6] = [
    (Summary::Deviation, "std stdev stddev sd sigma σ dev deviation variance stabw standardabweichung"),
    (Summary::Maximum, "max maxim* maxpeak maxhold emax umax vmax imax pmax"),
    (Summary::Minimum, "min minim* emin umin vmin imin pmin"),
    (Summary::Mean, "mean avg ave average mittel mittelwert mw"),
    (Summary::Percentile, "median percentile quantile"),
    (Summary::Total, "total tot etot etotal sum summe gesamt* resultant rss"),
];

const DETECTORS: [(Summary, &str); 2] = [(Summary::Rms, "rms"), (Summary::Peak, "peak pk")];

const COMPONENTS: [(VectorComponent, &str); 3] =
    [(VectorComponent::X, "x ex"), (VectorComponent::Y, "y ey"), (VectorComponent::Z, "z ez")];

/// A name's runs of letters and of digits in lower case: `FwdPower_2` has `fwd`, `power` and `2`.
pub fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for character in name.chars() {
        let continues_word = previous.is_alphanumeric()
            && previous.is_ascii_digit() == character.is_ascii_digit()
            && !(previous.is_lowercase() && character.is_uppercase());
        if character.is_alphanumeric() {
            match words.last_mut() {
                Some(word) if continues_word => word.extend(character.to_lowercase()),
                _ => words.push(character.to_lowercase().collect()),
            }
        }
        previous = character;
    }
    words
}

/// Whether one of the `words` is in the `list`, which spaces set apart.
pub fn has_any(words: &[String], list: &str) -> bool {
    list.split(' ').any(|entry| match entry.strip_suffix('*') {
        Some(start) => words.iter().any(|word| word.starts_with(start)),
        None => words.iter().any(|word| word == entry),
    })
}

fn look_up<T: Copy>(words: &[String], lists: &[(T, &str)]) -> Option<T> {
    lists.iter().find(|(_, list)| has_any(words, list)).map(|(found, _)| *found)
}

fn is_digits(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

impl Meaning {
    pub fn of(name: &str, unit: Option<&str>) -> Self {
        let words = words(name);
        let is_one_word = words.len() == 1;
        // With other words, `rms` and `peak` only say how an amplitude is given.
        let detector = if is_one_word { look_up(&words, &DETECTORS) } else { None };
        // Keysight's analysers head any trace with its mode, like `SA Max Hold`, where others write that into a setting.
        let is_trace_mode = words.first().is_some_and(|word| word == "sa");
        Self {
            subject: subject(name, &words, unit),
            part: look_up(&words, &PARTS).or(name.starts_with('|').then_some(Part::Magnitude)),
            summary: if is_trace_mode { None } else { look_up(&words, &SUMMARIES).or(detector) },
            component: look_up(&words, &COMPONENTS),
            is_one_word,
        }
    }
}

fn subject(name: &str, words: &[String], unit: Option<&str>) -> Option<ColumnSubject> {
    if unit.is_some_and(|unit| ["°c", "degc", "deg c", "°f", "k", "℃"].contains(&&*unit.to_lowercase())) {
        return Some(ColumnSubject::Aside("a temperature"));
    }
    if let Some(aside) = look_up(words, &ASIDES) {
        return Some(ColumnSubject::Aside(aside));
    }
    if has_any(words, "limit* lim grenzwert* grenze mask threshold schwelle spec") {
        return Some(ColumnSubject::Limit);
    }
    let whole_name = [name.to_lowercase().replace(' ', "")];
    let named = if names_scattering(words) { Some(ColumnSubject::Scattering) } else { look_up(words, &SUBJECTS) };
    let named = named.or_else(|| look_up(&whole_name, &SYMBOLS));
    let dimension = unit.and_then(|unit| Unit::parse(unit).ok()).map(|unit| unit.dimension);
    let may_be_power = match dimension {
        Some(dimension) => dimension == Dimension::Power,
        None => named.is_none() || has_any(words, POWER),
    };
    if may_be_power && let Some(power) = kind_of_power(words, dimension) {
        return Some(power);
    }
    reconcile_with_unit(named, words, dimension)
}

/// What remains of the `named` subject beside the unit: `Probe (V/m)` is no probe's number, nor is `Pos 3` a position.
fn reconcile_with_unit(
    named: Option<ColumnSubject>,
    words: &[String],
    dimension: Option<Dimension>,
) -> Option<ColumnSubject> {
    use Dimension::*;
    let is_numbered = words.iter().any(|word| is_digits(word));
    match (named, dimension) {
        (Some(ColumnSubject::Aside(_)), _) => named,
        // In `TIME (S)` the unit is seconds, not siemens.
        (Some(ColumnSubject::Quantity(Time)), Some(Conductance)) => named,
        (_, Some(axis @ (Time | Frequency))) => Some(ColumnSubject::Quantity(axis)),
        (Some(subject), _) if subject.is_label() && is_numbered => None,
        (_, None | Some(Number | Decibel | Percent | Angle | Length | Wavelengths)) => named,
        (_, Some(dimension)) => named.filter(|named| *named == ColumnSubject::Quantity(dimension)),
    }
}

/// Whether the words are those of `S11`, `S2,1` or `S(1,1)`.
fn names_scattering(words: &[String]) -> bool {
    let Some(start) = words.iter().position(|word| word == "s") else { return false };
    let ports: String = words[start + 1..].iter().take_while(|word| is_digits(word)).map(String::as_str).collect();
    ports.len() == 2 && !ports.contains('0')
}

/// Which power a heading names, if it names one. The `dimension` is that of a power, or `None` without a unit.
fn kind_of_power(words: &[String], dimension: Option<Dimension>) -> Option<ColumnSubject> {
    let is_power = dimension.is_some() || has_any(words, POWER) || has_any(words, "p");
    // `Pin 3` is a connector's.
    let is_symbol = words.len() == 1 && has_any(words, "pin pinput pnet pinc");
    if has_any(words, "reflected reverse backward bwd pbwd prefl rücklauf*")
        || (is_power && has_any(words, "refl rev prev"))
    {
        Some(ColumnSubject::Aside("a reflected power"))
    } else if is_power && has_any(words, "receiv* rec prec rx prx empfang*") {
        Some(ColumnSubject::ReceivedPower)
    } else if is_symbol
        || has_any(words, "forward fwd pfwd vorlauf* vorwärts* eingangsleistung")
        || (is_power && has_any(words, "input in net incident tx ptx transmit* drive generator source amplifier"))
    {
        Some(ColumnSubject::InputPower)
    } else {
        None
    }
}

impl ColumnSubject {
    /// Whether such a column only tells rows apart.
    pub fn is_label(self) -> bool {
        matches!(self, Self::Stirrer | Self::Position | Self::Probe | Self::RowNumber)
    }

    /// Such as "a limit".
    pub fn described(self) -> &'static str {
        match self {
            Self::Quantity(dimension) => dimension.described(),
            Self::Stirrer | Self::Position => "a position",
            Self::Probe => "a probe's number",
            Self::RowNumber => "a row's number",
            Self::InputPower => "the input power",
            Self::ReceivedPower => "a received power",
            Self::QualityFactor => "a quality factor",
            Self::Scattering => "one of the S-parameters",
            Self::Ratio => "a gain, loss or correction",
            Self::Limit => "a limit",
            Self::Aside(what) => what,
        }
    }
}

impl Part {
    pub fn described(self) -> &'static str {
        match self {
            Self::Real => "a real part",
            Self::Imaginary => "an imaginary part",
            Self::Magnitude => "a magnitude",
            Self::Phase => "a phase",
        }
    }
}

impl Summary {
    pub fn described(self) -> &'static str {
        match self {
            Self::Mean => "a mean",
            Self::Rms => "an rms value",
            Self::Maximum | Self::Peak => "a maximum",
            Self::Minimum => "a minimum",
            Self::Deviation => "a standard deviation",
            Self::Percentile => "a percentile",
            Self::Total => "a total",
        }
    }
}
