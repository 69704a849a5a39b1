//! Thin wires over a perfect ground by the method of moments.
//!
//! Galerkin's method with piecewise-linear currents, the reduced kernel and images. Loads are short gaps at the wires' feet.
//! One factorisation per geometry and frequency gives the current that 1 V in each gap drives with all gaps shorted;
//! the loads enter through the small matrix of those port currents. By reciprocity, what a field induces at a port is
//! the integral of that field along the current that the port drives.
//!
//! A two-wire line is its upper half over the plane of symmetry, with half of each load.

mod matrix;
mod mesh;
mod nec;
mod pattern;
mod route;
mod solution;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::line::check_position;
use super::termination::End;
use super::{Error, Line, Place, Quantity, Receiver, Termination, wavenumber};
use crate::numerics::complex::{Complex, abs};
use crate::numerics::linear;
use mesh::{Plane, Resolution, tapped};
use pattern::WirePattern;
pub use route::Wire;
use solution::Solution;

/// The most unknowns of one solution. Each thread then needs 770 MB.
const MOST_UNKNOWNS: usize = 4000;

/// Below this many radians of wire, the charge is lost in the rounding of the loop current.
const LEAST_RADIANS: f64 = 1e-6;

/// One or several thin wires that run from the ground to the ground and couple to each other.
#[derive(Clone, Debug)]
pub struct Harness {
    pub(crate) wires: Arc<[Wire]>,
    ends: Vec<[Termination; 2]>,
    pub(crate) refinement: f64,
    /// The straight line that this stands for, which gives `matched` a meaning.
    line: Option<Line>,
}

impl Harness {
    /// The `wires`, each with its terminations \[near, far\].
    pub fn new(wires: Vec<(Wire, [Termination; 2])>) -> Result<Self, Error> {
        Error::unless(!wires.is_empty(), "wires", "a harness needs at least one wire")?;
        let relative = wires.iter().flat_map(|wire| &wire.1).any(Termination::needs_line_impedance);
        Error::unless(
            !relative,
            "wires",
            "a routed line has no Zc, so a load cannot be `matched` or a multiple of Zc",
        )?;
        let (wires, ends): (Vec<_>, _) = wires.into_iter().unzip();
        route::check_clearances(&wires)?;
        Ok(Self { wires: wires.into(), ends, refinement: 1.0, line: None })
    }

    /// A straight line with vertical risers or end pieces.
    pub fn of_line(line: &Line, ends: &[Termination; 2]) -> Result<Self, Error> {
        let bare = line.velocity_factor == 1.0 && line.loss_tangent == 0.0;
        Error::unless(bare, "model", "the full-wave solver knows only bare wires in air, without a dielectric")?;
        let (length, height) = (line.length, line.height);
        let path = vec![[0.0, 0.0, 0.0], [0.0, 0.0, height], [length, 0.0, height], [length, 0.0, 0.0]];
        let wire = Wire { conductivity: line.conductivity, ..Wire::new(path, line.radius)? };
        route::check_clearances(std::slice::from_ref(&wire))?;
        Ok(Self { wires: [wire].into(), ends: vec![ends.clone()], refinement: 1.0, line: Some(*line) })
    }

    /// The harness solved with `refinement` times as many segments as its wavelength and geometry call for.
    pub fn refined(self, refinement: f64) -> Result<Self, Error> {
        Error::unless((0.5..=16.0).contains(&refinement), "refine", "the refinement must be from 0.5 to 16")?;
        Ok(Self { refinement, ..self })
    }

    /// The harness with half as many segments, against which its error is judged.
    pub(crate) fn coarser(&self) -> Self {
        Self { refinement: self.refinement / 2.0, ..self.clone() }
    }

    /// k times the diagonal of the box around the wires and their images, and k times its width across the z axis.
    pub(crate) fn radians(&self, frequency: f64) -> [f64; 2] {
        let coordinates = |axis: usize| self.wires.iter().flat_map(|wire| &wire.path).map(move |point| point[axis]);
        let [along, left, up] = [0, 1, 2]
            .map(|axis| coordinates(axis).fold(f64::MIN, f64::max) - coordinates(axis).fold(f64::MAX, f64::min));
        let across = libm::hypot(left, 2.0 * up);
        [libm::hypot(along, across), across].map(|size| wavenumber(frequency) * size)
    }

    pub(crate) fn over_ground(&self) -> bool {
        self.line.is_none_or(|line| line.over_ground)
    }

    /// The size of the system of equations at `frequency`.
    pub(crate) fn unknowns(&self, frequency: f64) -> usize {
        mesh::unknowns(&self.wires, Resolution::new(frequency, self.refinement))
    }

    /// What makes the thin-wire model doubtful here, up to `frequency`.
    pub(crate) fn doubts(&self, frequency: f64) -> Vec<Error> {
        route::doubts(&self.wires, frequency, Resolution::new(frequency, self.refinement))
    }

