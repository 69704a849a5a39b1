//! Wires with their loads, and what can be asked of them.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::mesh::{self, Resolution};
use super::shorted::FullWaveCache;
use super::thin_wire;
use super::wire::{MOST_UNKNOWNS, Wire};
use crate::numerics::complex::Complex;
use crate::physics::error::{Culprit, Error};
use crate::physics::line::{Line, Model};
use crate::physics::loads::termination::Termination;
use crate::physics::materials::{CoatedMetal, WAVE_IMPEDANCE, wavenumber};
use crate::physics::receiving::receiver::{Place, Quantity, Receiver, check_position};

/// Below this many radians of wire, the charge is lost in the rounding of the loop current.
const LEAST_RADIANS: f64 = 1e-6;

/// One or several thin wires that run from the ground to the ground and couple to each other.
#[derive(Clone, Debug)]
pub struct Harness {
    pub(crate) wires: Arc<[Wire]>,
    pub(crate) ends: Vec<[Termination; 2]>,
    pub(crate) refinement: f64,
    /// The straight line that this stands for, which gives `matched` a meaning.
    pub(crate) line: Option<Line>,
    pub(super) cache: Arc<FullWaveCache>,
}

/// The box around the wires and their images, in metres.
#[derive(Clone, Copy)]
pub(crate) struct BoxSize {
    pub diagonal: f64,
    /// The diagonal across the z axis.
    pub across: f64,
}

impl Harness {
    /// The `wires`, each with its terminations \[near, far\].
    pub fn new(wires: Vec<(Wire, [Termination; 2])>) -> Result<Self, Error> {
        Error::unless(!wires.is_empty(), Culprit::Wires, "a harness needs at least one wire")?;
        let needs_zc = wires.iter().flat_map(|(_, ends)| ends).any(Termination::needs_line_impedance);
        Error::unless(
            !needs_zc,
            Culprit::Wires,
            "a routed line has no Zc, so a load cannot be `matched` or a multiple of Zc",
        )?;
        let (wires, ends): (Vec<_>, _) = wires.into_iter().unzip();
        thin_wire::check_clearances(&wires)?;
        Ok(Self { wires: wires.into(), ends, refinement: 1.0, line: None, cache: Arc::default() })
    }

    /// A straight line with vertical risers or end pieces.
    pub fn of_line(line: &Line, ends: &[Termination; 2]) -> Result<Self, Error> {
        let is_in_air = line.coat.is_some() || (line.velocity_factor == 1.0 && line.loss_tangent == 0.0);
        Error::unless(is_in_air, Culprit::Dielectric, "the full-wave solver knows a dielectric only as a wire's coat")?;
        let Line { length, height, .. } = *line;
        let path = vec![[0.0, 0.0, 0.0], [0.0, 0.0, height], [length, 0.0, height], [length, 0.0, 0.0]];
        let wire = Wire {
            conductivity: line.conductivity,
            ..Wire::coated(path, line.coat.unwrap_or(CoatedMetal::bare(line.radius)))?
        };
        thin_wire::check_clearances(std::slice::from_ref(&wire))?;
        Ok(Self {
            wires: [wire].into(),
            ends: vec![ends.clone()],
            refinement: 1.0,
            line: Some(*line),
            cache: Arc::default(),
        })
    }

    /// The harness solved with `refinement` times as many segments as its wavelength and geometry call for.
    pub fn refined(self, refinement: f64) -> Result<Self, Error> {
        check_refinement(refinement)?;
        Ok(Self { refinement, ..self })
    }

    /// The harness with half as many segments, against which its error is judged.
    pub(crate) fn coarser(&self) -> Self {
        Self { refinement: self.refinement / 2.0, ..self.clone() }
    }

    /// The harness that keeps its meshes and its currents in `cache`, where others of the same geometry find them.
    pub(crate) fn sharing(self, cache: Arc<FullWaveCache>) -> Self {
        Self { cache, ..self }
    }

