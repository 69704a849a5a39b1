//! A harness with its loads at one frequency, and the receivers that it gives.

use std::sync::{Arc, OnceLock};

use super::harness::Harness;
use super::mesh::{SymmetryPlane, far_port, near_port};
use super::pattern::WirePattern;
use super::shorted::ShortedWires;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::linear;
use crate::numerics::vector::step;
use crate::physics::error::{Culprit, Error};
use crate::physics::loads::termination::{End, Termination};
use crate::physics::materials::wavenumber;
use crate::physics::receiving::currents::Currents;
use crate::physics::receiving::pattern::Extent;
use crate::physics::receiving::receiver::{Place, Quantity, Receiver};
use crate::physics::receiving::wave::mirrored;

/// A harness at one frequency, which serves any number of probes.
pub(crate) struct SolvedWires<'a> {
    harness: &'a Harness,
    frequency: f64,
    /// The near and the far load of each wire in turn, as given and at this frequency.
    ends: Vec<&'a Termination>,
    loads: Vec<End>,
    pub(super) shorted: ShortedWires<'a>,
    /// For each port, the node currents that 1 V in its gap drives with all gaps shorted.
    pub(super) port_currents: Arc<[Vec<Complex>]>,
    /// The common mode of a two-wire line, which matters only between its ends.
    common_mode: OnceLock<ShortedWires<'a>>,
}

/// The currents that a probe would drive on the wires and their images. By reciprocity they weigh the field.
pub(crate) struct NodeCurrents {
    gain: f64,
    with_images: Vec<[Complex; 2]>,
}

impl Harness {
    /// The `quantity` at `place` of the wire with the index `wire`. A position is measured along the wire from its near
    /// foot, and gives the current only.
    pub fn receiver(&self, frequency: f64, wire: usize, quantity: Quantity, place: Place) -> Result<Receiver, Error> {
        self.check_probe(wire, quantity, place)?;
        let solved = self.solve(frequency, self.ends.iter().flatten().collect())?;
        Ok(solved.receiver(&solved.probe(wire, quantity, place)?))
    }

    /// The wires between these `ends`, which are the near and the far load of each in turn.
    pub(crate) fn solve<'a>(&'a self, frequency: f64, ends: Vec<&'a Termination>) -> Result<SolvedWires<'a>, Error> {
        self.check_frequency(frequency)?;
        let reference = self.reference_impedance(frequency);
        let sides = [Culprit::NearLoad, Culprit::FarLoad].into_iter().cycle();
        let loads =
            ends.iter().zip(sides).map(|(end, side)| end.end(frequency, reference, side)).collect::<Result<_, _>>()?;
        let shorted = self.shorted(frequency, SymmetryPlane::Conducting);
        let port_currents = shorted.port_currents(&self.cache);
        Ok(SolvedWires { harness: self, frequency, ends, loads, shorted, port_currents, common_mode: OnceLock::new() })
    }

    fn shorted(&self, frequency: f64, plane: SymmetryPlane) -> ShortedWires<'_> {
        ShortedWires::new(&self.wires, frequency, self.refinement, plane, &self.cache)
    }
}

