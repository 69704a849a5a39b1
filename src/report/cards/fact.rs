//! The values on a card in words, each collected over the combinations of a sweep.

use std::cmp::Ordering;

use crate::data::notation::{count, engineering, hertz, metres, round_to, short};
use crate::physics::device::DeviceKind;
use crate::physics::{SPEED_OF_LIGHT, Termination};

/// Stands in a cell that does not apply. A column with nothing else is left out.
pub const NOT_APPLICABLE: &str = "–";

/// More values without an order are cut off.
const MOST_LISTED: usize = 6;
/// So many values without an order are draws or a fine sweep, of which a list would tell nothing.
const MOST_LISTED_AS_EXAMPLES: usize = 12;
/// More values with an order are told as a span.
const MOST_LISTED_IN_ORDER: usize = 3;
/// So are values that differ by less than this share.
const CLOSE_SHARE: f64 = 0.005;

pub struct Fact {
    pub text: String,
    /// What it is sorted by, if it has an order.
    number: Option<f64>,
    /// Only values of one unit make a span.
    unit: String,
}

impl Fact {
    pub fn ordered(number: f64, text: impl Into<String>) -> Self {
        Self { text: text.into(), number: Some(number), unit: String::new() }
    }

    pub fn words(text: impl Into<String>) -> Self {
        Self { text: text.into(), number: None, unit: String::new() }
    }

    pub fn measure(value: f64, unit: &str) -> Self {
        Self { unit: unit.into(), ..Self::ordered(value, engineering(value, unit, 4)) }
    }

    pub fn length(length: f64) -> Self {
        Self::ordered(length, metres(length))
    }

    pub fn count(number: u32) -> Self {
        Self::ordered(f64::from(number), count(u64::from(number)))
    }

    pub fn load(termination: &Termination) -> Self {
        match termination {
            Termination::Open => Self::words("open"),
            _ if *termination == Termination::SHORT => Self::words("short"),
            Termination::Impedance(z) if z.im == 0.0 => Self::measure(z.re, "ohm"),
            Termination::Impedance(z) => {
                let sign = if z.im < 0.0 { "−" } else { "+" };
                Self::words(format!("{} {sign} j{} Ω", short(z.re, 4), short(z.im.abs(), 4)))
            }
            Termination::Relative(1.0) => Self::words("matched"),
            Termination::Relative(multiple) => Self::measure(*multiple, "Zc"),
            Termination::Capacitor(capacitance) => Self::measure(*capacitance, "F"),
            Termination::Inductor(inductance) => Self::measure(*inductance, "H"),
            Termination::Series(parts) => Self::network(parts, " + "),
            Termination::Parallel(parts) => Self::network(parts, " ∥ "),
            Termination::Sampled(_) => Self::words("from a file"),
            Termination::Device(device) => Self::words(device_name(&device.kind)),
        }
    }

    fn network(parts: &[Termination], sign: &str) -> Self {
        let in_words = |part: &Termination| {
            let text = Self::load(part).text;
            if part.parts().len() > 1 { format!("({text})") } else { text }
        };
        Self::words(parts.iter().map(in_words).collect::<Vec<_>>().join(sign))
    }
}

fn device_name(kind: &DeviceKind) -> String {
    let volts = |voltage: f64| engineering(voltage, "V", 4);
    match kind {
        DeviceKind::Diode { junction, sense } => {
            let breakdown = junction.diode.breakdown.map_or(String::new(), |voltage| volts(voltage) + " ");
            format!("{}{breakdown}diode", if *sense < 0.0 { "reversed " } else { "" })
        }
        DeviceKind::Varistor(varistor) => format!("{} varistor", volts(varistor.voltage)),
        DeviceKind::Curve(_) => "curve from a file".into(),
        DeviceKind::Bias(voltage) => format!("{} bias", volts(*voltage)),
    }
}

/// The distinct values that a sweep gives one fact.
#[derive(Default)]
pub struct SweptFact(Vec<Fact>);

impl SweptFact {
    pub fn of(fact: Fact) -> Self {
        Self(vec![fact])
    }

