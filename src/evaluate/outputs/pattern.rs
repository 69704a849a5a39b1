//! The coupling over all directions \[section 4.2.3\].

use super::super::job::{Cell, Cost, Job, Outline, Work};
use super::super::statistics::Size;
use super::super::target::Observer;
use crate::data::notation::engineering;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::physics::{PlaneWave, best_polarisation};
use crate::scenario::model::{Pattern, PatternPolarization, PresentationKeys, ValueKind};
use crate::scenario::{Caveat, Problem};

impl Pattern {
    /// The steps in a right angle.
    fn quarter(&self) -> Result<usize, Problem> {
        let steps = 90.0 / self.step.map_or(3.0, |step| step.0);
        if !(1.0..=900.0).contains(&steps) || (steps - steps.round()).abs() > 1e-9 {
            return Err(Problem::error(
                self.places.of("step"),
                "the step must divide 90°, and be at least 0.1°",
                "take one like `1 deg`, `3 deg` or `5 deg`",
            ));
        }
        Ok(steps.round() as usize)
    }

    fn field_at(&self, frequency: f64) -> Result<f64, Problem> {
        self.field.as_ref().map_or(Ok(1.0), |field| field.0.at(frequency))
    }

    /// The wave towards (θ, φ) in the chosen polarisation; any for the best one.
    fn wave(&self, theta: f64, phi: f64) -> PlaneWave {
        let upright = || PlaneWave::new(theta, phi, 0.0).vertical_alpha();
        PlaneWave::new(
            theta,
            phi,
            match self.polarization.unwrap_or(PatternPolarization::Best) {
                PatternPolarization::Best => 0.0,
                PatternPolarization::Vertical => upright(),
                PatternPolarization::Horizontal => upright() + 90.0,
                PatternPolarization::MinusPhi => -phi,
                PatternPolarization::Alpha(alpha) => alpha,
            },
        )
    }
}

impl Job for Pattern {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn observer(&self) -> Option<Observer<'_>> {
        Some(Observer::of(&self.target, self.quantity))
    }

    fn outline(&self) -> Result<Outline, Problem> {
        let polarization = match self.polarization.unwrap_or(PatternPolarization::Best) {
            PatternPolarization::Best => "the best polarisation".into(),
            PatternPolarization::Vertical => "vertical polarisation".into(),
            PatternPolarization::Horizontal => "horizontal polarisation".into(),
            PatternPolarization::MinusPhi => "α = −φ".into(),
            PatternPolarization::Alpha(alpha) => format!("α = {}", engineering(alpha, Dimension::Angle.symbol(), 4)),
        };
        let setting = format!(" over the direction that the wave travels to, for {polarization}");
        let (mut outline, quarter) = (
            Observer::of(&self.target, self.quantity).outline(&setting, "a pattern", &[ValueKind::Value]),
            self.quarter()?,
        );
        outline.inner.push(Axis::linear("theta", Dimension::Angle, 0.0, 180.0, 2 * quarter + 1));
        outline.inner.push(Axis::linear("phi", Dimension::Angle, 0.0, 360.0, 4 * quarter + 1));
        Ok(Outline { last_axis_at_once: true, is_sphere: true, ..outline })
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.field_at(frequency).map(drop)
    }

    fn doubts(&self, highest: f64) -> Option<Caveat> {
        // The narrowest lobe is 2π/kl wide; it needs four steps to show.
        let radians = self.observer()?.line.at(highest).ok()?.radians(highest);
        (radians > self.quarter().ok()? as f64).then(|| {
            let widest = engineering(90.0 / radians, Dimension::Angle.symbol(), 2);
            let cause =
                format!("the pattern's lobes are too narrow for a step above {widest}, so the pictures miss some");
            Caveat::new(self.places.of("step"), cause, "set a smaller `step`", radians)
        })
    }

    fn cost(&self, frequency: f64) -> Cost {
        let effort = Observer::of(&self.target, self.quantity).effort(frequency);
        let quarter = self.quarter().unwrap_or(1) as f64;
        Cost::of(effort.build / (2.0 * quarter) + 4.0 * quarter * (effort.wave + 150.0))
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        let quarter = self.quarter()?;
        let (spot, ring) = (cell.inner / (2 * quarter + 1), cell.inner % (2 * quarter + 1));
        let (receiver, divisor) =
            Observer::of(&self.target, self.quantity).receiver(cell.frequency, spot, self.is_normalized())?;
        let size = Size {
            factor: receiver.gain * divisor.map_or(self.field_at(cell.frequency)?, f64::recip),
            squared: self.quantity.is_squared(),
        };
        let angle = |steps: usize| 90.0 * steps as f64 / quarter as f64;
        let waves: Vec<PlaneWave> = (0..=4 * quarter).map(|steps| self.wave(angle(ring), angle(steps))).collect();
        let is_best = matches!(self.polarization, None | Some(PatternPolarization::Best));
        let square = |(wave, shapes): (&PlaneWave, _)| {
            if is_best { best_polarisation(shapes) } else { wave.mix(shapes).norm_sqr() }
        };
        Ok(Work::Done(
            waves.iter().zip(receiver.shapes(&waves)).map(square).map(|square| size.of(size.shape(square))).collect(),
        ))
    }
}
