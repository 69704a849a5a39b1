//! Which unknown and which equation stands for what, and the order in which the unknowns are eliminated.
//!
//! That runs from the tips of the branches towards the first point. Then the equations at hand only ever concern one
//! cross-section, and the work grows with the number of stretches.

use super::common_emfs::MeshedPanel;
use super::propagation::Propagation;
use crate::numerics::complex::Complex;
use crate::numerics::matrix::{Matrix, RowMultiple};
use crate::physics::bundle::layout::Layout;
use crate::physics::loads::circuit::Terminal;

/// The unknown of a current is the current times this many ohms, so that all unknowns are of a like size.
pub const CURRENT_SCALE: f64 = 100.0;

/// The unknowns of one conductor at one place.
#[derive(Clone, Copy)]
pub struct Joint {
    pub voltage: usize,
    pub current: usize,
    /// −1 where the current counts against the stretch's direction.
    pub sense: f64,
}

/// A uniform part of a stretch or a riser.
pub struct Piece {
    /// Its distance from the stretch's first point, or from the riser's foot.
    pub from: f64,
    pub propagation: Propagation,
    /// For each section, the strands' joints at its start.
    pub(super) starts: Vec<Vec<Joint>>,
    /// For each section, the first of its equations.
    pub(super) first_equations: Vec<usize>,
    /// Line theory has none.
    pub(super) meshed_panels: Vec<MeshedPanel>,
}

impl Piece {
    /// The voltages and the currents at the start of a `section`.
    pub(super) fn start_of(&self, section: usize, solutions: &Matrix) -> [Matrix; 2] {
        let voltage = |joint: &Joint| RowMultiple { row: joint.voltage, factor: Complex::ONE };
        let current = |joint: &Joint| RowMultiple { row: joint.current, factor: (joint.sense / CURRENT_SCALE).into() };
        let voltages: Vec<_> = self.starts[section].iter().map(voltage).collect();
        let currents: Vec<_> = self.starts[section].iter().map(current).collect();
        [solutions.picked_rows(&voltages), solutions.picked_rows(&currents)]
    }
}

/// A node of the circuit other than the ground.
#[derive(Clone, Copy)]
pub struct NodeIndices {
    pub voltage: usize,
    /// The equation that sums the currents that leave it.
    pub balance: usize,
}

/// A current, and the equation in which an emf that drives it stands.
#[derive(Clone, Copy)]
pub struct BranchIndices {
    pub current: usize,
    /// The current is the unknown times this, over the scale of currents.
    pub sense: f64,
    pub equation: usize,
    /// The equation's right side for an emf of 1 V.
    pub per_volt: f64,
}

/// One strand at a cut.
#[derive(Clone, Copy)]
pub struct CutIndices {
    pub node: NodeIndices,
    pub branch: BranchIndices,
}

/// The nodes are numbered by conductor, near before far, and then come the circuit's own.
pub fn node_number(terminal: Terminal, conductors: usize) -> Option<usize> {
    match terminal {
        Terminal::Ground => None,
        Terminal::End(end) => Some(end.number()),
        Terminal::Own(index) => Some(2 * conductors + index),
    }
}

/// The unknowns by where they lie.
pub struct Batches {
    pub at_points: Vec<Vec<usize>>,
    /// For each stretch, those inside it from its first point to its last.
    pub within_stretches: Vec<Vec<Vec<usize>>>,
    /// Those of the circuit that touch no conductor.
    pub elsewhere: Vec<usize>,
}

impl Batches {
    pub fn new(layout: &Layout) -> Self {
        let at_points = vec![Vec::new(); layout.design.points.len()];
        Self { at_points, within_stretches: vec![Vec::new(); layout.stretches.len()], elsewhere: Vec::new() }
    }

    pub fn in_order(&self, layout: &Layout) -> Vec<&[usize]> {
        let mut stretches_at = vec![Vec::new(); self.at_points.len()];
        for (index, stretch) in layout.stretches.iter().enumerate() {
            stretch.points.iter().for_each(|&point| stretches_at[point].push(index));
        }
        // A walk that lists each point before what lies beyond it gives the wanted order backwards.
        let mut backwards: Vec<&[usize]> = vec![&self.elsewhere];
        let mut is_point_listed = vec![false; self.at_points.len()];
        let mut is_stretch_listed = vec![false; layout.stretches.len()];
        let mut waiting: Vec<usize> = layout.stretches.iter().rev().map(|stretch| stretch.points[0]).collect();
        while let Some(point) = waiting.pop() {
            if std::mem::replace(&mut is_point_listed[point], true) {
                continue;
            }
            backwards.push(&self.at_points[point]);
            for &stretch in &stretches_at[point] {
                if std::mem::replace(&mut is_stretch_listed[stretch], true) {
                    continue;
                }
                let inside = self.within_stretches[stretch].iter().map(Vec::as_slice);
                let [first, last] = layout.stretches[stretch].points;
                if first == point {
                    backwards.extend(inside);
                    waiting.push(last);
                } else {
                    backwards.extend(inside.rev());
                    waiting.push(first);
                }
            }
        }
        backwards.into_iter().rev().filter(|batch| !batch.is_empty()).collect()
    }
}
