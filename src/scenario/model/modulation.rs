//! The modulation of a test signal: in amplitude, or as pulses.

use std::f64::consts::SQRT_2;

use super::amount::{AnyQuantity, Duration, Fraction};
use super::output::SteadyPart;
use crate::data::notation::{engineering, short};
use crate::scenario::Problem;
use crate::scenario::syntax::{Node, Read, Reader, keys, keywords, schema};

keywords! {
    pub enum ModulationPeak {
        /// The rms value at the crest of the modulation, or during a pulse.
        Envelope = "envelope",
        /// The highest instantaneous value: √2 times that.
        Instantaneous = "instantaneous",
    }
}

keys! {
    /// Amplitude modulation.
    pub struct ModulationKeys {
        /// The depth of the modulation, such as `80 %`.
        depth: Fraction,
        /// Which peak the results are; `envelope` unless given.
        peak: Option<ModulationPeak>,
    }
}

keys! {
    /// Pulse modulation. The level is that during a pulse.
    pub struct PulseModulationKeys {
        /// How long the carrier is on.
        pulse: Duration,
        /// The time from the start of one pulse to that of the next.
        period: Duration,
        /// Which peak the results are; `envelope` unless given.
        peak: Option<ModulationPeak>,
        /// Gives rms values and powers over the whole period instead, as they heat a part, and the mean of a DC shift.
        average: Option<bool>,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Modulation {
    kind: ModulationKind,
    peak: ModulationPeak,
}

#[derive(Clone, Copy, PartialEq)]
enum ModulationKind {
    Amplitude { depth: f64 },
    Pulse { width: f64, period: f64, is_averaged: bool },
}

impl Read for Modulation {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.get("pulse").or(node.get("period")).is_some() {
            let keys = PulseModulationKeys::read(node, reader)?;
            return reader.accept(keys.modulation());
        }
        if node.scalar().is_some_and(|word| ["pulse", "pm"].contains(&word.trim().to_lowercase().as_str())) {
            let hint = "write it like `{pulse: 577 us, period: 4.6 ms}`";
            return reader.refuse(node.span, "pulse modulation needs its times", hint);
        }
        let (Fraction(depth), peak) = if node.is_mapping() {
            ModulationKeys::read(node, reader).map(|keys| (keys.depth, keys.peak))?
        } else {
            (Fraction::read(node, reader)?, None)
        };
        if depth > 1.0 {
            return reader.refuse(node.span, "a depth of modulation cannot exceed 100 %", "write it like `80 %`");
        }
        Some(Self { kind: ModulationKind::Amplitude { depth }, peak: peak.unwrap_or(ModulationPeak::Envelope) })
    }
}

schema!(Modulation => AnyQuantity | ModulationKeys | PulseModulationKeys);

impl PulseModulationKeys {
    fn modulation(&self) -> Result<Modulation, Problem> {
        let (width, period, is_averaged) = (self.pulse.0, self.period.0, self.average == Some(true));
        if width > period {
            let hint = "`pulse` is the time for which the carrier is on, and `period` is 1 over the repetition rate";
            return Err(Problem::error(self.places.of("pulse"), "a pulse cannot be longer than its `period`", hint));
        }
        if is_averaged && self.peak.is_some() {
            let cause = "the results are a `peak` or an `average`, not both";
            return Err(Problem::error(self.places.of("peak"), cause, "remove one of them"));
        }
        let kind = ModulationKind::Pulse { width, period, is_averaged };
        Ok(Modulation { kind, peak: self.peak.unwrap_or(ModulationPeak::Envelope) })
    }
}

impl Modulation {
    /// The reported value over the carrier's rms value.
    pub fn crest(self) -> f64 {
        self.envelope() * self.over_rms_at_crest()
    }

    /// The reported value over the rms value at the crest.
    pub fn over_rms_at_crest(self) -> f64 {
        match (self.kind, self.peak) {
            (ModulationKind::Pulse { width, period, is_averaged: true }, _) => (width / period).sqrt(),
            (_, ModulationPeak::Envelope) => 1.0,
            (_, ModulationPeak::Instantaneous) => SQRT_2,
        }
    }

    /// The carrier's amplitude at the crest, over its amplitude without modulation.
    pub fn envelope(self) -> f64 {
        match self.kind {
            ModulationKind::Amplitude { depth } => 1.0 + depth,
            ModulationKind::Pulse { .. } => 1.0,
        }
    }

    /// The share of the time for which the carrier is on, if the results are averaged over the period.
    pub fn averaged_duty(self) -> Option<f64> {
        if let ModulationKind::Pulse { width, period, is_averaged: true } = self.kind {
            Some(width / period)
        } else {
            None
        }
    }

    pub fn pulse_width(self) -> Option<f64> {
        if let ModulationKind::Pulse { width, .. } = self.kind { Some(width) } else { None }
    }

    /// Such as "80 % AM".
    pub fn name(self) -> String {
        match self.kind {
            ModulationKind::Amplitude { depth } => format!("{} % AM", short(100.0 * depth, 4)),
            ModulationKind::Pulse { width, period, .. } => {
                format!("{} pulses every {}", engineering(width, "s", 4), engineering(period, "s", 4))
            }
        }
    }

    /// What a `part` of the steady state is taken as, in a few words.
    pub fn label_of(self, part: SteadyPart) -> String {
        match part {
            SteadyPart::Harmonic(_) => self.label(),
            SteadyPart::Dc if self.averaged_duty().is_some() => self.label(),
            SteadyPart::Dc | SteadyPart::Peak => self.at_crest(),
        }
    }

    /// Such as "at the crest of 80 % AM".
    fn at_crest(self) -> String {
        format!("{} {}", if self.pulse_width().is_some() { "during" } else { "at the crest of" }, self.name())
    }

    /// What the results are, in a few words.
    pub fn label(self) -> String {
        match (self.kind, self.peak) {
            (ModulationKind::Pulse { is_averaged: true, .. }, _) => format!("averaged over {}", self.name()),
            (_, ModulationPeak::Envelope) => format!("rms {}", self.at_crest()),
            (_, ModulationPeak::Instantaneous) => format!("instantaneous peak of {}", self.name()),
        }
    }
}
