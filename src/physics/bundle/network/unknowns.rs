//! Which unknown and which equation stands for what.

use super::propagation::Propagation;
use crate::physics::circuit::Terminal;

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

/// A uniform part of a stretch.
pub struct Piece {
    /// Its distance from the stretch's first point.
    pub from: f64,
    pub propagation: Propagation,
    /// For each section, the strands' joints at its start.
    pub(super) starts: Vec<Vec<Joint>>,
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
