//! The amplitude modulation of a test signal.

use super::amount::{AnyQuantity, Fraction};
use crate::data::notation::short;
use crate::scenario::syntax::{Node, NodeKind, Read, Reader, keys, keywords, schema};

keywords! {
    pub enum ModulationPeak {
        /// The rms value at the crest of the modulation: 1 + depth times the carrier's.
        Envelope = "envelope",
        /// The highest instantaneous value: √2 times that.
        Instantaneous = "instantaneous",
    }
}

keys! {
    pub struct ModulationKeys {
        /// The depth of the modulation, such as `80 %`.
        depth: Fraction,
        /// Which peak the results are; `envelope` unless given.
        peak: Option<ModulationPeak>,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Modulation {
    depth: f64,
    peak: ModulationPeak,
}

impl Read for Modulation {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let (Fraction(depth), peak) = match node.kind {
            NodeKind::Map(_) => ModulationKeys::read(node, reader).map(|keys| (keys.depth, keys.peak))?,
            _ => (Fraction::read(node, reader)?, None),
        };
        if depth > 1.0 {
            return reader.refuse(node.span, "a depth of modulation cannot exceed 100 %", "write it like `80 %`");
        }
        Some(Self { depth, peak: peak.unwrap_or(ModulationPeak::Envelope) })
    }
}

schema!(Modulation => AnyQuantity | ModulationKeys);

impl Modulation {
    /// The reported value over the carrier's rms value.
    pub fn crest(self) -> f64 {
        let over_rms = if self.peak == ModulationPeak::Envelope { 1.0 } else { 2f64.sqrt() };
        self.envelope() * over_rms
    }

    /// The carrier's amplitude at the crest, over its amplitude without modulation.
    pub fn envelope(self) -> f64 {
        1.0 + self.depth
    }

    /// Such as "80 % AM".
    pub fn name(self) -> String {
        format!("{} % AM", short(100.0 * self.depth, 4))
    }

    /// What the results are, in a few words.
    pub fn label(self) -> String {
        let peak = if self.peak == ModulationPeak::Envelope { "rms at the crest" } else { "instantaneous peak" };
        format!("{peak} of {}", self.name())
    }
}
