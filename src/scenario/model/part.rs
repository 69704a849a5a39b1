//! What is taken of the steady state under a carrier.

use super::output_words::CoupledQuantity;
use crate::data::quoted;
use crate::scenario::choices;
use crate::scenario::syntax::{Node, Read, Reader, schema};

const HIGHEST_HARMONIC: usize = 31;

#[derive(Clone, Copy, PartialEq)]
pub enum SteadyPart {
    /// The size of the shift from the operating point.
    Dc,
    /// The largest magnitude, with all DC.
    Peak,
    /// The rms value at this multiple of the carrier's frequency.
    Harmonic(usize),
}

impl SteadyPart {
    /// The highest harmonic whose resonances can make a peak of it. A diode's first few are strong enough to act back on
    /// every part.
    pub fn highest_harmonic(self) -> usize {
        const STRONG_HARMONICS: usize = 3;
        if let Self::Harmonic(order) = self { order.max(STRONG_HARMONICS) } else { STRONG_HARMONICS }
    }

    /// Such as "DC shift of the voltage".
    pub fn of(self, quantity: CoupledQuantity) -> String {
        let part = match self {
            Self::Dc => "DC shift".into(),
            Self::Peak => "Peak".into(),
            Self::Harmonic(1) => "Fundamental".into(),
            Self::Harmonic(order) => format!("Harmonic {order}"),
        };
        format!("{part} of the {}", quantity.caption().to_lowercase())
    }
}

impl Read for SteadyPart {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let word = node.on_one_line().trim().to_lowercase();
        let order = word.strip_prefix("harmonic_").and_then(|order| order.parse().ok());
        match (word.as_str(), order) {
            ("dc", _) => Some(Self::Dc),
            ("peak", _) => Some(Self::Peak),
            ("fundamental", _) => Some(Self::Harmonic(1)),
            (_, Some(order @ 1..=HIGHEST_HARMONIC)) => Some(Self::Harmonic(order)),
            _ => {
                let words = choices(&word, ["dc", "peak", "fundamental", "harmonic_2"]);
                let cause = format!("{} is not a part of the steady state", quoted(&node.on_one_line()));
                reader.refuse(node.span, cause, format!("{words}, and so on up to `harmonic_{HIGHEST_HARMONIC}`"))
            }
        }
    }
}

schema!(SteadyPart => {
    "anyOf": [{ "enum": ["dc", "peak", "fundamental", "harmonic_2", "harmonic_3"] }, {
        "type": "string",
        "pattern": "^harmonic_[0-9]+$",
        "patternErrorMessage": "The choices are dc, peak, fundamental, and harmonic_2 up to harmonic_31."
    }]
});
