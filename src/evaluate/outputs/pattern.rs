//! The coupling over all directions \[section 4.2.3\], and its directivity: the largest square over the average one \[6.1\].

use std::sync::atomic::AtomicBool;

use super::common::job::{Cost, Evaluator, FrequencyJob, Job};
use super::common::layout::{CellShape, OutputLayout, OwnQuantity};
use super::common::observer::Observer;
use super::common::sampling::Work;
use super::common::statistics::Scaling;
use crate::cable::{Band, Solutions, SolverCache};
use crate::data::notation::engineering;
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::grid::Axis;
use crate::physics::{PlaneWave, Receiver, best_polarisation, wavenumber};
use crate::scenario::model::{
    CoupledQuantity, DirectivityKeys, FieldStrength, PatternKeys, PatternPolarization, ValueKind,
};
use crate::scenario::{Caveat, Problem, TextPlace};

const DEFAULT_STEP_DEGREES: f64 = 3.0;

pub struct PatternJob {
    observer: Observer,
    field: Option<FieldStrength>,
    polarization: PatternPolarization,
    steps_in_right_angle: usize,
    step_key: TextPlace,
    is_normalized: bool,
}

impl PatternJob {
    pub fn new(keys: &PatternKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let step_key = keys.places.of("step");
        let steps = 90.0 / keys.step.map_or(DEFAULT_STEP_DEGREES, |step| step.0);
        if !(1.0..=900.0).contains(&steps) || (steps - steps.round()).abs() > 1e-9 {
            let cause = "the step must divide 90°, and be at least 0.1°";
            return Err(Problem::error(step_key, cause, "take one like `1 deg`, `3 deg` or `5 deg`"));
        }
        Ok(Self {
            observer: Observer::new(keys.target.observed(), keys.quantity, cache)?,
            field: keys.field.clone(),
            polarization: keys.polarization.unwrap_or(PatternPolarization::Best),
            steps_in_right_angle: steps.round() as usize,
            step_key,
            is_normalized: keys.common.is_normalized(),
        })
    }

    /// The values of θ, from 0 to 180°. Each is a cell.
    fn rings(&self) -> usize {
        2 * self.steps_in_right_angle + 1
    }

    /// The values of φ, from 0 to 360°.
    fn directions_in_ring(&self) -> usize {
        4 * self.steps_in_right_angle + 1
    }

    fn field_at(&self, frequency: f64) -> Result<f64, Problem> {
        self.field.as_ref().map_or(Ok(1.0), |field| field.0.at(frequency))
    }

    /// The wave towards (θ, φ) in the chosen polarisation; any for the best one.
    fn wave(&self, theta: f64, phi: f64) -> PlaneWave {
        let vertical = || PlaneWave::new(theta, phi, 0.0).vertical_alpha();
        let alpha = match self.polarization {
            PatternPolarization::Best => 0.0,
            PatternPolarization::Vertical => vertical(),
            PatternPolarization::Horizontal => vertical() + 90.0,
            PatternPolarization::MinusPhi => -phi,
            PatternPolarization::Alpha(alpha) => alpha,
        };
        PlaneWave::new(theta, phi, alpha)
    }

    fn ring(&self, receiver: &Receiver, ring: usize, field: f64) -> Vec<f64> {
        let scaling = Scaling { factor: receiver.gain * field, is_squared: self.observer.quantity.is_squared() };
        let angle = |steps: usize| 90.0 * steps as f64 / self.steps_in_right_angle as f64;
        let waves: Vec<PlaneWave> =
            (0..self.directions_in_ring()).map(|phi| self.wave(angle(ring), angle(phi))).collect();
        let value = |(wave, both_polarisations): (&PlaneWave, _)| {
            scaling.apply_to_square(match self.polarization {
                PatternPolarization::Best => best_polarisation(both_polarisations),
                _ => wave.mix(both_polarisations).norm_sqr(),
            })
        };
        waves.iter().zip(receiver.shapes(&waves)).map(value).collect()
    }
}

impl Job for PatternJob {
    fn layout(&self) -> OutputLayout {
        let mut layout = self.observer.layout("a pattern", &[ValueKind::Value], self.observer.own_quantity());
        layout.inner_axes.push(Axis::linear("theta", Dimension::Angle, 0.0, 180.0, self.rings()));
        layout.inner_axes.push(Axis::linear("phi", Dimension::Angle, 0.0, 360.0, self.directions_in_ring()));
        layout.cells = CellShape::RingOfSphere;
        layout
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }
}

impl FrequencyJob for PatternJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.field_at(frequency).map(drop)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let Ok(cable) = self.observer.line.at(band.highest) else { return Vec::new() };
        // The narrowest lobe is 2π/kl wide, and it needs four steps to show.
        let kl = wavenumber(band.highest) * cable.geometry.extent;
        if kl <= self.steps_in_right_angle as f64 {
            return Vec::new();
        }
        let widest = engineering(90.0 / kl, Dimension::Angle.symbol(), 2);
        let cause = format!("the pattern's lobes are too narrow for a step above {widest}, so the pictures miss some");
        vec![Caveat::new(self.step_key, cause, "set a smaller `step`", kl)]
    }

    fn cost(&self, frequency: f64) -> Cost {
        let solver = self.observer.cost(frequency);
        let of_ring = self.directions_in_ring() as f64 * (solver.wave + 150.0);
        Cost { per_frequency: solver.solve, ..Cost::per_cell(solver.receiver / self.rings() as f64 + of_ring) }
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let frequency = at.frequency;
        let field = self.observer.level_or_normalizing(self.field_at(frequency)?, self.is_normalized, frequency)?;
        let probe_of = |cell: usize| cell / self.rings();
        let cells_by_probe: Vec<&[usize]> = cells.chunk_by(|&a, &b| probe_of(a) == probe_of(b)).collect();
        let probes: Vec<usize> = cells_by_probe.iter().map(|cells| probe_of(cells[0])).collect();
        let mut works = Vec::new();
        for (receiver, cells) in self.observer.receivers(at, &probes)?.iter().zip(cells_by_probe) {
            works.extend(cells.iter().map(|cell| Work::Done(self.ring(receiver, cell % self.rings(), field))));
        }
        Ok(works)
    }
}

pub struct DirectivityJob {
    observer: Observer,
}

impl DirectivityJob {
    pub fn new(keys: &DirectivityKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let quantity = keys.quantity.unwrap_or(CoupledQuantity::Current);
        Ok(Self { observer: Observer::new(keys.target.observed(), quantity, cache)? })
    }
}

impl Job for DirectivityJob {
    fn layout(&self) -> OutputLayout {
        self.observer.layout("a directivity", &[ValueKind::Value], OwnQuantity::ratio("Directivity"))
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }
}

impl FrequencyJob for DirectivityJob {
    fn cost(&self, frequency: f64) -> Cost {
        let solver = self.observer.cost(frequency);
        Cost::of_mean_square(solver).plus(solver.supremum)
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let receivers = self.observer.receivers(at, cells)?;
        Ok(receivers.iter().map(|receiver| Work::Done(vec![receiver.directivity()])).collect())
    }
}
