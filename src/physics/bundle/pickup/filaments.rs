//! The filaments that stand for the untwisted wires of a stretch.

use super::grid::InterpolationGrid;
use super::radiator::Filament;
use crate::numerics::complex::Complex;
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::step;
use crate::physics::bundle::layout::Stretch;
use crate::physics::bundle::orbit::Orbit;

pub struct StraightFilaments {
    pub filaments: Vec<Filament>,
    /// The filaments' currents are this matrix times the strands'.
    pub shares: Matrix,
}

impl StraightFilaments {
    /// The wires themselves, or the points of a grid where those are fewer. `None` if all wires are twisted.
    pub fn new(stretch: &Stretch, wavenumber: f64) -> Option<Self> {
        let orbit = |strand: usize| &stretch.strands[strand].orbit;
        let straight: Vec<usize> = (0..stretch.strands.len()).filter(|&strand| orbit(strand).arms.is_empty()).collect();
        if straight.is_empty() {
            return None;
        }
        let orbits: Vec<&Orbit> = straight.iter().map(|&strand| orbit(strand)).collect();
        let grid = InterpolationGrid::covering(&orbits, wavenumber);
        let uses_grid = grid.len() < straight.len();
        let places = if uses_grid { grid.points() } else { orbits.iter().map(|orbit| orbit.centre).collect() };
        let mut shares = Matrix::zeros(places.len(), stretch.strands.len());
        for (index, &strand) in straight.iter().enumerate() {
            if uses_grid {
                for (point, share) in grid.shares(orbit(strand).centre).into_iter().enumerate() {
                    shares.set(point, strand, share.into());
                }
            } else {
                shares.set(index, strand, Complex::ONE);
            }
        }
        let filament = |place| Filament::point(step(stretch.start, 1.0, stretch.across(place)), stretch.forward);
        Some(Self { filaments: places.into_iter().map(filament).collect(), shares })
    }
}