    pub fn merge(&mut self, other: Self) {
        for fact in other.0 {
            if !self.0.iter().any(|known| known.text == fact.text) {
                self.0.push(fact);
            }
        }
    }

    /// Its values as a list or a span.
    pub fn summary(&self) -> String {
        summary(&self.0)
    }
}

/// Labels, each with all the values that a sweep gives it.
#[derive(Default)]
pub struct Facts(Vec<(String, SweptFact)>);

impl Facts {
    pub fn note(&mut self, label: &str, fact: Fact) {
        self.note_all(label, SweptFact::of(fact));
    }

    fn note_all(&mut self, label: &str, values: SweptFact) {
        match self.0.iter_mut().find(|(known, _)| known == label) {
            Some((_, known)) => known.merge(values),
            None => self.0.push((label.into(), values)),
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (label, values) in other.0 {
            self.note_all(&label, values);
        }
    }

    /// Each label with its values as a list or a span.
    pub fn summary(&self) -> Vec<(String, String)> {
        self.0.iter().map(|(label, values)| (label.clone(), values.summary())).collect()
    }
}

/// Whether several `rising` values lie so close together that they are scatter, and no list of choices.
fn are_close(rising: &[&Fact]) -> bool {
    let [Fact { number: Some(lowest), .. }, .., Fact { number: Some(highest), .. }] = rising else { return false };
    highest - lowest < CLOSE_SHARE * lowest.abs()
}

/// The spans and lists of each unit, and then the values that have no order.
fn summary(values: &[Fact]) -> String {
    let (mut ordered, unordered): (Vec<&Fact>, Vec<&Fact>) = values.iter().partition(|value| value.number.is_some());
    ordered.sort_by(|a, b| a.unit.cmp(&b.unit).then(a.number.partial_cmp(&b.number).unwrap_or(Ordering::Equal)));
    // Beside the other values of a sweep, a dash would read as a sign.
    let text_of = |value: &Fact| match value.text.as_str() {
        NOT_APPLICABLE if values.len() > 1 => "none".to_owned(),
        text => text.to_owned(),
    };
    let mut parts: Vec<String> = Vec::new();
    for rising in ordered.chunk_by(|a, b| a.unit == b.unit) {
        if rising.len() > MOST_LISTED_IN_ORDER || are_close(rising) {
            parts.push(format!("{} to {}", text_of(rising[0]), text_of(rising[rising.len() - 1])));
        } else {
            parts.extend(rising.iter().map(|value| text_of(value)));
        }
    }
    if unordered.len() > MOST_LISTED_AS_EXAMPLES {
        parts.push(format!("varies, such as {}", unordered[0].text));
    } else {
        parts.extend(unordered.iter().take(MOST_LISTED).map(|value| value.text.clone()));
        parts.extend((unordered.len() > MOST_LISTED).then(|| "…".into()));
    }
    // Networks are hard to tell apart by a comma alone.
    parts.join(if parts.iter().any(|part| part.contains(['∥', '+'])) { "; " } else { ", " })
}

/// Tells a line's sizes in metres, or in wavelengths if the scenario does.
#[derive(Clone, Copy)]
pub enum Sizes {
    InMetres,
    /// With the wavelength.
    InWavelengths(f64),
}

impl Sizes {
    /// `None` if no size depends on it.
    pub fn wavelength(self) -> Option<f64> {
        match self {
            Self::InMetres => None,
            Self::InWavelengths(wavelength) => Some(wavelength),
        }
    }

    pub fn length(self, length: f64) -> Fact {
        match self {
            Self::InMetres => Fact::length(length),
            Self::InWavelengths(wavelength) => Fact::measure(length / wavelength, "lambda"),
        }
    }

    /// Resonances are listed falling, in the order of the rising lengths that have them.
    pub fn resonance(self, frequency: f64, length: f64) -> Fact {
        match self {
            Self::InMetres => Fact::ordered(-frequency, hertz(round_to(frequency, 4))),
            Self::InWavelengths(_) => {
                let wavelengths = frequency * length / SPEED_OF_LIGHT;
                Fact::ordered(wavelengths, format!("l = {} λ", short(wavelengths, 3)))
            }
        }
    }
}