    /// Everything that [`Self::receiver`] would refuse, found without solving.
    pub(crate) fn check(&self, frequency: f64, wire: usize, quantity: Quantity, place: Place) -> Result<(), Error> {
        Error::unless_positive(frequency, "frequency")?;
        Error::unless(wire < self.wires.len(), "wire", "there is no such wire")?;
        let shortest = self.wires.iter().map(Wire::length).fold(f64::INFINITY, f64::min);
        if wavenumber(frequency) * shortest < LEAST_RADIANS {
            let lowest = LEAST_RADIANS / (wavenumber(1.0) * shortest);
            return Err(Error::new("frequency", format!("for this wire the full-wave solver stops at {lowest:.3} Hz")));
        }
        route::check_thinness(&self.wires, frequency)?;
        let unknowns = self.unknowns(frequency);
        if unknowns > MOST_UNKNOWNS {
            let message = format!(
                "the wires need {unknowns} unknowns at {:.4} MHz; the limit is {MOST_UNKNOWNS}",
                frequency / 1e6
            );
            return Err(Error::new("unknowns", message));
        }
        if let Place::Along(position) = place {
            let only_current = "in full wave a position along the wire gives the current only";
            Error::unless(quantity == Quantity::Current, "at", only_current)?;
            check_position(position, self.wires[wire].length())?;
        }
        Ok(())
    }

    /// What reflection factors are taken against: the line's Zc, or any impedance where there is none.
    fn reference(&self, frequency: f64) -> Complex {
        self.line.map_or(Complex::from(100.0), |line| line.impedance(frequency))
    }

    fn port_loads(&self, frequency: f64) -> Result<Vec<End>, Error> {
        let sides = self.ends.iter().flat_map(|ends| ends.iter().zip(["near", "far"]));
        sides.map(|(end, side)| end.end(frequency, self.reference(frequency), side)).collect()
    }

    /// The `quantity` at `place` of the wire with the index `wire`. A position is measured along the wire from its near
    /// foot, and gives the current only.
    pub fn receiver(&self, frequency: f64, wire: usize, quantity: Quantity, place: Place) -> Result<Receiver, Error> {
        self.check(frequency, wire, quantity, place)?;
        let loads = self.port_loads(frequency)?;
        let solve = |plane| Solution::of(self, frequency, plane, matches!(place, Place::Along(_)));
        let solution = solve(Plane::Conducting);
        let (gain, currents) = if let Place::Along(position) = place {
            let mut currents = solution.driven_at(wire, position);
            let tap = solution.mesh.tap(wire, position);
            let passing = solution.ports.iter().map(|driven| tapped(&tap, driven));
            let gaps = passing.zip(&loads).map(|(current, load)| -current * load.voltage).collect();
            self.add_port_drives(&solution, frequency, &loads, gaps, &mut currents)?;
            if self.over_ground() {
                (1.0, with_images(currents))
            } else {
                // The wire also carries the common mode, which passes no load.
                let common = solve(Plane::Magnetic).driven_at(wire, position);
                (0.5, currents.iter().zip(common).map(|(odd, even)| [even + odd, even - odd]).collect())
            }
        } else {
            let (port, side, sign) =
                if place == Place::Near { (2 * wire, "near", -1.0) } else { (2 * wire + 1, "far", 1.0) };
            let factor = sign * loads[port].observed(quantity, self.reference(frequency), side)?;
            let mut gaps = vec![Complex::ZERO; loads.len()];
            gaps[port] = if factor == Complex::ZERO { Complex::ONE } else { factor / abs(factor) };
            let mut currents = vec![Complex::ZERO; solution.mesh.nodes];
            self.add_port_drives(&solution, frequency, &loads, gaps, &mut currents)?;
            (abs(factor), with_images(currents))
        };
        let pattern =
            Box::new(WirePattern::new(&solution.mesh, wavenumber(frequency), self.radians(frequency), &currents));
        Ok(Receiver { gain, over_ground: self.over_ground(), pattern })
    }

    /// Load j carries the current cⱼtⱼ at the voltage vⱼtⱼ, so with the ports' admittances Y the field's short-circuit
    /// currents are (c + Y·v)·t. For the observation `gaps`·t, solving the transposed system gives each port's drive.
    fn add_port_drives(
        &self,
        solution: &Solution,
        frequency: f64,
        loads: &[End],
        gaps: Vec<Complex>,
        currents: &mut [Complex],
    ) -> Result<(), Error> {
        let reference = self.reference(frequency) * if self.over_ground() { 1.0 } else { 0.5 };
        let equation = |(port, (load, gap)): (usize, (&End, Complex))| {
            let admittances = solution.mesh.ports.iter().map(|gap| tapped(gap, &solution.ports[port]));
            let mut row: Vec<Complex> = admittances.map(|admittance| admittance * load.voltage).chain([gap]).collect();
            row[port] += load.current / reference;
            row
        };
        let drives = linear::solve(loads.iter().zip(gaps).enumerate().map(equation).collect())
            .ok_or_else(|| Error::new("wires", "the loaded wires have no finite solution"))?;
        for (drive, driven) in drives.iter().zip(&solution.ports) {
            currents.iter_mut().zip(driven).for_each(|(current, driven)| *current += drive * driven);
        }
        Ok(())
    }
}

/// Each current with that of its image in a conducting plane, along the mirrored path.
fn with_images(currents: Vec<Complex>) -> Vec<[Complex; 2]> {
    currents.into_iter().map(|current| [current, -current]).collect()
}
