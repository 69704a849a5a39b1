//! One combination's values over all directions, and what its round pictures have in common.

use std::f64::consts::PI;

use super::canvas::{Align, Canvas, LABEL_SIZE, Svg, TextStyle, shortened_to_fit};
use super::figure::Panel;
use super::scale::ChartAxis;
use super::size::PanelSize;
use super::sweep_key::SweepKey;
use crate::data::notation::engineering;
use crate::numerics::vector::Vector;

/// A direction, with both angles counted in steps of the pattern's grid.
#[derive(Clone, Copy)]
pub struct GridDirection {
    pub theta: usize,
    pub phi: usize,
}

pub struct SpherePattern<'a> {
    /// Ring by ring from θ = 0, each from φ = 0 to 360° inclusive.
    pub values: Vec<f64>,
    pub steps_per_right_angle: usize,
    pub key: SweepKey,
    pub radial_axis: &'a ChartAxis,
    /// The points of each wire.
    pub wires: &'a [Vec<Vector>],
}

impl SpherePattern<'_> {
    fn values_per_ring(&self) -> usize {
        4 * self.steps_per_right_angle + 1
    }

    /// The direction of the value with this `index`.
    pub fn direction_at(&self, index: usize) -> GridDirection {
        GridDirection { theta: index / self.values_per_ring(), phi: index % self.values_per_ring() }
    }

    /// How far the pattern reaches in a direction, from 0 at the centre to 1 at the rim. An infinite value is left out.
    pub fn radius(&self, direction: GridDirection) -> f64 {
        let value = self.values[direction.theta * self.values_per_ring() + direction.phi];
        if value == f64::INFINITY { 0.0 } else { self.radial_axis.fraction(value).clamp(0.0, 1.0) }
    }

    pub fn radians(&self, steps: usize) -> f64 {
        PI / 2.0 * steps as f64 / self.steps_per_right_angle as f64
    }

    pub fn degrees(&self, steps: usize) -> f64 {
        self.radians(steps).to_degrees()
    }

    pub fn unit_vector(&self, direction: GridDirection) -> Vector {
        let (sin_theta, cos_theta) = libm::sincos(self.radians(direction.theta));
        let (sin_phi, cos_phi) = libm::sincos(self.radians(direction.phi));
        [sin_theta * cos_phi, sin_theta * sin_phi, cos_theta]
    }

    /// The direction of the largest value; the first of those that are equal but for rounding.
    pub fn worst_direction(&self) -> GridDirection {
        let largest = self.values.iter().copied().filter(|value| value.is_finite()).fold(f64::MIN, f64::max);
        let index = self.values.iter().position(|value| (value - largest).abs() <= 1e-9 * largest.abs());
        self.direction_at(index.unwrap_or(0))
    }

    /// A panel with the pattern's title, then what `draw` adds, then the worst direction in words.
    pub fn captioned_panel(&self, size: PanelSize, draw: impl FnOnce(&mut Canvas)) -> Panel {
        let svg = Svg::draw(size.width, size.height, |canvas| {
            let title = shortened_to_fit(&self.key.label(), size.width - 10.0, LABEL_SIZE);
            canvas.text(&title, (size.width / 2.0, 12.0), TextStyle::label(Align::Centre));
            draw(canvas);
            let worst = self.worst_direction();
            let theta = engineering(self.degrees(worst.theta), "deg", 4);
            let phi = engineering(self.degrees(worst.phi), "deg", 4);
            let caption = format!("worst: θ = {theta}, φ = {phi}");
            canvas.text(&caption, (size.width / 2.0, size.height - 16.0), TextStyle::tick(Align::Centre));
        });
        Panel { svg, key: self.key.clone(), data: None, has_ring: false }
    }
}
