//! The filaments that stand for the untwisted wires of a stretch, and the few points of its cross-section from which a
//! wave's field anywhere between them is interpolated.

use std::f64::consts::PI;

use super::radiator::{Filament, Radiator};
use crate::numerics::complex::Complex;
use crate::numerics::matrix::Matrix;
use crate::numerics::quadrature::lagrange_basis;
use crate::numerics::vector::step;
use crate::physics::bundle::layout::Stretch;
use crate::physics::bundle::orbit::Orbit;

pub struct StraightFilaments {
    pub filaments: Vec<Filament>,
    shares: Shares,
}

enum Shares {
    /// Each filament is the strand with this index.
    Strands(Vec<usize>),
    /// The filaments' currents are this matrix times the strands'.
    OfGrid(Matrix),
}

impl StraightFilaments {
    /// The wires themselves, or the points of a grid where those are far fewer. `None` if all wires are twisted.
    pub fn new(stretch: &Stretch, wavenumber: f64) -> Option<Self> {
        let orbit = |strand: usize| &stretch.strands[strand].orbit;
        let straight: Vec<usize> = (0..stretch.strands.len()).filter(|&strand| orbit(strand).arms.is_empty()).collect();
        if straight.is_empty() {
            return None;
        }
        let orbits: Vec<&Orbit> = straight.iter().map(|&strand| orbit(strand)).collect();
        let grid = InterpolationGrid::covering(&orbits, wavenumber);
        let uses_grid = 2 * grid.len() <= straight.len();
        let places = if uses_grid { grid.points() } else { orbits.iter().map(|orbit| orbit.centre).collect() };
        let shares = if uses_grid {
            let mut shares = Matrix::zeros(places.len(), stretch.strands.len());
            for &strand in &straight {
                for (point, share) in grid.shares(orbit(strand).centre).into_iter().enumerate() {
                    shares.set(point, strand, share.into());
                }
            }
            Shares::OfGrid(shares)
        } else {
            Shares::Strands(straight)
        };
        let filament = |place| Filament::point(step(stretch.start, 1.0, stretch.across(place)), stretch.forward);
        Some(Self { filaments: places.into_iter().map(filament).collect(), shares })
    }

    /// Gives the `radiator` of these filaments its weights at one node, from the strands' `currents` there.
    pub fn set_weights(&self, radiator: &mut Radiator, node: usize, currents: &Matrix, length: f64) {
        match &self.shares {
            Shares::Strands(strands) => {
                radiator.set_weights(node, strands.iter().map(|&strand| currents.row(strand)), length)
            }
            Shares::OfGrid(shares) => radiator.set_all_weights(node, &shares.times(currents), length),
        }
    }
}

/// The interpolation's error, as a share of the field's change across the bundle, which is what a pair picks up.
const TOLERANCE: f64 = 1e-6;

/// Enough for the widest cross-section that a bundle may have.
const MOST_NODES: usize = 48;

/// The tensor product of Chebyshev nodes to the left and upwards.
pub struct InterpolationGrid {
    lefts: Vec<f64>,
    ups: Vec<f64>,
}

impl InterpolationGrid {
    /// The grid over all the places of the `orbits`.
    pub fn covering(orbits: &[&Orbit], wavenumber: f64) -> Self {
        let nodes = |coordinate: fn(Complex) -> f64| {
            let lowest = orbits.iter().map(|it| coordinate(it.centre) - it.swing()).fold(f64::INFINITY, f64::min);
            let highest = orbits.iter().map(|it| coordinate(it.centre) + it.swing()).fold(f64::NEG_INFINITY, f64::max);
            chebyshev_nodes(lowest, highest, wavenumber)
        };
        Self { lefts: nodes(|point| point.re), ups: nodes(|point| point.im) }
    }

    pub fn len(&self) -> usize {
        self.lefts.len() * self.ups.len()
    }

    /// The numbers of nodes to the left and upwards.
    pub fn shape(&self) -> [usize; 2] {
        [self.lefts.len(), self.ups.len()]
    }

    pub fn points(&self) -> Vec<Complex> {
        self.lefts.iter().flat_map(|&left| self.ups.iter().map(move |&up| Complex::new(left, up))).collect()
    }

    /// The share of each of its points in the field at `place`.
    pub fn shares(&self, place: Complex) -> Vec<f64> {
        let of_ups = lagrange_basis(&self.ups, place.im);
        lagrange_basis(&self.lefts, place.re).iter().flat_map(|left| of_ups.iter().map(move |up| left * up)).collect()
    }
}

/// n nodes interpolate e^(jkx) over a half width w within 2(kw/2)ⁿ/n!, and it changes by kw.
fn chebyshev_nodes(lowest: f64, highest: f64, wavenumber: f64) -> Vec<f64> {
    let middle = (lowest + highest) / 2.0;
    let half_width = (highest - lowest) / 2.0;
    // Wires in a row differ in their other coordinate only by rounding.
    if half_width < 1e-12 {
        return vec![middle];
    }
    let mut count = 1;
    let mut error = 1.0;
    while error > TOLERANCE && count < MOST_NODES {
        count += 1;
        error *= wavenumber * half_width / (2 * count) as f64;
    }
    (0..count).map(|index| middle + half_width * libm::cos(PI * (index as f64 + 0.5) / count as f64)).collect()
}