impl SolvedWires<'_> {
    /// The probe of a sum over several `wires`, each with its weight.
    pub(crate) fn probe_of_sum(
        &self,
        wires: impl Iterator<Item = (usize, f64)>,
        quantity: Quantity,
        place: Place,
    ) -> Result<NodeCurrents, Error> {
        let mut with_images = vec![[Complex::ZERO; 2]; self.shorted.mesh().nodes];
        for (wire, weight) in wires {
            let own = self.probe(wire, quantity, place)?;
            for (sum, term) in with_images.as_flattened_mut().iter_mut().zip(own.with_images.as_flattened()) {
                *sum += term * (weight * own.gain);
            }
        }
        Ok(NodeCurrents { gain: 1.0, with_images })
    }

    /// A probe's currents along the wires, for a field that changes by so many `radians_per_metre`.
    pub(crate) fn currents(&self, probe: &NodeCurrents, radians_per_metre: f64) -> Currents {
        let over_ground = self.harness.over_ground();
        let mut currents = Currents::new(probe.gain, over_ground);
        for segment in &self.shorted.mesh().segments {
            let ends = [segment.start, step(segment.start, 1.0, segment.step)];
            // In free space the image is the second wire of the line.
            for (side, ends) in [ends, ends.map(mirrored)].into_iter().enumerate().take(if over_ground { 1 } else { 2 })
            {
                let [first, last] = [0, 1].map(|node| probe.with_images[segment.first_node + node][side]);
                currents.add_piece(ends, radians_per_metre, |share| first + (last - first) * share);
            }
        }
        currents
    }

    /// The `quantity` at `place` of a `wire`, for 1 V at each of the `sources`, which are wires and places.
    /// At an end the emf drives into the wire, and elsewhere towards the far end.
    pub(crate) fn transfers(
        &self,
        sources: &[(usize, Place)],
        wire: usize,
        quantity: Quantity,
        place: Place,
    ) -> Result<Vec<Complex>, Error> {
        let NodeCurrents { gain, with_images } = self.probe(wire, quantity, place)?;
        // Half of an emf acts on the wire and half on its image, which over ground comes to all of it on the wire.
        let currents: Vec<Complex> =
            with_images.iter().map(|[current, image]| (current - image) * (gain / 2.0)).collect();
        let mesh = self.shorted.mesh();
        let transfer = |&(source_wire, source): &(usize, Place)| {
            let driven = match source {
                Place::Near => mesh.ports[near_port(source_wire)].current(&currents),
                Place::Far => -mesh.ports[far_port(source_wire)].current(&currents),
                Place::Along(position) => return mesh.tap(source_wire, position).current(&currents),
            };
            // The voltage at the source's own end is that of its load and its emf together.
            let is_across_source = quantity == Quantity::Voltage && (source_wire, source) == (wire, place);
            if is_across_source { driven + 1.0 } else { driven }
        };
        Ok(sources.iter().map(transfer).collect())
    }

    /// The probe of the `quantity` at `place` of the wire with the index `wire`.
    pub(crate) fn probe(&self, wire: usize, quantity: Quantity, place: Place) -> Result<NodeCurrents, Error> {
        self.harness.check_probe(wire, quantity, place)?;
        match place {
            // The wire's current flows towards the far end, so it leaves the near load.
            Place::Near => self.in_load(near_port(wire), quantity, -1.0, Culprit::NearLoad),
            Place::Far => self.in_load(far_port(wire), quantity, 1.0, Culprit::FarLoad),
            Place::Along(position) => self.along_wire(wire, position),
        }
    }

    pub(crate) fn receiver(&self, currents: &NodeCurrents) -> Receiver {
        let k = wavenumber(self.frequency);
        let size = self.harness.box_size();
        let mirrored = currents.with_images.iter().all(|[current, image]| *current == -image);
        let extent = Extent { whole: k * size.diagonal, across: k * size.across, mirrored };
        let pattern = Arc::new(WirePattern::new(self.shorted.mesh(), k, extent, &currents.with_images));
        Receiver { gain: currents.gain, over_ground: self.harness.over_ground(), pattern }
    }

    /// The probe of `sign` times the `quantity` in the load of a `port`.
    fn in_load(&self, port: usize, quantity: Quantity, sign: f64, side: Culprit) -> Result<NodeCurrents, Error> {
        let reference = self.harness.reference_impedance(self.frequency);
        let factor = sign * self.loads[port].observed(quantity, reference, side)?;
        // The factor's magnitude goes into the gain, and only its phase into the currents.
        let mut weights = vec![Complex::ZERO; self.loads.len()];
        weights[port] = if factor == Complex::ZERO { Complex::ONE } else { factor / abs(factor) };
        let mut currents = vec![Complex::ZERO; self.shorted.mesh().nodes];
        self.add_port_drives(&weights, &mut currents)?;
        Ok(NodeCurrents { gain: abs(factor), with_images: with_images(currents) })
    }

    /// The probe of the current at a `position`. That is the current with all ports shorted, less what the voltages
    /// across the loads drive there.
    fn along_wire(&self, wire: usize, position: f64) -> Result<NodeCurrents, Error> {
        let tap = self.shorted.mesh().tap(wire, position);
        let mut currents = self.shorted.driven_by(&tap);
        let mut weights = Vec::with_capacity(self.loads.len());
        for (driven, load) in self.port_currents.iter().zip(&self.loads) {
            weights.push(-tap.current(driven) * load.voltage);
        }
        self.add_port_drives(&weights, &mut currents)?;
        if self.harness.over_ground() {
            return Ok(NodeCurrents { gain: 1.0, with_images: with_images(currents) });
        }

        // A wire of a two-wire line also carries the common mode, which passes no load.
        let common_mode =
            self.common_mode.get_or_init(|| self.harness.shorted(self.frequency, SymmetryPlane::Magnetic));
        let mut both_modes = Vec::with_capacity(currents.len());
        for (differential, common) in currents.iter().zip(common_mode.driven_by(&tap)) {
            both_modes.push([common + differential, common - differential]);
        }
        Ok(NodeCurrents { gain: 0.5, with_images: both_modes })
    }

    /// Adds to `currents` those that stand for the probe Σⱼ weightsⱼ·tⱼ, where tⱼ is the voltage wave that arrives at
    /// load j.
    ///
    /// That load has the voltage vⱼtⱼ and the current cⱼtⱼ, with v = 1 + Γ and c = (1 − Γ)/Z for the reference
    /// impedance Z. By Norton's theorem, the field's short-circuit currents are (c + Y·v)·t with the ports' admittance
    /// matrix Y. Solving the transposed system for the weights gives the voltage with which each port must be driven.
    fn add_port_drives(&self, weights: &[Complex], currents: &mut [Complex]) -> Result<(), Error> {
        let mut equations = self.port_equations(&self.loads);
        for (row, &weight) in equations.iter_mut().zip(weights) {
            row.push(weight);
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

    /// The transpose of c + Y·v for these `loads`, row by row.
    fn port_equations(&self, loads: &[End]) -> Vec<Vec<Complex>> {
        // The upper half of a two-wire line has half of each load.
        let load_share = if self.harness.over_ground() { 1.0 } else { 0.5 };
        let reference = self.harness.reference_impedance(self.frequency) * load_share;
        let mut equations = Vec::new();
        for (port, load) in loads.iter().enumerate() {
            let mut row = Vec::with_capacity(loads.len() + 1);
            for other_port in &self.shorted.mesh().ports {
                let admittance = other_port.current(&self.port_currents[port]);
                row.push(admittance * load.voltage);
            }
            row[port] += load.current / reference;
            equations.push(row);
        }
        equations
    }

    /// ln|det| of the loaded wires' equations, whose zeros are the resonances of the wires and of their loads.
    ///
    /// Y has poles where the shorted wires resonate. Dividing by the determinant for loads that reflect nothing leaves in
    /// their place only well damped ones, which hide no zero.
    pub(crate) fn log_determinant(&self) -> f64 {
        let reference = self.harness.reference_impedance(self.frequency);
        let of_loads: f64 = self.ends.iter().map(|end| end.log_of_sum(self.frequency, reference)).sum();
        let matched = self.port_equations(&vec![End::MATCHED; self.loads.len()]);
        linear::log_determinant(self.port_equations(&self.loads)) - linear::log_determinant(matched) + of_loads
    }
}

/// Each current with that of its image in a conducting plane, along the mirrored path.
fn with_images(currents: Vec<Complex>) -> Vec<[Complex; 2]> {
    currents.into_iter().map(|current| [current, -current]).collect()
}
