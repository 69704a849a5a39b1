//! The filaments that stand for the untwisted wires of a stretch.

use super::grid::InterpolationGrid;
use super::radiator::{Filament, Radiator};
use crate::numerics::matrix::Matrix;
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
