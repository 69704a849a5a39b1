//! The filaments that stand for the twisted wires of a stretch.
//!
//! Current and field are smooth along a panel, and only the helix turns fast. So both are interpolated from the panel's
//! nodes, and the helix is integrated once against the interpolating polynomials, for all the frequencies that share them.

use std::sync::Arc;

use super::filaments::InterpolationGrid;
use super::radiator::{Filament, Radiator};
use crate::numerics::complex::{Complex, J, cis};
use crate::numerics::matrix::Matrix;
use crate::numerics::memo::Memo;
use crate::numerics::quadrature::{lagrange_basis, panels, panels_for};
use crate::numerics::vector::step;
use crate::physics::bundle::layout::{Layout, Stretch};
use crate::physics::bundle::network::Piece;

/// The share of each helix's current in each filament's weight: by node of a piece, then by filament, then by helix.
pub type HelixMemo = Memo<Vec<u64>, Arc<[f64]>>;

/// Each point of the grid has a filament along the stretch, one to the left and one upwards.
const COMPONENTS: usize = 3;

pub struct TwistedFilaments {
    pub filaments: Vec<Filament>,
    grid: InterpolationGrid,
    helices: Vec<Helix>,
    /// The strand that each helix is.
    strands: Vec<usize>,
}

struct Helix {
    centre: Complex,
    /// Each arm at the stretch's first point, and its radians per metre.
    arms: Vec<(Complex, f64)>,
}

impl Helix {
    /// The place in the cross-section, and its derivative along the stretch.
    fn at(&self, distance: f64) -> (Complex, Complex) {
        let mut place = self.centre;
        let mut slope = Complex::ZERO;
        for &(offset, rate) in &self.arms {
            let arm = offset * cis(rate * distance);
            place += arm;
            slope += J * rate * arm;
        }
        (place, slope)
    }
}

impl TwistedFilaments {
    /// `None` if no wire is twisted.
    pub fn new(layout: &Layout, stretch: &Stretch, wavenumber: f64) -> Option<Self> {
        let mut helices = Vec::new();
        let mut orbits = Vec::new();
        let mut strands = Vec::new();
        for (index, strand) in stretch.strands.iter().enumerate().filter(|(_, it)| !it.orbit.arms.is_empty()) {
            let mut arms = Vec::new();
            for arm in &strand.orbit.arms {
                arms.push((arm.offset * cis(layout.twist_angle(strand, arm.twist, 0.0)), layout.turn_rate(arm.twist)));
            }
            helices.push(Helix { centre: strand.orbit.centre, arms });
            orbits.push(&strand.orbit);
            strands.push(index);
        }
        if helices.is_empty() {
            return None;
        }
        let grid = InterpolationGrid::covering(&orbits, wavenumber);
        let mut filaments = Vec::new();
        for place in grid.points() {
            let centre = step(stretch.start, 1.0, stretch.across(place));
            filaments.extend(
                [stretch.forward, stretch.left, stretch.up].map(|direction| Filament::point(centre, direction)),
            );
        }
        Some(Self { filaments, grid, helices, strands })
    }

    /// The shares at all nodes of a piece, whose panels each have these `nodes` between −1 and 1.
    pub fn shares(&self, piece: &Piece, nodes: &[f64], memo: &HelixMemo) -> Arc<[f64]> {
        let length = piece.propagation.panel_length;
        let count = piece.propagation.sections * piece.propagation.panels_per_section;
        let sizes = [count, nodes.len(), self.grid.shape()[0], self.grid.shape()[1]];
        let mut key = vec![piece.from, length];
        key.extend(sizes.map(|size| size as f64));
        for helix in &self.helices {
            key.extend([helix.centre.re, helix.centre.im, helix.arms.len() as f64]);
            key.extend(helix.arms.iter().flat_map(|&(offset, rate)| [offset.re, offset.im, rate]));
        }
        let bytes = count * nodes.len() * self.filaments.len() * self.helices.len() * size_of::<f64>();
        memo.get(key.into_iter().map(f64::to_bits).collect(), bytes, || {
            let of_panel = |panel: usize| self.integrate_panel(piece.from + panel as f64 * length, length, nodes);
            (0..count).flat_map(of_panel).collect()
        })
    }

    /// Gives the `radiator` of these filaments its weights at the `node` with this number in a piece, from the piece's
    /// `shares` and the strands' `currents` there. `first_node` is where the piece begins in the radiator.
    pub fn set_weights(
        &self,
        radiator: &mut Radiator,
        [first_node, node]: [usize; 2],
        shares: &[f64],
        currents: &Matrix,
    ) {
        let size = self.filaments.len() * self.helices.len();
        let rows: Vec<_> = self.strands.iter().map(|&strand| currents.row(strand)).collect();
        radiator.set_mixed_weights(first_node + node, &shares[node * size..][..size], &rows);
    }

    fn integrate_panel(&self, from: f64, length: f64, nodes: &[f64]) -> Vec<f64> {
        let mut shares = vec![0.0; nodes.len() * self.filaments.len() * self.helices.len()];
        // A polynomial of the place has as many harmonics of the twist as its degree.
        let degree = self.grid.shape().iter().sum::<usize>() - 1;
        for (index, helix) in self.helices.iter().enumerate() {
            let fastest = helix.arms.iter().map(|&(_, rate)| rate).fold(0.0, f64::max);
            let radians = fastest * length * degree as f64 + 2.0 * nodes.len() as f64;
            let mut sums = vec![0.0; nodes.len() * self.filaments.len()];
            let mut elements = Vec::with_capacity(self.filaments.len());
            for (x, weight) in panels(-1.0, 1.0, panels_for(radians)) {
                let (place, slope) = helix.at(from + length * (x + 1.0) / 2.0);
                let tangent: [f64; COMPONENTS] = [1.0, slope.re, slope.im].map(|part| part * weight * length / 2.0);
                elements.clear();
                elements.extend(self.grid.shares(place).into_iter().flat_map(|share| tangent.map(|part| share * part)));
                for (of_node, share) in sums.chunks_mut(elements.len()).zip(lagrange_basis(nodes, x)) {
                    for (sum, element) in of_node.iter_mut().zip(&elements) {
                        *sum += share * element;
                    }
                }
            }
            for (of_helices, sum) in shares.chunks_mut(self.helices.len()).zip(sums) {
                of_helices[index] = sum;
            }
        }
        shares
    }
}
