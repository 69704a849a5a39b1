//! Nonlinear elements and bias as a scenario spells them.

use super::amount::{CapacitanceOrZero, Current, DurationOrZero, Factor, ResistanceOrZero, SignedVoltage, Voltage};
use crate::physics::device::{Device, DeviceKind, Diode, Varistor};
use crate::scenario::Problem;
use crate::scenario::data_files::{TableOptions, load_current_curve, load_diode};
use crate::scenario::syntax::{At, Node, Read, Reader, Text, keys};

/// A load with one of these keys is a device.
pub const DEVICE_KEYS: [&str; 4] = ["diode", "varistor", "curve", "bias"];

keys! {
    /// A junction diode, as SPICE has it.
    pub struct DiodeLoadKeys {
        /// Its parameters. Those that are given replace the card's.
        diode: DiodeKeys,
    }
}

keys! {
    pub struct DiodeKeys {
        /// A SPICE library with the diode's `.model` card, relative to this file.
        spice: Option<At<Text>>,
        /// The name of that model. It may be left out if the file has only one.
        model: Option<At<Text>>,
        /// Puts the cathode first, as a suppressor against positive voltages has it. Of a subcircuit, it swaps the pins.
        reversed: Option<bool>,
        /// IS; 1e-14 A unless given.
        saturation_current: Option<Current>,
        /// N; 1 unless given.
        emission: Option<Factor>,
        /// RS, in series with the junction.
        resistance: Option<ResistanceOrZero>,
        /// CJO, the capacitance at 0 V.
        capacitance: Option<CapacitanceOrZero>,
        /// TT. The stored charge is this times the current.
        transit_time: Option<DurationOrZero>,
        /// BV, the reverse voltage at which `breakdown_current` flows.
        breakdown: Option<Voltage>,
        /// IBV; 1 mA unless given.
        breakdown_current: Option<Current>,
        /// NBV; `emission` unless given.
        breakdown_emission: Option<Factor>,
    }
}

keys! {
    /// A varistor.
    pub struct VaristorLoadKeys {
        /// Its law: I = ±current·(|U|/voltage)^exponent.
        varistor: VaristorKeys,
    }
}

keys! {
    pub struct VaristorKeys {
        /// The voltage at which `current` flows.
        voltage: Voltage,
        /// The current at that voltage, usually 1 mA.
        current: Current,
        /// How steeply the current rises; at least 1, and commonly 15 to 50.
        exponent: Factor,
    }
}

keys! {
    /// A measured curve. Without negative voltages it is mirrored.
    pub struct CurveKeys [options: TableOptions] {
        /// A file with rising voltages and currents, relative to this file.
        curve: At<Text>,
    }
}

keys! {
    /// A DC source, which is a short for everything else.
    pub struct BiasKeys {
        /// Its voltage, with the plus towards the wire or the first node.
        bias: SignedVoltage,
    }
}

/// Reads a mapping that has one of [`DEVICE_KEYS`].
pub fn read_device(node: &Node, reader: &mut Reader) -> Option<Device> {
    let kind = if node.get("diode").is_some() {
        DiodeLoadKeys::read(node, reader)?.diode.device(reader)?
    } else if node.get("varistor").is_some() {
        let keys = VaristorLoadKeys::read(node, reader)?.varistor;
        reader.accept(keys.device())?
    } else if node.get("curve").is_some() {
        let keys = CurveKeys::read(node, reader)?;
        DeviceKind::Curve(load_current_curve(reader, &keys.curve, &keys.options)?)
    } else {
        DeviceKind::Bias(BiasKeys::read(node, reader)?.bias.0)
    };
    Some(Device::new(kind))
}

impl DiodeKeys {
    fn device(&self, reader: &mut Reader) -> Option<DeviceKind> {
        let (card, has_cathode_first) = match &self.spice {
            Some(written) => {
                load_diode(reader, written, self.model.as_ref()).map(|card| (card.diode, card.has_cathode_first))?
            }
            None => (Diode::default(), false),
        };
        let diode = Diode {
            saturation_current: self.saturation_current.map_or(card.saturation_current, |it| it.0),
            emission: self.emission.map_or(card.emission, |it| it.0),
            resistance: self.resistance.map_or(card.resistance, |it| it.0),
            capacitance: self.capacitance.map_or(card.capacitance, |it| it.0),
            transit_time: self.transit_time.map_or(card.transit_time, |it| it.0),
            breakdown: self.breakdown.map(|it| it.0).or(card.breakdown),
            breakdown_current: self.breakdown_current.map_or(card.breakdown_current, |it| it.0),
            breakdown_emission: self.breakdown_emission.map(|it| it.0).or(card.breakdown_emission),
            ..card
        };
        reader.accept(self.check_needs(&diode))?;
        let is_reversed = self.reversed == Some(true);
        if is_reversed && has_cathode_first {
            let cause = "the subcircuit's first pin is the cathode already, so `reversed` puts the anode first";
            let hint = "for a suppressor against positive voltages, remove `reversed`";
            reader.problems.push(Problem::warning(self.places.of("reversed"), cause, hint));
        }
        Some(DeviceKind::diode(diode, is_reversed != has_cathode_first))
    }

    /// Refuses a key that means nothing without another.
    fn check_needs(&self, diode: &Diode) -> Result<(), Problem> {
        let needs = [
            ("model", "spice", self.spice.is_some()),
            ("breakdown_current", "breakdown", diode.breakdown.is_some()),
            ("breakdown_emission", "breakdown", diode.breakdown.is_some()),
        ];
        for (key, needed, is_given) in needs {
            if !is_given {
                self.places.refuse(&[key], &format!("needs `{needed}`"), &format!("add that, or remove `{key}`"))?;
            }
        }
        Ok(())
    }
}

impl VaristorKeys {
    fn device(&self) -> Result<DeviceKind, Problem> {
        if !(1.0..=1000.0).contains(&self.exponent.0) {
            let hint = "a metal-oxide varistor has about 15 to 50; this is α in I = k·U^α";
            return Err(Problem::error(
                self.places.of("exponent"),
                "a varistor's `exponent` lies from 1 to 1000",
                hint,
            ));
        }
        Ok(DeviceKind::Varistor(Varistor::new(self.voltage.0, self.current.0, self.exponent.0)))
    }
}