    pub(crate) fn box_size(&self) -> BoxSize {
        let spread_along = |axis: usize| {
            let coordinates = self.wires.iter().flat_map(|wire| &wire.path).map(|point| point[axis]);
            coordinates.clone().fold(f64::MIN, f64::max) - coordinates.fold(f64::MAX, f64::min)
        };
        let [along, left, up] = [0, 1, 2].map(spread_along);
        // The images double the height.
        let across = libm::hypot(left, 2.0 * up);
        BoxSize { diagonal: libm::hypot(along, across), across }
    }

    pub(super) fn shortest_wire_length(&self) -> f64 {
        self.wires.iter().map(Wire::length).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn over_ground(&self) -> bool {
        self.line.is_none_or(|line| line.over_ground)
    }

    /// The size of the system of equations at `frequency`.
    pub(crate) fn unknowns(&self, frequency: f64) -> usize {
        mesh::unknowns(&self.wires, Resolution::new(frequency, self.refinement))
    }

    /// What makes the thin-wire model doubtful here, up to `frequency`.
    pub(crate) fn warnings(&self, frequency: f64) -> Vec<Error> {
        thin_wire::warnings(&self.wires, frequency, Resolution::new(frequency, self.refinement))
    }

    /// Refuses a frequency at which the wires cannot be solved.
    pub(crate) fn check_frequency(&self, frequency: f64) -> Result<(), Error> {
        Error::unless_positive(frequency, Culprit::Frequency)?;
        let shortest = self.shortest_wire_length();
        if wavenumber(frequency) * shortest < LEAST_RADIANS {
            let lowest = LEAST_RADIANS / (wavenumber(1.0) * shortest);
            return Err(Error::new(
                Culprit::Frequency,
                format!("for this wire the full-wave solver stops at {lowest:.3} Hz"),
            ));
        }
        thin_wire::check_thinness(&self.wires, frequency)?;
        let unknowns = self.unknowns(frequency);
        if unknowns > MOST_UNKNOWNS {
            let message = format!(
                "the wires need {unknowns} unknowns at {:.4} MHz; the limit is {MOST_UNKNOWNS}",
                frequency / 1e6
            );
            return Err(Error::new(Culprit::Unknowns, message));
        }
        Ok(())
    }

    /// Refuses what cannot be observed.
    pub(crate) fn check_probe(&self, wire: usize, quantity: Quantity, place: Place) -> Result<(), Error> {
        Error::unless(wire < self.wires.len(), Culprit::Wires, "there is no such wire")?;
        if let Place::Along(position) = place {
            let only_current = "in full wave a position along the wire gives the current only";
            Error::unless(quantity == Quantity::Current, Culprit::Position, only_current)?;
            check_position(position, self.wires[wire].length())?;
        }
        Ok(())
    }

    /// The line's Zc without loss, or that of a line as high as the highest point of a `wire`.
    pub(crate) fn typical_impedance(&self, wire: usize) -> f64 {
        let radius = self.wires[wire].shape.radius;
        let height = self.wires[wire].top().max(radius);
        self.line.map_or(WAVE_IMPEDANCE / TAU * libm::log(2.0 * height / radius), |line| line.lossless_impedance())
    }

    /// What reflection factors are taken against: the line's Zc, or any impedance where there is none.
    pub(super) fn reference_impedance(&self, frequency: f64) -> Complex {
        self.line.map_or(Complex::from(100.0), |line| line.impedance(frequency))
    }
}

pub(crate) fn check_refinement(refinement: f64) -> Result<(), Error> {
    Error::unless((0.5..=16.0).contains(&refinement), Culprit::Refinement, "the refinement must be from 0.5 to 16")
}

impl Line {
    /// The `quantity` at `place` for the terminations `ends` = \[near, far\], at `frequency`.
    pub fn receiver(
        &self,
        frequency: f64,
        model: Model,
        ends: &[Termination; 2],
        quantity: Quantity,
        place: Place,
    ) -> Result<Receiver, Error> {
        if model == Model::FullWave {
            self.check_frequency(frequency)?;
            return Harness::of_line(self, ends)?.receiver(frequency, 0, quantity, place);
        }
        self.solve(frequency, model, ends.each_ref())?.receiver(quantity, place)
    }
}
