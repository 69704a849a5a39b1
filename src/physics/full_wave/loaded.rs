//! A harness with its loads at one frequency, and the receivers that it gives.

use std::sync::{Arc, OnceLock};

use super::Harness;
use super::mesh::{Plane, tapped};
use super::pattern::WirePattern;
use super::shorted::ShortedWires;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::linear;
use crate::physics::termination::End;
use crate::physics::{Culprit, Error, Place, Quantity, Receiver, wavenumber};

pub(crate) struct HarnessSolution<'a> {
    harness: &'a Harness,
    frequency: f64,
    /// The near and the far load of each wire in turn.
    loads: Vec<End>,
    pub(super) shorted: ShortedWires<'a>,
    /// For each port, the node currents that 1 V in its gap drives with all gaps shorted.
    pub(super) port_currents: Arc<[Vec<Complex>]>,
    /// The common mode of a two-wire line, which matters only between its ends.
    common_mode: OnceLock<ShortedWires<'a>>,
}

/// The currents that a probe would drive on the wires and their images. By reciprocity they weigh the field.
struct ProbeCurrents {
    gain: f64,
    with_images: Vec<[Complex; 2]>,
}

impl<'a> HarnessSolution<'a> {
    pub(super) fn new(harness: &'a Harness, frequency: f64) -> Result<Self, Error> {
        let loads = harness.port_loads(frequency)?;
        let shorted =
            ShortedWires::new(&harness.wires, frequency, harness.refinement, Plane::Conducting, &harness.cache);
        let port_currents = shorted.port_currents(&harness.cache);
        Ok(Self { harness, frequency, loads, shorted, port_currents, common_mode: OnceLock::new() })
    }

    pub(crate) fn receiver(&self, wire: usize, quantity: Quantity, place: Place) -> Result<Receiver, Error> {
        self.harness.check_probe(wire, quantity, place)?;
        let currents = match place {
            // The wire's current flows towards the far end, so it leaves the near load.
            Place::Near => self.in_load(2 * wire, quantity, -1.0, Culprit::NearLoad)?,
            Place::Far => self.in_load(2 * wire + 1, quantity, 1.0, Culprit::FarLoad)?,
            Place::Along(position) => self.along_wire(wire, position)?,
        };
        let k = wavenumber(self.frequency);
        let size = self.harness.box_size();
        let radians = [k * size.diagonal, k * size.across];
        let pattern = Box::new(WirePattern::new(self.shorted.mesh(), k, radians, &currents.with_images));
        Ok(Receiver { gain: currents.gain, over_ground: self.harness.over_ground(), pattern })
    }

    fn in_load(&self, port: usize, quantity: Quantity, sign: f64, side: Culprit) -> Result<ProbeCurrents, Error> {
        let factor = sign * self.loads[port].observed(quantity, self.harness.reference(self.frequency), side)?;
        let mut gaps = vec![Complex::ZERO; self.loads.len()];
        gaps[port] = if factor == Complex::ZERO { Complex::ONE } else { factor / abs(factor) };
        let mut currents = vec![Complex::ZERO; self.shorted.mesh().nodes];
        self.add_port_drives(gaps, &mut currents)?;
        Ok(ProbeCurrents { gain: abs(factor), with_images: with_images(currents) })
    }

    fn along_wire(&self, wire: usize, position: f64) -> Result<ProbeCurrents, Error> {
        let harness = self.harness;
        let tap = self.shorted.mesh().tap(wire, position);
        let mut currents = self.shorted.driven_by(&tap);
        let passing = self.port_currents.iter().map(|driven| tapped(&tap, driven));
        let gaps = passing.zip(&self.loads).map(|(current, load)| -current * load.voltage).collect();
        self.add_port_drives(gaps, &mut currents)?;
        if harness.over_ground() {
            return Ok(ProbeCurrents { gain: 1.0, with_images: with_images(currents) });
        }
        // The wire also carries the common mode, which passes no load.
        let common_mode = self.common_mode.get_or_init(|| {
            ShortedWires::new(&harness.wires, self.frequency, harness.refinement, Plane::Magnetic, &harness.cache)
        });
        let both_modes = currents.iter().zip(common_mode.driven_by(&tap)).map(|(odd, even)| [even + odd, even - odd]);
        Ok(ProbeCurrents { gain: 0.5, with_images: both_modes.collect() })
    }

    /// Load j carries the current cⱼtⱼ at the voltage vⱼtⱼ, so with the ports' admittances Y the field's short-circuit
    /// currents are (c + Y·v)·t. For the observation `gaps`·t, solving the transposed system gives each port's drive.
    fn add_port_drives(&self, gaps: Vec<Complex>, currents: &mut [Complex]) -> Result<(), Error> {
        let reference = self.harness.reference(self.frequency) * if self.harness.over_ground() { 1.0 } else { 0.5 };
        let mut equations = Vec::new();
        for (port, (load, gap)) in self.loads.iter().zip(gaps).enumerate() {
            let admittances = self.shorted.mesh().ports.iter().map(|other| tapped(other, &self.port_currents[port]));
            let mut row: Vec<Complex> = admittances.map(|admittance| admittance * load.voltage).chain([gap]).collect();
            row[port] += load.current / reference;
            equations.push(row);
        }
        let drives = linear::solve(equations)
            .ok_or_else(|| Error::new(Culprit::Wires, "the loaded wires have no finite solution"))?;
        for (drive, driven) in drives.iter().zip(self.port_currents.iter()) {
            for (current, driven) in currents.iter_mut().zip(driven) {
                *current += drive * driven;
            }
        }
        Ok(())
    }
}

/// Each current with that of its image in a conducting plane, along the mirrored path.
fn with_images(currents: Vec<Complex>) -> Vec<[Complex; 2]> {
    currents.into_iter().map(|current| [current, -current]).collect()
}
