//! What must be read on a cable to know one probe's quantity at each instant. A power needs a voltage and a current.

use crate::cable::{Cable, Probe, Reading};
use crate::physics::Quantity;
use crate::scenario::model::CoupledQuantity;

#[derive(Clone)]
pub struct Signal<'a> {
    pub quantity: CoupledQuantity,
    /// The probe itself unless it is of a power, and then the voltage and the current of each load whose power counts.
    pub readings: Vec<Reading<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum PowerNeed {
    OnlyAsQuantity,
    Always,
}

impl<'a> Signal<'a> {
    pub fn new(cable: &Cable, probe: Probe<'a>, quantity: CoupledQuantity, power: PowerNeed) -> Self {
        let is_power = quantity == CoupledQuantity::Power;
        let mut readings = Vec::from_iter((!is_power).then_some(Reading::Probe(probe)));
        if is_power || power == PowerNeed::Always {
            for load in cable.netlist.loads_at(&Probe { quantity: Quantity::Current, ..probe }) {
                readings.extend([Reading::LoadVoltage(load), Reading::LoadCurrent(load)]);
            }
        }
        Self { quantity, readings }
    }

    /// The index of each load's voltage among the readings. Its current follows it.
    pub fn load_voltages(&self) -> impl Iterator<Item = usize> + use<> {
        (usize::from(self.quantity != CoupledQuantity::Power)..self.readings.len()).step_by(2)
    }

    /// The power, given the value of each reading.
    #[inline]
    pub fn power(&self, reading: impl Fn(usize) -> f64) -> f64 {
        self.load_voltages().map(|voltage| reading(voltage) * reading(voltage + 1)).sum()
    }

    /// The quantity, given the value of each reading.
    #[inline]
    pub fn value(&self, reading: impl Fn(usize) -> f64) -> f64 {
        match self.quantity {
            CoupledQuantity::Voltage | CoupledQuantity::Current => reading(0),
            CoupledQuantity::VoltageSquared | CoupledQuantity::CurrentSquared => reading(0) * reading(0),
            CoupledQuantity::Power => self.power(reading),
        }
    }
}
